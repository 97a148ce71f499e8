"""Makes a plan of the tables of tasks and resources, or reports all their faults at once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from mrcpsp_cp.formats.tables.account import account_for_columns
from mrcpsp_cp.formats.tables.calendars import read_calendars
from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.levels import outline
from mrcpsp_cp.formats.tables.modes import ModeReader, RowMode
from mrcpsp_cp.formats.tables.predecessors import LinkReader
from mrcpsp_cp.formats.tables.resources import (
    RESOURCES,
    ResourceRows,
    add_named,
    group_resources,
    keep_resource_lists,
)
from mrcpsp_cp.formats.tables.sheets import Sheet
from mrcpsp_cp.formats.tables.shifts import find_shifts
from mrcpsp_cp.formats.tables.table import Table
from mrcpsp_cp.formats.tables.targets import read_priorities, read_targets
from mrcpsp_cp.formats.tables.tasks import CORE, TASKS, TaskRows, group_tasks
from mrcpsp_cp.formats.tables.timing import notation_for
from mrcpsp_cp.formats.tables.titles import Layout, key
from mrcpsp_cp.plans.conversion import Conversion
from mrcpsp_cp.plans.parts import Assignment, DateLimit, PlanLink, Task, TaskMode
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import Calendar, InputError, Link, WorkCalendar
from mrcpsp_cp.problem.activity import GROUP_SEPARATOR
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit


def parse_plan(
    tasks_sheet: Sheet,
    resources_sheet: Sheet | None,
    calendar: Calendar | None,
    layouts: tuple[Layout, Layout] = (TASKS, RESOURCES),
    day: int | None = None,
) -> Plan:
    """`day` is the minutes of a working day, if they are not the calendar's."""
    task_layout, resource_layout = layouts
    faults: list[str] = []
    resource_table = None
    names: set[str] = set()
    if resources_sheet:
        resource_layout = replace(resource_layout, required=("name", "capacity"))
        resource_table = Table(resources_sheet, resource_layout, faults)
        names = {key(row.text("name")) for row in resource_table.rows} - {"", *CORE}

    table = Table(tasks_sheet, task_layout, faults, taken=names)
    resource_columns = {
        key(title): c
        for c, title in enumerate(table.header)
        if key(title) in names and c not in table.columns.values()
    }
    tasks = group_tasks(table, resource_columns.values())
    with located(tasks_sheet.place):
        Limit.ACTIVITIES.enforce(len(tasks))
        Limit.RESOURCES.enforce(len(names))
    notation = notation_for(table, resource_table, resource_columns.values(), calendar, day)

    plan = _Reader(table, resource_table, tasks, resource_columns, notation).read()
    if faults:
        raise InputError(*dict.fromkeys([*faults, *(Conversion(plan).faults if plan.work else ())]))
    if not plan.work:
        raise InputError(f"{tasks_sheet.place}: there are no tasks under the header")
    return plan


