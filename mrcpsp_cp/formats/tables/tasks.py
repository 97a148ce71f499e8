"""The table of tasks: one row for each mode."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

from mrcpsp_cp.formats.tables.predecessors import Directory
from mrcpsp_cp.formats.tables.sheets import Cell
from mrcpsp_cp.formats.tables.table import Layout, Row, Table, key
from mrcpsp_cp.problem import Link

Value = TypeVar("Value")

IDENTITY = {
    "id": "id taskid activityid jobid no taskno activityno nr number # code ref key wbs "
    "task activity job taskname activityname name",
    "name": "name taskname activityname task activity job title description",
    "project": "project projectname projectid",
}
TASKS = Layout(
    "a table of tasks",
    IDENTITY
    | {
        "mode": "mode modename option variant",
        "duration": "duration durationdays durationindays dur days workingdays length",
        "predecessors": "predecessors predecessor dependson dependencies dependency depends "
        "preds pred after follows prerequisites",
        "release": "release releasedate earlieststart notbefore startnoearlierthan",
        "deadline": "deadline due duedate latestfinish finishby finishnolaterthan",
        "target": "target targetdate targetfinish",
        "weight": "weight",
        "priority": "priority prio",
    },
    required=("id", "duration"),
)


@dataclass
class Task:
    project: str
    id: str
    rows: list[Row]

    @property
    def name(self) -> str:
        return next(filter(None, (row.text("name") for row in self.rows)), "")

    def shared(self, column: str, parse: Callable[[Cell], Value]) -> Value | None:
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


def group_tasks(table: Table) -> list[Task]:
    """Gather each task's rows. A row with the same id, or with none, is a further mode."""
    tasks: dict[tuple[str, str], Task] = {}
    by_id: dict[str, Task] = {}
    task = None
    for row, id in zip(table.rows, _ids(table.rows), strict=True):
        project, previous = row.text("project"), task
        if row is table.rows[-1] and _is_total(row):
            row.warn("id", "this row is taken for a total, and ignored")
            continue
        if not id and task is None:
            row.fault("id", "the first task has no id")
            continue
        if task and not id and project not in ("", task.project):
            row.fault("id", "the first task of a project needs an id")
            continue
        if id and not project and id in by_id:
            task = by_id[id]
        elif id:
            if task and not project and task.rows[0].text("project"):
                row.warn("project", f'empty cells here continue the project "{task.project}"')
            project = project or (task.project if task else "1")
            task = by_id[id] = tasks.setdefault((project, id), Task(project, id, []))
        assert task is not None
        if task.name and key(row.text("name")) not in ("", key(task.name)):
            row.warn("name", f'this row is taken for a further mode of "{task.name}"')
        elif task.rows and task is not previous and re.fullmatch(r"\d+\.\d+", id):
            row.warn(
                "id",
                f"this row is taken for a further mode of row {task.rows[0].number}. "
                f"If it is task {id}0, whose zero a spreadsheet drops, format the ids as text",
            )
        task.rows.append(row)
    return list(tasks.values())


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


def link_tasks(tasks: list[Task]) -> list[Link]:
    directory = Directory([(task.project, task.id) for task in tasks])
    links: list[Link] = []
    twins: dict[Decimal, set[str]] = defaultdict(set)
    for task in tasks:
        if re.fullmatch(r"[0-9]+\.[0-9]+", task.id):
            twins[Decimal(task.id)].add(task.id)
    for j, task in enumerate(tasks):

        def parse(cell: Cell, j: int = j) -> list[Link]:
            text = unicodedata.normalize("NFC", str(cell))
            if isinstance(cell, Decimal) and cell in twins:
                row = next(row for row in tasks[j].rows if row.cell("predecessors") is cell)
                text = _among_twins(row, text, twins[cell])
            found = set(directory.links(text, j))
            return sorted(
                found, key=lambda link: (link.predecessor, link.type, link.lag, str(link.max_lag))
            )

        links += task.shared("predecessors", parse) or []

    graph: TopologicalSorter[int] = TopologicalSorter()
    for link in links:
        graph.add(link.successor, link.predecessor)
    try:
        graph.prepare()
    except CycleError as error:
        cycle = [tasks[j] for j in error.args[1]]
        row = next(row for row in cycle[0].rows if row.cell("predecessors") != "")
        row.fault("predecessors", f"the links form a cycle: {' -> '.join(t.id for t in cycle)}")
    return links


def _among_twins(row: Row, number: str, ids: set[str]) -> str:
    """Which of the ids that are equal as numbers a numeric cell means."""
    if len(ids) == 1:
        return next(iter(ids))
    if not number.endswith("0"):
        either = " or ".join(sorted(ids))
        row.warn("predecessors", f"this number could mean {either}. Format the cell as text")
    return number
