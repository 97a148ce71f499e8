"""Where times lie on the chart: minutes since 1970, or without dates the plan's own units."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Any, Self

from mrcpsp_cp.plans.timeline.axis import work_calendar_of
from mrcpsp_cp.problem import Calendar, Instance, WorkCalendar

_EPOCH = datetime(1970, 1, 1)
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Axis:
    """Without a `calendar`, a period is so much of a `unit`. `working` gives the days off."""

    calendar: Calendar | None
    working: WorkCalendar | None
    unit: str
    period: Fraction

    @classmethod
    def of(cls, instance: Instance) -> Self:
        unit = instance.time_unit
        return cls(instance.calendar, _usual_calendar(instance), unit.name, Fraction(1, unit.parts))

    def at(self, time: int, *, finishing: bool = False) -> float:
        """A period boundary: when the work after it begins, or the work before it ends."""
        if self.calendar is None:
            return time * self.period.numerator / self.period.denominator
        return position(self.calendar.clock_time(time, finishing=finishing))

    def span(self, start: int, finish: int) -> tuple[float, float]:
        end = self.at(finish, finishing=True)
        return min(self.at(start), end), end

    def to_dict(self) -> dict[str, Any]:
        working = self.working
        return {
            "isDated": self.calendar is not None,
            "hasHours": self.calendar is not None and self.calendar.periods_per_day > 1,
            "unit": self.unit,
            "period": self.calendar.period if self.calendar else float(self.period),
            "origin": self.at(0),
            "week": working.week if working else [],
            "exceptions": {
                position(day): hours for day, hours in (working.exceptions if working else ())
            },
        }


def position(moment: date) -> int:
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    return (moment - _EPOCH) // _MINUTE


def _usual_calendar(instance: Instance) -> WorkCalendar | None:
    """That of the most activities."""
    if instance.calendar is None:
        return None
    counts = Counter(activity.modes[0].calendar for activity in instance.activities)
    return max(counts, key=counts.__getitem__, default=None) or work_calendar_of(instance.calendar)
