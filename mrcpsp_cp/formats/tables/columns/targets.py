"""Targets, weights and priorities.

These titles have other everyday meanings. So a cell that cannot be read is no fault, and instead
its column is ignored with a warning; tardiness is then refused for want of targets.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.parts import Cell, Task, When
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.message import Message

Value = TypeVar("Value")

_PRIORITIES = {
    "lowest": -2,
    "very low": -2,
    "low": -1,
    "medium": 0,
    "normal": 0,
    "high": 1,
    "very high": 2,
    "highest": 2,
    "urgent": 2,
    "critical": 2,
}


def read_targets(table: Table, rows: list[TaskRows], notation: Notation, tasks: list[Task]) -> None:
    """Give the tasks their targets and weights."""
    parse_target = partial(notation.time, unit=table.unit_of("target"))

    def read(task: TaskRows) -> tuple[When | None, int | None]:
        target = task.shared("target", parse_target)
        weight = task.shared("weight", partial(_weight, notation))
        return target, weight

    found = _if_readable(table, rows, ("target", "weight"), read, "targets or weights")
    for task, (target, weight) in zip(tasks, found, strict=False):
        if target is not None:
            task.target = target
        if weight is not None:
            task.weight = weight


def read_priorities(
    table: Table, rows: list[TaskRows], notation: Notation, tasks: list[Task]
) -> None:
    def read(task: TaskRows) -> int:
        return task.shared("priority", partial(_priority, notation)) or 0

    found = _if_readable(table, rows, ("priority",), read, "priorities")
    for task, priority in zip(tasks, found, strict=False):
        task.priority = priority


def _if_readable(
    table: Table,
    tasks: list[TaskRows],
    columns: Sequence[str],
    read: Callable[[TaskRows], Value],
    what: str,
) -> list[Value]:
    """Read a value for each task, or warn and ignore the columns if any cell is faulty."""
    known = len(table.faults)
    if columns[0] in table.columns:
        values = [read(task) for task in tasks]
        if len(table.faults) == known:
            return values
        fault = Message(table.faults[known])
        warn(fault.with_cause(f"{fault.cause}. So no {what} are read"))
        del table.faults[known:]
    for column in columns:
        table.columns.pop(column, None)
    return []


def _weight(notation: Notation, cell: Cell) -> int:
    number = notation.amount(cell)
    if number % 1:
        raise InputError(f"{cell} is not a whole number. Multiply all weights by 10")
    Limit.WEIGHT.enforce(int(number))
    return int(number)


def _priority(notation: Notation, cell: Cell) -> int:
    if key(cell) in _PRIORITIES:
        return _PRIORITIES[key(cell)]
    if str(cell).startswith("-"):
        return -_priority(notation, str(cell)[1:] or "0")
    number = notation.amount(cell)
    if number % 1 or number > Limit.HORIZON.most:
        raise InputError(f"{cell} is not a whole number up to {Limit.HORIZON.most:,}")
    return int(number)
