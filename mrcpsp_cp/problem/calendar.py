"""The map between periods and working days."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from mrcpsp_cp.problem.errors import InputError

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
OFFICE_HOURS = (8 * 60, 12 * 60), (13 * 60, 17 * 60)
_MIDNIGHT = 24 * 60


class Moment(datetime):
    """A time that shows no seconds."""

    def __str__(self) -> str:
        return self.isoformat(" ", "minutes")


@dataclass(frozen=True)
class Calendar:
    """The map between periods and working days.

    Attributes:
        start: Period 0 is the first working day on or after this.
        weekdays: The working days of the week, from 0 for Monday.
        holidays: Days on which nobody works.
        periods_per_day: How many periods a working day has.
        hours: A day's working hours, as spans of minutes from midnight.
    """

    start: date
    weekdays: tuple[int, ...] = (0, 1, 2, 3, 4)
    holidays: tuple[date, ...] = ()
    periods_per_day: int = 1
    hours: tuple[tuple[int, int], ...] = OFFICE_HOURS

    def __post_init__(self) -> None:
        if not self.weekdays or not set(self.weekdays) <= set(range(7)):
            raise InputError("a calendar needs working weekdays, from 0 (Monday) to 6 (Sunday)")
        edges = [0, *(minute for span in self.hours for minute in span), _MIDNIGHT]
        if edges != sorted(edges) or not self.minutes_per_day:
            raise InputError("a calendar's hours must be spans of minutes within a day, in order")
        if self.periods_per_day < 1 or self.minutes_per_day % self.periods_per_day:
            raise InputError("a calendar's periods must be whole minutes that divide its day")

    @cached_property
    def minutes_per_day(self) -> int:
        return sum(end - start for start, end in self.hours)

    def to_dict(self) -> dict[str, Any]:
        days = {"weekdays": list(self.weekdays), "holidays": [str(day) for day in self.holidays]}
        finer = {"periods_per_day": self.periods_per_day, "hours": [*map(list, self.hours)]}
        return {"start": str(self.start), **days, **(finer if self.has_hours else {})}

    @property
    def has_hours(self) -> bool:
        """Whether it says more than which days are worked."""
        return (self.periods_per_day, self.hours) != (1, OFFICE_HOURS)

    def with_day(self, minutes: int) -> "Calendar":
        """With days of this length, from 8 o'clock if they fit."""
        if minutes == self.minutes_per_day:
            return self
        first = min(OFFICE_HOURS[0][0], _MIDNIGHT - minutes)
        return replace(self, hours=((first, first + minutes),), periods_per_day=1)

    def in_minutes(self, start: date) -> "Calendar":
        """From another day on, and with a period for each minute."""
        return replace(self, start=_date(start), periods_per_day=self.minutes_per_day)

    def has_date(self, period: int) -> bool:
        """Whether a period lies between the start and the year 9999."""
        return period >= 0 and isinstance(self._offset(period // self.periods_per_day).item(), date)

    def day(self, period: int) -> date:
        """The working day of a period."""
        day = self._offset(period // self.periods_per_day).item()
        if not isinstance(day, date):
            raise InputError(f"period {period:,} lies past the year 9999. Leave out the start date")
        return day

    def last_day(self, finish: int) -> date:
        """The last day of work that ends at the period boundary `finish`."""
        return self.day(max(finish - 1, 0))

    def clock_time(self, boundary: int, *, finishing: bool = False) -> datetime:
        """When the period after a boundary begins, or when the one before it ends."""
        finishing = finishing and boundary > 0
        period = boundary - finishing
        length = self.minutes_per_day // self.periods_per_day
        minutes = (period % self.periods_per_day + finishing) * length
        for start, end in self.hours:
            if minutes < end - start + finishing:
                break
            minutes -= end - start
        return datetime.combine(self.day(period), time()) + timedelta(minutes=start + minutes)

    def moment(self, boundary: int, *, finishing: bool = False) -> date:
        """A boundary as outputs show it: a day, with its time if periods are shorter."""
        if self.periods_per_day > 1:
            return Moment.fromisoformat(str(self.clock_time(boundary, finishing=finishing)))
        return self.last_day(boundary) if finishing else self.day(boundary)

    def boundary_before(self, day: date) -> int:
        """The first boundary from the beginning of a day, or from a time; 0 before the start."""
        return -(-self._minutes_before(day, 0) * self.periods_per_day // self.minutes_per_day)

    def boundary_after(self, day: date) -> int:
        """The last boundary up to the end of a day, or up to a time."""
        return self._minutes_before(day, _MIDNIGHT) * self.periods_per_day // self.minutes_per_day

    def _minutes_before(self, moment: date, minute: int) -> int:
        import numpy as np

        if (day := _date(moment)) < self.start:
            return 0
        minute = 60 * moment.hour + moment.minute if isinstance(moment, datetime) else minute
        minute *= bool(np.is_busday(day, busdaycal=self._days))
        days = int(np.busday_count(self.start, day, busdaycal=self._days))
        return days * self.minutes_per_day + sum(
            min(minute, b) - a for a, b in self.hours if a < minute
        )

    @property
    def week(self) -> int:
        """The periods in a week without holidays."""
        return len(set(self.weekdays)) * self.periods_per_day

    def runs(self, weekdays: Collection[int]) -> tuple[tuple[int, int], ...]:
        """The spans of such a week that fall on these days."""
        on = {place for place, day in enumerate(sorted(set(self.weekdays))) if day in weekdays}
        starts, ends = (sorted(p for p in on if p + step not in on) for step in (-1, 1))
        daily = self.periods_per_day
        return tuple((a * daily, (b + 1) * daily) for a, b in zip(starts, ends, strict=True))

    def shifts(self) -> dict[int, int]:
        """From period 0 and from each holiday on: what a period lacks of its place in the week."""
        places = {day: p * self.periods_per_day for p, day in enumerate(sorted(set(self.weekdays)))}
        periods = sorted({0, *map(self.boundary_before, self.holidays)})
        return {t: (places[self.day(t).weekday()] - t) % self.week for t in periods}

    def count(self, start: int, end: int, weekdays: Collection[int]) -> int:
        """How many periods between two times fall on these days."""
        import numpy as np

        mask = [day in weekdays and day in self.weekdays for day in range(7)]

        def before(boundary: int) -> int:
            days, rest = divmod(boundary, self.periods_per_day)
            day = self._offset(days)
            holidays = self._days.holidays
            whole = int(np.busday_count(self.start, day, mask, holidays))
            return whole * self.periods_per_day + rest * bool(np.is_busday(day, mask))

        return before(end) - before(start) if any(mask) else 0

    def _offset(self, days: int) -> Any:
        import numpy as np

        return np.busday_offset(self.start, days, roll="forward", busdaycal=self._days)

    @cached_property
    def _days(self) -> Any:
        import numpy as np

        mask = [weekday in self.weekdays for weekday in range(7)]
        return np.busdaycalendar(mask, list(self.holidays))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # numpy's cached calendar cannot be pickled.
        return Calendar, (
            self.start,
            self.weekdays,
            self.holidays,
            self.periods_per_day,
            self.hours,
        )


def _date(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def parse_weekdays(text: str) -> tuple[int, ...]:
    """Days as `Mon-Fri` or `Mon,Wed`, with names in full or in part."""
    text = re.sub(r"\s*(?:[-\u2013\u2014]|\bto\b)\s*", "-", text.strip(), flags=re.IGNORECASE)
    parts = re.split(r"(?:[,;/&\s]|\band\b)+", text.strip(",; "), flags=re.IGNORECASE)
    return tuple(sorted({day for part in parts for day in _weekdays(part)}))


def _weekdays(part: str) -> Iterator[int]:
    names = [name[:3].title() for name in part.split("-")]
    if len(names) > 2 or not set(names) <= set(WEEKDAYS):
        raise InputError(f'"{part}" is not a weekday or a range. Write Mon-Fri, or Mon,Wed,Sat')
    first = WEEKDAYS.index(names[0])
    last = WEEKDAYS.index(names[-1])
    return ((first + step) % 7 for step in range((last - first) % 7 + 1))
