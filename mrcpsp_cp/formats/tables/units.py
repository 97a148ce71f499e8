"""Units of time, and the period that a plan's durations need."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from mrcpsp_cp.problem import Calendar, Unit

_SPELLINGS = {
    "minute": "m min mins minute minutes",
    "hour": "h hr hrs hour hours",
    "day": "d dy dys wd day days workday workdays",
    "week": "w wk wks week weeks",
    "month": "mo mos mon mons mth mths month months",
}
_UNITS = {word: unit for unit, spellings in _SPELLINGS.items() for word in spellings.split()}
_ELAPSED_MINUTES = {"minute": 1, "hour": 60, "day": 1440, "week": 7 * 1440, "month": 30 * 1440}
_WEEKS_IN_A_MONTH = 4  # as in MS Project

UNIT = (
    r"(?:(?:work(?:ing)?|business|person|man)[\s-]*|(?P<elapsed>e|elapsed\s*|calendar\s*))?"
    rf"(?P<unit>{'|'.join(sorted([*_UNITS, 'periods', 'period'], key=len, reverse=True))})\.?"
)
ANY_UNIT = re.sub(r"\?P<\w+>", "?:", UNIT)
TERM = re.compile(rf"(?P<number>[\d.,][\d.,' ]*?)\s*{UNIT}(?![^\W\d])[\s,]*", re.IGNORECASE)


def unit_named(word: str) -> str | None:
    return _UNITS.get(word.lower())


@dataclass(frozen=True)
class Units:
    """A plan's times in working minutes. A bare number is in its `own` unit."""

    calendar: Calendar | None = None
    day: int = 480
    own: str = "day"
    period: int = 480

    @classmethod
    def of(cls, calendar: Calendar | None) -> "Units":
        """Where a bare number counts periods."""
        day = calendar.minutes_per_day if calendar else cls.day
        return cls(calendar, day, "period", day // (calendar.periods_per_day if calendar else 1))

    @cached_property
    def minutes(self) -> dict[str, int]:
        week = self.day * (len(self.calendar.weekdays) if self.calendar else 5)
        lengths = 1, 60, self.day, week, _WEEKS_IN_A_MONTH * week, self.period
        return dict(zip([*_SPELLINGS, "period"], lengths, strict=True))

    def of_elapsed(self, number: Decimal, unit: str) -> int:
        """The work, in whole days, that so much time by the clock holds on average."""
        days = number * _ELAPSED_MINUTES[unit] / _ELAPSED_MINUTES["day"]
        return math.ceil(days * self.minutes["week"] / self.day / 7) * self.day

    def fitted(self, lengths: Iterable[int]) -> "Units":
        """With the longest period that divides these minutes, and the day or the plan's unit."""
        common, own = math.gcd(*lengths), self.minutes[self.own]
        if self.calendar is None and (own < self.day or common % own == 0):
            return replace(self, period=math.gcd(common, own))
        given = self.day // self.calendar.periods_per_day if self.calendar else self.day
        period = math.gcd(common, given)
        calendar = self.calendar and replace(self.calendar, periods_per_day=self.day // period)
        return replace(self, period=period, calendar=calendar)

    @property
    def unit(self) -> Unit:
        """For a plan without a calendar. Whole days need no name."""
        if self.calendar:
            return Unit()
        own = self.minutes[self.own]
        name = self.own if self.period == own or own < self.day else "day"
        unit = Unit(name, self.minutes[name] // self.period)
        return Unit() if unit == Unit("day") else unit
