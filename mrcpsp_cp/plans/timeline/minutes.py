"""A plan's one axis of working minutes, and where its dates, durations and lags lie on it."""

from collections import Counter
from dataclasses import replace
from datetime import date
from functools import cache

from mrcpsp_cp.plans.clock import instant, later
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import PlanLink, Task, TaskMode, When
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.axis import axis_of, hours_in_use, with_every_day
from mrcpsp_cp.plans.timeline.calendars import Calendars, mode_minutes
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.time.hours import MIDNIGHT
from mrcpsp_cp.problem.time.work_calendar import ELAPSED
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.ways_out import Way


class Timeline:
    """Places a plan's dates, durations and lags on one axis of working minutes.

    `units` hold the axis. `in_use` counts the tasks and lags of each calendar.

    Whole elapsed days need no nights on the axis: each is one of its days, of which it then has
    seven in a week. That is exact, and keeps the periods long.
    """

    def __init__(self, plan: PlanContents, losses: Losses) -> None:
        self._calendars = Calendars(plan, losses)
        self._given = plan.units.calendar
        self.units = plan.units
        self.in_use: Counter[WorkCalendar] = Counter()
        elapsed = self._count_calendars(plan)
        self._has_nights = any(minutes is None or minutes % MIDNIGHT for minutes in elapsed)
        if self._calendars.default is None and self.in_use.keys() | elapsed:
            raise InputError("it has calendars or elapsed times, so it needs a first day")
        if plan.calendar or elapsed or self.in_use.keys() - {self._calendars.default}:
            axis = self._axis(plan, has_elapsed=bool(elapsed))
            self.units = Units(axis, axis.minutes_per_day)
        days = self.units.calendar
        self._clock = days.in_minutes(days.start) if days else None
        self.on_axis = cache(self._on_axis)
        self.beginning = cache(self._beginning)
        self.ending = cache(self._ending)

    def _count_calendars(self, plan: PlanContents) -> set[int | None]:
        """Count each calendar's uses, and return the elapsed lengths. Finished work needs none."""
        unfinished = [task for task in plan.work if not task.is_done] or plan.work
        uses = [
            (self._calendars.of_mode(task, mode), mode.minutes)
            for task in unfinished
            for mode in task.modes
        ]
        for link in plan.links:
            lags = [link.lag] if link.lag else []
            lags += [] if link.max_lag is None else [link.max_lag]
            uses += [(self._calendars.of_lag(link), lag) for lag in lags]
        self.in_use.update(calendar for calendar, _ in uses if calendar and calendar is not ELAPSED)
        return {minutes for calendar, minutes in uses if calendar is ELAPSED}

    def _axis(self, plan: PlanContents, *, has_elapsed: bool) -> Calendar:
        calendars = list(self.in_use or filter(None, [self._calendars.default]))
        if self._has_nights:
            calendars.append(ELAPSED)
        axis = axis_of(calendars, _first_day(plan))
        return with_every_day(axis) if has_elapsed else axis

    @property
    def clock(self) -> Calendar:
        """The axis, with a period for each minute."""
        if self._clock is None:
            raise InputError("it has dates, so it needs a first day")
        return self._clock

    @property
    def edges(self) -> set[int]:
        """The minutes of the axis's day at which any calendar stops or resumes."""
        hours = hours_in_use(self.in_use, self._clock.start) if self._clock else ()
        return {minute for each in hours for minute in self.clock.edges(each)}

    def _beginning(self, when: When) -> int:
        """The working minutes before a time, or before a day begins."""
        when = self._dated(when, finishing=False)
        return when if isinstance(when, int) else self.clock.boundary_before(when)

    def _ending(self, when: When) -> int:
        """The working minutes before a time, or up to the end of a day."""
        when = self._dated(when, finishing=True)
        return when if isinstance(when, int) else self.clock.boundary_after(when)

    def _dated(self, when: When, *, finishing: bool) -> When:
        """Turn a number of the plan's working minutes into a clock time, if the axis is another.

        The axis may have more working time than the plan's own calendar.
        """
        given = self._given
        if not (isinstance(when, int) and when and given) or given is self.units.calendar:
            return when
        return given.in_minutes(given.start).clock_time(when, finishing=finishing)

    def span(self, start: When, end: When | None) -> tuple[int, int | None]:
        return self.beginning(start), None if end is None else self.ending(end)

    def calendar_of(self, task: Task, mode: TaskMode) -> WorkCalendar | None:
        return self._calendars.of_mode(task, mode)

    def _on_axis(self, calendar: WorkCalendar | None, *, keep: bool = False) -> WorkCalendar | None:
        """A calendar without its past exceptions, or None if it is unused or elapsed.

        One that works every period is None too, unless it is to be kept.
        """
        if calendar is None or calendar is ELAPSED or calendar not in self.in_use:
            return None
        to_come = tuple(pair for pair in calendar.exceptions if pair[0] >= self.clock.start)
        calendar = replace(calendar, exceptions=to_come)
        return calendar if keep or working_time(self.clock, calendar) else None

    def duration(self, task: Task, mode: TaskMode) -> int:
        return self._in_axis_minutes(
            mode_minutes(task, mode, self._calendars), is_elapsed=mode.is_elapsed
        )

    def lags(self, link: PlanLink) -> tuple[int, int | None, WorkCalendar | None]:
        """A link's least and greatest lag in minutes of the axis, and the calendar they count."""
        lag = self._in_axis_minutes(link.lag, is_elapsed=link.is_elapsed)
        if link.max_lag is None:
            return lag, None, self.on_axis(self._calendars.of_lag(link)) if lag else None
        most = self._in_axis_minutes(link.max_lag, is_elapsed=link.is_elapsed)
        return lag, most, self.on_axis(self._calendars.of_lag(link))

    def _in_axis_minutes(self, minutes: int, *, is_elapsed: bool) -> int:
        if is_elapsed and minutes and not self._has_nights:
            return minutes * self.clock.minutes_per_day // MIDNIGHT
        return minutes

    def other_end(self, task: Task, time: When, *, is_finish: bool) -> int:
        """The start of a task that finishes at a time, or the finish of one that starts then."""
        minutes = mode_minutes(task, task.modes[0], self._calendars)
        return self.after_work(task, time, -minutes if is_finish else minutes)

    def after_work(self, task: Task, time: When, minutes: int) -> int:
        """When so much of a task's work from a time ends, or with negative minutes begins."""
        calendar = self.calendar_of(task, task.modes[0])
        is_backward = minutes < 0
        if calendar is None:
            return self.beginning(time) + minutes
        if isinstance(time, int):
            time = self.clock.clock_time(self.beginning(time), finishing=is_backward)
        return self.beginning(later(calendar, instant(time, finishing=is_backward), minutes))


def _first_day(plan: PlanContents) -> date:
    """The day on which the axis begins. Started or fixed work may lie before the plan's start."""
    if plan.calendar is None and plan.units.calendar:
        return plan.units.calendar.start
    starts = [task.start for task in plan.work if task.progress or task.is_fixed or not plan.start]
    began = (task.progress.began for task in plan.work if task.progress)
    starts += [instant(when) for when in began if isinstance(when, date)]
    first = min(filter(None, [plan.start, *starts]), default=None)
    if first is None:
        raise InputError("it has a calendar, so it needs a first day", way=Way.GIVE_A_FIRST_DAY)
    return first.date()
