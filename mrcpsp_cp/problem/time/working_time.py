"""The periods that a mode works or a lag runs: a weekly pattern, and stretches that break it.

Its size does not grow with the horizon. The working periods are numbered from 0, and a task of
duration d takes d consecutive numbers.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from mrcpsp_cp.problem.time.never import NEVER

_REMEMBERED_SPANS = 100_000


@dataclass(frozen=True)
class Week:
    """A pattern that repeats after `length` periods, and is on in each (start, end) of `runs`."""

    length: int = 1
    runs: tuple[tuple[int, int], ...] = ((0, 1),)

    @cached_property
    def work(self) -> int:
        return sum(end - start for start, end in self.runs)

    @cached_property
    def _working(self) -> list[int]:
        return [time for start, end in self.runs for time in range(start, end)]

    def worked(self, time: int) -> int:
        weeks, rest = divmod(time, self.length)
        return weeks * self.work + bisect_left(self._working, rest)

    def time_of(self, number: int) -> int:
        weeks, rest = divmod(number, self.work)
        return weeks * self.length + self._working[rest]


class Stretch(NamedTuple):
    """A span in which the weekly pattern holds, as it would `shift` periods later.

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

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.week, *self.stretches))

    @cached_property
    def _starts(self) -> list[int]:
        return [stretch.start for stretch in self.stretches]

    @cached_property
    def _firsts(self) -> list[int]:
        return [stretch.first for stretch in self.stretches]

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
        position = bisect_right(self._starts, time)
        if not position:
            return 0
        _, end, shift, _, skipped = self.stretches[position - 1]
        return self.week.worked(min(time, end) + shift) - skipped

    def is_on(self, time: int) -> bool:
        return self.worked(time + 1) > self.worked(time)

    def stretch_of(self, number: int) -> Stretch:
        return self.stretches[bisect_right(self._firsts, number) - 1]

    def time_of(self, number: int) -> int:
        """When the working period with this number begins."""
        if number >= self._total:
            return NEVER
        _, _, shift, _, skipped = self.stretch_of(number)
        return self.week.time_of(number + skipped) - shift

    @lru_cache(_REMEMBERED_SPANS)  # noqa: B019 (working times are few, and are kept anyway)
    def earliest(self, start: int, finish: int, duration: int) -> tuple[int, int]:
        """The first span of a task that starts and finishes no sooner than these."""
        if not duration:
            return self._span(self.worked(max(start, finish)), 0)
        return self._span(max(self.worked(start), self.worked(finish - 1) + 1 - duration), duration)

    @lru_cache(_REMEMBERED_SPANS)  # noqa: B019
    def latest(self, start: int, finish: int, duration: int) -> tuple[int, int] | None:
        """The last span, if any, of a task that starts and finishes no later than these."""
        number = min(self.worked(min(start, finish) + 1) - 1, self.worked(finish) - duration)
        return None if number < 0 else self._span(number, duration)

    def _span(self, number: int, duration: int) -> tuple[int, int]:
        """The start and finish of a task that begins in the working period with this number.

        A milestone falls where that period begins.
        """
        start = self.time_of(number)
        return start, self.time_of(number + duration - 1) + 1 if duration else start

    def last_finish(self, time: int) -> int:
        """When the last working period before a time ends. For Monday morning, Friday evening."""
        number = self.worked(time)
        return self.time_of(number - 1) + 1 if number else 0

    def longest(self, duration: int, *, once_steady: bool = False) -> int:
        """An upper bound on the time from start to finish of a task of this duration."""
        if not duration:
            return 0
        weeks = -(-duration // max(self.week.work, 1))
        return weeks * self.week.length + (0 if once_steady else self.steady)

    def runs(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The spans of work between two times. Some that follow each other may touch."""
        week = self.week
        for stretch in self.stretches[max(0, bisect_right(self._starts, start) - 1) :]:
            first, last = max(start, stretch.start), min(end, stretch.end)
            if stretch.start >= end:
                return
            if week.work == week.length:
                yield from [(first, last)] * (first < last)
                continue
            for origin in range(first - (first + stretch.shift) % week.length, last, week.length):
                clipped = ((max(origin + a, first), min(origin + b, last)) for a, b in week.runs)
                yield from ((a, b) for a, b in clipped if a < b)

    def pauses(self, start: int, finish: int) -> Iterator[tuple[int, int]]:
        """The spans in which a task that runs between two times does not work."""
        gaps = ((end, next) for (_, end), (next, _) in pairwise(self.runs(start, finish)))
        return (gap for gap in gaps if gap[0] < gap[1])


class Length(NamedTuple):
    """A duration, and the time that it is worked in if it may pause."""

    duration: int
    working: WorkingTime | None = None

    def earliest(self, start: int, finish: int | None = None) -> tuple[int, int]:
        """The first start and finish that are no sooner than these."""
        if self.working:
            return self.working.earliest(start, finish or 0, self.duration)
        if finish is not None:
            start = max(start, finish - self.duration)
        return start, start + self.duration

    def latest(self, start: int, finish: int) -> tuple[int, int] | None:
        """The last start and finish, if any, that are no later than these."""
        if self.working:
            return self.working.latest(start, finish, self.duration)
        start = min(start, finish - self.duration)
        return start, start + self.duration
