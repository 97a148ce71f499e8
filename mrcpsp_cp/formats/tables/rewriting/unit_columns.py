"""Merges a column of time units or of resource amounts into the column that it qualifies."""

import re

from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.formats.tables.rewriting.translation import unit_in_english
from mrcpsp_cp.plans.cells.links import items
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import bare, key, words
from mrcpsp_cp.plans.cells.units import ANY_UNIT
from mrcpsp_cp.plans.remarks import note

_NUMBER = re.compile(r"[\d.,]+")
_SECONDS = {"s", "sec", "secs", "second", "seconds"}
_JIRAS_TIMES = {"originalestimate", "timeoriginalestimate", "remainingestimate"}
_SHORTEST_IN_JIRA = 900  # seconds. A smaller number is more likely hours or days
_AMOUNTS_ANYWHERE = (
    "resourceunits assignmentunits resourcequantity resourceqty resourceamount allocation "
    "resourcecount"
)
_AMOUNTS_BESIDE = "units quantity qty amount count number headcount capacity demand"


def apply_units(table: Table, *, has_calendar: bool) -> None:
    """Write into each cell the unit or the amount that stands beside it."""
    for meaning in ("duration", "effort", "remaining"):
        notation = Notation(table.texts(meaning), None, table.sheet.delimiter == ",")
        if _is_in_seconds(table, meaning, notation, has_calendar=has_calendar):
            _from_seconds(table, meaning, notation)
    for column in table.unread():
        if timed := _timed_by(table, column):
            _apply_time_units(table, timed, column)
    for column in table.unread():
        if _counts_resources(table, column):
            _apply_amounts(table, column)
            break


def _is_in_seconds(table: Table, meaning: str, notation: Notation, *, has_calendar: bool) -> bool:
    """Whether a column of times is in seconds that should be turned into minutes.

    Without a calendar only Jira's are, since any other plan may simply count in seconds.
    """
    numbers = list(filter(None, (row.hint(meaning, notation.amount) for row in table.rows)))
    if not numbers:
        return False
    if bare(table.title(meaning)) not in _JIRAS_TIMES:
        return has_calendar and not _SECONDS.isdisjoint(words(table.title(meaning))[1:])
    is_likely = "issue key" in map(key, table.titles) or max(numbers) >= _SHORTEST_IN_JIRA
    return is_likely and all(number % 60 == 0 for number in numbers)


def _from_seconds(table: Table, meaning: str, notation: Notation) -> None:
    column = table.columns[meaning]
    for row in table.rows:
        if seconds := row.hint(column, notation.amount):
            row.put(column, f"{seconds / 60:.4f} minutes".replace(".0000", ""))
    table.retitle(column, f"{meaning} (days)")
    note(f'"{table.header[column]}" is in seconds')


def _unit(table: Table, text: str) -> str | None:
    text = text.replace("(s)", "s")
    if re.fullmatch(ANY_UNIT, text, re.IGNORECASE):
        return text
    return unit_in_english(text, table.language)


def _timed_by(table: Table, column: int) -> str | None:
    """The meaning, such as "duration", of the column whose units of time this one gives, if any.

    An "m" beside a quantity is metres, and not minutes.
    """
    texts = table.texts(column)
    if not texts or 2 * sum(_unit(table, text) is not None for text in texts) <= len(texts):
        return None
    title = set(words(table.titles[column]))
    for meaning in ("lag", "effort", "duration"):
        if meaning in table.columns and (meaning in title or table.columns[meaning] == column - 1):
            return meaning
    follows_numbers = column - 1 in table.unread() and all(
        map(_NUMBER.fullmatch, table.texts(column - 1))
    )
    if title.isdisjoint({"unit", "units", "uom"}) or ("time" not in title and follows_numbers):
        return None
    return next((meaning for meaning in ("duration", "effort") if meaning in table.columns), None)


def _apply_time_units(table: Table, meaning: str, column: int) -> None:
    table.also_read[column] = f"the unit of the {meaning}"
    others = ("optimistic", "most likely", "pessimistic", "crash duration", "remaining")
    for row in table.rows:
        for timed in (meaning, *others) if meaning == "duration" else (meaning,):
            if row.text(column) and _NUMBER.fullmatch(row.text(timed).lstrip("+-")):
                unit = _unit(table, row.text(column)) or row.text(column)
                row.put(timed, f"{row.text(timed)} {unit}")


def _counts_resources(table: Table, column: int) -> bool:
    """Whether a column gives the amounts of the resources that each row names.

    A "quantity" may be that of the work, such as 40 m³, so it must be next to the resources.
    """
    texts = table.texts(column)
    if not texts or "resources" not in table.columns:
        return False
    title = bare(table.titles[column])
    is_beside = abs(table.columns["resources"] - column) == 1
    has_a_measure = any(bare(table.titles[c]) in ("unit", "uom") for c in table.unread())
    is_titled = title in _AMOUNTS_ANYWHERE.split() or (
        title in _AMOUNTS_BESIDE.split() and is_beside and not has_a_measure
    )
    return is_titled and all(re.fullmatch(r"[\d.,;% ]+", text) for text in texts)


def _apply_amounts(table: Table, column: int) -> None:
    table.also_read[column] = "the amount of the resources"
    for row in table.rows:
        names = list(items(row.text("resources")))
        text = row.text(column)
        amounts = list(items(text)) if names[1:] else [text]
        if not (names and text):
            continue
        if len(amounts) != len(names):
            row.fault(column, f"give an amount for each of the {len(names)} resources, as 2; 1")
            continue
        pairs = zip(names, amounts, strict=True)
        row.put("resources", "; ".join(f"{name}[{amount}]" for name, amount in pairs))
