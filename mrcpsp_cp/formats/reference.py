"""Published bounds: our `bounds.csv`, or Ghent's bounds file as downloaded."""

from pathlib import Path
from typing import NamedTuple

from mrcpsp_cp.formats.files import read_bytes
from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.table import Layout, Table, find_sheet, sheets_of
from mrcpsp_cp.problem import InputError

_BOUNDS = Layout(
    "a table of bounds",
    {
        "instance": "instance ref1 name",
        "best known": "bestknown ubvalue upperbound ub",
        "lower bound": "lowerbound lbvalue lb",
        "note": "note",
        "id": "id",
    },
    required=("instance", "best known"),
)
_SUFFIXES = (".mm", ".sm", ".rcp", ".txt", ".json")


class Known(NamedTuple):
    """What is published of one instance. `id` is Ghent's."""

    lower_bound: int | None
    best: int | None
    is_infeasible: bool
    id: int | None


def read_reference(path: Path) -> dict[str, Known]:
    """By instance name, without its extension. Letter case matters: j501_1 is not J501_1."""
    faults: list[str] = []
    sheet = find_sheet(sheets_of(read_bytes(path), str(path), _BOUNDS), _BOUNDS, str(path))
    table, number = Table(sheet, _BOUNDS, faults), Notation((), None).periods
    known = {}
    for row in table.rows:
        # Ghent's notes stand under the data, and have no number in the ID column.
        if row.text("instance") and sum(cell != "" for cell in row.cells) > 1:
            if "id" in table.columns and (not row.text("id")[:1].isdigit()):
                continue
            name = row.text("instance")
            known[Path(name).stem if name.lower().endswith(_SUFFIXES) else name] = Known(
                row.value("lower bound", number),
                row.value("best known", number),
                row.text("note").lower() == "infeasible",
                row.value("id", number),
            )
    if faults:
        raise InputError(*faults)
    return known
