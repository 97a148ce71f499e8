"""The calendar of a plan, a task or a resource, as planning tools have them."""

from dataclasses import dataclass, field
from datetime import date

Hours = tuple[tuple[int, int], ...]
"""The spans of a day that are worked, in minutes from midnight."""


def minutes_in(hours: Hours) -> int:
    return sum(end - start for start, end in hours)


@dataclass(frozen=True)
class WorkCalendar:
    name: str = field(compare=False)
    week: tuple[Hours, ...]  # from Monday
    days_off: frozenset[date] = frozenset()
    odd_days: frozenset[date] = frozenset()  # worked, but not as the week has it

    @property
    def weekdays(self) -> set[int]:
        return {day for day, hours in enumerate(self.week) if hours}

    @property
    def hours(self) -> Hours:
        """Those of most working days."""
        return max(filter(None, self.week), key=self.week.count)

    def works_on(self, day: date) -> bool:
        return day.weekday() in self.weekdays and day not in self.days_off
