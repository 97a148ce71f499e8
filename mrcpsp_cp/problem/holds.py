"""When an activity holds a renewable: for all or a part of its work, and perhaps its pauses."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from mrcpsp_cp.problem.activity import Activity, Mode
from mrcpsp_cp.problem.rules.people import People
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.shifts import Calendars
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import WorkingTime

Steps = list[tuple[int, int]]
"""From time 0 on, each time at which an amount changes, with the new amount."""


class Hold(NamedTuple):
    """An amount that is in use from `start` to `finish`, in the periods `when` or else in all."""

    resource: int
    amount: int
    start: int
    finish: int
    when: WorkingTime | None = None

    def runs(self) -> Iterable[tuple[int, int]]:
        return self.when.runs(self.start, self.finish) if self.when else [(self.start, self.finish)]

    def covers(self, time: int) -> bool:
        return self.start <= time < self.finish and (not self.when or self.when.is_on(time))


def holds_of(mode: Mode, span: tuple[int, int], working: WorkingTime | None) -> Iterator[Hold]:
    """From the first to the last period of each demand. `working` is when the mode works."""
    start, finish = span
    yield from (Hold(k, amount, start, finish) for k, amount in mode.demands.items() if amount)
    for k, amount, first, end in mode.parts:
        if working:
            number = working.worked(start)
            times = working.time_of(number + first), working.time_of(number + end - 1) + 1
            yield Hold(k, amount, *times)
        else:
            yield Hold(k, amount, start + first, start + end)


def load_of(holds: Iterable[Hold]) -> Steps:
    """The total of some holds. Those of one working time are added up before they are cut by it."""
    by_time: dict[WorkingTime | None, Counter[int]] = defaultdict(Counter)
    for _, amount, start, finish, when in holds:
        by_time[when][start] += amount
        by_time[when][finish] -= amount
    changes = by_time.pop(None, Counter())
    changes[0] += 0
    for when, its_changes in by_time.items():
        for (start, amount), (end, _) in pairwise(steps_of(its_changes)):
            for first, last in Hold(0, amount, start, end, when).runs() if amount else ():
                changes[first] += amount
                changes[last] -= amount
    return steps_of(changes)


def steps_of(changes: Counter[int]) -> Steps:
    times = sorted(changes)
    return list(zip(times, accumulate(changes[time] for time in times), strict=True))


def shared_by_shifts(
    activities: Sequence[Activity], resources: Sequence[Resource], people: People, axis: Calendar
) -> dict[int, Calendars]:
    """The resources for which it matters that pauses release them, with their users' calendars.

    Two tasks of one calendar that both pause have both worked just before. So it matters only if
    the calendars differ, or if a capacity is another for no longer than a pause.
    """
    users: dict[int, set] = {k: set() for k, each in enumerate(resources) if each.is_released}
    of_skills = defaultdict(set)
    for mode in (mode for a in activities for mode in a.modes if users and mode.duration):
        for k, amount in mode.peaks.items():
            if amount and k in users:
                users[k].add(mode.calendar)
        for skill in mode.team_needs:
            of_skills[skill].add(mode.calendar)
    for skill, calendars in of_skills.items():
        for k in users.keys() & people.holders.get(skill, ()):
            users[k] |= calendars

    def matters(k: int) -> bool:
        times = {working_time(axis, calendar) for calendar in users[k]}
        return len(times) > 1 or any(changes_in_a_pause(resources[k], each) for each in times)

    return {k: frozenset(users[k]) for k in users if matters(k)}


def changes_in_a_pause(resource: Resource, working: WorkingTime | None) -> bool:
    """Whether any of its capacities holds only at times that are not worked."""
    edges = pairwise(time for time, _ in resource.steps)
    return bool(working and any(working.worked(a) == working.worked(b) for a, b in edges))
