"""Reads each task's progress, and the status date up to which it is reported."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property, partial

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.plans.cells.links import is_nothing
from mrcpsp_cp.plans.cells.notation import Duration, Notation, Time
from mrcpsp_cp.plans.cells.spelling import YES, bare, key
from mrcpsp_cp.plans.cells.text import remainder_at
from mrcpsp_cp.plans.parts import Task, TaskProgress, When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses, warn
from mrcpsp_cp.plans.settings import with_shared_status
from mrcpsp_cp.problem.errors import of_the_setting
from mrcpsp_cp.problem.time.hours import MIDNIGHT
from mrcpsp_cp.problem.ways_out import Way

_DONE = "done complete completed finished closed resolved delivered tkcomplete"
_DROPPED = "cancelled canceled wontdo dropped"
_UNDER_WAY = "inprogress started underway ongoing doing wip running inreview inprocess tkactive"
_WAITING = "notstarted todo open new planned pending backlog futuretask scheduled tknotstart"
_NO_STATUS = Time(0, 0)
_PERCENTAGE = re.compile(r"(\d{1,3}(?:[.,]\d+)?)\s*(%?)")


class Reports:
    """What the rows say of their progress. A column that says something else is left unread."""

    def __init__(self, table: Table) -> None:
        self._table = table
        for meaning in ("status", "progress"):
            if meaning in table.columns and not self._is_readable(meaning):
                self._pass_over(meaning)
        numbers = [_percentage(text) for text in table.texts("progress") if "%" not in text]
        # A workbook holds 50% as 0.5.
        self._whole = 1 if max(filter(None, numbers), default=0) <= 1 else 100

    def _is_readable(self, meaning: str) -> bool:
        texts = [text for text in self._table.texts(meaning) if not is_nothing(text)]
        known = [_is_a_report(text, meaning) for text in texts]
        return all(known) if meaning == "progress" else any(known)

    def _pass_over(self, meaning: str) -> None:
        """A column that has percentages is about progress, so its other cells are faults."""
        table = self._table
        if meaning == "progress" and (
            table.is_stated or any("%" in t for t in table.texts(meaning))
        ):
            for row in table.rows:
                if not (is_nothing(text := row.text(meaning)) or _is_a_report(text, meaning)):
                    row.fault(meaning, f'"{text}" is not from 0% to 100%')
        del table.columns[meaning]

    def share_done(self, row: Row) -> Decimal | None:
        for text in (row.text("progress"), row.text("status")):
            if (number := _percentage(text)) is not None:
                return min(number / (100 if "%" in text else self._whole), Decimal(1))
        return None

    def is_in_state(self, row: Row, states: str) -> bool:
        return any(bare(row.text(column)) in states.split() for column in ("status", "progress"))

    def is_done(self, row: Row) -> bool:
        is_ticked = key(row.text("progress")) in YES - {"1"}
        says_so = self.is_in_state(row, f"{_DONE} {_DROPPED}") or self.share_done(row) == 1
        return is_ticked or says_so or row.cell("actual finish") != ""

    def has_begun(self, row: Row) -> bool:
        says_so = self.is_in_state(row, _UNDER_WAY) or bool(self.share_done(row))
        return says_so or row.cell("actual start") != "" or self.is_done(row)

    def has_a_remainder(self, row: Row) -> bool:
        return row.cell("remaining") != "" and self.has_begun(row) and not self.is_done(row)

    @cached_property
    def has_any(self) -> bool:
        columns = {"status", "progress", "actual start", "actual finish"} & {*self._table.columns}
        return bool(columns) and any(map(self.has_begun, self._table.rows))


def _is_a_report(text: str, meaning: str) -> bool:
    if bare(text) in f"{_DONE} {_DROPPED} {_UNDER_WAY} {_WAITING}".split():
        return True
    if meaning == "progress":
        return key(text) in (*YES, "n", "false") or _percentage(text) is not None
    return "%" in text and _percentage(text) is not None


def _percentage(text: str) -> Decimal | None:
    match = _PERCENTAGE.fullmatch(text)
    number = Decimal(match[1].replace(",", ".")) if match else None
    return number if number is not None and number <= 100 else None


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
        pairs = zip(plan.tasks, rows, strict=True)
        work = [(task, self._reporting(given)) for task, given in pairs if not task.is_group]
        plan.status_as_given = self.now or ""
        stated = stated and with_shared_status(stated)
        known = {task.key: self._stated_status(stated, task, row) for task, row in work}
        usual = _NO_STATUS
        if None in known.values():
            usual = self._status([row for _, row in work])
            plan.status_date = usual.when

        losses = Losses()
        for task, row in work:
            now = known[task.key] or usual
            is_given = bool(self.now) or (now is known[task.key] and now is not _NO_STATUS)
            if self.reports.is_done(row):
                task.progress = self._done(task, row, now, is_given=is_given)
            elif self.reports.has_begun(row) and task.modes[0].minutes:
                task.progress = self._under_way(task, row, now, is_given=is_given)
            elif row.text("status") and not self._says_waiting(row):
                losses.add(
                    "these are no words for progress, and mean not started", row.text("status")
                )
        losses.tell(self.table.sheet.place)

    def _stated_status(self, stated: Plan | None, task: Task, row: Row) -> Time | None:
        """A task's status date. None if the sheet has none for it, and one must be found."""
        terms = stated.terms_of(task) if stated else None
        if terms is None or (self.now and not terms.is_lenient):
            return None
        if (when := terms.status_date) is not None:
            return self.notation.first_time(f"{when} minutes" if isinstance(when, int) else when)
        needs_one = self.reports.has_begun(row) and row.cell("actual start") == ""
        return None if needs_one else _NO_STATUS

    def _says_waiting(self, row: Row) -> bool:
        is_known = self.reports.is_in_state(row, f"{_WAITING} {_UNDER_WAY}")
        return is_known or is_nothing(row.text("status")) or "%" in row.text("status")

    def _reporting(self, task: TaskRows) -> Row:
        return next(filter(self.reports.has_begun, task.rows), task.rows[0])

    def _start(self, row: Row, column: str) -> Time | None:
        return row.value(column, self.notation.first_time)

    def _finish(self, row: Row, column: str) -> Time | None:
        return row.value(column, self.notation.last_time)

    def _at(self, periods: int) -> Time:
        return Time(periods, periods * self.notation.units.period)

    def _status(self, rows: Sequence[Row]) -> Time:
        if self.now:
            with of_the_setting("now"):
                return self._given_status(self.now.strip())
        done = [row for row in rows if self.reports.is_done(row)]
        unfinished = [row for row in rows if not self.reports.is_done(row)]
        actual = [self._start(row, "actual start") for row in rows]
        actual += [self._finish(row, "actual finish") for row in done]

        if times := _periods(actual):
            return self._assumed(max(times), "the latest actual date")
        if times := _periods([self._start(row, "start") for row in unfinished]):
            return self._assumed(min(times), "the first unfinished task's start")
        if times := _periods([self._finish(row, "finish") for row in done]):
            return self._assumed(max(times), "the end of the finished work")
        return self._assumed(
            0, "the beginning, as the table has no dates. Finished work takes no time"
        )

    def _given_status(self, text: str) -> Time:
        """Parse a status date that was typed. A plain number counts periods, as in every option."""
        return self._at(int(text)) if text.isdecimal() else self.notation.first_time(text)

    def _assumed(self, periods: int, reason: str) -> Time:
        calendar = self.notation.calendar
        time = calendar.moment(periods) if calendar else f"period {periods}"
        warn(
            f"without a status date, progress counts up to {time}, {reason}",
            place=self.table.sheet.place,
            way=Way.GIVE_A_STATUS_DATE,
        )
        return self._at(periods)

    def _done(self, task: Task, row: Row, now: Time, *, is_given: bool) -> TaskProgress:
        """The progress of a finished task, from its actual dates or else its planned ones.

        A finish that was only planned is brought forward to a given status date, if it is later.
        """
        period = self.notation.units.period
        length = math.ceil((task.modes[0].minutes or 0) / period)
        began = self._start(row, "actual start") or self._start(row, "start")
        actual = self._finish(row, "actual finish")
        ended = actual or self._finish(row, "finish")
        if self.reports.is_in_state(row, _DROPPED) or not (began or ended):
            return TaskProgress(is_done=True, began=0, ended=0)

        if self.table.is_stated and began and actual and row.cell("actual start") != "":
            if began.periods > actual.periods + 1:  # each may have been rounded
                row.fault("actual finish", f"the task ends before it begins, at {began.when}")
            if length or not (type(began.when) is type(actual.when) is date):
                return TaskProgress(is_done=True, began=began.when, ended=actual.when)

        if began is None:
            began = self._at(max(0, (ended or now).periods - length))
        is_planned_apart = row.cell("actual start") != "" and not (actual or self.table.is_stated)
        if ended is None or is_planned_apart:
            ended = self._at(began.periods + length)
        if is_given and not actual and ended.periods > now.periods:
            ended = self._at(now.periods)
        if began.periods > ended.periods or not length:
            began = ended = min(began, ended, key=lambda time: time.periods)
            return TaskProgress(is_done=True, began=began.periods * period, ended=0)
        return TaskProgress(is_done=True, began=began.when, ended=ended.when)

    def _under_way(self, task: Task, row: Row, now: Time, *, is_given: bool) -> TaskProgress:
        period = self.notation.units.period
        minutes = task.modes[0].minutes or 0
        began = self._start(row, "actual start")
        if began is None:
            began = min(self._start(row, "start") or now, now, key=lambda time: time.periods)
        remaining = self._remaining(task, row, max(0, now.periods - began.periods) * period)
        length = partial(self._length, task, row)
        worked = max(0, minutes - remaining) if row.cell("worked") == "" else length("worked")

        resumes: When = now.when
        has_a_start = row.cell("actual start") != "" or row.cell("start") != ""
        if not is_given and has_a_start and not self._is_before_the_plan(began):
            resumes = max(now.periods, began.periods + worked // period) * period
        if stated := self._start(row, "resumes"):
            resumes = stated.when
            if stated.periods < now.periods:
                row.warn("resumes", "what remains goes on before the status date. Clear this cell")
        share = self.reports.share_done(row)
        percent = None if share is None else float(100 * share)
        is_as_planned = share is None and row.cell("remaining") == ""
        return TaskProgress(
            False, resumes, remaining, worked, began.when, None, percent, is_as_planned
        )

    def _length(self, task: Task, row: Row, column: str) -> int:
        parse = partial(
            self.notation.in_calendar(task.calendar).duration,
            unit=self.table.unit_of(column),
            is_elapsed=task.modes[0].is_elapsed,
        )
        return (row.value(column, parse) or Duration(0)).minutes

    def _is_before_the_plan(self, time: Time) -> bool:
        calendar = self.notation.calendar
        if calendar is None or not isinstance(time.when, date):
            return False
        return time.when.toordinal() < calendar.start.toordinal()

    def _remaining(self, task: Task, row: Row, gone_by: int) -> int:
        """The minutes left of a task under way, rounded up to whole periods.

        Unless its row states them, at least one period is left.
        """
        mode = task.modes[0]
        minutes = mode.minutes or 0
        step = math.gcd(MIDNIGHT, minutes) if mode.is_elapsed else self.notation.units.period
        if row.cell("remaining") != "":
            given = self._length(task, row, "remaining")
            return given if self.table.is_stated else math.ceil(given / step) * step
        share = self.reports.share_done(row)
        if self.table.is_stated and share is not None:
            day = self.notation.in_calendar(task.calendar).units.day
            return remainder_at(float(100 * share), minutes, day)
        left = minutes - gone_by if share is None else minutes * (1 - share)
        return min(minutes, max(1, math.ceil(left / step)) * step)


def _periods(times: Sequence[Time | None]) -> list[int]:
    return [time.periods for time in times if time]
