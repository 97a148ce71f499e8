"""The table of resources: a name, a type and a capacity, and further rows for spans and breaks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.sheets import Cell
from mrcpsp_cp.formats.tables.table import Layout, Row, Table, key
from mrcpsp_cp.problem import Calendar, CapacitySpan, InputError, Resource
from mrcpsp_cp.problem.calendar import WEEKDAYS, parse_weekdays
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
        "workdays": "workdays workingdays weekdays",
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
    breaks: list[tuple[int, int | None]] = field(default_factory=list)
    workdays: tuple[int, ...] | None = None

    def resource(self, demands: Iterable[Decimal]) -> Resource:
        amounts = {self.capacity or Decimal(0), *(span[2] for span in self.spans), *demands}
        decimals = max(map(decimals_of, amounts))
        if decimals > MOST_DECIMALS:
            self.row.fault("name", f"an amount has over {MOST_DECIMALS} decimals. Round it")
        spans = tuple(CapacitySpan(a, b, int(level.scaleb(decimals))) for a, b, level in self.spans)
        capacity = int((self.capacity or Decimal(0)).scaleb(decimals))
        return Resource(
            self.name, capacity, self.renewable, spans, decimals, tuple(self.breaks), self.workdays
        )


def draft_resources(table: Table, notation: Notation) -> list[Draft]:
    drafts: dict[tuple[str, bool], Draft] = {}
    based: set[tuple[str, bool]] = set()
    for row, name, kinds in _typed_rows(table):
        is_span, is_off = _is_span(row), key(row.cell("capacity")) == "off"
        capacity = (None if is_off else row.required("capacity", notation.amount)) or Decimal(0)
        if is_span and True not in kinds:
            row.fault("from", "a nonrenewable resource has one capacity for the whole plan")
        if is_off and not is_span:
            row.fault("capacity", "a break needs from and to")
            continue
        workdays = _workdays(row, kinds, notation.calendar)
        for renewable in kinds:
            draft = drafts.setdefault((key(name), renewable), Draft(row, name, renewable))
            if renewable and workdays:
                if draft.workdays != workdays and (draft.workdays or is_span):
                    row.fault(
                        "workdays", f'"{name}" has one week throughout, that of its first row'
                    )
                draft.workdays = workdays
            if is_off and renewable:
                draft.breaks.append(_span(row, notation))
            elif is_span and renewable:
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


def _is_span(row: Row) -> bool:
    return row.cell("from") != "" or row.cell("to") != ""


def _workdays(
    row: Row, kinds: tuple[bool, ...], calendar: Calendar | None
) -> tuple[int, ...] | None:
    days = row.value("workdays", lambda cell: parse_weekdays(str(cell)))
    if days is None:
        return None
    if True not in kinds:
        row.fault("workdays", "a nonrenewable resource has no workdays")
    elif calendar is None:
        row.fault("workdays", "weekdays need the plan's first day. Give --start-date")
    elif unworked := [WEEKDAYS[day] for day in days if day not in calendar.weekdays]:
        tell = row.fault if len(unworked) == len(days) else row.warn
        tell("workdays", f"the plan does not work on {', '.join(unworked)}. See --workdays")
    return days


def _typed_rows(table: Table) -> Iterator[tuple[Row, str, tuple[bool, ...]]]:
    """Each row with its name and kinds, which a further row may leave to those above it."""
    name, kinds = "", {}
    for row in table.rows:
        name = row.text("name") or (name if _is_span(row) else "")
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
