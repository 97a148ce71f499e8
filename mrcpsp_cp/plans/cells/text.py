"""A plan's lengths, times, links and needs as the text of a cell, and back, as in a table."""

import math
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from typing import Any

from mrcpsp_cp.plans.cells.links import quoted
from mrcpsp_cp.plans.cells.notation import Duration, Notation
from mrcpsp_cp.plans.cells.units import ELAPSED_MINUTES
from mrcpsp_cp.plans.clock import instant, later, minutes_between
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import UNLIMITED, Assignment, Moment, PlanLink, Task, TaskMode, When
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.calendars import Calendars, mode_minutes
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar, InputError, LinkType, WorkCalendar
from mrcpsp_cp.problem.time.hours import MIDNIGHT
from mrcpsp_cp.problem.ways_out import Way

_YEARS = range(1900, 3000)  # any other is a slip of the keyboard


class Cells:
    """Writes and reads the text of a plan's cells. A task's lengths count its calendar's days."""

    def __init__(self, plan: PlanContents) -> None:
        self._plan = plan
        self._names = {resource.key: resource.name for resource in plan.resources}
        self._ids = {task.key: task.id for task in plan.tasks}
        self.calendars = Calendars(plan, Losses())
        self.notation = _notation(plan)
        self._in_calendar = cache(self.notation.in_calendar)
        self.length = cache(self._length)

    @property
    def is_dated(self) -> bool:
        return self.notation.calendar is not None

    def notation_of(self, calendar: WorkCalendar | None) -> Notation:
        return self._in_calendar(calendar or self._plan.calendar)

    def minutes(self, task: Task, mode: TaskMode) -> int:
        return mode_minutes(task, mode, self.calendars)

    def moment(self, when: When, *, finishing: bool = False) -> Moment:
        """A day or a time as an exact moment. A day begins and ends at midnight."""
        if isinstance(when, date):
            return instant(when, finishing=finishing)
        days = self.notation_of(None).calendar
        return days.in_minutes(days.start).clock_time(when, finishing=finishing) if days else when

    def work_between(self, task: Task, start: Moment, end: Moment, m: int = 0) -> int:
        """The minutes that a task works between two moments, negative if the end is the earlier."""
        calendar = self.calendars.of_mode(task, task.modes[m])
        if isinstance(start, int) and isinstance(end, int):
            return end - start
        if not (calendar and isinstance(start, datetime) and isinstance(end, datetime)):
            raise InputError(f"{task.label} has no dates yet")
        return minutes_between(calendar, start, end) - minutes_between(calendar, end, start)

    def after(self, calendar: WorkCalendar | None, start: Moment, minutes: int) -> Moment:
        """When so many minutes of a calendar from a moment are over."""
        if isinstance(start, int):
            return start + minutes
        assert calendar
        return later(calendar, start, minutes)

    def after_work(self, task: Task, start: Moment, minutes: int, m: int = 0) -> Moment:
        return self.after(self.calendars.of_mode(task, task.modes[m]), start, minutes)

    def remainder_at(self, task: Task, percent: float, minutes: int | None = None) -> int:
        """The minutes left of a task that is partly done, if it takes so many in all.

        It is rounded up to the unit that the task is given in, or else to hours. What the
        percentage itself has rounded does not count, so 33% of six days leaves four.
        """
        minutes = self.minutes(task, task.modes[0]) if minutes is None else minutes
        units = self.notation_of(task.calendar).units
        step = min(
            self._day_of(task),
            MIDNIGHT if task.modes[0].is_elapsed else units.minutes[units.default],
        )
        step = math.gcd(minutes, 60) if minutes % step else step
        exact = minutes * (100 - percent) / 100 / step
        is_whole = abs(exact - round(exact)) * step <= minutes / 200
        return max(1, round(exact) if is_whole else math.ceil(exact)) * step

    def remainder_by(self, task: Task, began: When, now: When, minutes: int | None = None) -> int:
        """The minutes left of a task that has gone as planned. If it is overdue, up to a day is."""
        minutes = self.minutes(task, task.modes[0]) if minutes is None else minutes
        left = minutes - max(0, self.work_between(task, self.moment(began), self.moment(now)))
        return left if left > 0 else math.gcd(minutes, self._day_of(task))

    def _day_of(self, task: Task) -> int:
        return MIDNIGHT if task.modes[0].is_elapsed else self.notation_of(task.calendar).units.day

    # To text

    def _length(self, minutes: int, calendar: WorkCalendar | None, *, is_elapsed: bool) -> str:
        """Minutes as text, in the first of the default unit, days and hours to fit two decimals.

        If none does, they stay minutes.
        """
        units = self.notation_of(calendar).units
        sizes = ELAPSED_MINUTES if is_elapsed else units.minutes
        names = (units.default, "day", "hour", "minute")
        unit = next(name for name in names if name in sizes and not 100 * minutes % sizes[name])
        number = Decimal(minutes) / sizes[unit]
        return f"{amount(number)} {'e' * is_elapsed}{unit}{'s' * (number != 1)}"

    def duration(self, task: Task, mode: TaskMode) -> str:
        if mode.minutes is None:
            return "by its dates"
        return self.length(mode.minutes, task.calendar, is_elapsed=mode.is_elapsed)

    def time(self, when: When | None, *, finishing: bool = False) -> str:
        if when is None:
            return ""
        if isinstance(when, datetime):
            return when.isoformat(" ", "minutes")
        if isinstance(when, date):
            return when.isoformat()
        units = self._plan.units
        if units.calendar is None:
            return f"{when / units.minutes[units.default]:.10g}"
        moment = units.calendar.in_minutes(units.calendar.start).clock_time(
            when, finishing=finishing
        )
        return self.time(moment if when % units.day else moment.date())

    def time_cell(self, when: When | None, *, finishing: bool = False) -> object:
        """A time as a workbook holds it: a date, a time of day, or a length from the start."""
        if isinstance(when, int) and (days := self.notation_of(None).calendar):
            moment: Any = self.moment(when, finishing=finishing)
            is_a_whole_day = not when % days.minutes_per_day and (when or not finishing)
            return moment.date() if is_a_whole_day else moment
        if isinstance(when, int):
            return self.length_cell(when, None)
        if isinstance(when, datetime) and when.time() == time():
            return when.date() - timedelta(days=finishing)
        return when or ""

    def length_cell(
        self, minutes: float, calendar: WorkCalendar | None, *, is_elapsed: bool = False
    ) -> object:
        """A bare number if it is in the plan's own unit, and otherwise text."""
        text = self.length(round(minutes), calendar, is_elapsed=is_elapsed)
        number, unit = text.split()
        return Decimal(number) if unit.rstrip("s") == self.notation.units.default else text

    def link(self, link: PlanLink, successor: Task) -> str:
        terms = self.terms(link, successor)
        return self._ids[link.predecessor] + ("" if terms == LinkType.FS else f" {terms}")

    def terms(self, link: PlanLink, successor: Task) -> str:
        def lag(minutes: int) -> str:
            calendar = link.calendar or successor.calendar
            length = self.length(abs(minutes), calendar, is_elapsed=link.is_elapsed)
            return f"{'-' if minutes < 0 else '+'}{length}"

        least = lag(link.lag) if link.lag else ""
        most = "" if link.max_lag is None else f"..{lag(link.max_lag).lstrip('+')}"
        return f"{link.type}{least}{most}"

    def needs(self, mode: TaskMode) -> Iterator[tuple[int | str, str]]:
        """The text of each need of a mode, after its resource's key or its skill."""
        for key, units in mode.needs().items():
            own = [each for each in mode.assignments if each.resource == key]
            if any(each.part for each in own):
                yield key, ", ".join(self.part(None, each) for each in own)
            else:
                yield key, _need(self._names[key], units)
        for skill, count in mode.skills.items():
            yield skill, _need(skill, Decimal(count))

    def part(self, calendar: WorkCalendar | None, assignment: Assignment) -> str:
        """Such as "Painter: 2 @ 3 days..5 days"."""
        ends = (self.length(t, calendar, is_elapsed=False) for t in assignment.part or ())
        need = _need(quoted(self._names[assignment.resource]), assignment.units)
        return f"{need} @ {'..'.join(ends)}" if assignment.part else need

    def all_needs(self, mode: TaskMode) -> str:
        return ", ".join(dict.fromkeys(text for _, text in self.needs(mode)))

    # From text

    def read_length(self, text: str, calendar: WorkCalendar | None) -> Duration:
        if not text:
            raise InputError("give a length of time, such as 3 days or 4h")
        return self.notation_of(calendar).duration(text)

    def read_time(self, text: str) -> When:
        """Read a date, with or without a time of day, or a number in a plan without dates."""
        notation = self.notation
        day = notation.day(text)
        if day is None and self.is_dated:
            raise InputError(f'"{text}" is not a date. Write it as 2027-03-01')
        if day is None:
            return notation.minutes(text)
        if not self.is_dated:
            raise InputError(
                f"{text} is a date, so the plan needs a first day", way=Way.GIVE_A_FIRST_DAY
            )
        if day.year not in _YEARS:
            raise InputError(f"{text} is not between the years {_YEARS[0]} and {_YEARS[-1]}")
        return (":" in text and notation.moment(text)) or day


