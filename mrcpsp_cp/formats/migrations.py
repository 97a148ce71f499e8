"""All that is needed to open the files of earlier releases whole, and with their proofs.

Up to version 3, a resource of an instance could stand in for its tasks' calendar, and a result
named its instance by another digest. Nothing else has ever been taken out of a format.
"""

import hashlib
import json
import warnings
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from mrcpsp_cp.problem import (
    Calendar,
    InputError,
    Instance,
    Link,
    Mode,
    Objective,
    Resource,
    WorkCalendar,
)
from mrcpsp_cp.problem.altered_parts import with_due_dates
from mrcpsp_cp.problem.errors import InputWarning
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Feature, Support
from mrcpsp_cp.problem.objectives.cost import Cost
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import WorkingTime
from mrcpsp_cp.problem.variants.junctions import without_junctions

OLD_DIGEST = Support("the digest up to version 3", FOR_ANY_GOAL | {Feature.SKILLS})
_OLD_VERSIONS = 1, 2, 3


# Resources that stood in for calendars


class StandIn(NamedTuple):
    """An old file's resource that has become a calendar, and the modes that needed it."""

    resource: Resource
    users: frozenset[tuple[int, int]]  # by activity and mode


class StandIns(list[StandIn]):
    """The origin of an instance whose old file had some."""


def without_calendar_flags(content: dict[str, Any]) -> list[int]:
    """Take `is_calendar` out of an old instance document. Returns the resources that had it."""
    resources = content.get("resources")
    if content.get("format_version") not in _OLD_VERSIONS or not isinstance(resources, list):
        return []
    return [k for k, r in enumerate(resources) if isinstance(r, dict) and r.pop("is_calendar", 0)]


def with_calendars(instance: Instance, stand_ins: Collection[int]) -> Instance:
    """The stand-ins become calendars. They stay resources if that would change any schedule."""
    if not stand_ins:
        return instance
    with suppress(InputError):
        if migrated := _migrated(instance, stand_ins):
            return migrated
    names = ", ".join(instance.resources[k].name for k in stand_ins)
    warning = f"these calendars now appear among the resources, with the same effect: {names}"
    warnings.warn(warning, InputWarning, stacklevel=2)
    return instance


def _migrated(old: Instance, stand_ins: Collection[int]) -> Instance | None:
    axis = old.calendar
    if axis is None or old.calendars or not all(_never_binds(old, k) for k in stand_ins):
        return None
    calendars = {k: _as_calendar(old.resources[k], axis) for k in stand_ins}
    kept = [k for k in range(len(old.resources)) if k not in calendars]

    def migrated(mode: Mode) -> Mode:
        own = (calendars[k] for k in mode.demands if k in calendars and mode.duration)
        demands = {kept.index(k): n for k, n in mode.demands.items() if k not in calendars}
        return replace(mode, demands=demands, calendar=next(own, None))

    activities = tuple(replace(a, modes=tuple(map(migrated, a.modes))) for a in old.activities)
    new = replace(old, activities=activities, resources=tuple(old.resources[k] for k in kept))
    if new.pausing != old.pausing or any(isinstance(k, CalendarLink) for k in new.timed_links):
        return None
    if new.due_dates != old.due_dates:  # a critical path counts calendars, but not resources
        new = replace(new, projects=with_due_dates(old.projects, old.due_dates))
    return new.with_provenance(
        origin=StandIns(StandIn(old.resources[k], _users(old, k)) for k in stand_ins)
    )


def _users(instance: Instance, k: int) -> frozenset[tuple[int, int]]:
    activities = enumerate(instance.activities)
    return frozenset(
        (j, m) for j, a in activities for m, mode in enumerate(a.modes) if mode.demands.get(k)
    )


def _never_binds(instance: Instance, k: int) -> bool:
    resource = instance.resources[k]
    needs = [max(mode.demands.get(k, 0) for mode in a.modes) for a in instance.activities]
    has_an_end = all(end is not None for _, end in resource.breaks)
    is_plain = resource.renewable and has_an_end and not resource.spans
    return is_plain and max(needs, default=0) <= 1 and sum(needs) <= resource.capacity


def _as_calendar(resource: Resource, axis: Calendar) -> WorkCalendar:
    workdays = range(7) if resource.workdays is None else resource.workdays
    week = tuple(axis.hours if day in workdays else () for day in range(7))
    periods_off = (range(start, end or 0, axis.periods_per_day) for start, end in resource.breaks)
    days_off = {axis.clock_time(time).date() for span in periods_off for time in span}
    return WorkCalendar(resource.name, week, tuple((day, ()) for day in days_off))


def _with_stand_ins(instance: Instance) -> Instance:
    """The instance as its old file stated it, unless it has since come to mean something else."""
    stand_ins = instance.provenance.origin
    if not isinstance(stand_ins, StandIns):
        return instance
    by_index = dict(enumerate(stand_ins, len(instance.resources)))

    def restored(j: int, m: int, mode: Mode) -> Mode:
        needs = {k: 1 for k, stand_in in by_index.items() if (j, m) in stand_in.users}
        return replace(mode, demands={**mode.demands, **needs}, calendar=None)

    activities = tuple(
        replace(a, modes=tuple(restored(j, m, mode) for m, mode in enumerate(a.modes)))
        for j, a in enumerate(instance.activities)
    )
    resources = (*instance.resources, *(stand_in.resource for stand_in in stand_ins))
    with suppress(InputError):
        old = replace(instance, activities=activities, resources=resources)
        again = _migrated(old, by_index)
        if again and again.fingerprint == instance.fingerprint:
            return old
    return instance


# The digest by which an old result names its instance


def fingerprint_in(version: int, instance: Instance) -> str | None:
    """What a result of this version holds if it is about an instance. None if none can be."""
    return old_fingerprint(instance) if version in _OLD_VERSIONS else instance.fingerprint


def old_fingerprint(instance: Instance) -> str | None:
    """None where the old digest cannot tell the instance from another."""
    try:
        instance = without_junctions(instance)
    except InputError:  # it has more pairs than an old version could read
        return None
    if not OLD_DIGEST.covers(instance) or _has_twin_links(instance):
        return None
    facts = _old_facts(_with_stand_ins(instance))
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]


def _has_twin_links(instance: Instance) -> bool:
    """Whether a link with a calendar has a plain one beside it, which the digest may not show."""
    plain = {(k.predecessor, k.successor, k.type) for k in instance.timed_links if type(k) is Link}
    timed = (k for k in instance.timed_links if isinstance(k, CalendarLink))
    return any((k.predecessor, k.successor, k.type) in plain for k in timed)


def _old_facts(instance: Instance) -> list[object]:
    """Saved results rest on these exact values, in this order."""
    objective = instance.objective_function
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
        sum(part.due for part in objective.parts) if objective.parts else None,
    ]
    if instance.objective in (Objective.TARDINESS, Objective.SLIP):
        facts.append(objective.parts)
    if instance.pausing:
        by_name = ((r.name, working_time(instance.calendar, None, [r])) for r in resources)
        facts.append(sorted((name, *_periods(working)) for name, working in by_name if working))
    if instance.back_links:
        facts.append(_terms(instance.back_links))
    if isinstance(objective, Cost):
        facts.append((objective.resource_name, objective.overhead.as_integer_ratio()))
    facts += _of_calendars(instance)
    if instance.pins:
        facts.append(instance.pins)
    return facts + _of_skills(instance)


def _of_skills(instance: Instance) -> list[object]:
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


def _of_calendars(instance: Instance) -> list[object]:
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
