"""The checker's count of working periods. It goes by dates, unlike the search's."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from threading import Lock

from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.hours import Hours, minutes_before
from mrcpsp_cp.problem.time.time_off import TimeOff
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar

_EVERY_DAY = frozenset(range(7))
_REMEMBERED_TIMES = 20_000


def periods_worked(
    axis: Calendar | None,
    calendar: WorkCalendar | None,
    resources: Sequence[TimeOff],
    start: int,
    end: int,
) -> int:
    """How many periods between two times a calendar and some resources are all on."""
    if axis and not resources:
        tally = _tally(axis, calendar, _EVERY_DAY)
        return tally.before(end) - tally.before(start) if end > start else 0
    weeks = (resource.workdays for resource in resources if resource.workdays is not None)
    workdays = _EVERY_DAY.intersection(*weeks)
    breaks = [(a, end if b is None else b) for r in resources for a, b in r.breaks if a < end]
    worked = 0
    for off, on in sorted([*breaks, (end, end)]):
        if off > start and axis:
            tally = _tally(axis, calendar, workdays)
            worked += tally.before(off) - tally.before(start)
        elif off > start:
            worked += off - start
        start = max(start, on)
    return worked


def next_working_period(axis: Calendar | None, calendar: WorkCalendar, time: int) -> int:
    """The first period from a time on in which a calendar works."""

    def has_work(periods: int) -> bool:
        return periods_worked(axis, calendar, [], time, time + periods + 1) > 0

    reach = 1
    while not has_work(reach - 1):
        reach *= 2
    return time + bisect_left(range(reach), True, key=has_work)


class _Tally:
    """Counts working periods: day by day up to the last unusual date, then by whole weeks."""

    def __init__(
        self, axis: Calendar, calendar: WorkCalendar | None, workdays: frozenset[int]
    ) -> None:
        self._axis = axis
        self._calendar = calendar
        self._workdays = workdays
        unusual = [*axis.holidays, *axis.extra_days, *(calendar.by_date if calendar else ())]
        self._steady = axis.boundary_after(max([axis.start, *unusual])) // axis.periods_per_day
        self._days_in_a_week = len(set(axis.weekdays))
        self._hours: list[Hours] = []
        self._totals = [0]
        self._lock = Lock()
        self._last = axis.start.toordinal() - 1
        self.before = lru_cache(_REMEMBERED_TIMES)(self._before)

    def _before(self, time: int) -> int:
        """The working periods before a time."""
        days, rest = divmod(max(time, 0), self._axis.periods_per_day)
        weeks = max(0, days - self._steady) // self._days_in_a_week
        days -= weeks * self._days_in_a_week
        with self._lock:
            self._count_up_to(self._steady + self._days_in_a_week if weeks else days)
        worked = self._totals[days] + self._periods(self._hours[days], rest)
        if weeks:
            weekly = self._totals[self._steady + self._days_in_a_week] - self._totals[self._steady]
            worked += weeks * weekly
        return worked

    def _count_up_to(self, days: int) -> None:
        while len(self._hours) <= days:
            self._last += 1
            day = date.fromordinal(self._last)
            if self._axis.has_day(day):
                hours = self._calendar.hours_on(day) if self._calendar else self._axis.hours
                self._hours.append(hours if day.weekday() in self._workdays else ())
                whole_day = self._periods(self._hours[-1], self._axis.periods_per_day)
                self._totals.append(self._totals[-1] + whole_day)

    def _periods(self, hours: Hours, first: int) -> int:
        """How many of a day's `first` periods lie in these hours."""
        axis = self._axis

        def passed(minute: int) -> int:
            return min(first, minutes_before(axis.hours, minute) // axis.period)

        return sum(passed(end) - passed(start) for start, end in hours)


_tally = lru_cache(512)(_Tally)
