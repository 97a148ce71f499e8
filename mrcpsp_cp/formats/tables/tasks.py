"""The table of tasks: one row for each mode."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count
from typing import TypeVar

from mrcpsp_cp.formats.tables.sheets import Cell
from mrcpsp_cp.formats.tables.table import Row, Table
from mrcpsp_cp.formats.tables.titles import Layout, bare, key

Value = TypeVar("Value")

_LONGEST_NAME = 5  # words
_NAMES = "task activity job taskname activityname name"
IDENTITY = {
    "id": "id taskid activityid jobid no taskno activityno nr number # code ref key wbs "
    f"{_NAMES} taskcode activitycode tasknumber activitynumber task# activity# uniqueid uid "
    "wbscode wbsid wbs# outlinenumber issuekey itemno sno item step operation workpackage tasks "
    "activities tasktitle title summary description taskdescription",
    "name": "name taskname activityname task activity job title description tasktitle "
    "taskdescription activitydescription tasks activities",
    "project": "project projectname projectid",
}
_CORE = {
    "mode": "mode modename option variant",
    "duration": "duration durationdays durationindays dur days workingdays length originalduration "
    "time durations processingtime leadtime estimate mostlikely calendardays elapseddays",
    "predecessors": "predecessors predecessor dependson dependencies dependency depends preds pred "
    "after follows prerequisites prerequisite prereqs precededby preceding precedence precedents "
    "precedingactivities precedingtasks blockedby requires dependenton startsafter deps",
    "release": "release releasedate earlieststart notbefore startnoearlierthan",
    "deadline": "deadline due duedate latestfinish finishby finishnolaterthan",
}
CORE = (*IDENTITY, *_CORE)
"""The meanings that no resource's name takes away from a column."""

TASKS = Layout(
    "a table of tasks",
    IDENTITY
    | _CORE
    | {
        "target": "target targetdate targetfinish",
        "weight": "weight",
        "priority": "priority prio",
        "calendar": "calendar taskcalendar activitycalendar calendarname workweek workingweek",
        "successors": "successors successor succ succs precedes followedby blocks blocking",
        "predecessor details": "predecessordetails",
        "successor details": "successordetails",
        "link type": "linktype dependencytype relationship relationshiptype relationtype",
        "lag": "lag",
        "resources": "resources resourcenames resource resourcename assignedto assignee assignees "
        "assigned assignments assignedresources resourceids machine machines",
        "effort": "effort work workload",
        "start": "start startdate begin begindate from",
        "finish": "finish finishdate end enddate to",
        "level": "outlinelevel wbslevel indentlevel indent hierarchylevel level",
        "code": "wbs wbscode outlinenumber",
        "parent": "parent parentid parenttask parenttaskid",
        "group": "group phase section stage",
    },
    required=("id", "duration"),
    loose=(
        "duration",
        "predecessors",
        "successors",
        "lag",
        "resources",
        "effort",
        "start",
        "finish",
    ),
    instead={"duration": ("effort", "start")},
)


@dataclass
class TaskRows:
    project: str
    id: str
    rows: list[Row]
    is_namesake: bool = False  # an earlier task has its name, so its id has a number
    is_heading: bool = False
    is_doubtful: bool = False  # a heading that could be a task without its duration

    @property
    def name(self) -> str:
        names = [row.text(c) for c in ("name", "id")[: 1 + self.is_namesake] for row in self.rows]
        return next(filter(None, names), "")

    def shared(self, column: str | int, parse: Callable[[Cell], Value]) -> Value | None:
        """What holds for the task in every mode: any row may give it, and all must agree."""
        given = [(row, v) for row in self.rows if (v := row.value(column, parse)) is not None]
        for row, value in given[1:]:
            if value != given[0][1]:
                row.fault(
                    column,
                    f'task "{self.id}" has "{given[0][0].cell(column)}" in row '
                    f"{given[0][0].number}. "
                    "Its modes must agree; if this is another task, give it another id",
                )
        return given[0][1] if given else None


def is_named_by_id(table: Table) -> bool:
    """Whether the ids are really the tasks' names."""
    return bare(table.header[table.columns["id"]]) in f"{_NAMES} {IDENTITY['name']} summary".split()


