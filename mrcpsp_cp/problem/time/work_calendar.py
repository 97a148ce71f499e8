"""When a task works, or a lag runs: the hours of each weekday, and of single dates."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Self

from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.time.hours import (
    OFFICE_HOURS,
    WHOLE_DAY,
    Hours,
    are_in_order,
    common_hours,
    joined_hours,
    minutes_in,
)
from mrcpsp_cp.problem.time.weeks import parse_week


@dataclass(frozen=True, repr=False)
class WorkCalendar:
    """When a task works, or a lag runs. Hours are spans of minutes from midnight.

    Attributes:
        name: What outputs call it.
        week: The hours of each weekday, from Monday. A day off has none.
        exceptions: Dates with other hours than their weekday's, such as holidays.
    """

    name: str = field(compare=False)
    week: tuple[Hours, ...]
    exceptions: tuple[tuple[date, Hours], ...] = ()

    def __post_init__(self) -> None:
        if len(self.week) != 7 or not any(self.week):
            raise InputError(
                f'the calendar "{self.name}" needs seven weekdays, not all of them off'
            )
        if not all(map(are_in_order, {*self.week, *self.by_date.values()})):
            raise InputError(
                f'the hours of the calendar "{self.name}" must be spans within a day, in order'
            )
        unusual = (pair for pair in self.by_date.items() if pair[1] != self.week[pair[0].weekday()])
        object.__setattr__(self, "exceptions", tuple(sorted(unusual)))

    @classmethod
    def of(
        cls, week: str, holidays: Iterable[date] = (), *, hours: Hours = OFFICE_HOURS
    ) -> "WorkCalendar":
        """Make a calendar from its description.

        Args:
            week: Such as "Mon-Sat", "7 days", "24 hours" or "Mon-Thu; Fri 8:00-12:00".
            holidays: Dates on which it does not work.
            hours: Those of a day for which `week` gives none.

        Returns:
            The calendar, with `week` as its name.
        """
        return cls(week, parse_week(week, hours), tuple((day, ()) for day in holidays))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """A hash that is the same in every process, as a date's is not, since it gets pickled."""
        return hash((self.week, *((day.toordinal(), hours) for day, hours in self.exceptions)))

    def __repr__(self) -> str:
        return f"<WorkCalendar {self.name!r}>"

    @cached_property
    def by_date(self) -> Mapping[date, Hours]:
        return dict(self.exceptions)

    def hours_on(self, day: date) -> Hours:
        """The working hours of a date, as pairs of minutes from midnight."""
        return self.by_date.get(day, self.week[day.weekday()])

    @property
    def weekdays(self) -> tuple[int, ...]:
        """The days of its usual week that are worked, with Monday as 0."""
        return tuple(day for day, hours in enumerate(self.week) if hours)

    @cached_property
    def usual_hours(self) -> Hours:
        """The hours that most working weekdays have."""
        return max(filter(None, self.week), key=self.week.count)

    @property
    def minutes_per_day(self) -> int:
        return minutes_in(self.usual_hours)

    def shared_with(self, other: Self) -> Self | None:
        """A calendar of the time that both work. None if they share no hour of the week."""
        if not any(map(common_hours, self.week, other.week)):
            return None
        return self._combined(other, common_hours, "and")

    def joined_with(self, other: Self) -> Self:
        """A calendar of the time that either works."""
        return self._combined(other, joined_hours, "or")

    def _combined(self, other: Self, combine: Callable[[Hours, Hours], Hours], word: str) -> Self:
        if self == other:
            return self
        week = tuple(map(combine, self.week, other.week))
        dates = self.by_date.keys() | other.by_date.keys()
        exceptions = tuple((day, combine(self.hours_on(day), other.hours_on(day))) for day in dates)
        combined = type(self)(f"{self.name} {word} {other.name}", week, exceptions)
        return next(calendar for calendar in (self, other, combined) if calendar == combined)


ELAPSED = WorkCalendar("elapsed", (WHOLE_DAY,) * 7)
"""Time by the clock."""
