"""Settles how a table writes its numbers and times, before any of them is read."""

from collections.abc import Iterable
from datetime import date
from functools import partial

from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.tables.columns.crashing import CRASH_COLUMNS
from mrcpsp_cp.formats.tables.columns.date_limits import LIMIT_COLUMNS
from mrcpsp_cp.formats.tables.groups.spanning import Extent
from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.formats.tables.rewriting.serial_dates import unmask_dates
from mrcpsp_cp.formats.tables.rewriting.translation import LENGTHS, TIMES
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import unit_in, words
from mrcpsp_cp.plans.cells.units import TERM, unit_named
from mrcpsp_cp.plans.remarks import note, warn
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar

_LIMITS = *LIMIT_COLUMNS, "constraint date"
_DATES = *_LIMITS, "target", "actual start", "actual finish", "resumes"
_ROWS_OF_EVIDENCE = 100
# A title with one of these names a unit that a calendar cannot count.
_UNCOUNTABLE = "sec secs seconds shifts sprints fortnights quarters years yrs points"


def notation_for(
    table: Table,
    resources: Table | None,
    amounts: Iterable[int],
    options: Options,
    *,
    has_progress: bool,
) -> Notation:
    calendar = options.days
    resource_rows = resources.rows if resources else []
    is_dated = not table.is_stated and _is_dated(table)
    numeric: list[str | int] = [*LENGTHS, *TIMES, *CRASH_COLUMNS, *amounts]
    if not (is_dated or has_progress or table.is_stated):
        numeric = [column for column in numeric if column not in ("start", "finish")]
    cells = [row.cell(column) for column in numeric for row in table.rows]
    cells += [row.cell(column) for row in resource_rows for column in ("capacity", "from", "to")]
    cells += [
        text for column in ("start", "finish") for text in table.texts(column) if len(text) > 5
    ]
    commas_delimit = table.sheet.delimiter == ","
    order = _order_by_durations(table) or table.language.dates_begin_with
    notation = Notation(cells, calendar, commas_delimit, order)
    if is_dated:
        unmask_dates(
            [(r, c) for r in table.rows for c in ("start", "finish")], Calendar(date.min), lambda: 0
        )
    if is_dated and "duration" not in table.columns:
        note("Durations are the working days from start to end. The dates bind nothing else")
        calendar = calendar or _first_day(table, notation)
    elif calendar is None and (has_progress or _has_dated_limits(table, notation)):
        calendar = _first_day(table, notation)

    day = options.minutes_per_day or (calendar.minutes_per_day if calendar else Units().day)
    is_named = table.is_stated and not calendar and table.unit_of("duration") == "day"
    unit = _default_unit(table, calendar)
    notation.units = Units(calendar and calendar.with_day(day), day, unit, day, is_named)
    dates = [*_DATES, "start", "finish"] if has_progress else _DATES
    times = [(row, column) for column in dates if column in table.columns for row in table.rows]
    times += [(row, column) for row in resource_rows for column in ("from", "to")]
    unmask_dates(times, calendar, partial(_total_duration, table, notation))
    return notation


def _order_by_durations(table: Table) -> str | None:
    """Whether "day" or "month" comes first in dates, if only one order fits the durations.

    A task of three days from 01/03 to 03/03 is in March.
    """
    fitting = []
    for order in ("day", "month"):
        notation = Notation((), None, dates_begin_with=order)
        extents = (Extent.of(row, notation) for row in table.rows[:_ROWS_OF_EVIDENCE])
        if all(extent.is_consistent(notation.units.day) for extent in extents):
            fitting.append(order)
    return fitting[0] if len(fitting) == 1 else None


def _is_dated(table: Table) -> bool:
    """Whether some row has a finish date in place of a duration.

    If the table has only starts and deadlines, the deadlines become its column of finishes.
    """
    columns = table.columns
    if "start" in columns and not {"duration", "effort", "finish"} & columns.keys():
        if "deadline" not in columns:
            raise table.lacking(["duration"])
        columns["finish"] = columns.pop("deadline")
    if "finish" in columns and "start" not in columns:
        del columns["finish"]
    if not {"duration", "effort", "finish"} & columns.keys():
        raise table.lacking(["duration"])
    return any(row.cell("duration") == "" and row.cell("finish") != "" for row in table.rows)


def _has_dated_limits(table: Table, notation: Notation) -> bool:
    columns = [column for column in _LIMITS if column in table.columns]
    return any(row.hint(column, notation.day) for row in table.rows for column in columns)


def _first_day(table: Table, notation: Notation) -> Calendar | None:
    columns = "start", "actual start", "actual finish"
    days = [day for row in table.rows for c in columns if (day := row.value(c, notation.day))]
    if days:
        note(f"The plan starts on its first date, {min(days)}, and works from Monday to Friday")
    return Calendar(min(days)) if days else None


def _default_unit(table: Table, calendar: Calendar | None) -> str:
    """The unit of a bare number: that in the durations' title, or in all their cells, or days."""
    column = next((m for m in ("duration", "effort") if m in table.columns), None)
    if column is None:
        return "day"
    title = table.title(column)
    if table.is_stated:
        return unit_in(title) or "day"
    if calendar and (odd := set(words(title)) & set(_UNCOUNTABLE.split())):
        place = table.place(table.header_row, table.columns[column])
        unit = unit_in(title) or "day"
        warn(f'"{min(odd)}" is passed over, and these count as working {unit}s', place=place)
    texts = {row.text(column) for row in table.rows} - {"", "0"}
    terms = [TERM.fullmatch(text.rstrip("?")) for text in texts]
    named = {
        term and unit_named(term["unit"]) for term in terms if not term or term["number"] != "0"
    }
    return unit_in(title) or (named.pop() if len(named) == 1 else None) or "day"


def _total_duration(table: Table, notation: Notation) -> int:
    minutes = sum(row.hint("duration", notation.minutes) or 0 for row in table.rows)
    return minutes // notation.units.minutes[notation.units.default]
