"""The table of resources: a name, a type and a capacity, and further rows for spans."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.sheets import Cell
from mrcpsp_cp.formats.tables.table import Layout, Row, Table, key
from mrcpsp_cp.problem import CapacitySpan, InputError, Resource
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.resource import MOST_DECIMALS, decimals_of

RESOURCES = Layout(
    "a table of resources",
    {
        "name": "name resource resourcename resources id",
        "type": "type kind resourcetype category",
        "capacity": "capacity available availability limit maxunits units amount quantity",
        "from": "from start fromdate startdate since",
        "to": "to until end todate enddate finish",
    },
    required=("name", "type", "capacity"),
)
_TYPES: dict[str, tuple[bool, ...]] = {
    **dict.fromkeys(("renewable", "r", "work"), (True,)),
    **dict.fromkeys(
        ("nonrenewable", "n", "nr", "budget", "consumable", "material", "cost"), (False,)
    ),
    **dict.fromkeys(("doublyconstrained", "d"), (True, False)),
}


@dataclass
class Draft:
    """A resource in the user's own units, before its demands show how many decimals it needs."""

    row: Row
    name: str
    renewable: bool
    capacity: Decimal | None = None
    spans: list[tuple[int, int | None, Decimal]] = field(default_factory=list)

    def resource(self, demands: Iterable[Decimal]) -> Resource:
        amounts = {self.capacity or Decimal(0), *(span[2] for span in self.spans), *demands}
        decimals = max(map(decimals_of, amounts))
        if decimals > MOST_DECIMALS:
            self.row.fault("name", f"an amount has over {MOST_DECIMALS} decimals. Round it")
        spans = tuple(CapacitySpan(a, b, int(level.scaleb(decimals))) for a, b, level in self.spans)
        capacity = int((self.capacity or Decimal(0)).scaleb(decimals))
        return Resource(self.name, capacity, self.renewable, spans, decimals)


def draft_resources(table: Table, notation: Notation) -> list[Draft]:
    drafts: dict[tuple[str, bool], Draft] = {}
    based: set[tuple[str, bool]] = set()
    for row, name, kinds in _typed_rows(table):
        capacity = row.required("capacity", notation.amount) or Decimal(0)
        is_span = row.cell("from") != "" or row.cell("to") != ""
        if is_span and True not in kinds:
            row.fault("from", "a nonrenewable resource has one capacity for the whole plan")
        for renewable in kinds:
            draft = drafts.setdefault((key(name), renewable), Draft(row, name, renewable))
            if is_span and renewable:
                draft.spans.append((*_span(row, notation), capacity))
            elif not is_span:
                if (key(name), renewable) in based and capacity != draft.capacity:
                    row.fault("capacity", f'"{name}" has a capacity already. Add from and to')
                draft.capacity = capacity
                based.add((key(name), renewable))
    for draft in drafts.values():
        if draft.capacity is None and draft.renewable:
            draft.row.fault("capacity", f'"{draft.name}" needs a row without from and to as well')
    table.warn_of_others((), lambda title: suggestion(title, RESOURCES.synonyms))
    return list(drafts.values())


def _typed_rows(table: Table) -> Iterator[tuple[Row, str, tuple[bool, ...]]]:
    """Each row with its name and kinds, which a further row may leave to those above it."""
    name, kinds = "", {}
    for row in table.rows:
        is_span = row.cell("from") != "" or row.cell("to") != ""
        name = row.text("name") or (name if is_span else "")
        if not name:
            row.fault("name", "this cell is empty")
        elif row.cell("type") != "" or key(name) not in kinds:
            kinds[key(name)] = row.required("type", _kinds) or (True,)
        if name:
            yield row, name, kinds[key(name)]


def _kinds(cell: Cell) -> tuple[bool, ...]:
    word = "".join(filter(str.isalpha, key(cell)))
    if word not in _TYPES:
        known = "renewable", "nonrenewable"
        raise InputError(
            f'"{cell}" is neither renewable nor nonrenewable.{suggestion(word, known)}'
        )
    return _TYPES[word]


def _span(row: Row, notation: Notation) -> tuple[int, int | None]:
    start, end = row.value("from", notation.beginning) or 0, row.value("to", notation.ending)
    if end is not None and end < start:
        row.fault("to", f"the span ends before it begins, at {row.cell('from')}")
    return start, end
