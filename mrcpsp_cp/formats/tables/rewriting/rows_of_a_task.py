"""Gathers each task's rows. A further row is another mode, or more of its links or people."""

import re
from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal
from itertools import count

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.tasks import TaskRows, is_named_by_id
from mrcpsp_cp.plans.cells.spelling import bare, key

_LONGEST_NAME = 5  # words
_LENGTHS = "duration", "start", "finish"


def rows_by_task(table: Table, resource_columns: Collection[int]) -> list[TaskRows]:
    gathering = _Gathering(table, resource_columns)
    for row, id in zip(table.rows, gathering.ids, strict=True):
        gathering.add(row, id)
    tasks = list(gathering.tasks.values())
    if not table.is_stated:
        _fold_repeated_rows(table, tasks, resource_columns)
    for task in tasks:
        for row in task.rows[1:]:
            if doubt := gathering.doubts.get(row):
                row.warn(*doubt)

    project = "1"
    for task in reversed(tasks):  # a heading belongs with what follows it
        if task.is_heading:
            task.project = project
        project = task.project
    if tasks[1:] and tasks[-1].is_doubtful and "duration" in table.columns:
        _judge_the_last_row(tasks[-1])
    return tasks


class _Gathering:
    """Sorts rows into tasks. A row joins the task with its id or, if it has none, the last one.

    `doubts` holds the warnings to give for rows that then turn out to be further modes.
    """

    def __init__(self, table: Table, resource_columns: Collection[int]) -> None:
        self._table = table
        self.ids = _ids(table.rows)
        self.tasks: dict[tuple[str, str], TaskRows] = {}
        self.doubts: dict[Row, tuple[str, str]] = {}
        self._by_id: dict[str, TaskRows] = {}
        self._last: TaskRows | None = None
        self._is_after_heading = False
        self._has_headings = False
        self._is_named = is_named_by_id(table)
        self._facts: list[int | str] = ["duration", *resource_columns]
        self._facts += [
            meaning for meaning in table.columns if meaning not in ("id", "name", "level")
        ]
        pairs = zip(table.rows, self.ids, strict=True)
        self._longest_id = max((len(id) for row, id in pairs if row.text("duration")), default=0)

    def add(self, row: Row, id: str) -> None:
        if not self._table.is_stated and self._is_heading(row, id):
            self._add_heading(row, id)
        elif task := self._task_of(row, id):
            self._doubt_a_further_mode(row, id, task)
            task.rows.append(row)
            self._last = task
            self._is_after_heading = False

    def _is_heading(self, row: Row, id: str) -> bool:
        has_one_label = bool(id) != bool(row.text("name"))
        is_a_title = not id or self._is_named or " " in id or len(id) > self._longest_id + 2
        return has_one_label and is_a_title and all(row.cell(c) == "" for c in self._facts)

    def _add_heading(self, row: Row, id: str) -> None:
        self.tasks["", str(row.number)] = TaskRows(
            "", id or row.text("name"), [row], is_heading=True, is_doubtful=bool(id)
        )
        self._has_headings = self._is_after_heading = True
        if id and "name" not in self._table.columns:
            row.warn("id", "this row has nothing but a title, and is taken for a heading")

    def _task_of(self, row: Row, id: str) -> TaskRows | None:
        last = self._last
        project = row.text("project")
        if not id:
            if last is None or self._is_after_heading:
                row.fault("id", "the first task has no id")
            elif project not in ("", last.project):
                row.fault("id", "the first task of a project needs an id")
            else:
                return last
            return None

        known = self._by_id.get(id)
        if known and self._is_named and project in ("", known.project):
            is_next = known is last and not self._is_after_heading
            if _is_another(row, known, is_next, self._has_headings):
                return self._namesake_of(known, row, id)
        if known and not project:
            return known
        if last and not (project or self._is_after_heading) and last.rows[0].text("project"):
            row.warn("project", f'empty cells here continue the project "{last.project}"')
        project = project or (last.project if last else "1")
        self._by_id[id] = self.tasks.setdefault((project, id), TaskRows(project, id, []))
        return self._by_id[id]

    def _namesake_of(self, known: TaskRows, row: Row, id: str) -> TaskRows:
        numbered = (f"{id} ({number})" for number in count(2))
        new_id = next(each for each in numbered if (known.project, each) not in self.tasks)
        task = TaskRows(known.project, new_id, [], is_namesake=True)
        self._by_id[id] = self.tasks[known.project, new_id] = task
        doubt = f"row {known.rows[0].number} has this name too"
        row.warn("id", f'{doubt}. This is taken for another task, "{new_id}"')
        return task

    def _doubt_a_further_mode(self, row: Row, id: str, task: TaskRows) -> None:
        if not task.rows:
            return
        is_apart = task is not self._last or self._is_after_heading
        doubt = f"this row is taken for a further mode of row {task.rows[0].number}"
        if task.name and key(row.text("name")) not in ("", key(task.name)):
            self.doubts[row] = "name", f'this row is taken for a further mode of "{task.name}"'
        elif is_apart and self._is_named and not row.text("mode"):
            self.doubts[row] = "id", doubt
        elif is_apart and re.fullmatch(r"\d+\.\d+", id):
            advice = f"If it is task {id}0, whose zero a spreadsheet drops, format the ids as text"
            self.doubts[row] = "id", f"{doubt}. {advice}"


