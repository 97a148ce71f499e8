"""The sheet of settings: a value for each, and in a portfolio one for each project too."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import time
from decimal import Decimal
from functools import partial
from typing import Any

from mrcpsp_cp.formats.files import PLAN_FORMAT
from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.formats.tables.settings.calendars import Listed, read_calendars
from mrcpsp_cp.formats.tables.settings.fields import (
    FIRST_DAY,
    OF_TERMS,
    OF_THE_GOAL,
    OF_THE_PLAN,
    STATUS_BINDS,
    Setting,
)
from mrcpsp_cp.formats.tables.sheets import Rows, Sheet
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import key, yes_or_no
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.contents import Part, Terms
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses, listed, warn
from mrcpsp_cp.plans.settings import first_day
from mrcpsp_cp.plans.timeline.anchoring import anchor
from mrcpsp_cp.plans.timeline.axis import work_calendar_of
from mrcpsp_cp.plans.timeline.calendars import Calendars
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.errors import located, suggestion

_VERSION = 1
_FORMAT = "format"
_CALENDAR = "calendar"
_HOURS = "hours per day"
_IS_ASSUMED = "status date was assumed"
_OWN = "own column"
_OWN_OF_RESOURCES = "own column of resources"
_LAYOUT = Layout(
    "a table of settings", {"setting": "setting", "value": "value"}, ("setting", "value")
)
_OF_A_PROJECT = "project "
_MEANING = "what it means"


@dataclass
class Settings:
    """What a workbook says beside its tasks and resources.

    Attributes:
        plan: A plan with these settings, and no tasks or resources yet.
        days: The working days in which its cells count, if it has dates.
        calendars: Those that it lists, by the keys of their names.
        own: The titles of the user's own columns of tasks. `own_of_resources` are the others.
    """

    plan: Plan
    days: Calendar | None = None
    calendars: dict[str, WorkCalendar] = field(default_factory=dict)
    is_status_assumed: bool = False
    own: list[str] = field(default_factory=list)
    own_of_resources: list[str] = field(default_factory=list)

    def applied_to(self, read: Plan) -> Plan:
        """The plan of these tasks and resources, with these settings."""
        parts = "tasks", "links", "resources", "units", "dates", "columns", "place"
        plan = replace(self.plan, **{name: getattr(read, name) for name in parts})
        if read.status_as_given is not None and not plan.is_lenient:
            plan.status_as_given = "" if self.is_status_assumed else _as_option(plan)
        for terms in plan.all_terms if plan.status_date is None else ():
            terms.status_date = read.status_date if terms.status_date is None else terms.status_date
        self._warn_of_unused_calendars(plan)
        projects = {task.project for task in plan.tasks}
        for (name,) in (part.projects for part in plan.parts if part.projects[0] not in projects):
            cause = f'the settings have a column for the project "{name}", but no task is in it.'
            raise InputError(
                f"{cause}{suggestion(name, projects)} Rename or delete that column",
                place=plan.place,
            )
        if plan.calendar and self.days:
            anchor(plan, self.days)
            plan.units = Units()
        return plan

    def _warn_of_unused_calendars(self, plan: Plan) -> None:
        users: list[Any] = [*plan.tasks, *plan.links, *plan.resources]
        used = {Calendars(plan, Losses()).default, *(user.calendar for user in users)}
        if unused := [each.name for each in self.calendars.values() if each not in used]:
            warn(f"calendars that nothing uses are not kept: {listed(unused)}", place=plan.place)


def _as_option(plan: Plan) -> str:
    status = plan.status_date
    return f"{status} minutes" if isinstance(status, int) else str(status or "")


# Writing


def setting_rows(
    plan: Plan, calendar: str, own: Iterable[str], own_of_resources: Iterable[str]
) -> Rows:
    """`calendar` is the name of the plan's own, and the others are the titles of own columns."""
    cells = Cells(plan)
    projects = {task.project for task in plan.tasks}
    parts = {name: part for part in plan.parts for name in part.projects if name in projects}
    rows: Rows = [["setting", "value", *(_OF_A_PROJECT + name for name in parts), _MEANING]]

    def add(title: str, value: object, meaning: str) -> None:
        rows.append([title, value, *[""] * len(parts), meaning])

    def cell(setting: Setting, holder: Any, empty: Any) -> object:
        value = getattr(holder, setting.field)
        if setting is STATUS_BINDS and holder.status_date is not None:
            return "yes" if value else "no"
        return "" if value == getattr(empty, setting.field) else setting.kind.write(cells, value)

    name, over_capacity = OF_THE_PLAN
    add(name.title, plan.name, name.meaning)
    first = first_day(plan)
    whole = replace(plan, start=plan.start or (instant(first) if first else None))
    for setting in OF_TERMS:
        values = [cell(setting, terms, Terms()) for terms in (whole, *parts.values())]
        if not setting.is_rare or any(value != "" for value in values):
            rows.append([setting.title, *values, setting.meaning])
    if plan.status_as_given == "" and plan.status_date is not None and not plan.status_date_binds:
        add(_IS_ASSUMED, "yes", "It was taken from the tasks' dates")
    if plan.is_dated:
        add(_CALENDAR, calendar, "That of tasks which have none. See the sheet Calendars")
    else:
        add(_HOURS, Decimal(plan.units.day) / 60, "The length of a working day")
    for setting in OF_THE_GOAL:
        goals = plan.goal, *(part.goal for part in parts.values())
        rows.append([setting.title, *(cell(setting, g, Goal()) for g in goals), setting.meaning])
    if plan.over_capacity:
        add(over_capacity.title, cell(over_capacity, plan, Plan()), over_capacity.meaning)
    for title, titles in ((_OWN, own), (_OWN_OF_RESOURCES, own_of_resources)):
        for column in titles:
            add(title, column, "It is kept as it is, and not read")
    add(_FORMAT, f"{PLAN_FORMAT} {_VERSION}", "By this the workbook is read exactly as written")
    return rows