@dataclass
class _Reader:
    """A task's key is its position, and so is a resource's."""

    table: Table
    resource_table: Table | None
    tasks: list[TaskRows]
    resource_columns: dict[str, int]  # by the key of a resource's name
    notation: Notation

    def read(self) -> Plan:
        table = self.table
        notation = self.notation
        parents = outline(table, self.tasks, list(self.resource_columns.values()))
        resources = self._resources()
        keep_resource_lists(table, resources, notation)
        mode_reader = ModeReader(table, notation, self.resource_columns, resources)
        calendars = read_calendars(table, self.tasks, notation.calendar)
        modes = self._modes(mode_reader, calendars, groups=set(parents))
        add_named(
            resources, mode_reader.named, [mode.needs for of_task in modes for mode in of_task]
        )
        durations = [{mode.duration for mode in of_task} for of_task in modes]
        notations = [notation.in_calendar(calendar) for calendar in calendars]
        link_reader = LinkReader(table, self.tasks, durations, notations)
        links = link_reader.read()

        # Dates are read last, since a number among them must be a whole number of periods.
        plan = Plan(units=notation.units, place=table.sheet.place)
        lengths = {lag for k in links if not k.calendar for lag in (k.lag, k.max_lag or 0)}
        lengths.update(minutes for minutes, is_elapsed in chain(*durations) if not is_elapsed)
        notation.units = notation.units.fitted(lengths)
        plan.resources = [rows.resource(k, notation) for k, rows in enumerate(resources)]
        plan.tasks = self._plan_tasks(modes, parents, resources)
        for task, calendar in zip(plan.tasks, calendars, strict=True):
            task.calendar = calendar
        plan.links = list(self._plan_links(links, link_reader))

        unused = {"effort", "start", "finish"} - mode_reader.used
        read = account_for_columns(
            table, resources, self.resource_columns, mode_reader.named, unused
        )
        find_shifts(table, read)
        return plan

    def _resources(self) -> list[ResourceRows]:
        if self.resource_table is None:
            return []
        has_one_week = "calendar" not in self.table.columns
        return group_resources(self.resource_table, self.notation, has_one_week=has_one_week)

    def _modes(
        self, reader: ModeReader, calendars: list[WorkCalendar | None], groups: set[int | None]
    ) -> list[list[RowMode]]:
        modes: list[list[RowMode]] = []
        for j, task in enumerate(self.tasks):
            if task.is_heading or j in groups:
                self._warn_of_needs(task)
                modes.append([])
            else:
                modes.append(
                    [mode for row in task.rows for mode in reader.modes_of(row, calendars[j])]
                )
        return modes

    def _warn_of_needs(self, group: TaskRows) -> None:
        row = group.rows[0]
        for column in (*self.resource_columns.values(), *self.table.all_of("resources")):
            if row.text(column) not in ("", "0"):
                row.warn(column, "this row is a group, so what it needs is not counted")

    def _plan_tasks(
        self, modes: list[list[RowMode]], parents: list[int | None], resources: list[ResourceRows]
    ) -> list[Task]:
        keys: dict[str, list[int]] = {}  # a doubly constrained resource has two
        for k, resource in enumerate(resources):
            keys.setdefault(key(resource.name), []).append(k)
        tasks = [
            Task(
                key=j,
                id=rows.id,
                name=rows.name,
                modes=[_task_mode(mode, keys) for mode in modes[j]],
                project=rows.project,
                parent=parents[j],
                sections=tuple(filter(None, rows.rows[0].text("group").split(GROUP_SEPARATOR))),
            )
            for j, rows in enumerate(self.tasks)
        ]
        read_targets(self.table, self.tasks, self.notation, tasks)
        read_priorities(self.table, self.tasks, self.notation, tasks)
        self._read_dates(tasks)
        return tasks

    def _read_dates(self, tasks: list[Task]) -> None:
        beginning = partial(self.notation.first_time, unit=self.table.unit_of("release"))
        ending = partial(self.notation.last_time, unit=self.table.unit_of("deadline"))
        for task, rows in zip(tasks, self.tasks, strict=True):
            if release := rows.shared("release", beginning):
                task.limits.append((DateLimit.START_FROM, release.when))
            if deadline := rows.shared("deadline", ending):
                task.limits.append((DateLimit.FINISH_BY, deadline.when))

    def _plan_links(self, links: list[Link], reader: LinkReader) -> Iterator[PlanLink]:
        """Without an outline, a heading that has a link is a task that lacks its duration."""
        is_outlined = self.table.sheet.indents or "level" in self.table.columns
        for link in links:
            ends = self.tasks[link.predecessor], self.tasks[link.successor]
            doubtful = [task for task in ends if task.is_doubtful and not is_outlined]
            if doubtful:
                doubtful[0].rows[0].fault("duration", "this cell is empty")
                continue
            row, column = reader.places[link]
            place = row.place(column)
            terms = link.predecessor, link.successor, link.type, link.lag, link.max_lag
            yield PlanLink(*terms, is_elapsed=link.calendar is not None, place=place)


def _task_mode(mode: RowMode, keys: Mapping[str, list[int]]) -> TaskMode:
    assignments = [
        Assignment(k, amount)
        for name, amount in mode.needs.items()
        if amount
        for k in keys.get(name, ())
    ]
    return TaskMode(mode.duration.minutes, assignments, mode.name, mode.duration.is_elapsed)
