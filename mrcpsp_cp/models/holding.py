"""Limits a renewable that is held for parts of tasks, or that is free in their pauses."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

from mrcpsp_cp.models.magnitudes import TooLarge
from mrcpsp_cp.models.toolkit import Expression
from mrcpsp_cp.problem import WorkCalendar
from mrcpsp_cp.problem.profile import Profile
from mrcpsp_cp.problem.time.hours import merged
from mrcpsp_cp.problem.time.shifts import Shift

_MOST_RUNS = 20_000  # of one shift


class Use(NamedTuple):
    """An interval with its amount, the most that this can be, and the calendar of its mode."""

    interval: Any
    amount: Expression
    most: int
    calendar: WorkCalendar | None


class Limit(NamedTuple):
    """Some uses, and as (start, end, free) what they may have together."""

    uses: list[Use]
    steps: list[tuple[int, int, int]]


def limits_of(
    uses: list[Use], capacity: Profile, shifts: Sequence[Shift], span: tuple[int, int]
) -> Iterator[Limit]:
    """One for each shift, over those who work in it. Outside its periods there is room for all."""
    if not shifts:
        yield Limit(uses, list(capacity.between(*span)))
    for shift in shifts:
        working = [use for use in uses if use.calendar in shift.calendars]
        plenty = sum(use.most for use in working)
        runs = list(islice(shift.periods.runs(*span), _MOST_RUNS)) if shift.periods else [span]
        if len(runs) == _MOST_RUNS:
            raise TooLarge("ortools", f"shifts that change over {_MOST_RUNS:,} times")
        steps = [step for run in merged(runs) for step in capacity.between(*run)]
        if any(free < plenty for *_, free in steps):
            edges = [span[0], *chain(*merged(runs)), span[1]]
            between = list(pairwise(edges))[::2]
            yield Limit(working, [*steps, *((a, b, plenty) for a, b in between if a < b)])
