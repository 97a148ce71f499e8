"""A renewable resource's free capacity as a step function, for horizons of any length."""

from bisect import bisect_right
from collections.abc import Iterator

from mrcpsp_cp.problem.rules.resources import Resource


class Profile:
    """`free[i]` units are free from `times[i]` up to the next time; the last step never ends."""

    def __init__(self, resource: Resource) -> None:
        self.times = [time for time, _ in resource.steps]
        self.free = [level for _, level in resource.steps]

    def free_at(self, time: int) -> int:
        return self.free[bisect_right(self.times, time) - 1]

    def occupy(self, start: int, finish: int, amount: int) -> None:
        for i in range(self._split(start), self._split(finish)):
            self.free[i] -= amount

    def between(self, start: int, end: int) -> Iterator[tuple[int, int, int]]:
        """The steps within a span, each as (start, end, free)."""
        i = bisect_right(self.times, start) - 1
        while start < end:
            until = min(end, self.times[i + 1]) if i + 1 < len(self.times) else end
            yield start, until, self.free[i]
            start = until
            i = i + 1

    def _split(self, time: int) -> int:
        i = bisect_right(self.times, time)
        if self.times[i - 1] == time:
            return i - 1
        self.times.insert(i, time)
        self.free.insert(i, self.free[i - 1])
        return i
