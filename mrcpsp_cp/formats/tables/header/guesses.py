"""Guesses from its cells what a column with an unknown title holds, and warns of each guess."""

import re
from dataclasses import replace
from enum import Enum

from mrcpsp_cp.formats.tables.header.language import any_language, folded
from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.formats.tables.sheets import Sheet
from mrcpsp_cp.plans.cells.links import Mention, is_nothing, mentions
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.cells.task_names import loose
from mrcpsp_cp.plans.cells.units import unit_named
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.ways_out import Way

_NO_ORDER = re.compile(r"relat|duplicat|clone|parent|epic|conflict|exclu|with|same|alternat|see")
_NO_DURATION = re.compile(
    r"cost|price|budget|%|percent|crew|worker|people|resource|prio|point|level|slack|float|qty|quant"
)
_LENGTH = re.compile(r"\d[\d.,]*\s*([^\W\d]*)\.?\??")
_LEAST_PLAIN_NUMBERS = 3  # different ones, before a column of numbers passes for links


class Direction(Enum):
    BACKWARD = "predecessors"
    FORWARD = "successors"


def with_guesses(sheet: Sheet, layout: Layout) -> Layout:
    """The layout, with columns of ids and durations guessed from the cells if no title fits."""
    if not sheet.rows or layout.fits(sheet):
        return layout
    table = Table(sheet, replace(layout, required=()), [])
    titles = [str(title) for title in table.header if title != ""]
    if len(table.rows) < 2 or any(map(_LENGTH.fullmatch, titles)):  # that is no header
        return layout
    missing = layout.missing(table.columns)
    has_evidence = missing != list(layout.required)
    if "id" in missing and (column := _ids(table)) is not None:
        table.columns["id"] = column
    links = [c for c in table.unread() if "id" in table.columns and _sure_direction(table, c)]
    if "duration" in missing and (column := _durations(table, links)) is not None:
        table.columns["duration"] = column
    if layout.missing(table.columns) or not (has_evidence or links or table.link_columns()):
        return layout

    guesses = {meaning: str(table.header[table.columns[meaning]]) for meaning in missing}
    for meaning, title in guesses.items():
        _say(table, title, meaning)
    return replace(layout, chosen={**layout.chosen, **guesses})


def _say(table: Table, title: object, meaning: str) -> None:
    warn(
        f'"{title}" is read as {meaning}, which is a guess from its cells',
        place=table.sheet.place,
        way=Way.NAME_THE_COLUMN,
        about=[meaning],
    )


def _ids(table: Table) -> int | None:
    for column in table.unread()[:1]:
        texts = table.texts(column)
        if len(set(texts)) == len(table.rows):
            return column
    return None


def _durations(table: Table, links: list[int]) -> int | None:
    """The only unread column of times with units, or else the only one of plain numbers."""
    with_units = []
    plain = []
    for column in table.unread():
        matches = [_LENGTH.fullmatch(text) for text in table.texts(column)]
        is_full = len(matches) == len(table.rows) and all(matches)
        if not is_full or column in links or _NO_DURATION.search(key(table.titles[column])):
            continue
        units = {match[1] for match in matches if match} - {""}
        if not units:
            plain.append(column)
        elif all(unit_named(unit) or folded(unit) in any_language().units for unit in units):
            with_units.append(column)
    candidates = with_units or plain
    return candidates[0] if len(candidates) == 1 else None


def guess_links(table: Table) -> None:
    """If the table has no column of links, take the one whose cells are lists of other rows."""
    if table.link_columns() or any(table.is_chosen(way.value) for way in Direction):
        return
    found = [(c, way) for c in table.unread() if (way := _sure_direction(table, c))]
    if len({way for _, way in found}) == len(found):
        for column, way in found:
            table.columns[way.value] = column
            _say(table, table.header[column], way.value)


def _links_in(table: Table, column: int) -> list[tuple[int, list[Mention]]]:
    """The position of each row that names others in this column, and the rows that it names.

    The list is empty unless some cells are empty and all the rest name rows.
    """
    cells = [(r, row.text(column)) for r, row in enumerate(table.rows)]
    filled = [(r, text) for r, text in cells if not is_nothing(text)]
    if len(filled) == len(cells) or _NO_ORDER.search(key(table.titles[column])):
        return []
    rows = {loose(row.text(c)): r for c in ("name", "id") for r, row in enumerate(table.rows)}
    try:
        return [(r, mentions(text, lambda name: rows.get(loose(name)), str)) for r, text in filled]
    except InputError:
        return []


def direction_of(table: Table, column: int) -> Direction | None:
    """Whether a column lists predecessors or successors, or None if it holds no links.

    Tasks are taken to be listed mostly after their predecessors.
    """
    steps = [link.task - r for r, links in _links_in(table, column) for link in links]
    if not steps or 0 in steps:
        return None
    return (
        Direction.FORWARD
        if 2 * sum(step > 0 for step in steps) > len(steps)
        else Direction.BACKWARD
    )


def _sure_direction(table: Table, column: int) -> Direction | None:
    """The way that a column's links point, if all point the same way and cannot be chance.

    Small numbers match ids by chance, so some cell must be more than a number, or several must name
    a neighbouring row.
    """
    cells = _links_in(table, column)
    ways = {link.task > r for r, links in cells for link in links}
    if len(ways) != 1:
        return None
    texts = [table.rows[r].text(column) for r, _ in cells]
    if all(re.fullmatch(r"\d+(\.0)?", text) for text in texts):
        neighbours = {links[0].task for r, links in cells if abs(links[0].task - r) == 1}
        if len(neighbours) < _LEAST_PLAIN_NUMBERS:
            return None
    return direction_of(table, column)
