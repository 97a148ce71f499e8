"""Makes an instance of the tasks and the resources, or reports all their faults at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from graphlib import CycleError, TopologicalSorter

from mrcpsp_cp.formats.outline import Outline
from mrcpsp_cp.formats.remarks import note
from mrcpsp_cp.formats.tables.account import account_for_columns
from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.levels import outline
from mrcpsp_cp.formats.tables.modes import Way, Ways
from mrcpsp_cp.formats.tables.predecessors import Links
from mrcpsp_cp.formats.tables.resources import (
    RESOURCES,
    Draft,
    add_named,
    draft_resources,
    keep_resource_lists,
)
from mrcpsp_cp.formats.tables.sheets import Sheet
from mrcpsp_cp.formats.tables.shifts import find_shifts
from mrcpsp_cp.formats.tables.table import Table
from mrcpsp_cp.formats.tables.tasks import CORE, TASKS, Task, group_tasks
from mrcpsp_cp.formats.tables.timing import notation_for
from mrcpsp_cp.formats.tables.titles import Layout, key, unit_in
from mrcpsp_cp.formats.tables.wishes import wishes
from mrcpsp_cp.problem import (
    Activity,
    Calendar,
    InputError,
    Instance,
    Link,
    Mode,
    Objective,
    Project,
    Resource,
)
from mrcpsp_cp.problem.activity import GROUP_SEPARATOR
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit


def parse_plan(
    tasks_sheet: Sheet,
    resources_sheet: Sheet | None,
    calendar: Calendar | None,
    layouts: tuple[Layout, Layout] = (TASKS, RESOURCES),
    day: int | None = None,
) -> Instance:
    """`day` is the minutes of a working day, if they are not the calendar's."""
    faults: list[str] = []
    resource_table = (
        Table(resources_sheet, replace(layouts[1], required=("name", "capacity")), faults)
        if resources_sheet
        else None
    )
    names = (
        {key(row.text("name")) for row in resource_table.rows} - {"", *CORE}
        if resource_table
        else set()
    )
    table = Table(tasks_sheet, layouts[0], faults, taken=names)
    columns = {
        key(cell): c
        for c, cell in enumerate(table.header)
        if key(cell) in names and c not in table.columns.values()
    }
    tasks = group_tasks(table, columns.values())
    with located(tasks_sheet.place):
        Limit.ACTIVITIES.enforce(len(tasks))
        Limit.RESOURCES.enforce(len(names))
    plan = _Plan(
        table,
        resource_table,
        tasks,
        columns,
        notation_for(table, resource_table, columns.values(), calendar, day),
    )
    return plan.instance()


