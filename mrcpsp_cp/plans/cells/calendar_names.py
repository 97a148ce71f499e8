"""Finds the calendar that a name in a cell means."""

from collections.abc import Mapping
from contextlib import suppress

from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.timeline.axis import week_like
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.time.weeks import parse_week
from mrcpsp_cp.problem.ways_out import Way

HOW_TO_WRITE = 'Write "Mon-Sat", "7 days", "24 hours" or "Mon-Thu; Fri 8:00-12:00"'


def calendar_called(
    text: str, days: Calendar | None, named: Mapping[str, WorkCalendar]
) -> WorkCalendar:
    """One that the workbook lists, or else the working week that a text describes."""
    if days is None:
        cause = f'the calendar "{text}" needs the plan\'s first day'
        raise InputError(cause, way=Way.GIVE_A_FIRST_DAY)
    if key(text) in named:
        return named[key(text)]
    with suppress(InputError):
        return week_like(text, days)
    names = (calendar.name for calendar in named.values())
    advice = suggestion(text, names) or f" {HOW_TO_WRITE}"
    raise InputError(f'no calendar is called "{text}".{advice}')


def week_of_a_resource(text: str, days: Calendar | None) -> tuple[int, ...] | WorkCalendar:
    """Its weekdays, or a calendar of its own if the text has hours too."""
    unstated = ((0, 1),)
    week = parse_week(text, unstated)
    if days is None or set(week) <= {(), unstated}:
        return tuple(day for day, hours in enumerate(week) if hours)
    return week_like(text, days)
