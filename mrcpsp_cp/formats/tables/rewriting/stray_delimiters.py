"""Finds the rows of delimited text whose cells an unquoted delimiter has moved to the right."""

from collections import Counter
from collections.abc import Collection

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.plans.cells.task_names import loose

_LISTS = "predecessors", "successors"


def refuse_shifted_cells(table: Table, read: Collection[int]) -> None:
    """Report a fault for each row whose cells seem to have moved to the right.

    A surplus empty cell may be harmless, so it takes a second sign to refuse a row.
    """
    if not (delimiter := table.sheet.delimiter) or not table.rows:
        return
    ids = {loose(row.text("id")) for row in table.rows} - {""}
    usual = Counter(len(row.cells) for row in table.rows).most_common()
    width = max(len(table.header), min(size for size, count in usual if count == usual[0][1]))
    unread = [c for c in range(len(table.header)) if c not in read]
    numbers = {c: [row for row in table.rows if row.text(c)[:1].isdigit()] for c in unread}

    def is_split_list(row: Row, c: int) -> bool:
        duration = table.columns.get("duration", -1)
        has_duration = duration < c or row.text(duration + 1)[:1].isdigit()
        return loose(row.text(c)) in ids and loose(row.text(c + 1)) in ids and has_duration

    for row in table.rows:
        is_long = len(row.cells) > width and not any(row.cells[len(table.header) :])
        spills = [c for c in unread if numbers[c] == [row] and len(table.rows) > 2]
        for c in (table.columns[meaning] for meaning in _LISTS if meaning in table.columns):
            has_pushed_duration = table.columns.get("duration") == c + 1 and c + 2 in spills
            if (is_long or has_pushed_duration) and is_split_list(row, c):
                together = f"{row.text(c)}{delimiter}{row.text(c + 1)}"
                row.fault(c, f'the cells from here on have shifted. Put quotes around "{together}"')
                break
        else:
            if is_long and row.cells[len(table.header) - 1] != "":
                row.fault(
                    "id",
                    "this row has more cells than the others, so some may have shifted. "
                    f'Quote cells that hold "{delimiter}", or remove the last',
                )
