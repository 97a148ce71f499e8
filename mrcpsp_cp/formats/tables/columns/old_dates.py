"""Reads the start and finish dates already in a table, to compare with ours. They bind nothing."""

from collections.abc import Sequence
from datetime import date, datetime

from mrcpsp_cp.formats.tables.cells.notation import Notation
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.plans.parts import Task


def read_old_dates(rows: Sequence[TaskRows], notation: Notation, tasks: Sequence[Task]) -> bool:
    """Give the tasks the table's starts and finishes, and return whether there are any.

    A milestone without a time of day gets none, since it could be at either end of its day.
    """
    if notation.calendar is None:
        return False
    for task, given in zip(tasks, rows, strict=True):
        start = given.rows[0].hint("start", notation.moment)
        finish = given.rows[0].hint("finish", notation.moment)
        takes_time = any(mode.minutes for mode in task.modes)
        if start and (takes_time or isinstance(start, datetime)):
            task.start = _instant(start, days_on=0)
            task.finish = (
                _instant(finish, days_on=1) if finish and finish.year < date.max.year else None
            )
    return any(task.start for task in tasks)


def _instant(moment: date, days_on: int) -> datetime:
    if isinstance(moment, datetime):
        return moment
    return datetime.fromordinal(moment.toordinal() + days_on)
