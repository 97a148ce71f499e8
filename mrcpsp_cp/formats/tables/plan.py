"""Makes a plan of the tables of tasks and resources, or reports all their faults at once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from mrcpsp_cp.formats.tables.account import account_for_columns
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
from mrcpsp_cp.problem import Calendar, InputError, Link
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
        resources = group_resources(self.resource_table, notation) if self.resource_table else []
        keep_resource_lists(table, resources, notation)
        mode_reader = ModeReader(table, notation, self.resource_columns, resources)
        modes = self._modes(mode_reader, groups=set(parents))
        add_named(
            resources, mode_reader.named, [mode.needs for of_task in modes for mode in of_task]
        )
        durations = [{mode.minutes for mode in of_task} for of_task in modes]
        link_reader = LinkReader(table, self.tasks, durations, notation)
        links = link_reader.read()

        # Dates are read last, since a number among them must be a whole number of periods.
        plan = Plan(units=notation.units, place=table.sheet.place)
        lags = {lag for link in links for lag in (link.lag, link.max_lag or 0)}
        notation.units = notation.units.fitted(lags.union(*durations))
        plan.resources = [rows.resource(k, notation) for k, rows in enumerate(resources)]
        plan.tasks = self._plan_tasks(modes, parents, resources)
        plan.links = list(self._plan_links(links, link_reader))

        unused = {"effort", "start", "finish"} - mode_reader.used
        read = account_for_columns(
            table, resources, self.resource_columns, mode_reader.named, unused
        )
        find_shifts(table, read)
        return plan

    def _modes(self, reader: ModeReader, groups: set[int | None]) -> list[list[RowMode]]:
        modes: list[list[RowMode]] = []
        for j, task in enumerate(self.tasks):
            if task.is_heading or j in groups:
                self._warn_of_needs(task)
                modes.append([])
            else:
                modes.append([mode for row in task.rows for mode in reader.modes_of(row)])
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
            yield PlanLink(
                link.predecessor, link.successor, link.type, link.lag, link.max_lag, place=place
            )


def _task_mode(mode: RowMode, keys: Mapping[str, list[int]]) -> TaskMode:
    assignments = [
        Assignment(k, amount)
        for name, amount in mode.needs.items()
        if amount
        for k in keys.get(name, ())
    ]
    return TaskMode(mode.minutes, assignments, mode.name)
