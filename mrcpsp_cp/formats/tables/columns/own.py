"""The user's own columns. They mean nothing to us, and are kept."""

from collections.abc import Collection, Iterable

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.plans.parts import Cell

RENAMED = " (own)"
"""We put this after a title that one of our own columns has too."""


class OwnColumns:
    """The columns of a table but those that are `used`. `titles` has them by position."""

    def __init__(self, table: Table, used: Collection[int]) -> None:
        filled = {c for row in table.rows for c, cell in enumerate(row.cells) if cell != ""}
        header = {c: str(title) for c, title in enumerate(table.header) if title != ""}
        names = DistinctNames()
        self.titles = {
            c: names.take(header.get(c, f"column {c + 1}").removesuffix(RENAMED), among=None)
            for c in sorted((filled | header.keys()) - {*used} | {*table.own})
        }

    def of(self, rows: Iterable[Row]) -> dict[str, Cell]:
        """What some rows about one thing hold. Values that differ are listed."""
        rows = list(rows)
        found = {}
        for c, title in self.titles.items():
            cells = [cell for cell in dict.fromkeys(row.cell(c) for row in rows) if cell != ""]
            if cells:
                found[title] = "; ".join(map(str, cells)) if cells[1:] else cells[0]
        return found
