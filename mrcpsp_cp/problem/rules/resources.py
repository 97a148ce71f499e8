"""Renewable and nonrenewable resources."""

from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from mrcpsp_cp.problem.errors import choose

MOST_DECIMALS = 6  # in what a user types


class ResourceKind(StrEnum):
    """What a resource's capacity limits.

    Attributes:
        RENEWABLE: What is in use in each period, as of people and machines.
        NONRENEWABLE: What the whole schedule spends, as of a budget.
    """

    RENEWABLE = "renewable"
    NONRENEWABLE = "nonrenewable"


@dataclass(frozen=True, slots=True)
class CapacitySpan:
    """Another capacity from `start` up to `end`, or for ever if `end` is None."""

    start: int
    end: int | None
    capacity: int


class OfAKind:
    """What follows from a resource's kind, in an instance and in a plan."""

    kind: ResourceKind

    def __post_init__(self) -> None:
        if not isinstance(self.kind, ResourceKind):
            object.__setattr__(self, "kind", choose(ResourceKind, self.kind, "a resource's kind"))

    @property
    def renewable(self) -> bool:
        """Whether its capacity limits each period."""
        return self.kind is ResourceKind.RENEWABLE

    @property
    def is_budget(self) -> bool:
        """Whether its capacity limits what the whole schedule spends."""
        return self.kind is ResourceKind.NONRENEWABLE


@dataclass(frozen=True)
class Resource(OfAKind):
    """A limit on each period, or a budget for the whole schedule.

    While a renewable is off, a task that needs it pauses, and keeps what it holds.

    Attributes:
        name: What outputs call it.
        capacity: How much there is. Amounts are whole numbers.
        kind: "renewable" or "nonrenewable".
        spans: Other capacities for a time. Where two overlap, the later one holds.
        decimals: With 2, amounts count hundredths, so that money stays exact.
        breaks: When it is off: each a start, and an end or None.
        workdays: The weekdays on which it works, from 0 for Monday, if not all of the plan's.
        skills: With any, it is a person who can be chosen for a team, or as many alike as its
            capacity.
        person: The amount that one person is, if less than 1: all that a part-timer has.
        is_released: Whether a task lets go of it outside the task's own calendar.
    """

    name: str
    capacity: int
    kind: ResourceKind = ResourceKind.RENEWABLE
    spans: tuple[CapacitySpan, ...] = ()
    decimals: int = 0
    breaks: tuple[tuple[int, int | None], ...] = ()
    workdays: tuple[int, ...] | None = None
    skills: tuple[str, ...] = ()
    is_released: bool = False
    person: int | None = None

    @property
    def has_breaks(self) -> bool:
        """Whether it is ever off, by its breaks or its workdays."""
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
