"""A plan's one axis of working minutes, and where its dates, durations and lags lie on it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cache
from itertools import zip_longest

from mrcpsp_cp.plans.clock import instant, next_work
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.course import Course
from mrcpsp_cp.plans.parts import DateLimit, PlanLink, Task, TaskMode, When
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.axis import axis_of, hours_in_use, with_every_day, with_time_for
from mrcpsp_cp.plans.timeline.calendars import Calendars, mode_minutes
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar, InputError, Mode, Resource, WorkCalendar
from mrcpsp_cp.problem.time.hours import MIDNIGHT
from mrcpsp_cp.problem.time.work_calendar import ELAPSED
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import Length
from mrcpsp_cp.problem.ways_out import Way


class Timeline:
    """Places a plan's dates, durations and lags on one axis of working minutes.

    `units` hold the axis. `in_use` counts the tasks and lags of each calendar.

    Whole elapsed days need no nights on the axis: each is one of its days, of which it then has
    seven in a week. That is exact, and keeps the periods long.
    """

    def __init__(self, plan: PlanContents, courses: Mapping[int, Course], losses: Losses) -> None:
        self._calendars = Calendars(plan, losses)
        self._given = plan.units.calendar
        self.units = plan.units
        self.in_use: Counter[WorkCalendar] = Counter()
        elapsed = self._count_calendars(plan, courses)
        self._has_nights = any(minutes is None or minutes % MIDNIGHT for minutes in elapsed)
        if self._calendars.default is None and self.in_use.keys() | elapsed:
            raise InputError("it has calendars or elapsed times, so it needs a first day")
        self._first_day = _first_day(plan) if self._calendars.default else None
        idle_pins = list(self._pins_outside_working_time(plan))
        if plan.calendar or elapsed or idle_pins or self.in_use.keys() - {self._calendars.default}:
            axis = self._axis(plan, has_elapsed=bool(elapsed))
            for pin in idle_pins:
                axis = with_time_for(axis, pin)
            self.units = Units(axis, axis.minutes_per_day)
        days = self.units.calendar
        self._clock = days.in_minutes(days.start) if days else None
        self.usual = self._calendars.default
        self.on_axis = cache(self._on_axis)
        self.beginning = cache(self._beginning)
        self.ending = cache(self._ending)

    def _count_calendars(
        self, plan: PlanContents, courses: Mapping[int, Course]
    ) -> set[int | None]:
        """Count each calendar's uses, and return the elapsed lengths. Finished work needs none.

        None stands for elapsed time that a time of day, or a maximal lag, could cut short.
        """
        uses = []
        for task in [task for task in plan.work if not task.is_done] or plan.work:
            is_strict = not plan.terms_of(task).is_lenient
            times = [task.target, *(when for _, when in task.limits)]
            is_by_the_clock = is_strict and any(isinstance(when, datetime) for when in times)
            lefts = courses[task.key].remainders if task.key in courses else ()
            for mode, left in zip_longest(task.modes, lefts):
                minutes = mode.minutes if left is None else left
                uses.append(
                    (self._calendars.of_mode(task, mode), None if is_by_the_clock else minutes)
                )
        for link in plan.links:
            if link.lag or link.max_lag is not None:
                uses.append(
                    (self._calendars.of_lag(link), link.lag if link.max_lag is None else None)
                )
        if plan.goal.period_cost:
            uses.append((self._calendars.default, 0))
        self.in_use.update(calendar for calendar, _ in uses if calendar and calendar is not ELAPSED)
        return {minutes for calendar, minutes in uses if calendar is ELAPSED}

    def _pins_outside_working_time(self, plan: PlanContents) -> Iterator[date]:
        """The axis must have these times too, or no instance could say that they conflict."""
        first = self._first_day
        for task in plan.work if first else ():
            pins = (when for limit, when in task.limits if limit is DateLimit.START_AT)
            if task.progress or plan.terms_of(task).is_lenient:
                continue
            for pin in (pin for pin in pins if isinstance(pin, date)):
                starts = (
                    next_work(calendar, instant(pin))
                    for mode in task.modes
                    if (
                        calendar := self._calendars.of_mode(task, mode)
                        if mode.minutes != 0
                        else ELAPSED
                    )
                )
                is_kept = any(pin in (start, start.date()) for start in starts)
                if not is_kept or (first and instant(pin).date() < first):
                    yield pin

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
    def first_minute(self) -> int:
        """That of the plan's first day."""
        return self.beginning(self._first_day) if self._first_day else 0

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

    def minutes(self, task: Task, mode: TaskMode) -> int:
        return mode_minutes(task, mode, self._calendars)

    def length(self, mode: Mode, resources: Sequence[Resource]) -> Length:
        """That of a mode whose times are in minutes, as are those of the resources."""
        needed = [resources[k] for k, amount in mode.peaks.items() if amount and mode.duration]
        return Length(mode.duration, working_time(self._clock, mode.calendar, needed))

    def lags(self, link: PlanLink) -> tuple[int, int | None, WorkCalendar | None]:
        """A link's least and greatest lag in minutes of the axis, and the calendar they count."""
        lag = self.in_axis_minutes(link.lag, is_elapsed=link.is_elapsed)
        if link.max_lag is None:
            return lag, None, self.on_axis(self._calendars.of_lag(link)) if lag else None
        most = self.in_axis_minutes(link.max_lag, is_elapsed=link.is_elapsed)
        return lag, most, self.on_axis(self._calendars.of_lag(link))

    def in_axis_minutes(self, minutes: int, *, is_elapsed: bool) -> int:
        if is_elapsed and minutes and not self._has_nights:
            return minutes * self.clock.minutes_per_day // MIDNIGHT
        return minutes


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