# Reading


def find_settings(sheets: Sequence[Sheet]) -> Sheet | None:
    """The sheet of settings, whatever it is called by now, if we wrote the workbook."""

    def says_so(cells: Sequence[Cell]) -> bool:
        return cells[0] == _FORMAT and any(str(cell).startswith(PLAN_FORMAT) for cell in cells[1:2])

    return next((sheet for sheet in sheets if any(says_so(cells) for _, cells in sheet.rows)), None)


def read_settings(sheet: Sheet, of_calendars: Sheet | None) -> Settings:
    calendars = read_calendars(of_calendars) if of_calendars else {}
    faults: list[str] = []
    settings = _Reader(Table(sheet, _LAYOUT, faults), calendars).read()
    if faults:
        raise InputError(*faults)
    return settings


class _Reader:
    def __init__(self, table: Table, listed: dict[str, Listed]) -> None:
        self._table = table
        self._listed = listed
        self._rows: dict[str, list[Row]] = {}
        known = [setting.title for setting in (*OF_TERMS, *OF_THE_GOAL, *OF_THE_PLAN)]
        known += [_FORMAT, _CALENDAR, _HOURS, _IS_ASSUMED, _OWN, _OWN_OF_RESOURCES]
        for row in table.rows:
            title = key(row.text("setting"))
            if title and title not in known:
                row.fault("setting", f'there is no setting "{title}".{suggestion(title, known)}')
            elif title in self._rows and title not in ("", _OWN, _OWN_OF_RESOURCES):
                row.fault("setting", f"row {self._rows[title][0].number} has this setting too")
            self._rows.setdefault(title, []).append(row)
        self._notation = Notation((cell for row in table.rows for cell in row.cells), None)

    def _value(self, title: str, parse: Any, column: str | int = "value") -> Any:
        return self._rows[title][0].value(column, parse) if title in self._rows else None

    def _values(self, settings: Iterable[Setting], column: str | int = "value") -> dict[str, Any]:
        """Those that are given, by their fields."""
        values = {
            each.field: self._value(each.title, partial(each.kind.read, self._notation), column)
            for each in settings
        }
        return {name: value for name, value in values.items() if value is not None}

    def read(self) -> Settings:
        self._value(_FORMAT, _require_version)
        day = self._value(_HOURS, self._minutes_in_a_day) or Units().day
        start = self._values([FIRST_DAY]).get("start")
        usual = self._value(_CALENDAR, self._usual)
        days = None
        if start:
            days = usual.days_from(start.date()) if usual else Calendar(start.date()).with_day(day)
        elif usual:
            self._rows[_CALENDAR][0].fault("value", "a calendar needs the plan's first day")
        if days and usual and _HOURS in self._rows and day != days.minutes_per_day:
            self._rows[_HOURS][0].fault(
                "value", "the sheet Calendars has the hours. Delete this row"
            )
        day = days.minutes_per_day if days else day
        self._notation.units = Units(days, day, "day", day)

        values = self._terms("value") | self._values(OF_THE_PLAN)
        plan = Plan(
            units=self._notation.units, goal=self._goal("value"), parts=self._parts(), **values
        )
        if start and days:
            calendar = usual.calendar if usual else work_calendar_of(days)
            standard = work_calendar_of(days)
            is_plain = (calendar, calendar.name, start.time()) == (standard, standard.name, time())
            if is_plain and not (plan.is_lenient or plan.parts):
                plan.start = None  # it is the first of the `days`, as in any table
            else:
                plan.calendar = calendar
        return Settings(
            plan,
            days,
            {name: each.calendar for name, each in self._listed.items()},
            bool(self._value(_IS_ASSUMED, yes_or_no)),
            *(
                [row.text("value") for row in self._rows.get(t, ())]
                for t in (_OWN, _OWN_OF_RESOURCES)
            ),
        )

    def _minutes_in_a_day(self, cell: Cell) -> int:
        minutes = round(60 * self._notation.amount(cell))
        if not 1 <= minutes <= 24 * 60:
            raise InputError(f"a working day has up to 24 hours, and not {cell}")
        return minutes

    def _usual(self, cell: Cell) -> Listed:
        if key(cell) not in self._listed:
            names = (each.name for each in self._listed.values())
            advice = suggestion(str(cell), names)
            raise InputError(f'the sheet Calendars has no "{cell}".{advice}')
        return self._listed[key(cell)]

    def _parts(self) -> list[Part]:
        table = self._table
        titles = {c: str(table.header[c]) for c in table.unread()}
        columns = [c for c, title in titles.items() if title.startswith(_OF_A_PROJECT)]
        table.warn_of_others(
            [*columns, *(c for c in titles if titles[c] == _MEANING)], lambda _: ""
        )
        of_projects = {setting.title for setting in (*OF_TERMS, *OF_THE_GOAL)}
        for title in self._rows.keys() - of_projects:
            for column in filter(self._rows[title][0].text, columns):
                self._rows[title][0].fault(column, "this setting is the same for all projects")
        return [
            Part((titles[c].removeprefix(_OF_A_PROJECT),), goal=self._goal(c), **self._terms(c))
            for c in columns
        ]

    def _goal(self, column: str | int) -> Goal:
        with located(self._table.sheet.place):
            return Goal(**self._values(OF_THE_GOAL, column))

    def _terms(self, column: str | int) -> dict[str, Any]:
        """A status date binds unless the sheet says that it does not."""
        values = self._values(OF_TERMS, column)
        return {"status_date_binds": "status_date" in values} | values


def _require_version(cell: Cell) -> None:
    if str(cell) != f"{PLAN_FORMAT} {_VERSION}":
        raise InputError("this workbook is from a later release. Upgrade mrcpsp-cp")
