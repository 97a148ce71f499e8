"""Targets, weights and priorities.

These titles have other everyday meanings. So a cell that cannot be read is no fault, and instead
its column is ignored with a warning; tardiness is then refused for want of targets.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from mrcpsp_cp.formats.remarks import warn
from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.sheets import Cell
from mrcpsp_cp.formats.tables.table import Table
from mrcpsp_cp.formats.tables.tasks import Task
from mrcpsp_cp.formats.tables.titles import key, unit_in
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.limits import Limit

Value = TypeVar("Value")

_PRIORITIES = {"lowest": -2, "very low": -2, "low": -1, "medium": 0, "normal": 0, "high": 1}
_PRIORITIES |= {"very high": 2, "highest": 2, "urgent": 2, "critical": 2}


def wishes(
    table: Table, tasks: list[Task], notation: Notation
) -> list[tuple[int | None, int, int]]:
    """Each task's target, weight and priority."""

    unit = unit_in(table.header[table.columns["target"]]) if "target" in table.columns else None

    def aim(task: Task) -> tuple[int | None, int | None]:
        return task.shared("target", partial(notation.ending, unit=unit)), task.shared(
            "weight", partial(_weight, notation)
        )

    def priority(task: Task) -> int | None:
        return task.shared("priority", partial(_priority, notation))

    aims = _if_readable(table, tasks, ("target", "weight"), aim, "targets or weights")
    priorities = _if_readable(table, tasks, ("priority",), priority, "priorities")
    pairs = zip(aims or [(None, None)] * len(tasks), priorities or [0] * len(tasks), strict=True)
    return [(target, 1 if weight is None else weight, own or 0) for (target, weight), own in pairs]


def _if_readable(
    table: Table,
    tasks: list[Task],
    columns: Sequence[str],
    read: Callable[[Task], Value],
    what: str,
) -> list[Value] | None:
    known = len(table.faults)
    if columns[0] in table.columns:
        values = [read(task) for task in tasks]
        if len(table.faults) == known:
            return values
        warn(f"{table.faults[known]}. So no {what} are read")
        del table.faults[known:]
    for column in columns:
        table.columns.pop(column, None)
    return None


def _weight(notation: Notation, cell: Cell) -> int:
    if (number := notation.amount(cell)) % 1:
        raise InputError(f"{cell} is not a whole number. Multiply all weights by 10")
    Limit.WEIGHT.enforce(int(number))
    return int(number)


def _priority(notation: Notation, cell: Cell) -> int:
    if key(cell) in _PRIORITIES:
        return _PRIORITIES[key(cell)]
    if str(cell).startswith("-"):
        return -_priority(notation, str(cell)[1:] or "0")
    if (number := notation.amount(cell)) % 1 or number > Limit.HORIZON.most:
        raise InputError(f"{cell} is not a whole number up to {Limit.HORIZON.most:,}")
    return int(number)
