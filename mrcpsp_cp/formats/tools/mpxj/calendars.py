"""Converts calendars from MPXJ's objects and into them."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import Project, day
from mrcpsp_cp.problem import WorkCalendar
from mrcpsp_cp.problem.time.hours import MIDNIGHT, OFFICE_HOURS, Hours, merged

STANDARD = WorkCalendar("Standard", (*[OFFICE_HOURS] * 5, (), ()))


class Calendars:
    """Reads each of a project's calendars once."""

    def __init__(self) -> None:
        self._known: dict[int, WorkCalendar | None] = {}

    def read(self, given: Any) -> WorkCalendar | None:
        """Convert an MPXJ calendar. None if none is given, or if it has no working weekday."""
        if given is None:
            return None
        key = int(given.getUniqueID() or -1)
        if key not in self._known:
            calendar = _calendar(given)
            # Every resource of MS Project has a calendar, which is mostly just its parent's.
            inherited = self.read(given.getParent())
            self._known[key] = inherited if inherited == calendar else calendar
        return self._known[key]


def _calendar(given: Any) -> WorkCalendar | None:
    week = tuple(
        _hours(given.getHours(weekday)) if given.isWorkingDay(weekday) else ()
        for weekday in java("java.time.DayOfWeek").values()
    )
    if not any(week):
        return None
    dates = java("java.time.LocalDate")
    exceptions = tuple(
        (day, _hours(given.getHours(dates.of(day.year, day.month, day.day))))
        for day in set(_exceptional_days(given))
    )
    return WorkCalendar(given.getName() or "Unnamed", week, exceptions)


def _exceptional_days(calendar: Any) -> Iterator[date]:
    """The days that an exception or a special work week covers, in a calendar or its parents."""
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
    # A day that ends at 23:59 is meant to end at midnight.
    return merged((start, end if start < end < MIDNIGHT - 1 else MIDNIGHT) for start, end in spans)


def add_calendar(project: Project, calendar: WorkCalendar) -> Any:
    keys = [int(other.getUniqueID() or 0) for other in project.getCalendars()]
    made = project.addCalendar()
    if made.getUniqueID() is None:  # a project that was read numbers nothing itself
        made.setUniqueID(java("java.lang.Integer")(max(keys, default=0) + 1))
    made.setName(calendar.name)
    set_working_time(made, calendar)
    return made


def set_working_time(made: Any, calendar: WorkCalendar) -> None:
    """Replace an MPXJ calendar's week and exceptions by those of `calendar`."""
    made.clearCalendarExceptions()
    made.clearWorkWeeks()
    for weekday, hours in zip(java("java.time.DayOfWeek").values(), calendar.week, strict=True):
        made.setWorkingDay(weekday, bool(hours))
        _add_hours(made.addCalendarHours(weekday), hours)
    for exception, hours in calendar.exceptions:
        _add_hours(add_days_off(made, exception, exception), hours)


def add_days_off(calendar: Any, first: date, last: date) -> Any:
    dates = (java("java.time.LocalDate").parse(str(end)) for end in (first, last))
    return calendar.addCalendarException(*dates)


def _add_hours(ranges: Any, hours: Hours) -> None:
    for span in hours:
        ends = (
            java("java.time.LocalTime").ofSecondOfDay(minute % MIDNIGHT * 60) for minute in span
        )
        ranges.add(java("LocalTimeRange")(*ends))
