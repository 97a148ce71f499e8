"""The periods in which some resources are all on: a weekly pattern, less some spans.

Its size does not grow with the horizon. The working periods are numbered from 0, and a task of
duration d takes d consecutive numbers.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

from mrcpsp_cp.problem.calendar import Calendar
from mrcpsp_cp.problem.resource import Resource

NEVER = 2**36
"""Later than any horizon."""


@dataclass(frozen=True)
class Week:
    """A pattern that repeats after `length` periods, and is on in each (start, end) of `runs`."""

    length: int = 1
    runs: tuple[tuple[int, int], ...] = ((0, 1),)

    @cached_property
    def work(self) -> int:
        return sum(end - start for start, end in self.runs)

    def worked(self, time: int) -> int:
        weeks, rest = divmod(time, self.length)
        return weeks * self.work + sum(min(rest, b) - a for a, b in self.runs if a < rest)

    def time_of(self, number: int) -> int:
        weeks, rest = divmod(number, self.work)
        for start, end in self.runs:
            if rest < end - start:
                break
            rest -= end - start
        return weeks * self.length + start + rest


class Stretch(NamedTuple):
    """From `start` up to `end` the pattern holds, as it would `shift` periods later.

    The plan's holidays shift it, since they are not periods. The shift wraps round the week, so
    it may fall from one stretch to the next, and `skipped` with it.
    """

    start: int
    end: int
    shift: int
    first: int  # the number of its first working period
    skipped: int  # the pattern's working periods before it that are not worked


@dataclass(frozen=True)
class WorkingTime:
    week: Week
    stretches: tuple[Stretch, ...]

    @classmethod
    def of(cls, resources: Sequence[Resource], calendar: Calendar | None) -> Self | None:
        """None if the resources are always on."""
        week = Week()
        shifts = {0: 0}
        workdays = [set(r.workdays) for r in resources if r.workdays is not None]
        if calendar and not all(days >= set(calendar.weekdays) for days in workdays):
            week = Week(calendar.week, calendar.runs(set.intersection(*workdays)))
            shifts = calendar.shifts()
        changes = dict.fromkeys(shifts, 0)
        for start, end in (span for resource in resources for span in resource.breaks):
            changes[start] = changes.get(start, 0) + 1
            changes[end := NEVER if end is None else end] = changes.get(end, 0) - 1

        stretches = []
        times = sorted({*changes, NEVER})
        breaks = shift = first = 0
        for start, end in pairwise(times):
            breaks = breaks + changes[start]
            shift = shifts.get(start, shift)
            before = week.worked(start + shift)
            after = week.worked(end + shift)
            if after > before and not breaks:
                stretches.append(Stretch(start, end, shift, first, before - first))
                first += after - before
        return None if first == NEVER else cls(week, tuple(stretches))

    @cached_property
    def steady(self) -> int:
        """The time from which every week is alike."""
        start, end, *_ = self.stretches[-1] if self.stretches else (0, 0)
        return start if end == NEVER else end

    @cached_property
    def _total(self) -> int:
        return self.worked(NEVER)

    def worked(self, time: int) -> int:
        """How many working periods lie before a time."""
        position = bisect_right(self.stretches, time, key=lambda stretch: stretch.start)
        if not position:
            return 0
        _, end, shift, _, skipped = self.stretches[position - 1]
        return self.week.worked(min(time, end) + shift) - skipped

    def is_on(self, time: int) -> bool:
        return self.worked(time + 1) > self.worked(time)

    def stretch_of(self, number: int) -> Stretch:
        return self.stretches[bisect_right(self.stretches, number, key=lambda s: s.first) - 1]

    def time_of(self, number: int) -> int:
        """When the working period with this number begins."""
        if number >= self._total:
            return NEVER
        stretch = self.stretch_of(number)
        return self.week.time_of(number + stretch.skipped) - stretch.shift

    def earliest(self, start: int, finish: int, duration: int) -> tuple[int, int]:
        """The first span of a task that starts and finishes no sooner than these."""
        return self._span(max(self.worked(start), self.worked(finish - 1) + 1 - duration), duration)

    def latest(self, start: int, finish: int, duration: int) -> tuple[int, int] | None:
        """The last span, if any, of a task that starts and finishes no later than these."""
        number = min(self.worked(start + 1) - 1, self.worked(finish) - duration)
        return None if number < 0 else self._span(number, duration)

    def _span(self, number: int, duration: int) -> tuple[int, int]:
        return self.time_of(number), self.time_of(number + duration - 1) + 1

    def longest(self, duration: int, *, once_steady: bool = False) -> int:
        """No task of this duration takes longer from its start to its finish."""
        weeks = -(-duration // max(self.week.work, 1))
        return weeks * self.week.length + (0 if once_steady else self.steady)

    def pauses(self, start: int, finish: int) -> Iterator[tuple[int, int]]:
        """The spans in which a task that runs between two times does not work."""
        numbers = range(self.worked(start), self.worked(finish))
        while numbers:
            # Time less number stays the same until the next pause.
            idle = self.time_of(numbers[0]) - numbers[0]
            run = bisect_right(numbers, idle, key=lambda number: self.time_of(number) - number)
            if numbers := numbers[run:]:
                yield numbers[0] + idle, self.time_of(numbers[0])
