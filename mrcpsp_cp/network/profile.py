"""A renewable resource's free capacity as a step function, for horizons of any length."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Mode, Placements, Resource
from mrcpsp_cp.problem.time.working_time import NEVER


class Profile:
    """`free[i]` units are free from `times[i]` up to the next time; the last step never ends."""

    def __init__(self, resource: Resource) -> None:
        self.times = [time for time, _ in resource.steps]
        self.free = [level for _, level in resource.steps]
        self._given_steps = len(self.times)

    @property
    def added_steps(self) -> int:
        return len(self.times) - self._given_steps

    def free_at(self, time: int) -> int:
        return self.free[bisect_right(self.times, time) - 1]

    def occupy(self, start: int, finish: int, amount: int) -> None:
        for i in range(self._split(start), self._split(finish)):
            self.free[i] -= amount

    def earliest_fit(self, start: int, duration: int, amount: int) -> int | None:
        """The first time from `start` at which `amount` is free for `duration`, if ever."""
        times = self.times
        free = self.free
        i = bisect_right(times, start) - 1
        while i < len(times) and times[i] < start + duration:
            if free[i] < amount:
                if i + 1 == len(times):
                    return None
                start = times[i + 1]
            i += 1
        return start

    def shortfalls(self, start: int, end: int, amount: int) -> Iterator[tuple[int, int]]:
        """The steps that meet a span and have less than `amount` free, each whole."""
        times = self.times
        for i in range(bisect_right(times, start) - 1, bisect_left(times, end)):
            if self.free[i] < amount:
                yield times[i], times[i + 1] if i + 1 < len(times) else NEVER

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


class Profiles(dict[int, Profile]):
    """What is free of each renewable resource that can bind, once some activities are placed."""

    def __init__(self, network: Network, placements: Placements | None = None) -> None:
        super().__init__({k: Profile(network.instance.resources[k]) for k in network.renewables})
        for j, placement in (placements or {}).items():
            self.occupy(network.options[j][placement.mode], placement.span)

    def occupy(self, mode: Mode, span: tuple[int, int], times: int = 1) -> None:
        for k, amount in mode.demands.items():
            if k in self:
                self[k].occupy(*span, times * amount)

    def earliest_fit(self, mode: Mode, start: int) -> int | None:
        """The first time from `start` at which every resource has room for a mode, if ever."""
        needs = [(self[k], amount) for k, amount in mode.demands.items() if k in self]
        agreed = turn = 0
        while agreed < len(needs):
            profile, amount = needs[turn % len(needs)]
            fit = profile.earliest_fit(start, mode.duration, amount)
            if fit is None:
                return None
            agreed = agreed + 1 if fit == start else 1
            start = fit
            turn = turn + 1
        return start

    def shortfalls(self, mode: Mode, span: tuple[int, int]) -> list[tuple[int, int]]:
        """Where some resource has no room for a mode."""
        needs = ((self[k], amount) for k, amount in mode.demands.items() if k in self)
        return [step for profile, amount in needs for step in profile.shortfalls(*span, amount)]
