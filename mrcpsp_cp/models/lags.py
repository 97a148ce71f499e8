"""Lags that count the working time of a calendar (`CalendarLink`), in linear terms."""

from typing import NamedTuple

from mrcpsp_cp.models.pauses import periods_before
from mrcpsp_cp.models.toolkit import Expression, Toolkit
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink
from mrcpsp_cp.problem.time.working_time import WorkingTime


class Event(NamedTuple):
    """A time in a model, such as an activity's start, with its range and its hint."""

    name: str
    time: Expression
    times: range
    hint: int | None

    def next(self) -> "Event":
        """One period later."""
        times = range(self.times.start + 1, self.times.stop + 1)
        hint = None if self.hint is None else self.hint + 1
        return Event(f"after_{self.name}", self.time + 1, times, hint)


class Lags:
    """All links at an event share its count of the working periods before it."""

    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self._worked: dict[tuple[str, WorkingTime], Expression] = {}
        self._ends_of_lags = 0

    def know(self, event: str, working: WorkingTime, periods: Expression) -> None:
        """Take a count that the model has already."""
        self._worked[event, working] = periods

    def slack(self, link: CalendarLink, cause: Event, effect: Event) -> Expression:
        """It is not negative if the link holds."""
        end_time = link.end_time
        if end_time is None:
            return self._beyond_lag(link, cause, effect)
        if link.lag and link.lag_time != end_time:
            due = self._end_of_lag(link, cause)
            return self._between(end_time, due, effect)
        return self._between(end_time, cause, effect) - link.lag

    def _beyond_lag(self, link: CalendarLink, cause: Event, effect: Event) -> Expression:
        if not (link.lag and link.lag_time):
            return effect.time - cause.time - link.lag
        if link.lag > 0:
            return self._between(link.lag_time, cause, effect) - link.lag
        return self._between(link.lag_time, cause, effect.next()) - 1 - link.lag

    def _end_of_lag(self, link: CalendarLink, cause: Event) -> Event:
        """A time by which the lag is over."""

        def after(time: int) -> int:
            return max(0, link.end_of_lag(time))

        self._ends_of_lags += 1
        name = f"end_of_lag_{self._ends_of_lags}"
        times = range(after(cause.times[0]), after(cause.times[-1]) + 1)
        hint = None if cause.hint is None else min(max(after(cause.hint), times[0]), times[-1])
        end = Event(name, self._kit.integer(times[0], times[-1], name, hint), times, hint)
        self._kit.require(self._beyond_lag(link, cause, end) >= 0)
        return end

    def _between(self, working: WorkingTime, earlier: Event, later: Event) -> Expression:
        return self._before(later, working) - self._before(earlier, working)

    def _before(self, event: Event, working: WorkingTime) -> Expression:
        if (event.name, working) not in self._worked:
            name = f"worked_{event.name}_{len(self._worked)}"
            periods = periods_before(self._kit, name, working, event.time, event.times, event.hint)
            self.know(event.name, working, periods)
        return self._worked[event.name, working]
