"""The resources of a portfolio. Those of one name and kind are one, whichever plans list them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import reduce
from itertools import groupby
from typing import Any, NamedTuple

from mrcpsp_cp.plans.capacities import largest_needs, levelled_resources
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.cells.text import amount
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.plans.parts import Availability, PlanResource, When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses, listed, note, warn
from mrcpsp_cp.problem import InputError, ResourceKind, WorkCalendar
from mrcpsp_cp.problem.plain import plain
from mrcpsp_cp.problem.ways_out import Way

Identity = tuple[str, ResourceKind]


class _Claim(NamedTuple):
    """A resource as one plan has it, with the most that one of that plan's tasks must have."""

    plan: str
    resource: PlanResource
    is_levelled: bool
    need: Decimal


def _identities(resources: Sequence[PlanResource]) -> list[Identity]:
    """What each resource is known by in other plans. Namesakes within one plan stay apart."""
    names = DistinctNames()
    return [(names.take(key(each.name), each.kind), each.kind) for each in resources]


def shared_resources(
    plans: Sequence[Plan], start: datetime | None, settled: Sequence[str]
) -> tuple[list[PlanResource], list[dict[int, PlanResource]]]:
    """The portfolio's resources, and for each plan what its own keys have become.

    The plans' tasks are changed to refer to them.
    """
    claims: dict[Identity, list[_Claim]] = {}
    numbers: dict[Identity, int] = {}
    skills: dict[str, str] = {}
    keys_by_plan = []
    for plan in plans:
        levelled = {resource.key for resource in levelled_resources(plan, Losses())}
        needs = largest_needs(plan)
        new_keys: dict[int, int] = {}
        keys_by_plan.append(new_keys)
        for identity, resource in zip(_identities(plan.resources), plan.resources, strict=True):
            new_keys[resource.key] = numbers.setdefault(identity, len(numbers))
            resource.skills = tuple(skills.setdefault(key(s), s) for s in resource.skills)
            need = needs.get(resource.key, Decimal(0))
            claim = _Claim(plan.name, resource, resource.key in levelled, need)
            claims.setdefault(identity, []).append(claim)
        for mode in (mode for task in plan.tasks for mode in task.modes):
            mode.assignments = [a._replace(resource=new_keys[a.resource]) for a in mode.assignments]
            mode.skills = {skills.get(key(s), s): count for s, count in mode.skills.items()}
    _ask_for_skills(plans, claims, numbers, skills)

    if shared := [each[0].resource.name for each in claims.values() if each[1:]]:
        note(f"Resources that the plans share: {listed(shared)}")
    resources = [
        replace(_as_one(each, start or 0, name in map(key, settled)), key=numbers[name, kind])
        for (name, kind), each in claims.items()
    ]
    joined = {resource.key: plain(resource) for resource in resources}
    return resources, [
        {k: joined[n] for k, n in keys.items() if n in joined} for keys in keys_by_plan
    ]


def take_as_shared(plan: Plan, names: Collection[str]) -> None:
    """Take these resources' capacities for the portfolio's own, and for no edit of its files."""
    named = {r.key: plain(r) for r in plan.resources if key(r.name) in map(key, names)}
    for part in plan.parts:
        part.shared = {k: named.get(resource.key, resource) for k, resource in part.shared.items()}


def _ask_for_skills(
    plans: Sequence[Plan],
    claims: dict[Identity, list[_Claim]],
    numbers: dict[Identity, int],
    skills: dict[str, str],
) -> None:
    """Where tasks only name what another plan knows as a skill, they ask for that skill."""
    as_skills = {
        numbers[identity]: skills[identity[0]]
        for identity, each in claims.items()
        if identity[0] in skills and not any(claim.resource.is_listed for claim in each)
    }
    for identity in [identity for identity in claims if numbers[identity] in as_skills]:
        del claims[identity]
    for task in (task for plan in plans for task in plan.tasks) if as_skills else ():
        for mode in task.modes:
            for k, units in mode.needs().items():
                if k in as_skills and units % 1:
                    cause = f"{as_skills[k]} is a skill, so it takes a whole number of people"
                    raise InputError(cause, place=task.label)
                if k in as_skills:
                    mode.skills[as_skills[k]] = int(units)
            mode.assignments = [a for a in mode.assignments if a.resource not in as_skills]


