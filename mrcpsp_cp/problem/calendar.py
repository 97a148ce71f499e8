"""The map between periods and working days."""

import re
from collections.abc import Collection, Iterator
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

    @property
    def week(self) -> int:
        """The periods in a week without holidays."""
        return len(set(self.weekdays))

    def runs(self, weekdays: Collection[int]) -> tuple[tuple[int, int], ...]:
        """The spans of such a week that fall on these days."""
        on = {place for place, day in enumerate(sorted(set(self.weekdays))) if day in weekdays}
        starts, ends = (sorted(p for p in on if p + step not in on) for step in (-1, 1))
        return tuple((start, end + 1) for start, end in zip(starts, ends, strict=True))

    def shifts(self) -> dict[int, int]:
        """From period 0 and from each holiday on: what a period lacks of its place in the week."""
        places = sorted(set(self.weekdays))
        periods = sorted({0, *map(self.boundary_before, self.holidays)})
        return {t: (places.index(self.day(t).weekday()) - t) % self.week for t in periods}

    def count(self, start: int, end: int, weekdays: Collection[int]) -> int:
        """How many periods between two times fall on these days."""
        import numpy as np

        mask = [day in weekdays and day in self.weekdays for day in range(7)]
        first, last = (
            np.busday_offset(self.start, t, "forward", busdaycal=self._days) for t in (start, end)
        )
        return int(np.busday_count(first, last, mask, self._days.holidays)) if any(mask) else 0

    @cached_property
    def _days(self) -> Any:
        import numpy as np

        mask = [weekday in self.weekdays for weekday in range(7)]
        return np.busdaycalendar(mask, list(self.holidays))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # numpy's cached calendar cannot be pickled.
        return Calendar, (self.start, self.weekdays, self.holidays)


def parse_weekdays(text: str) -> tuple[int, ...]:
    """Days as `Mon-Fri` or `Mon,Wed`, with names in full or in part."""
    text = re.sub(r"\s*(?:[-\u2013\u2014]|\bto\b)\s*", "-", text.strip(), flags=re.IGNORECASE)
    parts = re.split(r"(?:[,;/&\s]|\band\b)+", text.strip(",; "), flags=re.IGNORECASE)
    return tuple(sorted({day for part in parts for day in _weekdays(part)}))


def _weekdays(part: str) -> Iterator[int]:
    names = [name[:3].title() for name in part.split("-")]
    if len(names) > 2 or not set(names) <= set(WEEKDAYS):
        raise InputError(f'"{part}" is not a weekday or a range. Write Mon-Fri, or Mon,Wed,Sat')
    first, last = WEEKDAYS.index(names[0]), WEEKDAYS.index(names[-1])
    return ((first + step) % 7 for step in range((last - first) % 7 + 1))
