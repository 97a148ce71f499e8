"""How far pauses can stretch an activity, and the horizon that leaves room for them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from mrcpsp_cp.problem.activity import Activity, Mode
from mrcpsp_cp.problem.rules.calendars import Pausing, working_time_with
from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.rules.people import People
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import WorkingTime


@dataclass(frozen=True)
class Stretching:
    """The parts of an instance that decide its pauses, under the instance's own names."""

    activities: Sequence[Activity]
    resources: Sequence[Resource]
    calendar: Calendar | None
    people: People
    pausing: Pausing
    pausing_with_teams: frozenset[int]
    working_times: Sequence[WorkingTime]

    def horizon(self, releases: Sequence[int], constraints_into: Sequence[Sequence[Link]]) -> int:
        """A time by which some optimal schedule ends, if there is any schedule.

        After the last release date, change of capacity and break, a period in which nothing runs
        and no lag elapses can be cut out of a schedule; under a weekly pattern, a week of them.
        """
        dates = [*releases, *(resource.steps[-1][0] for resource in self.resources), self.steady]
        waits = (self.week - 1) * len(self.activities)
        work = sum(self.longest(once_steady=True)) + waits
        lags = sum(
            max([0, *(link.longest_lag(once_steady=True) for link in into)])
            for into in constraints_into
        )
        return max(dates) + work + lags

    @cached_property
    def steady(self) -> int:
        """The time from which every week is alike."""
        breaks = (span for person in self._candidates for span in person.breaks)
        edges = [time or 0 for span in breaks for time in span]
        return max([0, *edges, *(working.steady for working in self._all_working_times)])

    @property
    def week(self) -> int:
        """The periods in a week, or 1 if nothing follows a weekly pattern."""
        return max((working.week.length for working in self._all_working_times), default=1)

    def longest(self, *, once_steady: bool) -> tuple[int, ...]:
        """The most time from each activity's start to its finish."""
        longest = [max(mode.duration for mode in a.modes) for a in self.activities]
        for j, by_mode in self.pausing.items():
            modes = self.activities[j].modes
            spans = (
                w.longest(modes[m].duration, once_steady=once_steady) for m, w in by_mode.items()
            )
            longest[j] = max(longest[j], *spans)
        with_any_team: dict[tuple[object, ...], int] = {}  # by all of a mode that decides it
        for j in self.pausing_with_teams:
            wait = 0 if once_steady else self.steady
            for mode in self.activities[j].modes:
                kind = mode.duration, mode.calendar, *mode.peaks.items(), *mode.team_needs
                if kind not in with_any_team:
                    spans = (
                        w.longest(mode.duration, once_steady=True) for w in self._leanest(mode)
                    )
                    with_any_team[kind] = max(spans, default=mode.duration)
                longest[j] = max(longest[j], wait + with_any_team[kind])
        return tuple(longest)

    def _leanest(self, mode: Mode) -> list[WorkingTime]:
        """Working times of which any team has at least one, once all breaks are past."""
        has_weeks = any(self.resources[k].workdays is not None for k in self.people.resting(mode))
        weeks = [(day,) for day in range(7)] if has_weeks else [None]
        stand_ins = [Resource("", 0, workdays=week) for week in weeks]
        times = (working_time_with(mode, [one], self.resources, self.calendar) for one in stand_ins)
        return list(filter(None, times))

    @property
    def _candidates(self) -> list[Resource]:
        """The people who may be chosen, if the choice can move a finish."""
        return [self.resources[k] for k in self.people.heads] if self.pausing_with_teams else []

    @cached_property
    def _all_working_times(self) -> list[WorkingTime]:
        of_people = (working_time(self.calendar, None, [person]) for person in self._candidates)
        return [*self.working_times, *filter(None, of_people)]
