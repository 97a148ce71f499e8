"""The one axis of time that holds several calendars."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime

from mrcpsp_cp.plans.clock import instant, minute_of
from mrcpsp_cp.problem import Calendar, WorkCalendar
from mrcpsp_cp.problem.time.hours import MIDNIGHT, Hours, joined_hours


def axis_of(calendars: Collection[WorkCalendar], first: date) -> Calendar:
    """An axis of the days on which any calendar works, each with all hours worked on any day."""
    weekdays = {day for calendar in calendars for day in calendar.weekdays}
    dates = sorted({day for calendar in calendars for day in calendar.by_date if day >= first})
    worked = {day for day in dates if any(calendar.hours_on(day) for calendar in calendars)}
    holidays = (day for day in dates if day.weekday() in weekdays and day not in worked)
    extra_days = (day for day in dates if day.weekday() not in weekdays and day in worked)
    return Calendar(
        first,
        tuple(sorted(weekdays)),
        tuple(holidays),
        hours=joined_hours(*hours_in_use(calendars, first)),
        extra_days=tuple(extra_days),
    )


def with_every_day(axis: Calendar) -> Calendar:
    return replace(axis, weekdays=tuple(range(7)), holidays=(), extra_days=())


def with_time_for(axis: Calendar, when: date) -> Calendar:
    """The axis with a further day, and for a time of day with the hour that follows it."""
    day = instant(when).date()
    minute = minute_of(instant(when))
    further = ((minute, min(minute + 60, MIDNIGHT)),) if isinstance(when, datetime) else ()
    extra_days = (*axis.extra_days, day) if day.weekday() not in axis.weekdays else axis.extra_days
    return replace(
        axis,
        start=min(axis.start, day),
        holidays=tuple(other for other in axis.holidays if other != day),
        hours=joined_hours(axis.hours, further),
        extra_days=tuple(sorted(set(extra_days))),
    )


def hours_in_use(calendars: Collection[WorkCalendar], first: date) -> set[Hours]:
    """The calendars' distinct daily hours: of any weekday, and of any date from `first` on."""
    weekly = {hours for calendar in calendars for hours in calendar.week}
    return weekly | {hours for c in calendars for day, hours in c.exceptions if day >= first}


def work_calendar_of(axis: Calendar, name: str = "Standard") -> WorkCalendar:
    """A work calendar that works every period of an axis."""
    week = tuple(axis.hours if day in axis.weekdays else () for day in range(7))
    holidays = [(day, ()) for day in axis.holidays]
    return WorkCalendar(name, week, (*holidays, *((day, axis.hours) for day in axis.extra_days)))


def week_like(text: str, days: Calendar) -> WorkCalendar:
    """The working week that a text describes. It has these holidays, unless it works every day."""
    hours = WorkCalendar.of(text, hours=days.hours).week
    holidays = () if all(hours) else days.holidays
    return WorkCalendar(text, hours, tuple((day, ()) for day in holidays))
