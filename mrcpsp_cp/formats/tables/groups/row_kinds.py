"""Recognises the rows that are marked or named as milestones, summaries or totals."""

import re
from collections.abc import Collection

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.plans.cells.links import is_nothing, items
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import YES, bare, key

_KIND_TITLES = "type", "kind", "category", "class"
_MILESTONES = {"milestone", "gate", "event", "start milestone", "finish milestone", "◆"}
_SUMMARIES = {"summary", "summary task", "wbs summary", "group", "phase", "heading"}
_MILESTONE_NAME = re.compile(
    r"(project )?(start|begin|end|finish)( of project)?|.*\b(milestone|gate)\b.*"
)
_TOTAL = re.compile(r"(grand |sub ?-?|project )?totals?( duration| days| time| project)?|sum")
_TOTAL_OF = re.compile(r"(sub ?-?)?total\b.*|.*\b(sub ?-?)?total")


def fill_in_milestones(table: Table) -> None:
    """Write a duration of 0 into the rows that are marked or named as milestones.

    Other empty durations stay empty, since such a row may be a heading.
    """
    marked = _marked(table, _MILESTONES)
    named = _named_in_links(table)
    for row in table.rows:
        labels = {key(row.text(column)) for column in ("id", "name")} - {""}
        is_linked = not named.isdisjoint(labels) or _has_links(row)
        is_called_so = is_linked and any(map(_MILESTONE_NAME.fullmatch, labels))
        has_both_dates = row.cell("start") != "" and row.cell("finish") != ""
        is_empty = row.cell("duration") == "" and row.cell("effort") == ""
        is_one_day = not has_both_dates or row.cell("start") == row.cell("finish")
        is_milestone = (row in marked and is_one_day) or (is_called_so and not has_both_dates)
        if (is_empty and is_milestone) or key(row.cell("duration")) in _MILESTONES:
            row.put("duration", "0")


def summaries(table: Table) -> set[Row]:
    return _marked(table, _SUMMARIES)


def _marked(table: Table, kinds: Collection[str]) -> set[Row]:
    """The rows marked as one of `kinds`: in a column of types, or by a yes under that title."""
    marked = set()
    for c, title in enumerate(table.titles):
        if c in table.columns.values():
            continue
        if key(title).rstrip("?") in kinds:
            wanted: Collection[str] = {*YES, *kinds}
        elif bare(title).endswith(_KIND_TITLES):
            wanted = kinds
        else:
            continue
        found = {row for row in table.rows if key(table.language.word(row.text(c))) in wanted}
        if found:
            table.also_read[c] = "the kind of row"
        marked |= found
    return marked


def _has_links(row: Row) -> bool:
    return any(not is_nothing(row.text(column)) for column in row.table.link_columns())


def _named_in_links(table: Table) -> set[str]:
    """The keys of all items in the link columns, both with and without their type and lag."""
    listed = {key(item) for c in table.link_columns() for t in table.texts(c) for item in items(t)}
    return listed | {re.sub(r"\s*(fs|ss|ff|sf|\+).*", "", item) for item in listed}


def drop_totals(table: Table) -> None:
    """Remove the rows that are totals of those above them, with a warning.

    A task may be called "Sum" or "Total station", so links and durations are weighed too.
    """
    named = _named_in_links(table)
    notation = Notation((), None, commas_delimit=True)
    kept: list[Row] = []
    for row in table.rows:
        first = next(c for c, cell in enumerate(row.cells) if cell != "")
        texts = (row.text(column).rstrip(": ") for column in ("id", "name", first))
        labels = {key(table.language.word(text)) for text in texts if text}
        if kept and named.isdisjoint(labels) and _is_total(row, labels, kept, notation):
            row.warn("id", "this row is taken for a total, and ignored")
        else:
            kept.append(row)
    table.rows = kept


def _is_total(row: Row, labels: set[str], above: list[Row], notation: Notation) -> bool:
    is_called_total = any(map(_TOTAL.fullmatch, labels))
    if not (is_called_total or any(map(_TOTAL_OF.fullmatch, labels))):
        return False
    minutes = row.hint("duration", notation.minutes)
    lengths = [other.hint("duration", notation.minutes) or 0 for other in above]
    if row.table.is_stated:
        is_the_sum = len(above) > 1 and minutes == sum(lengths) != max(lengths)
        return is_called_total and is_the_sum and not (_has_links(row) or row.text("start"))
    if is_called_total:
        return not _has_links(row) or minutes is None or minutes > max(lengths)
    if _has_links(row):
        return False
    lacks_an_id = row.cell("id") == "" and row.cell("mode") == ""
    return lacks_an_id or any(minutes == sum(lengths[k:]) for k in range(len(lengths) - 1))
