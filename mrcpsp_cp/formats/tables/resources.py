"""The table of resources: a name, a type and a capacity, and further rows for spans and breaks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.plans.cells.assignments import options
from mrcpsp_cp.plans.cells.calendar_names import calendar_called, week_of_a_resource
from mrcpsp_cp.plans.cells.links import is_nothing, items, unquoted
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import bare, key, yes_or_no
from mrcpsp_cp.plans.parts import UNLIMITED, Availability, Cell, PlanResource, Role, When
from mrcpsp_cp.plans.remarks import listed, note, warn
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.rules.resources import OfAKind, ResourceKind
from mrcpsp_cp.problem.time.weeks import WEEKDAYS
from mrcpsp_cp.problem.ways_out import Way

RESOURCES = Layout(
    "a table of resources",
    {
        "name": "name resource resourcename resources person employee worker id",
        "type": "type kind resourcetype category",
        "capacity": "capacity available availability limit maxunits units amount quantity "
        "max maximum count headcount maxunitstime qty",
        "from": "from start fromdate startdate since",
        "to": "to until end todate enddate finish",
        "workdays": "workdays workingdays weekdays shift shifts workinghours",
        "efficiency": "efficiency speed productivity",
        "skills": "skills skill skillset roles qualifications competencies trades",
    },
    required=("name", "type", "capacity"),
    instead={"capacity": ("skills",), "type": ("skills",)},
)
STATED_RESOURCES = replace(
    RESOURCES,
    synonyms={**RESOURCES.synonyms, "calendar": "calendar", "levelled": "levelled leveled"},
    is_stated=True,
)
_MOST_EFFICIENCY = 10
_RENEWABLE = (ResourceKind.RENEWABLE,)
_NONRENEWABLE = (ResourceKind.NONRENEWABLE,)
_ROLES = {
    **dict.fromkeys(("work", "labor", "labour", "people", "person"), Role.PEOPLE),
    **dict.fromkeys(("equipment", "nonlabor", "nonlabour", "machine", "plant"), Role.EQUIPMENT),
    **dict.fromkeys(("space", "room", "area"), Role.SPACE),
}
_TYPES: dict[str, tuple[ResourceKind, ...]] = {
    **dict.fromkeys(("renewable", "r", *_ROLES), _RENEWABLE),
    **dict.fromkeys(
        ("nonrenewable", "n", "nr", "budget", "consumable", "material", "cost"), _NONRENEWABLE
    ),
    **dict.fromkeys(("doublyconstrained", "d"), _RENEWABLE + _NONRENEWABLE),
}


Week = tuple[int, ...] | WorkCalendar
"""Some of the weekdays on which its tasks work, or hours of its own."""


@dataclass
class ResourceRows(OfAKind):
    """A resource's rows. Their dates are read last, once the length of a period is known."""

    row: Row  # the first
    name: str
    kind: ResourceKind
    capacity: Decimal | None = None
    spans: list[tuple[Row, Decimal]] = field(default_factory=list)
    breaks: list[Row] = field(default_factory=list)
    workdays: Week | None = None
    skills: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)  # none if only the tasks name it

    @property
    def role(self) -> Role | None:
        """None if its type does not say."""
        return _ROLES.get(bare(self.row.cell("type"))) if self.rows else None

    @property
    def is_people(self) -> bool:
        return self.renewable and self.role in (None, Role.PEOPLE)

    def efficiency(self, notation: Notation) -> Decimal:
        given = self.row.value("efficiency", notation.share) if self.rows else None
        if given is not None and not 0 < given <= _MOST_EFFICIENCY:
            self.row.fault("efficiency", "write it as 80% or 0.8, where 100% is as usual")
        return given or Decimal(1)

    def add(self, row: Row, capacity: Decimal, workdays: Week | None) -> None:
        self.rows.append(row)
        if self.renewable and workdays:
            if self.workdays != workdays and (self.workdays or _is_span(row)):
                row.fault(
                    "workdays", f'"{self.name}" has one week throughout, that of its first row'
                )
            self.workdays = workdays
        if not _is_span(row):
            if self.capacity not in (None, capacity):
                row.fault("capacity", f'"{self.name}" has a capacity already. Add from and to')
            self.capacity = capacity
        elif self.renewable and _is_off(row):
            self.breaks.append(row)
        elif self.renewable:
            self.spans.append((row, capacity))

    def resource(
        self, number: int, notation: Notation, named: Mapping[str, WorkCalendar]
    ) -> PlanResource:
        def calendar(cell: Cell) -> WorkCalendar:
            return calendar_called(str(cell), notation.calendar, named)

        is_levelled = self.row.value("levelled", yes_or_no)
        week = self.workdays
        shifts, workdays = (week, None) if isinstance(week, WorkCalendar) else (None, week)
        return PlanResource(
            key=number,
            name=self.name,
            capacity=self.capacity or Decimal(0),
            kind=self.kind,
            availability=[Availability(*_span(row, notation), units) for row, units in self.spans],
            breaks=[_span(row, notation) for row in self.breaks],
            workdays=workdays,
            place=self.row.place("name"),
            calendar=(self.row.value("calendar", calendar) or shifts) if self.rows else None,
            role=self.role or Role.PEOPLE,
            efficiency=self.efficiency(notation),
            is_levelled=is_levelled is not False,
            is_capacity_meant=bool(is_levelled),
            skills=tuple(self.skills),
            is_listed=bool(self.rows),
        )


