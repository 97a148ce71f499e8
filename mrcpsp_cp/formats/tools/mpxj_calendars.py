"""MS Project's and Primavera's calendars, from MPXJ's objects."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from mrcpsp_cp.formats.tools.java import java
from mrcpsp_cp.formats.tools.projects import day
from mrcpsp_cp.plans.calendar import Hours, WorkCalendar
from mrcpsp_cp.problem.hours import OFFICE_HOURS

STANDARD = WorkCalendar("Standard", (*[OFFICE_HOURS] * 5, (), ()))
_MIDNIGHT = 24 * 60


class Calendars:
    """Reads each of a project's calendars once."""

    def __init__(self) -> None:
        self._known: dict[int, WorkCalendar | None] = {}

    def read(self, given: Any) -> WorkCalendar | None:
        """None if there is none, or if it has no working weekday."""
        if given is None:
            return None
        key = int(given.getUniqueID() or -1)
        if key not in self._known:
            self._known[key] = _calendar(given)
        return self._known[key]


def _calendar(given: Any) -> WorkCalendar | None:
    week = tuple(
        _hours(given.getHours(weekday)) if given.isWorkingDay(weekday) else ()
        for weekday in java("java.time.DayOfWeek").values()
    )
    if not any(week):
        return None
    days_off = set()
    odd_days = set()
    for exception in set(_exceptional_days(given)):
        hours = _hours(given.getHours(java("java.time.LocalDate").parse(str(exception))))
        if not hours:
            days_off.add(exception)
        elif hours != week[exception.weekday()]:
            odd_days.add(exception)
    return WorkCalendar(given.getName() or "", week, frozenset(days_off), frozenset(odd_days))


def _exceptional_days(calendar: Any) -> Iterator[date]:
    """Those for which it, or a calendar that it is derived from, has a rule of their own."""
    while calendar is not None:
        spans = [
            (span.getFromDate(), span.getToDate())
            for span in calendar.getExpandedCalendarExceptions()
        ]
        ranges = (week.getDateRange() for week in calendar.getWorkWeeks())
        spans += [(span.getStart(), span.getEnd()) for span in ranges]
        for start, end in spans:
            if start and end:
                first = day(start)
                yield from (first + timedelta(n) for n in range((day(end) - first).days + 1))
        calendar = calendar.getParent()


def _hours(ranges: Any) -> Hours:
    spans = (
        (span.getStart().toSecondOfDay() // 60, span.getEnd().toSecondOfDay() // 60)
        for span in ranges or ()
        if span.getStart() and span.getEnd()
    )
    return tuple(sorted((start, end if end > start else _MIDNIGHT) for start, end in spans))
