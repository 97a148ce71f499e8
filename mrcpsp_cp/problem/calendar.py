"""The map between periods and working days."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from mrcpsp_cp.problem.errors import InputError

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@dataclass(frozen=True)
class Calendar:
    """Period 0 is the first working day on or after `start`. Monday is weekday 0."""

    start: date
    weekdays: tuple[int, ...] = (0, 1, 2, 3, 4)
    holidays: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        if not self.weekdays or not set(self.weekdays) <= set(range(7)):
            raise InputError("a calendar needs working weekdays, from 0 (Monday) to 6 (Sunday)")

    def day(self, period: int) -> date:
        """The working day of a period."""
        import numpy as np

        day = np.busday_offset(self.start, period, roll="forward", busdaycal=self._days).item()
        if not isinstance(day, date):
            raise InputError(f"period {period:,} lies past the year 9999. Leave out the start date")
        return day

    def last_day(self, finish: int) -> date:
        """The last day of work that ends at the period boundary `finish`."""
        return self.day(max(finish - 1, 0))

    def boundary_before(self, day: date) -> int:
        """The period boundary at the beginning of a day; 0 for any day before the start."""
        import numpy as np

        return int(np.busday_count(self.start, max(day, self.start), busdaycal=self._days))

    def boundary_after(self, day: date) -> int:
        """The period boundary at the end of a day."""
        import numpy as np

        is_worked = day >= self.start and bool(np.is_busday(day, busdaycal=self._days))
        return self.boundary_before(day) + is_worked

    @cached_property
    def _days(self) -> Any:
        import numpy as np

        mask = [weekday in self.weekdays for weekday in range(7)]
        return np.busdaycalendar(mask, list(self.holidays))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # numpy's cached calendar cannot be pickled.
        return Calendar, (self.start, self.weekdays, self.holidays)
