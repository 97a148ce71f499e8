"""Turns calendars, workdays and breaks into the periods that are worked."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, Protocol

from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.hours import Hours, merged, minutes_before
from mrcpsp_cp.problem.time.never import NEVER
from mrcpsp_cp.problem.time.time_off import TimeOff
from mrcpsp_cp.problem.time.working_time import Stretch, Week, WorkingTime

Spans = tuple[tuple[int, int], ...]


class DailyHours(Protocol):
    """What is needed of a `WorkCalendar` here."""

    @property
    def week(self) -> tuple[Hours, ...]: ...

    @property
    def by_date(self) -> Mapping[date, Hours]: ...

    def hours_on(self, day: date) -> Hours: ...

    def __hash__(self) -> int: ...


class _Pattern(NamedTuple):
    """A weekly pattern, and its offset from each time on, which holidays change.

    In the `special` spans the pattern does not hold, and `worked` does.
    """

    week: Week
    shifts: dict[int, int]
    special: Spans = ()
    worked: Spans = ()


def working_time(
    axis: Calendar | None, calendar: DailyHours | None, resources: Sequence[TimeOff] = ()
) -> WorkingTime | None:
    """When a calendar and some resources are all on. None if they always are."""
    weeks = (resource.workdays for resource in resources if resource.workdays is not None)
    workdays = frozenset(range(7)).intersection(*weeks)
    spans = (span for resource in resources for span in resource.breaks)
    breaks = tuple((start, NEVER if end is None else end) for start, end in spans)
    return _working_time(axis, calendar, workdays, breaks)


@lru_cache(512)
def _working_time(
    axis: Calendar | None, calendar: DailyHours | None, workdays: frozenset[int], breaks: Spans
) -> WorkingTime | None:
    pattern = _pattern(axis, calendar, workdays) if axis else _Pattern(Week(), {0: 0})
    week = pattern.week if pattern.week.runs else Week()
    stretches = []
    first = 0
    for start, end, shift in _pieces(pattern, week, breaks):
        before = week.worked(start + shift)
        after = week.worked(end + shift)
        if after > before:
            stretches.append(Stretch(start, end, shift, first, before - first))
            first += after - before
    if not stretches:
        week = pattern.week
    return None if first == NEVER else WorkingTime(week, tuple(stretches))


def _pattern(axis: Calendar, calendar: DailyHours | None, workdays: Collection[int]) -> _Pattern:
    daily = axis.periods_per_day

    def periods(hours: Hours, weekday: int, origin: int) -> Iterator[tuple[int, int]]:
        for span in hours if weekday in workdays else ():
            start, end = (minutes_before(axis.hours, minute) // axis.period for minute in span)
            yield origin + start, origin + end

    runs: list[tuple[int, int]] = []
    for place, weekday in enumerate(sorted(set(axis.weekdays))):
        runs += periods(calendar.week[weekday] if calendar else axis.hours, weekday, place * daily)
    week = Week(axis.week, merged(runs))

    special = []
    worked: list[tuple[int, int]] = []
    for day in {*axis.extra_days, *(calendar.by_date if calendar else ())}:
        if day >= axis.start and axis.has_day(day):
            origin = axis.boundary_before(day)
            special.append((origin, origin + daily))
            worked += periods(
                calendar.hours_on(day) if calendar else axis.hours, day.weekday(), origin
            )
    if week.work == week.length:
        return _Pattern(Week(), {0: 0}, merged(special), merged(worked))
    return _Pattern(week, axis.shifts(), merged(special), merged(worked))


def _pieces(pattern: _Pattern, week: Week, breaks: Spans) -> Iterator[tuple[int, int, int]]:
    """The spans in which the weekly pattern holds, each with its offset into the pattern."""
    edges = (time for span in (*pattern.special, *pattern.worked, *breaks) for time in span)
    off = merged(breaks)
    shift = 0
    for start, end in pairwise(sorted({*pattern.shifts, *edges, NEVER})):
        shift = pattern.shifts.get(start, shift)
        if _is_within(start, off):
            continue
        if _is_within(start, pattern.worked):
            yield from _without_a_pause(start, end, week)
        elif pattern.week.runs and not _is_within(start, pattern.special):
            yield start, end, shift


def _without_a_pause(start: int, end: int, week: Week) -> Iterator[tuple[int, int, int]]:
    """Cut a fully worked span into pieces, each with an offset onto the week's longest run."""
    first, last = max(week.runs, key=lambda run: run[1] - run[0])
    step = end - start if week.work == week.length else last - first
    for time in range(start, end, step):
        yield time, min(time + step, end), (first - time) % week.length


def _is_within(time: int, spans: Spans) -> bool:
    position = bisect_right(spans, time, key=lambda span: span[0])
    return position > 0 and time < spans[position - 1][1]