def _notation(plan: PlanContents) -> Notation:
    notation = Notation(["0.5"], None)  # as the cells are shown: a point before decimals
    notation.units = Units(Calendar(plan.start or date.min)) if plan.calendar else plan.units
    return notation


def notation_in(plan: PlanContents, calendar: WorkCalendar | None = None) -> Notation:
    """How the plan's lengths are typed, for a task with this calendar."""
    return _notation(plan).in_calendar(calendar or plan.calendar)


def amount(number: Decimal) -> str:
    return "unlimited" if number == UNLIMITED else f"{number.normalize():f}"


def percent_done(task: Task) -> float | None:
    """How much of a task is done, from 0 to 100. None if it has started and that is unknown."""
    progress = task.progress
    if progress is None:
        return 0
    if progress.is_done:
        return 100
    whole = progress.worked_minutes + progress.remaining_minutes
    if progress.percent or not whole:
        return progress.percent
    return 100 * progress.worked_minutes / whole


def progress_text(task: Task) -> str:
    if task.progress is None:
        return ""
    percent = percent_done(task)
    return "started" if percent is None else f"{percent:.0f}%"


def _need(name: str, units: Decimal) -> str:
    return name if units == 1 else f"{name}: {amount(units)}"


def without_item(text: str, item: str) -> str | None:
    """A list less one of its items, which may itself hold commas. None if it is not there."""
    rest, count = re.subn(rf"(^|[,;])\s*{re.escape(item)}\s*(?=[,;]|$)", "", text, count=1)
    return rest.strip(",; ") if count else None
