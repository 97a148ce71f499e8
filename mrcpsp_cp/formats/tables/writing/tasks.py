"""A plan's tasks as a table: a row for each mode, with what the modes share in the first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from mrcpsp_cp.formats.tables.columns.date_limits import LIMIT_COLUMNS, MARK_COLUMNS
from mrcpsp_cp.formats.tables.header.wordings import ESTIMATES
from mrcpsp_cp.formats.tables.sheets import Rows, Styled
from mrcpsp_cp.formats.tables.tasks import EMPTY_GROUP, is_free_title
from mrcpsp_cp.formats.tables.writing import progress
from mrcpsp_cp.formats.tables.writing.columns import Record, amount_cell, table_of, with_own
from mrcpsp_cp.formats.tables.writing.dates import DateCells
from mrcpsp_cp.formats.tables.writing.names import CalendarNames, counts_another
from mrcpsp_cp.plans.cells.links import quoted
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.efforts import effort_of
from mrcpsp_cp.plans.parts import DateLimit, PlanLink, Task, TaskMode
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.tree import depths
from mrcpsp_cp.problem import LinkType
from mrcpsp_cp.problem.activity import GROUP_SEPARATOR

_MOST_RESOURCE_COLUMNS = 12
_LONGEST_LIST = {"predecessors": 30_000, "resources": 1_900}  # letters; then comes a further column
_EARLIEST = DateLimit.START_FROM, DateLimit.FINISH_FROM


class TaskTable:
    """The table of a plan whose tasks are in outline order. `own` are the user's titles in it."""

    def __init__(self, plan: Plan, calendars: CalendarNames) -> None:
        self._plan = plan
        self._calendars = calendars
        self._cells = Cells(plan)
        self._dates = DateCells(plan, self._cells)
        self._tasks = {task.key: task for task in plan.tasks}
        self._holders = {task.parent for task in plan.tasks} & self._tasks.keys()
        self._names = {resource.key: resource.name for resource in plan.resources}
        self._has_resource_calendars = any(resource.calendar for resource in plan.resources)
        self._has_projects = any(task.project != "1" for task in plan.tasks)
        self._links_into: dict[int, list[PlanLink]] = defaultdict(list)
        position = {task.key: j for j, task in enumerate(plan.tasks)}
        for link in sorted(plan.links, key=lambda k: (position[k.predecessor], k.type, k.lag)):
            self._links_into[link.successor].append(link)
        names = self._resources_and_skills()
        self._resources = {resource.key: resource for resource in plan.resources}
        has_columns = len(names) <= _MOST_RESOURCE_COLUMNS and all(map(is_free_title, names))
        has_columns &= not any(a.part for t in plan.work for m in t.modes for a in m.assignments)
        self._amounts = names if has_columns else []  # otherwise one cell lists them
        self._further_lists: dict[str, None] = {}

        records = []
        own = []
        for task, depth in zip(plan.tasks, depths(plan.tasks), strict=True):
            records += self._records(task, depth)
            first, *others = [mode.columns for mode in task.modes] or [{}]
            own += [task.columns | first, *others]
        self.rows = self._table(records)
        self.own = with_own(self.rows, plan.columns, own, reserved=names)

    def _resources_and_skills(self) -> list[str]:
        plan = self._plan
        modes = (mode for task in plan.tasks for mode in task.modes)
        skills = [skill for resource in plan.resources for skill in resource.skills]
        skills += [skill for mode in modes for skill in mode.skills]
        return list(dict.fromkeys([*self._names.values(), *skills]))

    def _table(self, records: list[Record]) -> Rows:
        needs = self._amounts or ["resources"]
        titles = (
            *("project", "id", "name", "parent", "mode", "duration", "effort", "start", "finish"),
            *("predecessors", *needs, *self._further_lists, "team", *progress.TITLES, "calendar"),
            *(*LIMIT_COLUMNS, "target", "weight", "priority", *MARK_COLUMNS, *ESTIMATES, "group"),
        )
        always = {"id", "name", "duration", "predecessors", *needs}
        if any(task.target is not None for task in self._plan.tasks) or any(
            task.weight != 1 for task in self._plan.tasks
        ):
            always |= {"target", "weight"}
        rows = table_of(titles, records, always)
        units = self._cells.notation.units
        if units.calendar or units.is_named or units.default not in ("day", "period"):
            rows[0][rows[0].index("duration")] = f"duration ({units.default}s)"
        return rows

    def _records(self, task: Task, depth: int) -> list[Record]:
        which: Record = {"id": task.id, "project": task.project if self._has_projects else ""}
        records = [which | self._of_mode(task, mode) for mode in task.modes] or [which]
        if task.is_group:
            which["id"] = Styled(task.id, is_bold=True)
            which["duration"] = "" if task.key in self._holders else EMPTY_GROUP
        records[0] |= self._of_task(task)
        if task.name:
            records[0]["name"] = Styled(task.name, depth, task.is_group)
        if task.parent is not None:
            group = self._tasks[task.parent]
            is_near = group.project == task.project
            records[0]["parent"] = group.id if is_near else f"{group.project}:{group.id}"
        m, dates = self._dates.of(task)
        records[m] |= dates
        return records

    def _of_mode(self, task: Task, mode: TaskMode) -> Record:
        def length(minutes: float) -> object:
            return self._cells.length_cell(minutes, task.calendar, is_elapsed=mode.is_elapsed)

        record: Record = {"mode": mode.name, "duration": length(self._cells.minutes(task, mode))}
        if effort := effort_of(mode, self._resources):
            record |= {"duration": "", "effort": length(effort)}
        record |= zip(ESTIMATES, map(length, mode.estimates or ()), strict=False)
        whole = replace(mode, assignments=[each for each in mode.assignments if not each.part])
        needs = {self._names[k]: n for k, n in sorted(whole.needs().items(), key=self._name_of)}
        needs |= {skill: Decimal(count) for skill, count in sorted(mode.skills.items())}
        amounts = {name: amount_cell(units) for name, units in needs.items() if units}
        if self._amounts:
            return record | amounts
        items = (quoted(name) + f": {units}" * (units != 1) for name, units in amounts.items())
        parts = (self._cells.part(task.calendar, each) for each in mode.assignments if each.part)
        return record | self._listed("resources", (*items, *parts))

    def _name_of(self, need: tuple[int, Decimal]) -> str:
        return self._names[need[0]]

    def _of_task(self, task: Task) -> Record:
        cells = self._cells
        links = dict.fromkeys(self._link(link, task) for link in self._links_into[task.key])
        record = self._listed("predecessors", links) | dict(self._limits(task))
        record |= progress.progress_cells(self._plan, task, cells)
        record |= {title: "yes" for title, mark in MARK_COLUMNS.items() if getattr(task, mark)}
        if not self._has_resource_calendars:
            record.pop("ignores resource calendars", None)
        return record | {
            "calendar": self._calendars.of(task.calendar),
            "target": cells.time_cell(task.target, finishing=True),
            "weight": "" if task.weight == 1 else task.weight,
            "priority": task.priority or "",
            "group": GROUP_SEPARATOR.join(task.sections),
        }

    def _limits(self, task: Task) -> Iterator[tuple[str, object]]:
        """Of several dates of one kind, the one that holds."""
        for title, kind in LIMIT_COLUMNS.items() if task.limits else ():
            times = [when for limit, when in task.limits if limit is kind]
            if not times:
                continue

            def moment(when: Any, kind: DateLimit = kind) -> Any:
                return self._cells.moment(when, finishing=kind.is_of_the_finish)

            strictest = max(times, key=moment) if kind in _EARLIEST else min(times, key=moment)
            when = times[-1] if kind.is_fixed else strictest
            yield title, self._cells.time_cell(when, finishing=kind.is_of_the_finish)

    def _link(self, link: PlanLink, task: Task) -> str:
        before = self._tasks[link.predecessor]
        name = before.id if before.project == task.project else f"{before.project}:{before.id}"
        needs_quotes = quoted(before.id) != before.id or quoted(before.project) != before.project
        terms = self._cells.terms(link, task)
        usual = task.calendar or self._cells.calendars.default
        if counts_another(link, usual):
            terms += f" in {quoted(self._calendars.of(link.calendar), always=True)}"
        name = quoted(name, always=True) if needs_quotes else name
        return name if terms == LinkType.FS else f"{name} {terms}"

    def _listed(self, title: str, items: Iterable[str]) -> Record:
        lists: list[list[str]] = [[]]
        letters = 0
        for item in items:
            letters += len(item) + 2
            if letters > _LONGEST_LIST[title]:
                lists.append([])
                letters = len(item)
            lists[-1].append(item)
        titles = [title, *(f"{title} {number}" for number in range(2, len(lists) + 1))]
        self._further_lists |= dict.fromkeys(titles[1:])
        return dict(zip(titles, map(", ".join, lists), strict=True))