def _judge_the_last_row(heading: TaskRows) -> None:
    if len(heading.id.split()) > _LONGEST_NAME:
        heading.rows[0].warn("id", "this last row is taken for a footnote, and ignored")
    else:
        heading.rows[0].fault("duration", "this cell is empty")


def _fold_repeated_rows(table: Table, tasks: list[TaskRows], amounts: Collection[int]) -> None:
    """Attach a row that only adds links or people to the mode that it repeats."""
    lists = table.all_of("resources")
    lists_people = _lists_people(table, tasks)
    of_the_mode: list[int | str] = ["mode", *_LENGTHS, *amounts]
    if not lists_people:
        of_the_mode += ["effort", *lists]

    def repeats(row: Row, first: Row) -> bool:
        is_alike = all(row.text(c) == first.text(c) for c in of_the_mode)
        only_adds = all(row.cell(c) == "" for c in (*of_the_mode, "effort"))
        is_renamed = key(row.text("name")) not in ("", key(first.text("name")))
        adds = any(row.text(c) != first.text(c) for c in table.lists())
        return (is_alike or only_adds) and adds and not is_renamed

    is_told = False
    for task in tasks:
        modes: list[Row] = []
        for row in task.rows:
            first = next((first for first in reversed(modes) if repeats(row, first)), None)
            if first is None:
                modes.append(row)
                continue
            first.further.append(row)
            if not is_told and any(row.text(c) not in ("", first.text(c)) for c in lists):
                doubt = "this row and others like it add a person to their task"
                row.warn("resources", f'{doubt}. For a choice, write "Ann | Bob" in one row')
                is_told = True
        task.rows = modes


def _lists_people(table: Table, tasks: list[TaskRows]) -> bool:
    """Whether a task's further rows add people to it, rather than offer alternatives.

    Machines are alternatives. So are people, if a task's length depends on who does it.
    """
    if "resources" not in table.columns or bare(table.title("resources")).startswith("machine"):
        return False
    for task in tasks:
        timed = [row for row in task.rows if not row.text("mode")]
        for column in _LENGTHS:
            if len({row.text(column) for row in timed} - {""}) > 1:
                return False
    return bool({"duration", "finish"} & table.columns.keys())


def _is_another(row: Row, namesake: TaskRows, is_next: bool, has_headings: bool) -> bool:
    """Whether a row that repeats a name is a task of its own, and no further mode."""

    def differs(*columns: str) -> bool:
        return any(row.text(c) != namesake.rows[0].text(c) for c in columns)

    places = ("level", "code", "parent", "group")
    if row.text("mode") or is_next:
        return not row.text("mode") and any(row.text(c) and differs(c) for c in places)
    is_outlined = has_headings or row.table.has_indents or "level" in row.table.columns
    return is_outlined or differs("predecessors", "successors", "start", *places)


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
