"""A link whose lag counts the working time of a calendar, as planning tools have it."""

from dataclasses import dataclass
from typing import Any

from mrcpsp_cp.problem.rules.links import Link, LinkType, Span
from mrcpsp_cp.problem.time.working_time import WorkingTime


@dataclass(frozen=True, slots=True)
class CalendarLink(Link):
    """A link whose lag, or whose successor's finish, counts a calendar.

    A lag ends with its last working period, and a lead begins with its first.
    The lags count `lag_time`. In `end_time`, the end that is held back may come sooner by time
    that is not worked: a task that rests at weekends meets a finish due on Sunday on the Friday.
    """

    lag_time: WorkingTime | None = None
    end_time: WorkingTime | None = None

    @property
    def working_times(self) -> tuple[WorkingTime | None, WorkingTime | None]:
        return self.lag_time, self.end_time

    @property
    def back(self) -> Link | None:
        if self.max_lag is None:
            return None
        ends = self.successor, self.predecessor, LinkType(self.type[::-1]), -self.max_lag
        return timed(Link(*ends), self.lag_time, self.lag_time)

    @property
    def least_lag(self) -> int:
        least = self.lag
        if self.lag < 0 and self.lag_time:
            least = -self.lag_time.longest(-self.lag)
        if self.end_time and (self.lag <= 0 or self.end_time != self.lag_time):
            least -= self.end_time.longest(1)
        return least

    def longest_lag(self, *, once_steady: bool = False) -> int:
        if self.lag > 0 and self.lag_time:
            return self.lag_time.longest(self.lag, once_steady=once_steady)
        return self.lag

    @property
    def linear(self) -> Link:
        return Link(self.predecessor, self.successor, self.type, self.least_lag)

    def slack(self, before: Span, after: Span) -> Any:
        return after[self.type.to_finish] - self.first_effect(before[self.type.from_finish])

    def pull(self, before: list[int], after: Span) -> None:
        cause = self.type.from_finish
        before[cause] = min(before[cause], self._last_cause(after[self.type.to_finish]))

    def first_effect(self, cause: int) -> int:
        """The earliest time for the successor's end, given the predecessor's."""
        time = self.end_of_lag(cause)
        return self.end_time.last_finish(time) if self.end_time else time

    def end_of_lag(self, cause: int) -> int:
        if not (self.lag and self.lag_time):
            return cause + self.lag
        number = self.lag_time.worked(cause) + self.lag
        if self.lag > 0:
            return self.lag_time.time_of(number - 1) + 1
        return _time_of(self.lag_time, number)

    def _last_cause(self, effect: int) -> int:
        """The latest time for the predecessor's end, given the successor's."""
        if self.end_time:
            effect = self.end_time.time_of(self.end_time.worked(effect))
        if not (self.lag and self.lag_time):
            return effect - self.lag
        if self.lag > 0:
            return _time_of(self.lag_time, self.lag_time.worked(effect) - self.lag)
        return self.lag_time.time_of(self.lag_time.worked(effect + 1) - 1 - self.lag)


def timed(link: Link, lag_time: WorkingTime | None, end_time: WorkingTime | None) -> Link:
    """The link with its working times, unless they make no difference."""
    if not link.lag and link.max_lag is None:
        lag_time = None
    if not (lag_time or end_time):
        return link
    terms = link.predecessor, link.successor, link.type, link.lag, link.max_lag
    return CalendarLink(*terms, link.calendar, link.is_soft, lag_time, end_time)


def _time_of(working: WorkingTime, number: int) -> int:
    """The time of the working period with a number. One below 0 lies before the plan."""
    return number if number < 0 else working.time_of(number)
