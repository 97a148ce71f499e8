"""A plan's one axis of working minutes. The days that a task or a resource lacks become breaks."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from mrcpsp_cp.plans.calendar import WorkCalendar, minutes_in
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import Task, TaskMode, When
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar, InputError


class TimeOff(NamedTuple):
    """As a resource has them, with the breaks in minutes."""

    breaks: tuple[tuple[int, int], ...] = ()
    workdays: tuple[int, ...] | None = None

    @property
    def is_empty(self) -> bool:
        return not self.breaks and self.workdays is None


class Timeline:
    """`units` hold the plan's days. `usual` is the calendar that most tasks have, if any."""

    def __init__(self, plan: PlanContents, losses: Losses) -> None:
        self._default = plan.calendar
        self._losses = losses
        self.usual: WorkCalendar | None = None
        self.units = plan.units
        if plan.calendar:
            in_use = Counter(task.calendar or plan.calendar for task in plan.work)
            ((self.usual, _),) = in_use.most_common(1)
            days = _common_days(plan, in_use, self.usual)
            self.units = Units(days, days.minutes_per_day)
        calendar = self.units.calendar
        self._clock = calendar.in_minutes(calendar.start) if calendar else None
        for task in plan.work:
            self.list_losses(self.calendar_of(task), task.label)

    @property
    def clock(self) -> Calendar:
        """The plan's days, with a period for each minute."""
        if self._clock is None:
            raise InputError("it has dates, so it needs a first day")
        return self._clock

    def beginning(self, when: When) -> int:
        """The working minutes before a time, or before a day begins."""
        return when if isinstance(when, int) else self.clock.boundary_before(when)

    def ending(self, when: When) -> int:
        """The working minutes before a time, or up to the end of a day."""
        return when if isinstance(when, int) else self.clock.boundary_after(when)

    def span(self, start: When, end: When | None) -> tuple[int, int | None]:
        return self.beginning(start), None if end is None else self.ending(end)

    def elapsed(self, since: datetime | None, minutes: int) -> int:
        """The working minutes in so many by the clock, from a time or from the plan's start."""
        since = since or self.clock.clock_time(0)
        return self.ending(since + timedelta(minutes=minutes)) - self.ending(since)

    def calendar_of(self, task: Task) -> WorkCalendar | None:
        return task.calendar or self._default

    def duration(self, task: Task, mode: TaskMode) -> int:
        """A day of the task's calendar counts as a day of the plan's, whatever its hours."""
        calendar = self.calendar_of(task)
        if mode.minutes is None:
            return self._between_dates(task)
        if calendar is None:
            return mode.minutes
        return max(0, round(mode.minutes * self.clock.minutes_per_day / minutes_in(calendar.hours)))

    def _between_dates(self, task: Task) -> int:
        if not (task.start and task.finish):
            return 0
        days = self.clock
        if calendar := self.calendar_of(task):
            weekdays = tuple(calendar.weekdays & set(days.weekdays)) or days.weekdays
            days = replace(days, weekdays=weekdays, holidays=(*days.holidays, *calendar.days_off))
        return max(0, days.boundary_after(task.finish) - days.boundary_before(task.start))

    def time_off(self, calendar: WorkCalendar | None) -> TimeOff:
        return _time_off(calendar, self.clock) if calendar else TimeOff()

    def list_losses(self, calendar: WorkCalendar | None, label: str) -> None:
        """List what the plan's days cannot express of a calendar."""
        if calendar is None:
            return
        days = self.clock
        owner = f'the calendar "{calendar.name}"' if calendar == self.usual else label
        if any(minutes_in(hours) not in (0, days.minutes_per_day) for hours in calendar.week):
            loss = f"days of other lengths are read as days of {days.minutes_per_day / 60:g} hours"
            self._losses.add(loss, owner)
        if any(day >= days.start for day in calendar.odd_days):
            loss = "single days with hours of their own are read as the week has them"
            self._losses.add(loss, owner)
        if calendar.weekdays - set(days.weekdays) or any(map(calendar.works_on, days.holidays)):
            self._losses.add("working days beyond those of the plan's calendar are not used", owner)


def _common_days(
    plan: PlanContents, in_use: Collection[WorkCalendar], usual: WorkCalendar
) -> Calendar:
    """The days on which any task works, or else those of the usual calendar."""
    first = _first_day(plan)
    weekdays = {day for calendar in in_use for day in calendar.weekdays}
    days_off = {day for calendar in in_use for day in calendar.days_off}
    holidays = {day for day in days_off if not any(calendar.works_on(day) for calendar in in_use)}
    days = _days(first, weekdays, holidays, usual)

    # Lags count the plan's days, so those can be more than a task's only where it has no lag.
    lagged = {link.successor for link in plan.links if link.lag}
    calendars = {task.calendar or plan.calendar for task in plan.work if task.key in lagged}
    if all(_time_off(calendar, days).is_empty for calendar in calendars if calendar):
        return days
    return _days(first, usual.weekdays, usual.days_off, usual)


def _first_day(plan: PlanContents) -> date:
    starts = [task.start for task in plan.work if task.progress or not plan.start]
    first = min(filter(None, [plan.start, *starts]), default=None)
    if first is None:
        raise InputError("it has no start date")
    return first.date()


def _days(
    first: date, weekdays: Collection[int], days_off: Collection[date], usual: WorkCalendar
) -> Calendar:
    holidays = sorted(day for day in days_off if day >= first and day.weekday() in weekdays)
    return Calendar(first, tuple(sorted(weekdays)), tuple(holidays), hours=usual.hours)


def _time_off(calendar: WorkCalendar, days: Calendar) -> TimeOff:
    """The periods of the plan's days that a calendar lacks."""
    breaks: list[tuple[int, int]] = []
    for day in sorted(calendar.days_off.difference(days.holidays)):
        start = days.boundary_before(day)
        end = days.boundary_after(day)
        if start < end:
            if breaks and breaks[-1][1] == start:
                start, _ = breaks.pop()
            breaks.append((start, end))
    works_every_day = calendar.weekdays >= set(days.weekdays)
    return TimeOff(tuple(breaks), None if works_every_day else tuple(sorted(calendar.weekdays)))