def group_resources(table: Table, notation: Notation, *, has_one_week: bool) -> list[ResourceRows]:
    """Gather each resource's rows. A doubly constrained one becomes two."""
    resources: dict[tuple[str, ResourceKind], ResourceRows] = {}
    spellings = skills_in(table)
    for row, name, kinds in _typed_rows(table):
        capacity = _capacity(row, notation)
        if _is_span(row) and ResourceKind.RENEWABLE not in kinds:
            row.fault("from", "a nonrenewable resource has one capacity for the whole plan")
        if _is_off(row) and not _is_span(row):
            row.fault("capacity", "a break needs from and to")
            continue
        workdays = _workdays(row, kinds, notation.calendar, has_one_week)
        for kind in kinds:
            rows = resources.setdefault((key(name), kind), ResourceRows(row, name, kind))
            rows.add(row, capacity, workdays)
            held = (spellings[key(skill)] for skill in _skills(row) if rows.renewable)
            rows.skills = list(dict.fromkeys([*rows.skills, *held]))
        if _skills(row) and ResourceKind.RENEWABLE not in kinds:
            row.fault("skills", "only people have skills, and they are renewable")
        if key(name) in spellings:
            row.fault("name", f'"{name}" is a skill too. Rename one of them')
    for rows in resources.values():
        if rows.capacity is None and rows.renewable:
            rows.row.fault("capacity", f'"{rows.name}" needs a row without from and to as well')
    if "type" not in table.columns and not all(rows.skills for rows in resources.values()):
        warn('there is no column "type", so every resource is renewable', place=table.sheet.place)
    table.warn_of_others((), lambda c: suggestion(str(table.header[c]), RESOURCES.synonyms))
    return list(resources.values())


def skills_in(table: Table) -> dict[str, str]:
    """The first spelling of each skill in a table of resources, by the skill's key."""
    spellings: dict[str, str] = {}
    for row in table.rows:
        for skill in _skills(row):
            spellings.setdefault(key(skill), skill)
    return spellings


def _skills(row: Row) -> list[str]:
    listed = items(row.text("skills"))
    skills = (s.strip() for item in listed for s in ([item] if item[0] == '"' else item.split("|")))
    return [unquoted(skill) for skill in skills if not is_nothing(skill)]


def names_in(resources: Sequence[ResourceRows]) -> dict[str, str]:
    """The names of all resources and skills that a task may ask for, by their keys."""
    return {key(name): name for resource in resources for name in (resource.name, *resource.skills)}


def _capacity(row: Row, notation: Notation) -> Decimal:
    is_a_person = _skills(row) or "capacity" not in row.table.columns
    if is_a_person and row.cell("capacity") == "" and not _is_span(row):
        return Decimal(1)
    if key(row.cell("type")) in ("material", "cost") and row.cell("capacity") == "":
        return UNLIMITED  # MS Project gives these none
    if key(row.cell("capacity")) == "unlimited":
        return UNLIMITED
    if _is_off(row):
        return Decimal(0)
    return row.required("capacity", notation.share) or Decimal(0)


