"""Reads each task's progress, and the status date up to which it is reported."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from mrcpsp_cp.formats.tables.columns.reports import Reports
from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.plans.cells.notation import Duration, Notation
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.clock import minute_of, next_work
from mrcpsp_cp.plans.parts import Cell, Moment, Task, TaskProgress, When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses, warn
from mrcpsp_cp.plans.settings import with_shared_status
from mrcpsp_cp.problem.errors import of_the_setting
from mrcpsp_cp.problem.ways_out import Way


@dataclass
class ProgressReader:
    """Gives a plan its status date, and its tasks their progress. `now` is as it was typed.

    Without dates, finished work is put at the beginning, and work under way at the status date.
    """

    table: Table
    reports: Reports
    notation: Notation
    now: str | None

    def read(self, plan: Plan, rows: Sequence[TaskRows], stated: Plan | None = None) -> None:
        """The settings of a workbook that we wrote are `stated`, and may have the status date."""
        self._cells = Cells(plan)
        pairs = zip(plan.tasks, rows, strict=True)
        work = [(task, self._reporting(given)) for task, given in pairs if not task.is_group]
        plan.status_as_given = self.now or ""
        stated = stated and with_shared_status(stated)
        given = {task.key: self._stated_status(stated, task) for task, _ in work}
        if any(
            given[task.key] is None and self._needs_a_status(stated, task, row)
            for task, row in work
        ):
            plan.status_date = self._status([row for _, row in work])

        losses = Losses()
        for task, row in work:
            now = given[task.key] if given[task.key] is not None else plan.status_date
            is_given = bool(self.now) or given[task.key] is not None
            if self.reports.is_done(row):
                task.progress = self._done(task, row, now if is_given else None)
            elif self.reports.has_begun(row) and task.modes[0].minutes:
                task.progress = self._under_way(task, row, now or 0, is_given=is_given)
            elif not self.reports.is_understood(row):
                losses.add(
                    "these are no words for progress, and mean not started", row.text("status")
                )
            elif self._is_shortened(task, row):
                losses.add("these have not started, so they take their whole duration", task.label)
        losses.tell(self.table.sheet.place)

    def _stated_status(self, stated: Plan | None, task: Task) -> When | None:
        terms = stated.terms_of(task) if stated else None
        return terms.status_date if terms and (terms.is_lenient or not self.now) else None

    def _needs_a_status(self, stated: Plan | None, task: Task, row: Row) -> bool:
        if stated is None or (self.now and not stated.terms_of(task).is_lenient):
            return True
        return self.reports.has_begun(row) and row.cell("actual start") == ""

    def _is_shortened(self, task: Task, row: Row) -> bool:
        remaining = row.hint("remaining", self._length_parser(task, "remaining"))
        return remaining is not None and 0 < remaining.minutes != task.modes[0].minutes

    def _reporting(self, task: TaskRows) -> Row:
        return next(filter(self.reports.has_begun, task.rows), task.rows[0])

    def _time(self, row: Row, *columns: str) -> When | None:
        """That of the first of these columns to have one."""
        times = (row.value(column, self.notation.time) for column in columns)
        return next((when for when in times if when is not None), None)

    def _start(self, when: When) -> Any:
        return self._cells.moment(when)

    def _end(self, when: When) -> Any:
        return self._cells.moment(when, finishing=True)

    def _status(self, rows: Sequence[Row]) -> When:
        if self.now:
            with of_the_setting("now"):
                return self.notation.time(self.now.strip())

        def moments(rows: Iterable[Row], column: str, moment: Callable[[When], Any]) -> list[Any]:
            return [moment(when) for row in rows if (when := self._time(row, column)) is not None]

        done = [row for row in rows if self.reports.is_done(row)]
        unfinished = [row for row in rows if not self.reports.is_done(row)]
        if times := moments(rows, "actual start", self._start) + moments(
            done, "actual finish", self._end
        ):
            return self._assumed(max(times), "the latest actual date")
        if times := moments(unfinished, "start", self._start):
            return self._assumed(min(times), "the first unfinished task's start")
        if times := moments(done, "finish", self._end):
            return self._assumed(max(times), "the end of the finished work")
        return self._assumed(
            0, "the beginning, as the table has no dates. Finished work takes no time"
        )

    def _assumed(self, moment: Moment, reason: str) -> When:
        when: When = moment
        if isinstance(moment, datetime) and not minute_of(moment):
            when = moment.date()
            if "calendar" not in self.table.columns and (usual := self._cells.calendars.default):
                when = next_work(usual, moment).date()
        warn(
            f"without a status date, progress counts up to {self._cells.time(when)}, {reason}",
            place=self.table.sheet.place,
            way=Way.GIVE_A_STATUS_DATE,
        )
        return when

    def _done(self, task: Task, row: Row, now: When | None) -> TaskProgress:
        """The progress of a finished task, from its actual dates or else its planned ones.

        A finish that was only planned is brought forward to a given status date, if it is later.
        """
        minutes = task.modes[0].minutes or 0
        began = self._time(row, "actual start", "start")
        actual = self._time(row, "actual finish")
        is_planned_apart = row.cell("actual start") != "" and not self.table.is_stated
        ended = actual if is_planned_apart else self._time(row, "actual finish", "finish")
        if self.reports.is_dropped(row) or (began is None and ended is None):
            return TaskProgress(is_done=True, began=0, ended=0)
        if began is None:
            assert ended is not None
            began = self._cells.after_work(task, self._end(ended), -minutes) if minutes else ended
            began = max(0, began) if isinstance(began, int) else began
        if ended is None:
            ended = self._cells.after_work(task, self._start(began), minutes) if minutes else began
        if now is not None and actual is None and self._end(ended) > self._start(now):
            ended = self._cells.after_work(
                task, self._cells.after_work(task, self._start(now), -1), 1
            )
        if self._start(began) > self._end(ended):
            if actual is not None and row.cell("actual start") != "":
                row.fault(
                    "actual finish",
                    f"the task ends before it begins, at {row.cell('actual start')}",
                )
            elif row.cell("actual start") != "":
                ended = began
            else:
                began = ended
        return TaskProgress(is_done=True, began=began, ended=ended)

    def _under_way(self, task: Task, row: Row, now: When, *, is_given: bool) -> TaskProgress:
        minutes = task.modes[0].minutes or 0
        start = self._time(row, "actual start", "start")
        began = now if start is None else start
        remaining = self._remaining(task, row, began, now)
        worked = max(0, minutes - remaining)
        if row.cell("worked") != "":
            worked = self._length(task, row, "worked")

        resumes = now
        if not is_given and start is not None:
            resumes = max(
                now, self._cells.after_work(task, self._start(began), worked), key=self._start
            )
        if (stated := self._time(row, "resumes")) is not None:
            resumes = stated
            if self._cells.work_between(task, self._start(stated), self._start(now)) > 0:
                row.warn("resumes", "what remains goes on before the status date. Clear this cell")
        share = self.reports.share_done(row)
        percent = None if share is None else float(100 * share)
        is_as_planned = share is None and row.cell("remaining") == ""
        return TaskProgress(False, resumes, remaining, worked, began, None, percent, is_as_planned)

    def _length_parser(self, task: Task, column: str) -> Callable[[Cell], Duration]:
        return partial(
            self.notation.in_calendar(task.calendar).duration,
            unit=self.table.unit_of(column),
            is_elapsed=task.modes[0].is_elapsed,
        )

    def _length(self, task: Task, row: Row, column: str) -> int:
        return (row.value(column, self._length_parser(task, column)) or Duration(0)).minutes

    def _remaining(self, task: Task, row: Row, began: When, now: When) -> int:
        if row.cell("remaining") != "":
            return self._length(task, row, "remaining")
        if (share := self.reports.share_done(row)) is not None:
            return self._cells.remainder_at(task, float(100 * share))
        return self._cells.remainder_by(task, began, now)
