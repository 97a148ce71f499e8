"""Makes a plan of the tables of tasks and resources, or reports all their faults at once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.tables.columns.account import account_for_columns
from mrcpsp_cp.formats.tables.columns.calendars import read_calendars
from mrcpsp_cp.formats.tables.columns.choice_of_notation import notation_for
from mrcpsp_cp.formats.tables.columns.chosen_dates import (
    move_progress_to_chosen_modes,
    read_chosen_dates,
)
from mrcpsp_cp.formats.tables.columns.date_limits import keep_constraint_columns, read_constraints
from mrcpsp_cp.formats.tables.columns.estimates import spread_estimates
from mrcpsp_cp.formats.tables.columns.modes import ModeReader, RowMode
from mrcpsp_cp.formats.tables.columns.old_dates import read_old_dates
from mrcpsp_cp.formats.tables.columns.own import OwnColumns
from mrcpsp_cp.formats.tables.columns.predecessors import LinkReader
from mrcpsp_cp.formats.tables.columns.progress import ProgressReader
from mrcpsp_cp.formats.tables.columns.reports import Reports
from mrcpsp_cp.formats.tables.columns.targets import read_priorities, read_targets
from mrcpsp_cp.formats.tables.groups.outline import OutlineReader
from mrcpsp_cp.formats.tables.groups.row_kinds import drop_totals, fill_in_milestones
from mrcpsp_cp.formats.tables.header.guesses import guess_links
from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.formats.tables.resources import (
    RESOURCES,
    ResourceRows,
    add_named,
    group_resources,
    keep_resource_lists,
    skills_in,
)
from mrcpsp_cp.formats.tables.rewriting.jira import keep_within_the_export
from mrcpsp_cp.formats.tables.rewriting.row_numbers import links_from_row_numbers
from mrcpsp_cp.formats.tables.rewriting.rows_of_a_task import rows_by_task
from mrcpsp_cp.formats.tables.rewriting.stray_delimiters import refuse_shifted_cells
from mrcpsp_cp.formats.tables.rewriting.translation import put_into_english
from mrcpsp_cp.formats.tables.rewriting.unit_columns import apply_units
from mrcpsp_cp.formats.tables.settings.sheet import Settings
from mrcpsp_cp.formats.tables.sheets import Sheet
from mrcpsp_cp.formats.tables.tasks import CORE, EMPTY_GROUP, TASKS, TaskRows, is_free_title
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.conversion.instance import Conversion
from mrcpsp_cp.plans.parts import UNLIMITED, Assignment, PlanLink, Task, TaskMode
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.problem import InputError, Link, ResourceKind, WorkCalendar
from mrcpsp_cp.problem.activity import GROUP_SEPARATOR
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.time.work_calendar import ELAPSED


def parse_plan(
    tasks_sheet: Sheet,
    resources_sheet: Sheet | None,
    options: Options,
    layouts: tuple[Layout, Layout] = (TASKS, RESOURCES),
    settings: Settings | None = None,
) -> Plan:
    """A workbook that we wrote has `settings`, and stated layouts."""
    task_layout, resource_layout = layouts
    faults: list[str] = []
    resource_table = None
    names: set[str] = set()
    if resources_sheet:
        resource_layout = replace(resource_layout, required=("name", "capacity"))
        resource_table = Table(resources_sheet, resource_layout, faults)
        if not settings:
            put_into_english(resource_table)
        names = {key(row.text("name")) for row in resource_table.rows}
        names = names.union(skills_in(resource_table)) - {"", *CORE}
    if settings:
        names = {name for name in names if is_free_title(name)}
        task_layout = replace(task_layout, own=[t for t in task_layout.own if key(t) not in names])

    table = Table(tasks_sheet, task_layout, faults, taken=names)
    _make_plain(table, names, options)
    resource_columns = {
        key(title): c
        for c, title in enumerate(table.header)
        if key(title) in names and c not in table.columns.values()
    }
    tasks = rows_by_task(table, resource_columns.values())
    with located(tasks_sheet.place):
        Limit.ACTIVITIES.enforce(len(tasks))
        Limit.RESOURCES.enforce(len(names))
    if table.is_stated:
        move_progress_to_chosen_modes(tasks)
    reports = Reports(table)
    notation = notation_for(
        table, resource_table, resource_columns.values(), options, has_progress=reports.has_any
    )

    progress = ProgressReader(table, reports, notation, options.now)
    parts = table, resource_table, tasks, resource_columns, notation, progress
    plan = _Reader(*parts, settings).read()
    if faults:
        raise InputError(*dict.fromkeys([*faults, *(Conversion(plan).faults if plan.work else ())]))
    if not (plan.work or settings):
        raise InputError("there are no tasks under the header", place=tasks_sheet.place)
    if not (plan.links or plan.resources or {"duration", "effort"} & table.columns.keys()):
        doubt = "it has only dates, and no links or resources, so nothing holds its tasks to them"
        warn(doubt, place=tasks_sheet.place)
    return plan


def _make_plain(table: Table, resources: set[str], options: Options) -> None:
    """Rewrite the many forms of a table's cells into the few that the readers know."""
    if table.is_stated:
        spread_estimates(table)
        drop_totals(table)
        keep_constraint_columns(table)
        return
    guess_links(table)
    put_into_english(table, resources)
    keep_within_the_export(table)
    spread_estimates(table)
    apply_units(table, has_calendar=options.days is not None)
    links_from_row_numbers(table)
    drop_totals(table)
    fill_in_milestones(table)
    keep_constraint_columns(table)