@dataclass
class _Plan:
    table: Table
    resource_table: Table | None
    tasks: list[Task]
    columns: dict[str, int]  # the resources' own, by key
    notation: Notation

    def instance(self) -> Instance:
        table, tasks, notation = self.table, self.tasks, self.notation
        parents = outline(table, tasks, list(self.columns.values()))
        groups = {j for j, task in enumerate(tasks) if task.is_heading} | {
            p for p in parents if p is not None
        }
        drafts = draft_resources(self.resource_table, notation) if self.resource_table else []
        keep_resource_lists(table, drafts, notation)
        reader = Ways(table, notation, self.columns, drafts)
        ways = [self._ways(task, reader, is_group=j in groups) for j, task in enumerate(tasks)]
        add_named(drafts, reader.named, [way.needs for own in ways for way in own])
        linker = Links(table, tasks, [{way.minutes for way in own} for own in ways], notation)
        links = linker.read()

        lags = [lag for link in links for lag in (link.lag, link.max_lag or 0)]
        notation.units = units = notation.units.fitted(
            [*lags, *(w.minutes for own in ways for w in own)]
        )
        resources = self._resources(drafts, ways)
        tree = Outline(self._entries(ways, resources), parents)
        leaf_links = self._leaf_links(tree, links, linker)
        unused = {"effort", "start", "finish"} - reader.used
        find_shifts(table, account_for_columns(table, drafts, self.columns, reader.named, unused))
        if not tree.leaves and not table.faults:
            table.faults.append(f"{table.sheet.place}: there are no tasks under the header")
        if table.faults:
            raise InputError(*dict.fromkeys(table.faults))

        projects = tuple(map(Project, dict.fromkeys(task.project for task in tasks)))
        objective = Objective.TOTAL_PROJECT_DELAY if projects[1:] else Objective.MAKESPAN
        with located(table.sheet.place):
            parts = tree.activities(), resources, leaf_links, projects
            instance = Instance(*parts, objective, calendar=units.calendar, unit=units.unit)
        if units.own != "day" or instance.time_unit.parts > 1 or units.calendar:
            week = units.minutes["week"] // units.day
            note(
                f"Times without a unit are in {units.own}s. A period is {instance.time_unit}, "
                f"a day {units.day / 60:g} hours and a week {week} days"
            )
        else:
            note("Times are in days, or in whatever one unit the table means")
        return instance

    def _ways(self, task: Task, reader: Ways, *, is_group: bool) -> list[Way]:
        if not is_group:
            return [way for row in task.rows for way in reader.of(row)]
        for column in (*self.columns.values(), *self.table.all_of("resources")):
            if task.rows[0].text(column) not in ("", "0"):
                task.rows[0].warn(column, "this row is a group, so what it needs is not counted")
        return []

    def _resources(self, drafts: list[Draft], ways: list[list[Way]]) -> tuple[Resource, ...]:
        amounts: dict[str, set[Decimal]] = {key(draft.name): set() for draft in drafts}
        for needs in (way.needs for own in ways for way in own):
            for name in needs.keys() & amounts.keys():
                amounts[name].add(needs[name])
        return tuple(draft.resource(amounts[key(draft.name)], self.notation) for draft in drafts)

    def _entries(self, ways: list[list[Way]], resources: Sequence[Resource]) -> list[Activity]:
        """Tasks and groups alike."""
        notation, indices = self.notation, dict[str, list[int]]()
        for k, resource in enumerate(resources):
            indices.setdefault(key(resource.name), []).append(k)

        def mode(way: Way) -> Mode:
            needs = sorted(
                (k, n) for name, n in way.needs.items() for k in indices.get(name, ()) if n
            )
            demands = {k: int(amount.scaleb(resources[k].decimals)) for k, amount in needs}
            return Mode(way.minutes // notation.units.period, demands, way.name)

        units = {m: unit_in(self.table.header[c]) for m, c in self.table.columns.items()}
        beginning = partial(notation.beginning, unit=units.get("release"))
        ending = partial(notation.ending, unit=units.get("deadline"))
        projects = {name: p for p, name in enumerate(dict.fromkeys(t.project for t in self.tasks))}
        aims = wishes(self.table, self.tasks, notation)
        return [
            Activity(
                task.id,
                tuple(map(mode, own)),
                projects[task.project],
                task.name,
                task.shared("release", beginning) or 0,
                task.shared("deadline", ending),
                *aim,
                tuple(filter(None, task.rows[0].text("group").split(GROUP_SEPARATOR))),
            )
            for task, own, aim in zip(self.tasks, ways, aims, strict=True)
        ]

    def _leaf_links(self, tree: Outline, links: list[Link], linker: Links) -> tuple[Link, ...]:
        period, places = self.notation.units.period, {}
        is_outlined = self.table.sheet.indents or "level" in self.table.columns
        for link in links:
            row, column = linker.places[link]
            ends = [self.tasks[j] for j in (link.predecessor, link.successor)]
            if doubtful := [task for task in ends if task.is_doubtful and not is_outlined]:
                doubtful[0].rows[0].fault("duration", "this cell is empty")
            elif tree.is_inward(link):
                pair = " and ".join(f'"{task.id}"' for task in ends)
                row.fault(column, f"{pair} cannot be linked, since one holds the other")
            else:
                most = link.max_lag and link.max_lag // period
                places[replace(link, lag=link.lag // period, max_lag=most)] = row, column
        with located(self.table.sheet.place):
            leaf_links = tree.links(places)
        for link in tree.inexact:
            row, column = places[link]
            row.warn(
                column, "this link should bind one task of a group, and binds each that it could be"
            )

        graph: TopologicalSorter[int] = TopologicalSorter()
        for link in leaf_links:
            graph.add(link.successor, link.predecessor)
        try:
            graph.prepare()
        except CycleError as error:
            cycle = [tree.leaves[j] for j in error.args[1]]
            befores, afters = ({j, *tree.ancestors(j)} for j in cycle[-2:])
            row, column = next(
                p for k, p in places.items() if k.predecessor in befores and k.successor in afters
            )
            row.fault(
                column, f"the links form a cycle: {' -> '.join(self.tasks[j].id for j in cycle)}"
            )
        return leaf_links
