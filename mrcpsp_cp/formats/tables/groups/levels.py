"""Finds each row's group from its parent cell, its depth, its WBS code or a heading above it."""

import re
from collections.abc import Sequence

from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.formats.tables.tasks import EMPTY_GROUP, TaskRows
from mrcpsp_cp.plans.cells.links import is_nothing
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.task_names import Directory
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.problem import InputError

Parents = list[int | None]


def has_groups(parents: Parents) -> bool:
    return any(parent is not None for parent in parents)


def members_of(parents: Parents) -> dict[int, list[int]]:
    members: dict[int, list[int]] = {}
    for j, parent in enumerate(parents):
        if parent is not None:
            members.setdefault(parent, []).append(j)
    return members


def nested(depths: Sequence[int | None], step: int = 1) -> Parents:
    parents: Parents = []
    above: list[tuple[int, int]] = []
    for j, depth in enumerate(depths):
        while above and (depth is None or above[-1][0] > depth - step):
            above.pop()
        parents.append(above[-1][1] if above else None)
        if depth is not None:
            above.append((depth, j))
    return parents


def as_stated(table: Table, tasks: list[TaskRows]) -> Parents:
    """Each task's group in a table that we wrote. Parents, unlike levels, outlast sorting."""
    parents = _named_in_cells(tasks, _directory(tasks))
    if "level" in table.columns and "parent" not in table.columns:
        whole_number = Notation((), None).periods
        parents = nested([task.rows[0].required("level", whole_number) for task in tasks])
    for group in (tasks[g].rows[0] for g in members_of(parents)):
        if group.text("duration") not in ("", EMPTY_GROUP):
            group.warn("duration", "this row is a group, so its own duration is not work")
    return parents


def by_codes(tasks: list[TaskRows], column: str) -> Parents:
    """Each task's group by outline codes, where 2.1 belongs to 2 or 2.0.

    A row with a duration is a group only if it has a member numbered 1 or 10, so a lone 2.5 is in
    none.
    """
    codes = [re.sub(r"(\.0+)*\.?$", "", task.rows[0].text(column)) for task in tasks]
    index = {
        (t.project, code): j
        for j, (t, code) in reversed([*enumerate(zip(tasks, codes, strict=True))])
    }
    parents: Parents = []
    for task, code in zip(tasks, codes, strict=True):
        while (code := code.rpartition(".")[0]) and (task.project, code) not in index:
            pass
        parents.append(index[task.project, code] if code else None)
    firsts = {p for p, code in zip(parents, codes, strict=True) if re.search(r"\.0*10*$", code)}
    return [
        p if p is not None and (p in firsts or tasks[p].rows[0].cell("duration") == "") else None
        for p in parents
    ]


def by_parents(tasks: list[TaskRows]) -> Parents:
    directory = _directory(tasks)
    if not any(directory.candidates(task.rows[0].text("parent") or "\0", None) for task in tasks):
        return [None] * len(tasks)
    return _named_in_cells(tasks, directory)


def _directory(tasks: list[TaskRows]) -> Directory:
    names = {j: task.name for j, task in enumerate(tasks)}
    return Directory([(task.project, task.id) for task in tasks], [names])


def _named_in_cells(tasks: list[TaskRows], directory: Directory) -> Parents:
    parents: Parents = [None] * len(tasks)
    for j, task in enumerate(tasks):

        def parse(cell: Cell, j: int = j) -> int | None:
            parent = holder = directory.find(str(cell), tasks[j].project)
            if parent is None and not is_nothing(str(cell)):
                raise InputError(directory.unknown(str(cell)))
            while holder not in (None, j):
                holder = parents[holder or 0]
            if holder == j:
                raise InputError(f'"{tasks[j].id}" would be within itself')
            return parent

        parents[j] = task.shared("parent", parse)
    return parents


def under_headings(tasks: list[TaskRows], parents: Parents) -> Parents:
    """Put each row without a group into the heading above it, and return `parents`.

    A heading that directly follows another is nested in it.
    """
    holders = set(parents)
    stack = list[int]()
    for j, task in enumerate(tasks):
        if task.is_heading and j not in holders:
            run = 1 + next((n for n, t in enumerate(tasks[j + 1 : j + 9]) if not t.is_heading), 0)
            is_next = bool(stack) and stack[-1] == j - 1
            stack = stack if is_next else stack[: max(0, len(stack) - run)]
            parents[j] = stack[-1] if stack else parents[j]
            stack.append(j)
        elif parents[j] is None and stack and not task.is_heading:
            parents[j] = stack[-1]
    return parents
