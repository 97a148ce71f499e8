"""The periods that a calendar and some resources work, at any size and without the solver."""

import math
from bisect import bisect_right
from datetime import timedelta
from functools import cache, lru_cache
from itertools import accumulate

FOR_EVER = 2**40


@lru_cache(1000)
def working_days(axis, calendar=None):
    """The date of each day of the axis: those up to the last unusual one, and a week after."""
    dates = [day for day, _ in calendar.exceptions] if calendar else []
    last = max([axis.start, *axis.holidays, *axis.extra_days, *dates])
    days = [axis.start + timedelta(n) for n in range((last - axis.start).days + 8)]
    regular = {day for day in days if day.weekday() in axis.weekdays and day not in axis.holidays}
    worked = [day for day in days if day in regular or day in axis.extra_days]
    return [day for day in worked if day <= last], [day for day in worked if day > last]


def day_like(axis, period, calendar=None):
    """The period's date, or once all weeks are alike a date of the same weekday."""
    opening, week = working_days(axis, calendar)
    day = period // axis.periods_per_day
    return opening[day] if day < len(opening) else week[(day - len(opening)) % len(week)]


def weekday_of(axis, period):
    return day_like(axis, period).weekday()


@lru_cache(1000)
def minutes_of_periods(axis):
    """The minutes from midnight that each of a day's periods holds."""
    minutes = [minute for start, end in axis.hours for minute in range(start, end)]
    length = len(minutes) // axis.periods_per_day
    return [minutes[first : first + length] for first in range(0, len(minutes), length)]


def works_in(axis, calendar, period):
    day = day_like(axis, period, calendar)
    hours = dict(calendar.exceptions).get(day, calendar.week[day.weekday()])
    minute = minutes_of_periods(axis)[period % axis.periods_per_day][0]
    return any(start <= minute < end for start, end in hours)


class WorkingPeriods:
    def __init__(self, resources, axis, calendar):
        weeks = [resource.workdays for resource in resources if resource.workdays is not None]
        self._opening, self._week = [0], [0, 1]
        if weeks or calendar:
            workdays = set(range(7)).intersection(*weeks)
            opening, week = (
                len(days) * axis.periods_per_day for days in working_days(axis, calendar)
            )
            on = [
                weekday_of(axis, time) in workdays
                and (not calendar or works_in(axis, calendar, time))
                for time in range(opening + week)
            ]
            self._opening, self._week = (
                list(accumulate(part, initial=0)) for part in (on[:opening], on[opening:])
            )
        self._breaks = _merged(span for resource in resources for span in resource.breaks)
        self.nth = cache(self.nth)

    def first_span(self, duration, start, finish):
        """The first start and finish that are no sooner than these, or None."""
        if not duration:
            return (self.nth(self.before(max(start, finish))),) * 2
        number = self.before(start)
        if finish > start:
            number = max(number, self.before(finish - 1) - duration + 1)
        last = self.nth(number + duration - 1)
        return None if last is None else (self.nth(number), last + 1)

    def nth(self, number):
        """The time of the working period that has so many before it."""
        time = bisect_right(range(FOR_EVER), number, key=self.before)
        return None if time == FOR_EVER else time - 1

    def first_with(self, number):
        """The first time that has so many working periods before it."""
        return self.nth(number - 1) + 1 if number > 0 else 0

    def before(self, time):
        lost = sum(
            self._without_breaks(min(end, time)) - self._without_breaks(start)
            for start, end in self._breaks
            if start < time
        )
        return self._without_breaks(time) - lost

    def _without_breaks(self, time):
        if time < len(self._opening):
            return self._opening[time]
        weeks, rest = divmod(time - len(self._opening) + 1, len(self._week) - 1)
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
def working_periods(resources, axis, calendar=None):
    return WorkingPeriods(resources, axis, calendar)
