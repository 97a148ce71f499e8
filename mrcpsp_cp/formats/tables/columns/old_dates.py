"""Reads the start and finish dates already in a table, to compare with ours. They bind nothing."""

from collections.abc import Sequence
from datetime import date, datetime

from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.parts import Task


def read_old_dates(rows: Sequence[TaskRows], notation: Notation, tasks: Sequence[Task]) -> bool:
    """Give the tasks the table's starts and finishes, and return whether there are any.

    A milestone without a time of day gets none, since it could be at either end of its day.
    """
    if notation.calendar is None:
        return False
    for task, given in zip(tasks, rows, strict=True):
        row = next((row for row in given.rows if row.cell("start") != ""), given.rows[0])
        if task.is_group and row.table.is_stated:
            continue
        start = row.hint("start", notation.moment)
        finish = row.hint("finish", notation.moment)
        takes_time = any(mode.minutes for mode in task.modes)
        if start and (takes_time or isinstance(start, datetime)):
            task.start = instant(start)
            task.finish = (
                instant(finish, finishing=True) if finish and finish.year < date.max.year else None
            )
    return any(task.start for task in tasks)
