"""The table of resources: a name, a type and a capacity, and further rows for spans and breaks."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal

from mrcpsp_cp.formats.remarks import listed, note, warn
from mrcpsp_cp.formats.tables.assignments import options
from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.sheets import Cell
from mrcpsp_cp.formats.tables.table import Row, Table
from mrcpsp_cp.formats.tables.titles import Layout, key
from mrcpsp_cp.problem import Calendar, CapacitySpan, InputError, Resource
from mrcpsp_cp.problem.calendar import WEEKDAYS, parse_weekdays
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.resource import MOST_DECIMALS, decimals_of

RESOURCES = Layout(
    "a table of resources",
    {
        "name": "name resource resourcename resources id",
        "type": "type kind resourcetype category",
        "capacity": "capacity available availability limit maxunits units amount quantity "
        "max maximum count headcount maxunitstime qty",
        "from": "from start fromdate startdate since",
        "to": "to until end todate enddate finish",
        "workdays": "workdays workingdays weekdays",
    },
    required=("name", "type", "capacity"),
)
_TYPES: dict[str, tuple[bool, ...]] = {
    **dict.fromkeys(
        ("renewable", "r", "work", "labor", "labour", "nonlabor", "people", "equipment"), (True,)
    ),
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
    spans: list[tuple[Row, Decimal]] = field(default_factory=list)
    breaks: list[Row] = field(default_factory=list)
    workdays: tuple[int, ...] | None = None
    is_ample: bool = False

    def resource(self, demands: Iterable[Decimal], notation: Notation) -> Resource:
        """Its spans are read here, since the length of a period is known last."""
        amounts = {self.capacity or Decimal(0), *(level for _, level in self.spans), *demands}
        decimals = max(map(decimals_of, amounts))
        if decimals > MOST_DECIMALS:
            self.row.fault("name", f"an amount has over {MOST_DECIMALS} decimals. Round it")
        spans = tuple(
            CapacitySpan(*_span(row, notation), int(n.scaleb(decimals))) for row, n in self.spans
        )
        capacity = (
            Limit.AMOUNT.most
            if self.is_ample
            else int((self.capacity or Decimal(0)).scaleb(decimals))
        )
        breaks = tuple(_span(row, notation) for row in self.breaks)
        return Resource(self.name, capacity, self.renewable, spans, decimals, breaks, self.workdays)


def draft_resources(table: Table, notation: Notation) -> list[Draft]:
    drafts: dict[tuple[str, bool], Draft] = {}
    based: set[tuple[str, bool]] = set()
    for row, name, kinds in _typed_rows(table):
        is_span, is_off = _is_span(row), key(row.cell("capacity")) == "off"
        # MS Project gives materials and costs no capacity.
        is_ample = key(row.cell("type")) in ("material", "cost") and row.cell("capacity") == ""
        capacity = (
            None if is_off or is_ample else row.required("capacity", notation.share)
        ) or Decimal(0)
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
                draft.breaks.append(row)
            elif is_span and renewable:
                draft.spans.append((row, capacity))
            elif not is_span:
                if (key(name), renewable) in based and capacity != draft.capacity:
                    row.fault("capacity", f'"{name}" has a capacity already. Add from and to')
                draft.capacity, draft.is_ample = capacity, is_ample
                based.add((key(name), renewable))
    for draft in drafts.values():
        if draft.capacity is None and draft.renewable:
            draft.row.fault("capacity", f'"{draft.name}" needs a row without from and to as well')
    if "type" not in table.columns:
        warn(f'{table.sheet.place}: there is no column "type", so every resource is renewable')
    table.warn_of_others((), lambda c: suggestion(str(table.header[c]), RESOURCES.synonyms))
    return list(drafts.values())


def keep_resource_lists(table: Table, drafts: list[Draft], notation: Notation) -> None:
    """Leave unread a column that holds mere numbers, or none of the resources in their table."""
    known, names = {key(draft.name) for draft in drafts}, set[str]()
    for cell in {row.cell(c) for c in table.all_of("resources") for row in table.rows} - {""}:
        with suppress(InputError):
            names |= {
                key(n.name) for option in options(notation, known, cell) for n in option.needs
            }
    are_numbers = all(re.fullmatch(r"[\d.,% -]+", name) for name in names)
    if names and not names & known and (known or are_numbers) and not table.is_chosen("resources"):
        del table.columns["resources"]


def add_named(
    drafts: list[Draft],
    named: Mapping[str, tuple[str, Row]],
    needs: Sequence[Mapping[str, Decimal]],
) -> None:
    """Without a table of resources, each one named can do one task at a time."""
    known = [draft.name for draft in drafts]
    most = dict.fromkeys(named.keys() - set(map(key, known)), Decimal(1))
    for own in needs:
        most |= {name: max(most[name], own[name]) for name in own.keys() & most.keys()}
    for name, row in (named[own] for own in named if own in most):
        if known:
            row.fault("resources", f'no resource is called "{name}".{suggestion(name, known)}')
        elif (capacity := most[key(name)]) > 1:
            row.warn(
                "resources",
                f'"{name}" is given a capacity of {capacity:f}, the most that a task needs',
            )
        drafts.append(Draft(row, name, True, most[key(name)]))
    if most and not known:
        note(
            "Resources without a table, each for one task at a time: "
            f"{listed([d.name for d in drafts])}"
        )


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
            given = row.required("type", _kinds) if "type" in table.columns else None
            kinds[key(name)] = given or (True,)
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
