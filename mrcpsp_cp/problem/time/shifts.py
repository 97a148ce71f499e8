"""Classes the periods of an axis by which of some calendars work in them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.hours import Hours, common_hours, merged, minutes_in
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import WorkingTime

Calendars = frozenset[WorkCalendar | None]
"""None stands for the calendar of every period."""
_Day = list[tuple[Calendars, Hours]]  # in order, each span with the calendars that work in it


class Shift(NamedTuple):
    """The `periods` in which just these `calendars` work. None is every period.

    `gaps` has the most periods that each of them works, in a usual week, between two of these.
    """

    calendars: Calendars
    periods: WorkingTime | None
    gaps: Mapping[WorkCalendar | None, int]


@dataclass(frozen=True, eq=False)
class _Hours:
    """Like a calendar, but its usual week may have no work."""

    week: tuple[Hours, ...]
    by_date: Mapping[date, Hours]

    def hours_on(self, day: date) -> Hours:
        return self.by_date.get(day, self.week[day.weekday()])


@lru_cache(512)
def shifts_of(axis: Calendar, calendars: Calendars) -> tuple[Shift, ...]:
    """Every period in which any of the calendars works is in just one shift."""
    week = [
        _classed(axis, {c: c.week[day] if c else axis.hours for c in calendars})
        if day in axis.weekdays
        else []
        for day in range(7)
    ]
    unusual = {*axis.extra_days, *(day for c in calendars if c for day in c.by_date)}
    dates = {
        day: _classed(axis, {c: c.hours_on(day) if c else axis.hours for c in calendars})
        for day in sorted(unusual)
        if day >= axis.start and axis.has_day(day)
    }

    def shift(on: Calendars) -> Shift:
        def hours(day: _Day) -> Hours:
            return merged(span for those, spans in day if those == on for span in spans)

        when = _Hours(tuple(map(hours, week)), {day: hours(each) for day, each in dates.items()})
        gaps = {c: max(_gaps(week, on, c), default=0) // axis.period for c in on}
        return Shift(on, working_time(axis, when), gaps)

    classes = dict.fromkeys(on for day in (*week, *dates.values()) for on, _ in day)
    return tuple(shift(on) for on in classes if on)


def _classed(axis: Calendar, hours: Mapping[WorkCalendar | None, Hours]) -> _Day:
    edges = {minute for each in (axis.hours, *hours.values()) for span in each for minute in span}
    working: dict[tuple[int, int], set[WorkCalendar | None]] = defaultdict(set)
    spans = [span for span in pairwise(sorted(edges)) if common_hours((span,), axis.hours)]
    for calendar, its_hours in hours.items():
        for span in spans:
            if common_hours((span,), its_hours):
                working[span].add(calendar)
    return [(frozenset(working[span]), (span,)) for span in spans]


def _gaps(week: list[_Day], shift: Calendars, calendar: WorkCalendar | None) -> Iterator[int]:
    """The minutes that a calendar has worked since a shift's last period, through two weeks."""
    minutes = 0
    for on, hours in (each for day in week * 2 for each in day):
        minutes = 0 if on == shift else minutes + minutes_in(hours) * (calendar in on)
        yield minutes