@dataclass
class _Reader:
    """Builds the plan from its tables. The key of a task or of a resource is its position."""

    table: Table
    resource_table: Table | None
    tasks: list[TaskRows]
    resource_columns: dict[str, int]  # by the key of a resource's name
    notation: Notation
    progress: ProgressReader
    settings: Settings | None

    def read(self) -> Plan:
        table = self.table
        notation = self.notation
        parents = OutlineReader(
            table, self.tasks, list(self.resource_columns.values()), notation
        ).read()
        resources = self._resources()
        if not table.is_stated:
            keep_resource_lists(table, resources, notation)
        known = self.settings.calendars if self.settings else {}
        mode_reader = ModeReader(table, notation, self.resource_columns, resources)
        calendars = read_calendars(table, self.tasks, notation.calendar, known)
        modes = self._modes(mode_reader, calendars, groups=set(parents))
        add_named(
            resources, mode_reader.named, [mode.peaks for of_task in modes for mode in of_task]
        )
        named = {*mode_reader.named, *self._add_budget(resources, mode_reader.crashing.budget)}
        durations = [{mode.duration for mode in of_task} for of_task in modes]
        notations = [notation.in_calendar(calendar) for calendar in calendars]
        link_reader = LinkReader(table, self.tasks, durations, notations, known)
        links = link_reader.read()

        plan = Plan(units=notation.units, place=table.sheet.place)
        plan.resources = [rows.resource(k, notation, known) for k, rows in enumerate(resources)]
        plan.tasks = self._plan_tasks(modes, parents, resources)
        for task, calendar in zip(plan.tasks, calendars, strict=True):
            task.calendar = calendar
        plan.links = list(self._plan_links(links, link_reader))

        unused = {"effort", "start", "finish"} - mode_reader.used
        if read_old_dates(self.tasks, notation, plan.tasks):
            unused -= {"start", "finish"}
        if self.progress.reports.has_any:
            self._keep_one_mode(plan.tasks, modes)
            self.progress.read(plan, self.tasks, self.settings.plan if self.settings else None)
            unused -= {"start", "finish"}
        if table.is_stated:
            read_chosen_dates(plan, self.tasks, modes, notation)
            unused -= {"start", "finish"}
        kept = [c for c, what in table.also_read.items() if what == "the kind of row"]
        read = account_for_columns(table, resources, self.resource_columns, named, unused)
        refuse_shifted_cells(table, read)
        self._keep_own_columns(plan, modes, resources, read - {*kept, table.columns.get("code")})
        return self.settings.applied_to(plan) if self.settings else plan

    def _keep_own_columns(
        self, plan: Plan, modes: list[list[RowMode]], resources: list[ResourceRows], used: set[Any]
    ) -> None:
        """A task has the values of its first row, and a further mode those in which it differs."""
        own = OwnColumns(self.table, used)
        plan.columns = list(own.titles.values())
        for task, given, its_modes in zip(plan.tasks, self.tasks, modes, strict=True):
            by_row = {row.number: own.of([row, *row.further]) for row in given.rows}
            task.columns = by_row[given.rows[0].number]
            for mode, row_mode in zip(task.modes, its_modes, strict=True):
                cells = by_row[row_mode.row].items()
                mode.columns = {t: cell for t, cell in cells if task.columns.get(t) != cell}
        if self.resource_table:
            own = OwnColumns(self.resource_table, self.resource_table.columns.values())
            for resource, rows in zip(plan.resources, resources, strict=True):
                resource.columns = own.of(rows.rows)

    def _add_budget(self, resources: list[ResourceRows], name: str | None) -> list[str]:
        """Add the budget that pays for crashing, if it is new. Return its key in a list, or []."""
        if name is None or not self.table.rows:
            return []
        if all(key(resource.name) != key(name) for resource in resources):
            resources.append(
                ResourceRows(self.table.rows[0], name, ResourceKind.NONRENEWABLE, UNLIMITED)
            )
        return [key(name)]

    def _keep_one_mode(self, tasks: list[Task], modes: list[list[RowMode]]) -> None:
        """Leave each task that has begun only the first mode of the row that reports progress."""
        for task, rows, choices in zip(tasks, self.tasks, modes, strict=True):
            reporting = list(filter(self.progress.reports.has_begun, rows.rows))
            if reporting and choices[1:]:
                numbers = [mode.row for mode in choices]
                m = numbers.index(reporting[0].number)
                task.modes = [task.modes[m]]
                choices[:] = [choices[m]]
                if reporting[1:] or numbers.count(reporting[0].number) > 1:
                    doubt = "this task has begun, and is taken to run in its first mode"
                    reporting[0].warn("id", doubt)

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
            is_marked = self.table.is_stated and task.rows[0].text("duration") == EMPTY_GROUP
            if task.is_heading or is_marked or j in groups:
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
        skills = {key(skill): skill for resource in resources for skill in resource.skills}
        tasks = [
            Task(
                key=j,
                id=rows.id,
                name=rows.name,
                modes=[_task_mode(mode, keys, skills) for mode in modes[j]],
                project=rows.project,
                parent=parents[j],
                sections=tuple(filter(None, rows.first("group").split(GROUP_SEPARATOR))),
            )
            for j, rows in enumerate(self.tasks)
        ]
        read_targets(self.table, self.tasks, self.notation, tasks)
        read_priorities(self.table, self.tasks, self.notation, tasks)
        read_constraints(self.table, self.tasks, self.notation, tasks)
        return tasks

    def _plan_links(self, links: list[Link], reader: LinkReader) -> Iterator[PlanLink]:
        """Turn the links into the plan's, and report a fault for one that joins a doubtful heading.

        Without an outline, a heading that has a link is a task that lacks its duration.
        """
        is_outlined = self.table.has_indents or "level" in self.table.columns
        for link in links:
            ends = self.tasks[link.predecessor], self.tasks[link.successor]
            doubtful = [task for task in ends if task.is_doubtful and not is_outlined]
            if doubtful:
                doubtful[0].rows[0].fault("duration", "this cell is empty")
                continue
            row, column = reader.places[link]
            place = row.place(column)
            terms = link.predecessor, link.successor, link.type, link.lag, link.max_lag
            is_elapsed = link.calendar is ELAPSED
            yield PlanLink(*terms, is_elapsed, place, None if is_elapsed else link.calendar)


def _task_mode(mode: RowMode, keys: Mapping[str, list[int]], skills: Mapping[str, str]) -> TaskMode:
    assignments = [
        Assignment(k, amount)
        for name, amount in mode.needs.items()
        if amount
        for k in keys.get(name, ())
    ]
    assignments += [
        Assignment(k, amount, part)
        for name, amount, part in mode.parts
        if isinstance(amount, Decimal) and amount
        for k in keys.get(key(name), ())
    ]
    minutes, is_elapsed = mode.duration
    team = {skills[name]: int(n) for name, n in mode.needs.items() if n and name in skills}
    return TaskMode(
        minutes, assignments, mode.name, is_elapsed, mode.estimates, team, effort=mode.effort
    )
