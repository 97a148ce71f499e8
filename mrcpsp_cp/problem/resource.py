"""Renewable and nonrenewable resources."""

from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

MOST_DECIMALS = 6  # in what a user types


@dataclass(frozen=True, slots=True)
class CapacitySpan:
    """Another capacity from `start` up to `end`, or for ever if `end` is None."""

    start: int
    end: int | None
    capacity: int


@dataclass(frozen=True)
class Resource:
    """A limit on each period if `renewable`, else a budget for the whole schedule.

    Amounts are whole numbers. With `decimals=2` they count hundredths, so money stays exact.
    Where `spans` overlap, the later one holds. A renewable is off in its `breaks`, each a start
    and an end or None, and on any weekday that is not among its `workdays` (Monday is 0). A task
    that needs it pauses then, and keeps what it holds. One that `is_calendar` stands only for
    the days on which its tasks work.
    """

    name: str
    capacity: int
    renewable: bool = True
    spans: tuple[CapacitySpan, ...] = ()
    decimals: int = 0
    breaks: tuple[tuple[int, int | None], ...] = ()
    workdays: tuple[int, ...] | None = None
    is_calendar: bool = False

    @property
    def has_breaks(self) -> bool:
        return bool(self.breaks) or self.workdays is not None

    @cached_property
    def steps(self) -> tuple[tuple[int, int], ...]:
        """Each time at which the capacity changes, from 0 on, with the new capacity."""
        times = sorted({0, *(t for s in self.spans for t in (s.start, s.end) if t is not None)})
        levels = [self.capacity] * len(times)
        for span in self.spans:
            first = bisect_left(times, span.start)
            last = len(times) if span.end is None else bisect_left(times, span.end)
            levels[first:last] = [span.capacity] * (last - first)
        return tuple(
            (time, level)
            for i, (time, level) in enumerate(zip(times, levels, strict=True))
            if i == 0 or level != levels[i - 1]
        )

    @cached_property
    def peak(self) -> int:
        """The greatest capacity of any period."""
        return max(level for _, level in self.steps)

    def quantity(self, amount: int) -> Decimal:
        """A stored amount in the user's own units."""
        return Decimal(amount).scaleb(-self.decimals)


def decimals_of(amount: Decimal) -> int:
    return max(0, -int(amount.normalize().as_tuple().exponent))
