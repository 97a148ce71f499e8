"""The periods in which some resources are all on, for times of any size and without the solver."""

import math
from bisect import bisect_right
from datetime import timedelta
from functools import cache, lru_cache
from itertools import accumulate

FOR_EVER = 2**40


@lru_cache(1000)
def working_weekdays(calendar):
    """The weekday of each working day: those up to the last holiday, and the week that repeats."""
    last_holiday = max([calendar.start, *calendar.holidays])
    days = [calendar.start + timedelta(n) for n in range((last_holiday - calendar.start).days + 8)]
    worked = [day for day in days if day.weekday() in calendar.weekdays]
    opening = [day for day in worked if day <= last_holiday and day not in calendar.holidays]
    week = [day for day in worked if day > last_holiday]
    return [day.weekday() for day in opening], [day.weekday() for day in week]


def weekday_of(calendar, period):
    opening, week = working_weekdays(calendar)
    day = period // calendar.periods_per_day
    return opening[day] if day < len(opening) else week[(day - len(opening)) % len(week)]


class WorkingPeriods:
    def __init__(self, resources, calendar):
        weeks = [resource.workdays for resource in resources if resource.workdays is not None]
        self._calendar = calendar if weeks else None
        if weeks:
            workdays = set(range(7)).intersection(*weeks)
            self._opening, self._week = (
                list(accumulate((day in workdays for day in days), initial=0))
                for days in working_weekdays(calendar)
            )
        self._breaks = _merged(span for resource in resources for span in resource.breaks)
        self._nth = cache(self._nth)

    def first_span(self, duration, start, finish):
        """The first start and finish that are no sooner than these, or None."""
        number = self._before(start)
        if finish > start:
            number = max(number, self._before(finish - 1) - duration + 1)
        last = self._nth(number + duration - 1)
        return None if last is None else (self._nth(number), last + 1)

    def _nth(self, number):
        """The time of the working period that has so many before it."""
        time = bisect_right(range(FOR_EVER), number, key=self._before)
        return None if time == FOR_EVER else time - 1

    def _before(self, time):
        lost = sum(
            self._on_workdays(min(end, time)) - self._on_workdays(start)
            for start, end in self._breaks
            if start < time
        )
        return self._on_workdays(time) - lost

    def _on_workdays(self, time):
        if self._calendar is None:
            return time
        daily = self._calendar.periods_per_day
        days, rest = divmod(time, daily)
        return self._workdays(days) * (daily - rest) + self._workdays(days + 1) * rest

    def _workdays(self, days):
        if days < len(self._opening):
            return self._opening[days]
        weeks, rest = divmod(days - len(self._opening) + 1, len(self._week) - 1)
        return self._opening[-1] + weeks * self._week[-1] + self._week[rest]


def _merged(breaks):
    merged = []
    for start, end in sorted((start, math.inf if end is None else end) for start, end in breaks):
        if merged and start <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], end)
        else:
            merged.append([start, end])
    return merged


@lru_cache(1000)
def working_periods(resources, calendar):
    return WorkingPeriods(resources, calendar)
