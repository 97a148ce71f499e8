"""A digest of an instance, by which a saved proof knows what it is about."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Protocol

from mrcpsp_cp.problem.activity import Activity, Mode
from mrcpsp_cp.problem.objectives.base import ObjectiveFunction
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink
from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import WorkingTime


class Digested(Protocol):
    """What the digest needs of an instance."""

    @property
    def activities(self) -> Sequence[Activity]: ...
    @property
    def resources(self) -> Sequence[Resource]: ...
    @property
    def projects(self) -> Sequence[Project]: ...
    @property
    def calendar(self) -> Calendar | None: ...
    @property
    def releases(self) -> Sequence[int]: ...
    @property
    def timed_links(self) -> Sequence[Link]: ...
    @property
    def back_links(self) -> Sequence[Link]: ...
    @property
    def pausing(self) -> Mapping[int, Mapping[int, WorkingTime]]: ...
    @property
    def working_times(self) -> Sequence[WorkingTime]: ...
    @property
    def objective_function(self) -> ObjectiveFunction: ...


def fingerprint(instance: Digested) -> str:
    """Saved results hold the digest, so a new fact joins only where an instance has it."""
    objective = instance.objective_function.fingerprint()
    activities = instance.activities
    resources = instance.resources

    def demands(mode: Mode) -> list[object]:
        return [*sorted(_amount(resources[k], n) for k, n in mode.demands.items() if n)]

    facts: list[object] = [
        [(j, m.duration, demands(m)) for j, a in enumerate(activities) for m in a.modes],
        [(instance.projects[a.project].name, a.id, a.deadline) for a in activities],
        instance.releases,
        _terms(instance.timed_links),
        sorted((_amount(r, level), time) for r in resources for time, level in r.steps),
        objective.total_due,
    ]
    if objective.targets:
        facts.append(objective.targets)
    if instance.pausing:
        by_name = ((r.name, working_time(instance.calendar, None, [r])) for r in resources)
        facts.append(sorted((name, *_periods(working)) for name, working in by_name if working))
    if instance.back_links:
        facts.append(_terms(instance.back_links))
    if objective.prices:
        facts.append(objective.prices)
    facts += _of_calendars(instance)
    if pins := {
        j: activity.pin for j, activity in enumerate(activities) if activity.pin is not None
    }:
        facts.append(pins)
    facts += _of_skills(instance)
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]


def _of_skills(instance: Digested) -> list[object]:
    needs = [
        sorted(m.team_needs.items()) for activity in instance.activities for m in activity.modes
    ]
    if not any(needs):
        return []
    people = []
    for person in (resource for resource in instance.resources if resource.skills):
        working = working_time(instance.calendar, None, [person])
        people.append(
            json.dumps([person.name, sorted(person.skills), working and _periods(working)])
        )
    return [needs, sorted(people)]


def _amount(resource: Resource, units: int) -> tuple[str, bool, tuple[int, int]]:
    return resource.name, resource.renewable, resource.quantity(units).as_integer_ratio()


def _terms(links: Sequence[Link]) -> list[object]:
    return [*sorted({(link.predecessor, link.successor, link.type, link.lag) for link in links})]


def _periods(working: WorkingTime) -> tuple[object, ...]:
    return working.week.runs, working.week.length, working.stretches


def _of_calendars(instance: Digested) -> list[object]:
    """The working times of the modes and links that have calendars."""
    digests: dict[WorkingTime | None, str] = {None: ""}
    for working in instance.working_times:
        digests[working] = hashlib.sha256(json.dumps(_periods(working)).encode()).hexdigest()
    of_modes = [
        (j, m, digests[working])
        for j, by_mode in instance.pausing.items()
        for m, working in by_mode.items()
        if working_time(instance.calendar, instance.activities[j].modes[m].calendar)
    ]
    of_links = {
        str((_terms([link]), link.max_lag, digests[link.lag_time], digests[link.end_time]))
        for link in instance.timed_links
        if isinstance(link, CalendarLink)
    }
    return [of_modes, sorted(of_links)] if of_modes or of_links else []
