"""Turns links by row number into ids. MS Project writes them even with a WBS column and no ID."""

import re
from collections.abc import Mapping

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.plans.cells.links import is_nothing, items
from mrcpsp_cp.plans.remarks import warn

_NUMBERED = re.compile(r"(\d+)(?:\.0)?(?![\d.])(.*)", re.DOTALL)
_IMPOSSIBLE = 10  # a link to a later row is only unusual, and counts 1


def links_from_row_numbers(table: Table) -> None:
    """Replace the numbers in links by ids, if they make more sense as row numbers than as ids."""
    if not any(re.fullmatch(r"\w+(\.\d+)*\.[1-9]\d*", id) for id in table.texts("id")):
        return
    columns = table.link_columns()
    cells = {
        (row, column): _items(row.text(column))
        for row in table.rows
        for column in columns
        if not is_nothing(row.text(column))
    }
    matches = {place: [_NUMBERED.fullmatch(item) for item in cell] for place, cell in cells.items()}
    links = {place: list(filter(None, cell)) for place, cell in matches.items()}
    if not links or links != matches:
        return

    first = 0 if table.rows[0].text("id") == "0" else 1  # the project's own summary is row 0
    by_number = {str(row.number - table.rows[0].number + first): row for row in table.rows}
    by_id = {row.text("id").removesuffix(".0"): row for row in table.rows}
    backward = {*table.all_of("predecessors"), *table.all_of("predecessor details")}

    def oddness(rows: Mapping[str, Row]) -> int:
        return sum(
            _oddness(row, rows.get(link[1]), is_backward=column in backward)
            for (row, column), cell in links.items()
            for link in cell
        )

    if oddness(by_number) >= oddness(by_id):
        return
    ids = {number: row.text("id") for number, row in by_number.items()}
    for (row, column), cell in links.items():
        row.put(column, "; ".join(ids.get(link[1], f"row {link[1]}") + link[2] for link in cell))
    title = table.header[table.columns["id"]]
    warn(
        f'the links are taken to count the rows, and not to name "{title}"', place=table.sheet.place
    )


def _items(text: str) -> list[str]:
    return text.split() if re.fullmatch(r"[\d\s]+", text) else list(items(text))


def _oddness(row: Row, other: Row | None, *, is_backward: bool) -> int:
    if other is None:
        return _IMPOSSIBLE
    codes = sorted(f"{each.text('id').removesuffix('.0')}." for each in (row, other))
    if codes[1].startswith(codes[0]):  # one is the other, or holds it
        return _IMPOSSIBLE
    return int((other.number > row.number) == is_backward)
