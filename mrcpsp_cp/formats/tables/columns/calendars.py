"""A task's own calendar, from its cell: a working week, or a tool's name for one."""

import re
from contextlib import suppress
from functools import cache

from mrcpsp_cp.formats.tables.cells.links import is_nothing
from mrcpsp_cp.formats.tables.cells.spelling import key
from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.formats.tables.sheets import Cell
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.ways_out import Way

_THE_PLANS = "standard", "default", "project", "normal", "project calendar"
_WITHIN_A_NAME = re.compile(r"24 ?(?:h|/7|x7)|(?<![\d.])[1-7][- ]?d(?:ays?)?\b", re.IGNORECASE)
_ADVICE = 'Write "Mon-Sat", "7 days", "24 hours" or "Mon-Thu; Fri 8:00-12:00"'


def read_calendars(
    table: Table, tasks: list[TaskRows], days: Calendar | None
) -> list[WorkCalendar | None]:
    """Each task's own calendar, or None where it follows the plan's."""

    @cache
    def calendar(text: str) -> WorkCalendar | None:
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
        found = _week_of(text, days)
        if found is None:
            row.warn("calendar", f'"{text}" is no working week, so the plan\'s is used. {_ADVICE}')
        return found

    return [calendar(task.shared("calendar", _as_text) or "") for task in tasks]


def _as_text(cell: Cell) -> str:
    """A calendar cell as text, where a single digit such as 6 becomes "6 days"."""
    return f"{cell} days" if str(cell).isdigit() and len(str(cell)) == 1 else str(cell)


def _week_of(text: str, days: Calendar) -> WorkCalendar | None:
    """The calendar of the working week that a text describes, or None if it describes none.

    It has the plan's holidays, unless it works on all seven days.
    """
    hints = {hint.lower() for hint in _WITHIN_A_NAME.findall(text)}
    for week in [text, *(hints if len(hints) == 1 else ())]:
        with suppress(InputError):
            hours = WorkCalendar.of(week, hours=days.hours).week
            holidays = () if all(hours) else days.holidays
            return WorkCalendar(text, hours, tuple((day, ()) for day in holidays))
    return None
