"""What a user can say about how a file is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.formats.files import Source
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.parts import Moment
from mrcpsp_cp.problem import Calendar, InputError
from mrcpsp_cp.problem.errors import choose


@dataclass(frozen=True)
class Options:
    """As `read` describes them.

    Attributes:
        workdays: Where they were given. They and `holidays` change a saved plan's own calendar.
        start: The time of day at which the plan starts, if one was given.
        finish_by: As it was typed. Empty text takes back a saved plan's.
        takes_a_schedule: Whether a table that holds only a schedule is read as a plan all the same.
        starts: Those of a saved schedule, for which the periods must be short enough.
        earlier_calendar: That of a saved schedule. It serves a file that has none.
        earlier_goal: That of a saved schedule. It serves a plan that has none.
    """

    resources: Source | None = None
    calendar: Calendar | None = None
    workdays: tuple[int, ...] | None = None
    holidays: tuple[date, ...] = ()
    start: datetime | None = None
    goal: Goal = field(default_factory=Goal)
    finish_by: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    hours_per_day: float | None = None
    project: str | None = None
    over_capacity: str | None = None
    capacities: Mapping[str, Decimal] = field(default_factory=dict)
    now: str | None = None
    takes_a_schedule: bool = False
    starts: tuple[Moment, ...] = ()
    earlier_calendar: Calendar | None = None
    earlier_goal: Goal = field(default_factory=Goal)

    @property
    def days(self) -> Calendar | None:
        """The calendar for a file that has none."""
        return self.days_for(self.earlier_calendar)

    def days_for(self, own: Calendar | None) -> Calendar | None:
        """A file's own calendar as the options change it. A first day moves nothing else."""
        if not (self.calendar and own):
            return self.calendar or own
        weekdays = self.workdays or own.weekdays
        holidays = (
            self.holidays if self.workdays else tuple(sorted({*own.holidays, *self.holidays}))
        )
        extra = (
            day for day in own.extra_days if day.weekday() not in weekdays and day not in holidays
        )
        timed = self.calendar if self.calendar.has_hours else own
        return replace(
            timed,
            start=self.calendar.start,
            weekdays=weekdays,
            holidays=holidays,
            extra_days=tuple(extra),
        )

    @property
    def remedy(self) -> Excess | None:
        return choose(Excess, self.over_capacity, "over_capacity") if self.over_capacity else None

    @property
    def minutes_per_day(self) -> int | None:
        if self.hours_per_day is not None and not 1 / 60 <= self.hours_per_day <= 24:
            raise InputError(f"a working day has up to 24 hours, and not {self.hours_per_day:g}")
        return None if self.hours_per_day is None else round(60 * self.hours_per_day)
