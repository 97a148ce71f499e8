"""The schedule beside a plan: the dates that were last chosen, or else those of its file."""

from datetime import datetime, timedelta
from typing import Any

from mrcpsp_cp.formats.tables.writing.columns import Record
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.clock import minute_of, on_the_day
from mrcpsp_cp.plans.parts import Placed, Task
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.results.rows import team_in_words


class DateCells:
    """Times of day are shown only if some work begins or ends within a day.

    A milestone always has one, since it could be at either end of its day.
    """

    def __init__(self, plan: Plan, cells: Cells) -> None:
        self._cells = cells
        given = {task.key: plan.dates.get(task.key) or _in_its_file(task) for task in plan.work}
        self._placed = {key: placed for key, placed in given.items() if placed}
        dated = (task for task in plan.work if task.key in self._placed)
        self._has_hours = not all(map(self._is_whole_days, dated))
        self._spans: dict[int, tuple[Any, Any]] = {}
        for task in reversed(plan.tasks):  # what a group holds comes after it
            placed = self._placed.get(task.key)
            span = placed[1:3] if placed else self._spans.get(task.key)
            if span and task.parent is not None:
                first, last = self._spans.get(task.parent, span)
                self._spans[task.parent] = min(first, span[0]), max(last, span[1])

    def _is_whole_days(self, task: Task) -> bool:
        m, start, finish, _ = self._placed[task.key]
        if start == finish or not (isinstance(start, datetime) and isinstance(finish, datetime)):
            return True
        calendars = self._cells.calendars
        calendar = calendars.of_its_days(task, task.modes[min(m, len(task.modes) - 1)])
        if calendar is None:
            hours = calendars.default.usual_hours if calendars.default else ((0, 0),)
            return minute_of(start) in (0, hours[0][0]) and minute_of(finish) in (0, hours[-1][1])
        last_day = (finish - timedelta(minutes=1)).date()
        whole = on_the_day(calendar, start.date()), on_the_day(calendar, last_day, finishing=True)
        return (start, finish) == whole

    def of(self, task: Task) -> tuple[int, Record]:
        """The mode in whose row they stand, and the cells."""
        if task.is_group:
            return 0, self._span(*self._spans[task.key]) if task.key in self._spans else {}
        if (placed := self._placed.get(task.key)) is None:
            return 0, {}
        m = min(placed.mode, len(task.modes) - 1)
        record = self._span(placed.start, placed.finish) | {"team": team_in_words(placed.team)}
        if placed.start == placed.finish and task.modes[m].minutes and not task.progress:
            record["finish"] = ""
        elif placed.start == placed.finish and isinstance(placed.start, datetime):
            ends_its_day = task.modes[m].minutes == 0 and not task.is_start_milestone
            record["start"] = self._cells.time_cell(placed.start, finishing=ends_its_day)
        return m, record

    def _span(self, start: Any, finish: Any) -> Record:
        ends = [self._cells.time_cell(start), self._cells.time_cell(finish, finishing=True)]
        if not self._has_hours and start != finish:
            ends = [end.date() if isinstance(end, datetime) else end for end in ends]
        return dict(zip(("start", "finish"), ends, strict=True))


def _in_its_file(task: Task) -> Placed | None:
    return Placed(0, task.start, task.finish or task.start, {}) if task.start else None
