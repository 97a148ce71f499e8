"""One calendar for a tool's several. The days that a task or a resource lacks become its breaks."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta

from mrcpsp_cp.formats.plans.model import Hours, ToolCalendar, ToolPlan, ToolTask
from mrcpsp_cp.problem import Calendar, Resource


def length(hours: Hours) -> int:
    return sum(end - start for start, end in hours)


class Calendars:
    """`minutes` is the plan's calendar, with a period for each minute."""

    def __init__(self, plan: ToolPlan, first: datetime) -> None:
        self._plan, self._first = plan, first.date()
        leaves = [task for task in plan.tasks if not task.is_group]
        counts = Counter(map(self.of, leaves))
        ((self.usual, _),) = counts.most_common(1)
        # Lags count the plan's days, so those can be more than a task's only where it has no lag.
        lagged = {link.successor for link in plan.links if link.minutes}
        weekdays = set().union(*(calendar.weekdays for calendar in counts))
        holidays = {
            day
            for c in counts
            for day in c.days_off
            if all(day in o.days_off or day.weekday() not in o.weekdays for o in counts)
        }
        self.minutes = self._calendar(weekdays, holidays)
        if any(self.time_off(self.of(task)) != ((), None) for task in leaves if task.key in lagged):
            self.minutes = self._calendar(self.usual.weekdays, set(self.usual.days_off))
        for task in leaves:
            self.compare(self.of(task), task.label)

    def _calendar(self, weekdays: set[int], holidays: set[date]) -> Calendar:
        kept = tuple(sorted(d for d in holidays if d >= self._first and d.weekday() in weekdays))
        hours = self.usual.hours
        return Calendar(self._first, tuple(sorted(weekdays)), kept, length(hours), hours)

    def of(self, task: ToolTask) -> ToolCalendar:
        return task.calendar or self._plan.calendar

    def compare(self, own: ToolCalendar, label: str) -> None:
        """List what the plan's calendar cannot express of one."""
        losses, day = self._plan.losses, self.minutes.minutes_per_day
        owner = f'the calendar "{own.name}"' if own == self.usual else label
        if any(length(hours) not in (0, day) for hours in own.week):
            losses.add(f"days of other lengths are read as days of {day / 60:g} hours", owner)
        if any(odd >= self._first for odd in own.odd_days):
            losses.add("single days with hours of their own are read as the week has them", owner)
        is_worked = (
            d.weekday() in own.weekdays and d not in own.days_off for d in self.minutes.holidays
        )
        if own.weekdays - set(self.minutes.weekdays) or any(is_worked):
            losses.add("working days beyond those of the plan's calendar are not used", owner)

    def time_off(
        self, own: ToolCalendar | None
    ) -> tuple[tuple[tuple[int, int | None], ...], tuple[int, ...] | None]:
        """A resource's `breaks` and `workdays`."""
        if own is None:
            return (), None
        plan, breaks = self.minutes, list[tuple[int, int]]()
        for day in sorted(own.days_off - {*plan.holidays}):
            if (
                day >= self._first
                and (span := (plan.boundary_before(day), plan.boundary_after(day)))[0] < span[1]
            ):
                is_next = breaks and breaks[-1][1] == span[0]
                breaks.append((breaks.pop()[0], span[1]) if is_next else span)
        return tuple(breaks), None if own.weekdays >= set(plan.weekdays) else tuple(
            sorted(own.weekdays)
        )

    def resource(self, own: ToolCalendar, name: str, capacity: int) -> Resource | None:
        """One that stands for a task's calendar, unless that is the plan's."""
        breaks, workdays = self.time_off(own)
        resource = Resource(name, capacity, breaks=breaks, workdays=workdays, is_calendar=True)
        return resource if resource.has_breaks else None

    def between(self, own: ToolCalendar, start: datetime, finish: datetime) -> int:
        """The working minutes of a calendar's days."""
        days = replace(
            self.minutes,
            weekdays=tuple(own.weekdays & {*self.minutes.weekdays}) or self.minutes.weekdays,
            holidays=(*self.minutes.holidays, *own.days_off),
        )
        return max(0, days.boundary_after(finish) - days.boundary_before(start))

    def elapsed(self, since: datetime, minutes: int) -> int:
        """The working minutes in so many by the clock."""
        return self.minutes.boundary_after(
            since + timedelta(minutes=minutes)
        ) - self.minutes.boundary_after(since)
