"""The map between periods and working days."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from typing import Any

from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.time.hours import (
    MIDNIGHT,
    OFFICE_HOURS,
    Hours,
    are_in_order,
    merged,
    minutes_before,
    minutes_in,
)

_REMEMBERED_DAYS = 20_000


class Moment(datetime):
    """A time that shows no seconds."""

    def __str__(self) -> str:
        return self.isoformat(" ", "minutes")


@dataclass(frozen=True)
class Calendar:
    """The map between periods and working days: the one axis of time.

    Where tasks or lags have calendars of their own, it holds all the time that any of them works.

    Attributes:
        start: Period 0 is the first working day on or after this.
        weekdays: The working days of the week, from 0 for Monday.
        holidays: Days on which nobody works.
        periods_per_day: How many periods a working day has.
        hours: A day's working hours, as spans of minutes from midnight.
        extra_days: Dates that are worked, though their weekday is not.
    """

    start: date
    weekdays: tuple[int, ...] = (0, 1, 2, 3, 4)
    holidays: tuple[date, ...] = ()
    periods_per_day: int = 1
    hours: Hours = OFFICE_HOURS
    extra_days: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        if not self.weekdays or not set(self.weekdays) <= set(range(7)):
            raise InputError("a calendar needs working weekdays, from 0 (Monday) to 6 (Sunday)")
        if not are_in_order(self.hours) or not self.minutes_per_day:
            raise InputError("a calendar's hours must be spans of minutes within a day, in order")
        if self.periods_per_day < 1 or self.minutes_per_day % self.periods_per_day:
            raise InputError("a calendar's periods must be whole minutes that divide its day")
        for day in self.extra_days:
            if day.weekday() in self.weekdays or day in self.holidays:
                raise InputError(f"{day} is no extra day: it is a working weekday, or a holiday")

    @cached_property
    def minutes_per_day(self) -> int:
        """The working minutes of one day."""
        return minutes_in(self.hours)

    @property
    def period(self) -> int:
        """In minutes."""
        return self.minutes_per_day // self.periods_per_day

    def to_dict(self) -> dict[str, Any]:
        """As it stands in our JSON."""
        days = {"weekdays": list(self.weekdays), "holidays": [str(day) for day in self.holidays]}
        finer = {"periods_per_day": self.periods_per_day, "hours": [*map(list, self.hours)]}
        if self.extra_days:
            days["extra_days"] = [str(day) for day in self.extra_days]
        return {"start": str(self.start), **days, **(finer if self.has_hours else {})}

    @property
    def has_hours(self) -> bool:
        """Whether it says more than which days are worked."""
        return (self.periods_per_day, self.hours) != (1, OFFICE_HOURS)

    def with_day(self, minutes: int) -> "Calendar":
        """With days of this length, from 8 o'clock if they fit."""
        if minutes == self.minutes_per_day:
            return self
        first = min(OFFICE_HOURS[0][0], MIDNIGHT - minutes)
        return replace(self, hours=((first, first + minutes),), periods_per_day=1)

    def in_minutes(self, start: date) -> "Calendar":
        """From another day on, and with a period for each minute."""
        return replace(self, start=_date(start), periods_per_day=self.minutes_per_day)

    def has_date(self, period: int) -> bool:
        """Whether a period lies between the start and the year 9999."""
        return period >= 0 and self._day_after(period // self.periods_per_day) is not None

    def day(self, period: int) -> date:
        """The working day of a period."""
        day = self._day_after(period // self.periods_per_day)
        if day is None:
            raise InputError(f"period {period:,} lies past the year 9999. Leave out the start date")
        return day

    def last_day(self, finish: int) -> date:
        """The last day of work that ends at the period boundary `finish`."""
        return self.day(max(finish - 1, 0))

    def clock_time(self, boundary: int, *, finishing: bool = False) -> datetime:
        """When the period after a boundary begins, or when the one before it ends."""
        finishing = finishing and boundary > 0
        period = boundary - finishing
        minutes = (period % self.periods_per_day + finishing) * self.period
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
        return self._minutes_before(day, MIDNIGHT) * self.periods_per_day // self.minutes_per_day

    def _minutes_before(self, moment: date, minute: int) -> int:
        if (day := _date(moment)) < self.start:
            return 0
        if isinstance(moment, datetime):
            minute = 60 * moment.hour + moment.minute
        that_day = minutes_before(self.hours, minute) if self.has_day(day) else 0
        return self._days_before(day) * self.minutes_per_day + that_day

    def edges(self, hours: Hours) -> list[int]:
        """Where work in these hours stops and resumes, in working minutes of a day."""
        spans = ((minutes_before(self.hours, a), minutes_before(self.hours, b)) for a, b in hours)
        return [minute for span in merged(spans) for minute in span]

    def has_day(self, day: date) -> bool:
        """Whether a date is a working day."""
        if day.weekday() in self.weekdays:
            return day not in self._holiday_set
        return day in self.extra_days

    @cached_property
    def _holiday_set(self) -> frozenset[date]:
        return frozenset(self.holidays)

    @cached_property
    def _days_before(self) -> Callable[[date], int]:
        return lru_cache(_REMEMBERED_DAYS)(self._count_days_before)

    @cached_property
    def _day_after(self) -> Callable[[int], date | None]:
        return lru_cache(_REMEMBERED_DAYS)(self._find_day_after)

    def _count_days_before(self, day: date) -> int:
        import numpy as np

        regular = int(np.busday_count(self.start, day, busdaycal=self._days))
        return regular + bisect_left(self._extra, day)

    @cached_property
    def _extra(self) -> list[date]:
        return sorted({day for day in self.extra_days if day >= self.start})

    @cached_property
    def _extra_offsets(self) -> list[int]:
        """How many working days come before each extra day."""
        return [self._days_before(day) for day in self._extra]

    @property
    def week(self) -> int:
        """The periods in a week without holidays."""
        return len(set(self.weekdays)) * self.periods_per_day

    def shifts(self) -> dict[int, int]:
        """What a period lacks of its place in the week, from period 0 and from each change on.

        Holidays and extra days change it. An extra day has no place in the week itself.
        """
        places = {day: p * self.periods_per_day for p, day in enumerate(sorted(set(self.weekdays)))}
        changes = {0, *map(self.boundary_after, (*self.holidays, *self.extra_days))}
        weekdays = {time: self.day(time).weekday() for time in sorted(changes)}
        return {time: (places.get(day, 0) - time) % self.week for time, day in weekdays.items()}

    def _find_day_after(self, days: int) -> date | None:
        """The working day that has so many before it. None if that is past the year 9999."""
        import numpy as np

        extra = bisect_left(self._extra_offsets, days)
        if self._extra_offsets[extra : extra + 1] == [days]:
            return self._extra[extra]
        day = np.busday_offset(
            self.start, days - extra, roll="forward", busdaycal=self._days
        ).item()
        return day if isinstance(day, date) else None

    @cached_property
    def _days(self) -> Any:
        import numpy as np

        mask = [weekday in self.weekdays for weekday in range(7)]
        return np.busdaycalendar(mask, list(self.holidays))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # numpy's cached calendar cannot be pickled.
        return Calendar, astuple(self)


def _date(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment
