"""A task's earliest, latest and fixed dates: in columns of their own, or by type and date."""

from collections.abc import Sequence
from functools import partial

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.plans.cells.links import is_nothing
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import NO, YES, bare, key, yes_or_no
from mrcpsp_cp.plans.parts import Cell, DateLimit, Task, When
from mrcpsp_cp.problem import InputError

LIMIT_COLUMNS = {
    "release": DateLimit.START_FROM,
    "deadline": DateLimit.FINISH_BY,
    "pin": DateLimit.START_AT,
    "finish no earlier than": DateLimit.FINISH_FROM,
    "start no later than": DateLimit.START_BY,
    "must finish on": DateLimit.FINISH_AT,
}
MARK_COLUMNS = {
    "as late as possible": "as_late_as_possible",
    "waits for working time": "is_start_milestone",
    "ignores resource calendars": "ignores_resource_calendars",
}
_SPELLINGS = {  # MS Project's and Primavera's
    DateLimit.START_FROM: "startnoearlierthan snet startonorafter csmsoa",
    DateLimit.FINISH_FROM: "finishnoearlierthan fnet finishonorafter csmeoa",
    DateLimit.START_BY: "startnolaterthan snlt startonorbefore csmsob",
    DateLimit.FINISH_BY: "finishnolaterthan fnlt finishonorbefore csmeob",
    DateLimit.START_AT: "muststarton mso starton mandatorystart csmso csmandstart",
    DateLimit.FINISH_AT: "mustfinishon mfo finishon mandatoryfinish csmeo csmandfin",
}
_TYPES = {word: limit for limit, words in _SPELLINGS.items() for word in words.split()}
_AS_SOON = "assoonaspossible", "asap", "csasap"
_AS_LATE = "aslateaspossible", "alap", "csalap"


def keep_constraint_columns(table: Table) -> None:
    """Ignore a Constraint column of mere remarks, and turn a pin of "yes" into the row's start."""
    known = {*_TYPES, *_AS_SOON, *_AS_LATE}
    if known.isdisjoint(map(bare, table.texts("constraint type"))):
        table.columns.pop("constraint type", None)
        table.columns.pop("constraint date", None)
    for row in table.rows:
        if key(row.cell("pin")) in YES - {"1"} and row.cell("start") != "":
            row.put("pin", row.cell("start"))
        elif key(row.cell("pin")) in NO - {"0"}:
            row.put("pin", "")


def read_constraints(
    table: Table, rows: Sequence[TaskRows], notation: Notation, tasks: Sequence[Task]
) -> None:
    def time(column: str, cell: Cell) -> When:
        return notation.time(cell, table.unit_of(column))

    limit_columns = {c: limit for c, limit in LIMIT_COLUMNS.items() if c in table.columns}
    for task, given in zip(tasks, rows, strict=True):
        for column, limit in limit_columns.items():
            if (found := given.shared(column, partial(time, column))) is not None:
                task.limits.append((limit, found))
        row = given.rows[0]
        for column in MARK_COLUMNS.keys() & table.columns:
            setattr(task, MARK_COLUMNS[column], bool(given.shared(column, yes_or_no)))
        task.as_late_as_possible |= bare(row.cell("constraint type")) in _AS_LATE
        if (kind := _type_of(row)) is not None:
            parse = partial(time, "constraint date")
            if (found := row.required("constraint date", parse)) is not None:
                task.limits.append((kind, found))


def _type_of(row: Row) -> DateLimit | None:
    def parse(cell: Cell) -> DateLimit | None:
        if bare(cell) in (*_AS_SOON, *_AS_LATE) or is_nothing(str(cell)):
            return None
        if bare(cell) not in _TYPES:
            raise InputError(f'"{cell}" is no type of constraint, such as Start No Earlier Than')
        if "constraint date" not in row.table.columns:
            raise InputError(f'"{cell}" needs its date, in a column "Constraint Date"')
        return _TYPES[bare(cell)]

    return row.value("constraint type", parse)