def keep_resource_lists(table: Table, resources: list[ResourceRows], notation: Notation) -> None:
    """Ignore the tasks' column of resources if it holds mere numbers, or no known resource."""
    known = set(names_in(resources))
    names = set[str]()
    for cell in {row.cell(c) for c in table.all_of("resources") for row in table.rows} - {""}:
        with suppress(InputError):
            names |= {
                key(n.name) for option in options(notation, known, cell) for n in option.needs
            }
    are_numbers = all(re.fullmatch(r"[\d.,% -]+", name) for name in names)
    if names and not names & known and (known or are_numbers) and not table.is_chosen("resources"):
        del table.columns["resources"]


def add_named(
    resources: list[ResourceRows],
    named: Mapping[str, tuple[str, Row]],
    needs: Sequence[Mapping[str, Decimal]],
) -> None:
    """Add the resources that only the tasks name, each with capacity for its largest need.

    That capacity is at least 1. If there is a table of resources, each such name is a fault.
    """
    known = list(names_in(resources).values())
    known_keys = set(map(key, known))
    most = {name: Decimal(1) for name in named if name not in known_keys}
    for amounts in needs:
        for name in amounts.keys() & most.keys():
            most[name] = max(most[name], amounts[name])
    for name_key, capacity in most.items():
        name, row = named[name_key]
        if known:
            row.fault("resources", f'no resource is called "{name}".{suggestion(name, known)}')
        elif capacity > 1:
            doubt = f'"{name}" is given a capacity of {capacity:f}, the most that a task needs'
            row.warn("resources", doubt)
        resources.append(ResourceRows(row, name, ResourceKind.RENEWABLE, capacity))
    if most and not known:
        names = listed([resource.name for resource in resources])
        note(f"Resources without a table, each for one task at a time: {names}")


def _is_span(row: Row) -> bool:
    return row.cell("from") != "" or row.cell("to") != ""


def _is_off(row: Row) -> bool:
    return key(row.cell("capacity")) == "off"


def _workdays(
    row: Row, kinds: tuple[ResourceKind, ...], calendar: Calendar | None, has_one_week: bool
) -> Week | None:
    days = row.value("workdays", lambda cell: week_of_a_resource(str(cell), calendar))
    if days is None:
        return None
    if ResourceKind.RENEWABLE not in kinds:
        row.fault("workdays", "a nonrenewable resource has no workdays")
    elif calendar is None:
        row.fault("workdays", "weekdays need the plan's first day", Way.GIVE_A_FIRST_DAY)
    elif isinstance(days, WorkCalendar):
        return days
    elif has_one_week and (unworked := [WEEKDAYS[d] for d in days if d not in calendar.weekdays]):
        tell = row.fault if len(unworked) == len(days) else row.warn
        tell(
            "workdays", f"the plan does not work on {', '.join(unworked)}", Way.CHANGE_THE_WORKDAYS
        )
    return days


def _typed_rows(table: Table) -> Iterator[tuple[Row, str, tuple[ResourceKind, ...]]]:
    """Each row with its resource's name and kinds, which a further row takes from those above."""
    name = ""
    kinds = {}
    for row in table.rows:
        name = row.text("name") or (name if _is_span(row) else "")
        if not name:
            row.fault("name", "this cell is empty")
        elif row.cell("type") != "" or key(name) not in kinds:
            given = row.required("type", _kinds) if "type" in table.columns else None
            kinds[key(name)] = given or _RENEWABLE
        if name:
            yield row, name, kinds[key(name)]


def _kinds(cell: Cell) -> tuple[ResourceKind, ...]:
    word = "".join(filter(str.isalpha, key(cell)))
    if word not in _TYPES:
        known = "renewable", "nonrenewable"
        raise InputError(
            f'"{cell}" is neither renewable nor nonrenewable.{suggestion(word, known)}'
        )
    return _TYPES[word]


def _span(row: Row, notation: Notation) -> tuple[When, When | None]:
    start = row.value("from", notation.time) or 0
    end = row.value("to", notation.time)
    if end is not None and _minutes(notation, end, finishing=True) < _minutes(notation, start):
        row.fault("to", f"the span ends before it begins, at {row.cell('from')}")
    return start, end


def _minutes(notation: Notation, when: When, *, finishing: bool = False) -> int:
    if isinstance(when, int) or notation.calendar is None:
        return when if isinstance(when, int) else 0
    clock = notation.calendar.in_minutes(notation.calendar.start)
    return clock.boundary_after(when) if finishing else clock.boundary_before(when)
