"""Published bounds: our `bounds.csv`, or Ghent's bounds file as downloaded."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from mrcpsp_cp.formats.files import read_file
from mrcpsp_cp.formats.tables.header.table import Table, find_sheet, sheets_in
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.problem import InputError

_BOUNDS = Layout(
    "a table of bounds",
    {
        "instance": "instance ref1 name",
        "best known": "bestknown ubvalue upperbound ub",
        "lower bound": "lowerbound lbvalue lb",
        "note": "note",
        "id": "id",
        "critical path": "criticalpath cpm",
    },
    required=("instance", "best known"),
)
_SUFFIXES = (".mm", ".sm", ".rcp", ".rcmp", ".sch", ".txt", ".json")


class Known(NamedTuple):
    """What is published of one instance. `id` is Ghent's."""

    name: str
    lower_bound: int | None = None
    best: int | None = None
    is_infeasible: bool = False
    critical_path: int | None = None
    id: int | None = None


class Reference:
    """Published figures by instance name. Letter case matters: j501_1 is not J501_1."""

    def __init__(self, rows: Iterable[Known]) -> None:
        self._rows: dict[str, list[Known]] = {}
        for row in rows:
            self._rows.setdefault(row.name, []).append(row)
        self.ids = {
            r.name: r.id
            for rows_of_set in self._rows.values()
            for r in rows_of_set
            if r.id is not None
        }

    def __bool__(self) -> bool:
        return bool(self._rows)

    def find(self, name: str, critical_path: int | None) -> Known | None:
        """The known bounds of an instance. Its critical path tells PSPLIB's namesakes apart."""
        rows = self._rows.get(name) or self._rows.get(Path(name).stem, [])
        if len(rows) > 1:
            matching = [row for row in rows if row.critical_path == critical_path]
            rows = matching or [row for row in rows if not row.critical_path]
        return rows[-1] if rows else None


def read_reference(*paths: Path) -> Reference:
    return Reference(row for path in paths for row in _rows(path))


def _rows(path: Path) -> list[Known]:
    faults: list[str] = []
    sheet = find_sheet(sheets_in(read_file(path), _BOUNDS), _BOUNDS, str(path))
    table = Table(sheet, _BOUNDS, faults)
    number = Notation((), None).periods
    known = []
    for row in table.rows:
        name = row.text("instance")
        # Ghent's notes stand under the data, and have no number in the ID column.
        if name and ("id" not in table.columns or row.text("id")[:1].isdigit()):
            known.append(
                Known(
                    Path(name).stem if name.lower().endswith(_SUFFIXES) else name,
                    row.value("lower bound", number),
                    row.value("best known", number),
                    row.text("note").lower() == "infeasible",
                    row.value("critical path", number),
                    row.value("id", number),
                )
            )
    if faults:
        raise InputError(*faults)
    return known
