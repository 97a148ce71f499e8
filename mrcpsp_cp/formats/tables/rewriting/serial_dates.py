"""Recognises dates that have lost their format, and so look like numbers of periods."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, timedelta

from mrcpsp_cp.formats.tables.header.table import Row
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.problem import Calendar
from mrcpsp_cp.problem.ways_out import Way

_SERIAL_ZERO = date(1899, 12, 30)
_LONGEST_DOUBTED = 10_000  # a plan with more work than this may well count so many periods


def unmask_dates(
    times: Sequence[tuple[Row, str]], calendar: Calendar | None, work: Callable[[], int]
) -> None:
    """Warn of numbers that look like dates and, if there is a calendar, turn them into dates.

    Nothing is done if the plan's `work`, in periods, is so long that they could be periods.
    """
    found = [(row, column, day) for row, column in times if (day := _as_date(row.cell(column)))]
    if not found or work() > _LONGEST_DOUBTED:
        return
    warned: set[str] = set()
    for row, column, day in found:
        if column not in warned:
            warned.add(column)
            doubt = (
                f"is read as the date {day}, as are such numbers below. Format them as dates"
                if calendar
                else f"is read as a period. As the date {day} it needs the plan's first day"
            )
            row.warn(
                column, f"{row.cell(column)} {doubt}", None if calendar else Way.GIVE_A_FIRST_DAY
            )
        if calendar:
            row.cells[row.table.columns[column]] = day


def _as_date(cell: Cell) -> date | None:
    """The day of this century that a number would be: as a spreadsheet counts, or as 20270304."""
    if serial := re.fullmatch(r"([0-9]{5})([.,][0-9]+)?", str(cell)):
        day = _SERIAL_ZERO + timedelta(int(serial[1]))
        return day if 2000 <= day.year < 2100 else None
    with suppress(ValueError):
        return date.fromisoformat(str(cell)) if re.fullmatch("20[0-9]{6}", str(cell)) else None
    return None
