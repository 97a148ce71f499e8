"""A task's own calendar, from its cell: a working week, or a tool's name for one."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache

from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.plans.cells.calendar_names import HOW_TO_WRITE, calendar_called
from mrcpsp_cp.plans.cells.links import is_nothing
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.plans.timeline.axis import week_like
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.ways_out import Way

_THE_PLANS = "standard", "default", "project", "normal", "project calendar"
_WITHIN_A_NAME = re.compile(r"24 ?(?:h|/7|x7)|(?<![\d.])[1-7][- ]?d(?:ays?)?\b", re.IGNORECASE)


def read_calendars(
    table: Table, tasks: list[TaskRows], days: Calendar | None, named: Mapping[str, WorkCalendar]
) -> list[WorkCalendar | None]:
    """Each task's own calendar, or None where it follows the plan's. `named` are by key."""

    @cache
    def calendar(text: str) -> WorkCalendar | None:
        if days and key(text) in named:
            return named[key(text)]
        if is_nothing(text) or key(text) in _THE_PLANS:
            return None
        row = next(row for row in table.rows if _as_text(row.cell("calendar")) == text)
        if days is None:
            row.warn(
                "calendar",
                f'"{text}" is passed over, as the plan has no first day',
                Way.GIVE_A_FIRST_DAY,
            )
            return None
        if table.is_stated:
            return row.value("calendar", lambda _: calendar_called(text, days, named))
        found = _week_of(text, days)
        if found is None:
            row.warn(
                "calendar", f'"{text}" is no working week, so the plan\'s is used. {HOW_TO_WRITE}'
            )
        return found

    return [calendar(task.shared("calendar", _as_text) or "") for task in tasks]


def _as_text(cell: Cell) -> str:
    """A calendar cell as text, where a single digit such as 6 becomes "6 days"."""
    return f"{cell} days" if str(cell).isdigit() and len(str(cell)) == 1 else str(cell)


def _week_of(text: str, days: Calendar) -> WorkCalendar | None:
    """The calendar of the working week that a text describes, or None if it describes none."""
    hints = {hint.lower() for hint in _WITHIN_A_NAME.findall(text)}
    for week in [text, *(hints if len(hints) == 1 else ())]:
        with suppress(InputError):
            return replace(week_like(week, days), name=text)
    return None