def _as_one(claims: list[_Claim], start: datetime | int, is_settled: bool) -> PlanResource:
    """It has every plan's skills, and is off whenever any plan says so."""
    resources = [claim.resource for claim in claims]
    name = resources[0].name
    weeks = [set(each.workdays) for each in resources if each.workdays is not None]
    calendars = [each.calendar for each in resources if each.calendar]

    if weeks and not set.intersection(*weeks):
        raise InputError(f'the plans give "{name}" workdays that have no day in common')

    def shared(one: WorkCalendar, other: WorkCalendar) -> WorkCalendar:
        if both := one.shared_with(other):
            return both
        raise InputError(f'the plans give "{name}" calendars that have no working time in common')

    return replace(
        _with_one_capacity(claims, start, is_settled),
        name=name,
        breaks=list(dict.fromkeys(span for each in resources for span in each.breaks)),
        workdays=tuple(sorted(set.intersection(*weeks))) if weeks else None,
        calendar=reduce(shared, calendars) if calendars else None,
        skills=tuple(dict.fromkeys(skill for each in resources for skill in each.skills)),
        columns={t: cell for each in reversed(resources) for t, cell in each.columns.items()},
    )


def _with_one_capacity(claims: list[_Claim], start: Any, is_settled: bool) -> PlanResource:
    """The least that any plan gives at each time, among those in which every task fits."""
    need = max(claim.need for claim in claims)
    limits = [claim for claim in claims if claim.is_levelled]
    if not limits:
        return claims[0].resource
    stated = [claim for claim in limits if claim.resource.is_listed]
    if not stated:
        capacity = max(need, *(claim.resource.peak for claim in limits))
        return replace(limits[0].resource, capacity=capacity, is_capacity_meant=True)

    given = [claim.resource for claim in stated]
    if all(_steps([other], start) == _steps(given[:1], start) for other in given[1:]):
        return replace(given[0], is_capacity_meant=True)
    fitting = [each for each in given if each.peak >= need] or [max(given, key=lambda r: r.peak)]
    (_, usual), *changes = _steps(fitting, start)
    spans = [Availability(time, None, units) for time, units in changes]
    one = replace(fitting[0], capacity=usual, availability=spans, is_capacity_meant=True)
    if not is_settled:
        each = " and ".join(f"{_in_words(c.resource, start)} in {c.plan}" for c in stated)
        taken = "The least" if fitting == given else "The least in which every task fits"
        doubt = f"{one.name} has {each}. {taken} is taken, which is {_in_words(one, start)}"
        warn(doubt, way=Way.SET_A_CAPACITY)
    return one


def exceeds(resource: PlanResource, other: PlanResource, start: datetime | None) -> bool:
    """Whether there is more of one than of the other at any time from the start on."""
    return _steps([resource, other], start or 0) != _steps([resource], start or 0)


def respell_teams(plan: Plan) -> None:
    """Give tasks' skills and teams the capitals that the plan's resources have."""
    people = {key(person.name): person.name for person in plan.resources}
    skills = {key(skill): skill for person in plan.resources for skill in person.skills}
    for mode in (mode for task in plan.tasks for mode in task.modes):
        mode.skills = {skills.get(key(skill), skill): n for skill, n in mode.skills.items()}
    for task, placed in plan.dates.items():
        team = {
            skills.get(key(skill), skill): [people.get(key(name), name) for name in names]
            for skill, names in placed.team.items()
        }
        plan.dates[task] = placed._replace(team=team)


def _in_words(resource: PlanResource, start: Any) -> str:
    levels = sorted({units for _, units in _steps([resource], start)})
    return amount(levels[0]) + (f" to {amount(levels[-1])}, by the date," if levels[1:] else "")


def _steps(resources: Sequence[PlanResource], start: Any) -> list[tuple[Any, Decimal]]:
    """From the start on, each time at which the least of these capacities changes, with that."""
    spans = [list(_spans(resource, start)) for resource in resources]
    edges = {time for each in spans for span in each for time in span[:2] if time is not None}

    def least(time: Any) -> Decimal:
        return min(
            next(units for a, b, units in reversed(each) if a <= time and (b is None or time < b))
            for each in spans
        )

    return [(next(times), units) for units, times in groupby(sorted(edges), least)]


def _spans(resource: PlanResource, start: Any) -> Iterator[tuple[Any, Any, Decimal]]:
    def time(when: When, *, finishing: bool) -> Any:
        moment: Any = when if isinstance(when, int) else instant(when, finishing=finishing)
        return max(start, moment or start)

    yield start, None, resource.capacity or Decimal(0)
    for first, last, units in resource.availability:
        end = None if last is None else time(last, finishing=True)
        yield time(first, finishing=False), end, units
