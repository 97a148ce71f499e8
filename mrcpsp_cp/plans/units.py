"""The lengths of a plan's units of time, and the period that its durations need."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from mrcpsp_cp.problem import Calendar, Unit

_DAYS_IN_A_WEEK = 5  # without a calendar
_WEEKS_IN_A_MONTH = 4  # as in MS Project


@dataclass(frozen=True)
class Units:
    """The lengths of a plan's `day` and `period` in working minutes, and a bare number's unit.

    Bare numbers count days unless the plan says otherwise. Outputs say "days" only if `is_named`.
    """

    calendar: Calendar | None = None
    day: int = 480
    default: str = "day"
    period: int = 480
    is_named: bool = False

    @classmethod
    def of(cls, calendar: Calendar | None) -> Self:
        """The units of a calendar, in which a bare number counts periods."""
        if calendar is None:
            return cls(default="period")
        day = calendar.minutes_per_day
        return cls(calendar, day, "period", day // calendar.periods_per_day)

    @cached_property
    def minutes(self) -> dict[str, int]:
        """The working minutes in each unit of time, by its name."""
        week = self.day * (len(self.calendar.weekdays) if self.calendar else _DAYS_IN_A_WEEK)
        return {
            "minute": 1,
            "hour": 60,
            "day": self.day,
            "week": week,
            "month": _WEEKS_IN_A_MONTH * week,
            "period": self.period,
        }

    def fitted(self, lengths: Iterable[int]) -> Self:
        """A copy with the longest period that divides these minutes and the day or default unit."""
        common = math.gcd(*lengths)
        if self.calendar:
            period = math.gcd(common, self.day // self.calendar.periods_per_day)
            calendar = replace(self.calendar, periods_per_day=self.day // period)
            return replace(self, period=period, calendar=calendar)
        default = self.minutes[self.default]
        keeps_default = default < self.day or common % default == 0
        return replace(self, period=math.gcd(common, default if keeps_default else self.day))

    @property
    def unit(self) -> Unit:
        """What a period stands for in a plan without a calendar."""
        if self.calendar:
            return Unit()
        default = self.minutes[self.default]
        name = self.default if self.period == default or default < self.day else "day"
        unit = Unit(name, self.minutes[name] // self.period)
        return Unit() if unit == Unit("day") and not self.is_named else unit