def group_tasks(table: Table, resource_columns: Collection[int]) -> list[TaskRows]:
    """Gather each task's rows. A row with the same id, or with none, is a further mode."""
    tasks: dict[tuple[str, str], TaskRows] = {}
    by_id: dict[str, TaskRows] = {}
    task = None
    ids = _ids(table.rows)
    is_named = is_named_by_id(table)
    facts = [c for m, c in table.columns.items() if m not in ("id", "name", "level")] + [
        *resource_columns
    ]
    timed = (id for row, id in zip(table.rows, ids, strict=True) if row.cell("duration") != "")
    longest_id = max(map(len, timed), default=0)
    headings = 0
    for row, id in zip(table.rows, ids, strict=True):
        project = row.text("project")
        previous = task
        if row is table.rows[-1] and _is_total(row):
            row.warn("id", "this row is taken for a total, and ignored")
            continue
        is_bare = bool(id) != bool(row.text("name")) and all(row.cell(c) == "" for c in facts)
        if is_bare and (not id or is_named or " " in id or len(id) > longest_id + 2):
            title = id or row.text("name")
            headings = headings + 1
            heading = TaskRows(task.project if task else "", title, [row], False, True, bool(id))
            tasks["", str(row.number)] = heading
            task = task and replace(task, rows=[], id="")
            if id and "name" not in table.columns:
                row.warn("id", "this row has nothing but a title, and is taken for a heading")
            continue
        if not id and (task is None or not task.rows):
            row.fault("id", "the first task has no id")
            continue
        if task and not id and project not in ("", task.project):
            row.fault("id", "the first task of a project needs an id")
            continue
        twin = by_id.get(id) if is_named else None
        if (
            twin
            and project in ("", twin.project)
            and _is_another(row, twin, twin is previous, headings)
        ):
            new_id = next(
                new_id for n in count(2) if (twin.project, new_id := f"{id} ({n})") not in tasks
            )
            task = by_id[id] = tasks[twin.project, new_id] = TaskRows(
                twin.project, new_id, [], True
            )
            row.warn(
                "id",
                f"row {twin.rows[0].number} has this name too. This is taken for another task, "
                f'"{new_id}"',
            )
        elif id and not project and id in by_id:
            task = by_id[id]
        elif id:
            if task and task.rows and not project and task.rows[0].text("project"):
                row.warn("project", f'empty cells here continue the project "{task.project}"')
            project = project or (task.project if task else "1")
            task = by_id[id] = tasks.setdefault((project, id), TaskRows(project, id, []))
        assert task is not None
        if task.name and key(row.text("name")) not in ("", key(task.name)):
            row.warn("name", f'this row is taken for a further mode of "{task.name}"')
        elif task.rows and task is not previous and is_named and not row.text("mode"):
            row.warn("id", f"this row is taken for a further mode of row {task.rows[0].number}")
        elif task.rows and task is not previous and re.fullmatch(r"\d+\.\d+", id):
            row.warn(
                "id",
                f"this row is taken for a further mode of row {task.rows[0].number}. "
                f"If it is task {id}0, whose zero a spreadsheet drops, format the ids as text",
            )
        task.rows.append(row)
    entries = list(tasks.values())
    project = "1"
    for entry in reversed(entries):  # a heading belongs with what follows it
        entry.project = project = project if entry.is_heading else entry.project
    for entry in entries[-1:]:
        if entry.is_heading and entry.is_doubtful and entries[1:] and "duration" in table.columns:
            if len(entry.id.split()) > _LONGEST_NAME:
                entry.rows[0].warn("id", "this last row is taken for a footnote, and ignored")
            else:
                entry.rows[0].fault("duration", "this cell is empty")
    return entries


def _is_another(row: Row, namesake: TaskRows, is_next: bool, headings: int) -> bool:
    """Whether a row that repeats a name is a task of its own, and no further mode."""

    def differs(*columns: str) -> bool:
        return any(row.text(c) != namesake.rows[0].text(c) for c in columns)

    places = ("level", "code", "parent", "group")
    if row.text("mode") or is_next:
        return not row.text("mode") and any(row.text(c) and differs(c) for c in places)
    is_outlined = headings or row.table.sheet.indents or "level" in row.table.columns
    return bool(is_outlined) or differs("predecessors", "successors", "start", *places)


def _ids(rows: list[Row]) -> list[str]:
    """Each row's id. Numbers that are equal but shown apart, as 1.1 and 1.10, stay apart."""
    shown: dict[Decimal, set[str]] = defaultdict(set)
    cells = [row.cell("id") for row in rows]
    for cell in cells:
        if isinstance(cell, Decimal):
            shown[cell].add(str(cell))
    return [
        str(cell) if isinstance(cell, Decimal) and len(shown[cell]) > 1 else row.text("id")
        for row, cell in zip(rows, cells, strict=True)
    ]


def _is_total(row: Row) -> bool:
    label = key(next(cell for cell in row.cells if cell != "")).rstrip(":")
    return label in ("total", "totals", "grand total", "sum") and row.cell("predecessors") == ""
