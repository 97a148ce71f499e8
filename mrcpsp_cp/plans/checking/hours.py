"""Working time by the clock. A time is a number of minutes, and with dates counts from year 1."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from functools import cache

from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import PlanResource, When
from mrcpsp_cp.problem import WorkCalendar
from mrcpsp_cp.problem.time.hours import MIDNIGHT, merged

Span = tuple[int, int]
FOR_EVER = date.max.toordinal() * MIDNIGHT


class Hours:
    """The time in which a calendar works, less some weekdays and some spans that are off."""

    def __init__(
        self, calendar: WorkCalendar | None, weekdays: frozenset[int], off: Sequence[Span]
    ) -> None:
        self._calendar = calendar
        self._weekdays = weekdays
        self._off = merged(off)
        self._on_day = cache(self._spans_of_day)

    def _spans_of_day(self, ordinal: int) -> list[Span]:
        assert self._calendar
        day = date.fromordinal(ordinal)
        hours = self._calendar.hours_on(day) if day.weekday() in self._weekdays else ()
        midnight = ordinal * MIDNIGHT
        return [span for a, b in hours for span in self._less_time_off(midnight + a, midnight + b)]

    def _less_time_off(self, start: int, end: int) -> Iterator[Span]:
        for off, on in self._off[bisect_right(self._off, start, key=lambda span: span[1]) :]:
            if off >= end:
                break
            yield from [(start, off)] * (start < off)
            start = on
        yield from [(start, end)] * (start < end)

    def spans(self, start: int, end: int) -> Iterator[Span]:
        if self._calendar is None:
            yield from self._less_time_off(start, end)
            return
        for ordinal in range(start // MIDNIGHT, -(-end // MIDNIGHT)):
            for first, last in self._on_day(ordinal):
                if first < end and last > start:
                    yield max(first, start), min(last, end)

    def between(self, start: int, end: int) -> int:
        """The minutes worked, which are negative if the end is the earlier."""
        if end < start:
            return -self.between(end, start)
        return sum(last - first for first, last in self.spans(start, end))

    def after(self, start: int, minutes: int, by: int) -> int:
        """When so much work from a time is over, or else the time `by` which it must be."""
        for first, last in self.spans(start, by) if minutes else [(start, start)]:
            if last - first >= minutes:
                return first + minutes
            minutes -= last - first
        return by


class Clock:
    """A plan's times and working hours."""

    def __init__(self, plan: PlanContents) -> None:
        self._cells = Cells(plan)
        self._resources = {resource.key: resource for resource in plan.resources}
        self.at = cache(self._at)
        self.hours = cache(self._hours)

    def _at(self, when: When, finishing: bool = False) -> int:
        moment = self._cells.moment(when, finishing=finishing)
        if isinstance(moment, datetime):
            return moment.toordinal() * MIDNIGHT + 60 * moment.hour + moment.minute
        return moment

    def span(self, start: When, end: When | None) -> Span:
        return self.at(start) if start else 0, FOR_EVER if end is None else self.at(end, True)

    def _hours(self, calendar: WorkCalendar | None, keys: frozenset[int] = frozenset()) -> Hours:
        """When a calendar works, and none of these resources is off."""
        resources: list[PlanResource] = [self._resources[key] for key in keys]
        weeks = (each.workdays for each in resources if each.workdays is not None)
        off = [self.span(*span) for each in resources for span in each.breaks]
        return Hours(calendar, frozenset(range(7)).intersection(*weeks), off)
