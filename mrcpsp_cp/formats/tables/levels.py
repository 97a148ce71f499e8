"""A table's outline: by parents, levels, codes, indentation or headings, whichever it has."""

import re
from collections.abc import Callable, Sequence

from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.directory import Directory, loose
from mrcpsp_cp.formats.tables.links import is_nothing, items
from mrcpsp_cp.formats.tables.sheets import Cell
from mrcpsp_cp.formats.tables.table import Table
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.formats.tables.titles import bare
from mrcpsp_cp.problem import InputError

Parents = list[int | None]

_LEAST_INDENT = 2  # one space is a slip


def outline(table: Table, tasks: list[TaskRows], resource_columns: Sequence[int]) -> Parents:
    """Each task's group. Where it is only hinted at, rows that behave like work stay work."""

    def is_work(parent: TaskRows, child: TaskRows) -> bool:
        row = parent.rows[0]
        waits_for = items(child.rows[0].text("predecessors"))
        needs = any(
            row.text(c) not in ("", "0") for c in [*resource_columns, *table.all_of("resources")]
        )
        is_awaited = any(re.match(rf"{re.escape(parent.id)}(?![\d.])", item) for item in waits_for)
        return row.cell("duration") != "" and (needs or is_awaited or len(parent.rows) > 1)

    has_coded_ids = bare(table.header[table.columns["id"]]).startswith(("wbs", "outline"))
    readings: list[tuple[str, Callable[[], Parents], bool]] = [
        ("parent", lambda: _by_parents(tasks), True),
        ("level", lambda: _by_levels(table, tasks), True),
        ("code", lambda: _by_codes(tasks, "code"), True),
        ("id", lambda: _by_codes(tasks, "id"), has_coded_ids),
        ("name", lambda: _by_indents(table, tasks, "name"), False),
        ("id", lambda: _by_indents(table, tasks, "id"), False),
    ]
    parents: Parents = [None] * len(tasks)
    for column, read, is_sure in readings:
        if column in table.columns:
            found = read()
            pairs = [(tasks[p], tasks[j]) for j, p in enumerate(found) if p is not None]
            if pairs and (
                column in ("parent", "level") or not any(is_work(*pair) for pair in pairs)
            ):
                timed = [parent for parent, _ in pairs if parent.rows[0].cell("duration") != ""]
                if timed and not is_sure:
                    doubt = (
                        "this row and others like it are taken for groups of the rows under them"
                    )
                    timed[0].rows[0].warn(column, f"{doubt}, and their durations are not work")
                parents = found
                break
            if pairs and is_sure:
                parent = next(parent for parent, child in pairs if is_work(parent, child))
                parent.rows[0].warn(
                    column, "this row has work of its own, so no row is taken for a group"
                )
    for column in ("parent", "level"):
        if not any(parent is not None for parent in parents):
            table.columns.pop(column, None)
    return _under_headings(tasks, parents)


def _nested(depths: Sequence[int | None], step: int = 1) -> Parents:
    parents: Parents = []
    above: list[tuple[int, int]] = []
    for j, depth in enumerate(depths):
        while above and (depth is None or above[-1][0] > depth - step):
            above.pop()
        parents.append(above[-1][1] if above else None)
        if depth is not None:
            above.append((depth, j))
    return parents


def _by_levels(table: Table, tasks: list[TaskRows]) -> Parents:
    """A column that is just called Level may be a storey or a grade, unless groups are idle."""
    rows = [task.rows[0] for task in tasks]
    if bare(table.header[table.columns["level"]]) != "level":
        depths = [row.value("level", Notation((), None).periods) for row in rows]
        lacking = [
            t.rows[0] for t, d in zip(tasks, depths, strict=True) if d is None and not t.is_heading
        ]
        if lacking and any(depths):
            lacking[0].warn("level", "this row has no level, so it is in no group and holds none")
        return _nested(depths)
    depths = [int(text) if (text := loose(row.text("level"))).isdecimal() else None for row in rows]
    parents = _nested(depths)
    is_idle = all(tasks[p].rows[0].cell("duration") == "" for p in parents if p is not None)
    return parents if is_idle else [None] * len(tasks)


def _by_indents(table: Table, tasks: list[TaskRows], column: str) -> Parents:
    position = table.columns[column]
    indents = table.sheet.indents
    if not indents or all(loose(task.rows[0].text(column)).isdecimal() for task in tasks):
        return [None] * len(tasks)  # numbers are padded to line up
    return _nested(
        [indents.get((task.rows[0].number, position), 0) for task in tasks], _LEAST_INDENT
    )


def _by_codes(tasks: list[TaskRows], column: str) -> Parents:
    """The code 2.1 is in 2 or 2.0. A group's first is numbered 1, so a lone 2.5 is not."""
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


def _by_parents(tasks: list[TaskRows]) -> Parents:
    names = {j: task.name for j, task in enumerate(tasks)}
    directory = Directory([(task.project, task.id) for task in tasks], [names])
    if not any(directory.candidates(task.rows[0].text("parent") or "\0", None) for task in tasks):
        return [None] * len(tasks)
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


def _under_headings(tasks: list[TaskRows], parents: Parents) -> Parents:
    """A heading holds the rows up to the next. One that another follows at once holds that too."""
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
