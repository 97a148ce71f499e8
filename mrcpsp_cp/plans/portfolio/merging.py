"""Joins plans into a portfolio, in which each keeps its own calendars, dates and rules."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.contents import Part
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.portfolio.own_terms import own_goal, state_calendars
from mrcpsp_cp.plans.portfolio.sharing import respell_teams, shared_resources
from mrcpsp_cp.plans.remarks import collected, listed, warn
from mrcpsp_cp.plans.settings import first_day, set_first_day, usual_calendar, with_shared_status
from mrcpsp_cp.plans.timeline.anchoring import anchor
from mrcpsp_cp.plans.tree import require_whole
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.ways_out import Way


def portfolio_of(plans: Sequence[Plan], *, settled: Sequence[str] = ()) -> Plan:
    """One plan of all these. The capacities of the `settled` resources are about to be replaced."""
    names = DistinctNames()
    members = [tidied(with_shared_status(plan)) for plan in plans]
    for number, member in enumerate(members, 1):
        with located(member.place):
            require_whole(member)
        member.name = names.take(member.name or str(number), among=None)
    whole = Plan(
        name=" + ".join(member.name for member in members),
        over_capacity=next(filter(None, (member.over_capacity for member in members)), None),
        columns=list(dict.fromkeys(title for member in members for title in member.columns)),
    )
    with collected() as remarks:
        _give_one_time(whole, members)
        sources = [tidied(replace(m, parts=[], dates={}, notes=[], warnings=[])) for m in members]
        _keep_own_calendars(whole, members)
        whole.goal = _common_goal(members)
        whole.resources, shared = shared_resources(members, whole.start, settled)
    projects = DistinctNames()
    for member, source, its_shared in zip(members, sources, shared, strict=True):
        _add(whole, member, projects, Part((), source, shared=its_shared, **member.terms()))
    respell_teams(whole)
    if any(member.status_as_given is not None for member in members):
        whole.status_as_given = next(filter(None, (m.status_as_given for m in members)), "")
    whole.notes = [*(note for member in members for note in member.notes), *remarks.notes]
    whole.warnings = [*(each for member in members for each in member.warnings), *remarks.warnings]
    return whole


def _give_one_time(whole: Plan, members: Sequence[Plan]) -> None:
    """The portfolio begins with its first plan, and has the calendar of the first with dates."""
    first = min(filter(None, map(_first_day, members)), default=None)
    if first is None:
        whole.units = _common_units(members)
        return
    whole.calendar = next(usual_calendar(member) for member in members if member.is_dated)
    for member in members:
        if not member.is_dated:
            doubt = f"it has no dates, so it begins on {first}, and works from Monday to Friday"
            warn(doubt, place=member.place or member.name, way=Way.GIVE_A_FIRST_DAY)
            set_first_day(member, first)
        if days := member.units.calendar:
            anchor(member, days)
    whole.start = min(map(_start, members))


def _start(plan: Plan) -> datetime:
    first = _first_day(plan)
    assert first
    return plan.start or instant(first)


def _keep_own_calendars(whole: Plan, members: Sequence[Plan]) -> None:
    """Neither the portfolio's calendar nor one that another plan gives a resource replaces them."""
    for member in members if whole.is_dated else ():
        others = (r for other in members if other is not member for r in other.resources)
        if usual_calendar(member) != whole.calendar or any(r.calendar for r in others):
            state_calendars(member)


def _first_day(plan: Plan) -> date | None:
    starts = (task.start.date() for task in plan.work if task.start)
    return first_day(plan) or (min(starts, default=None) if plan.is_dated else None)


def _common_units(members: Sequence[Plan]) -> Units:
    days = {member.units.day for member in members}
    if len(days) > 1:
        cause = "the plans' days differ in length, so they need dates to be set side by side"
        raise InputError(cause, way=Way.GIVE_A_FIRST_DAY)
    is_alike = len({member.units.default for member in members}) == 1
    return members[0].units if is_alike else replace(members[0].units, default="day", is_named=True)


def _common_goal(members: Sequence[Plan]) -> Goal:
    """The goal that they all have, if any. A date to finish by stays with its own plan."""
    goals = {member.name: replace(member.goal, finish_by=None) for member in members}
    first, *others = set(goals.values())
    if not others:
        return first
    stated = [name for name, goal in goals.items() if goal != Goal()]
    warn(f"the plans' goals differ, so the portfolio does not take that of {listed(stated)}")
    return Goal()


def _add(whole: Plan, member: Plan, taken: DistinctNames, own: Part) -> None:
    own_names = list(dict.fromkeys(task.project for task in member.tasks))
    is_named = own_names != ["1"]
    projects = {name: taken.take(name if is_named else member.name, None) for name in own_names}
    unused = 1 + max((task.key for task in whole.tasks), default=-1)
    offset = unused - min((task.key for task in member.tasks), default=0)
    keys = {task.key for task in member.tasks}
    own.goal = own_goal(member, member.goal)
    own.calendar = usual_calendar(member) if member.is_dated else None

    for task in member.tasks:
        task.key += offset
        task.parent = (
            task.parent + offset if task.parent is not None and task.parent in keys else None
        )
        task.project = projects[task.project]
    for link in member.links:
        link.predecessor += offset
        link.successor += offset
    whole.tasks += member.tasks
    whole.links += member.links
    whole.dates |= {key + offset: placed for key, placed in member.dates.items()}

    elsewhere = {name for part in member.parts for name in part.projects}
    own.projects = tuple(name for name in own_names if name not in elsewhere)
    for part in filter(lambda part: part.projects, [own, *member.parts]):
        start = max(filter(None, [_start(member), part.start])) if whole.is_dated else None
        if part is not own:  # of a portfolio within this one
            shared = part.shared.items()
            part.shared = {
                k: replace(r, key=own.shared[r.key].key) for k, r in shared if r.key in own.shared
            }
            part.goal = own_goal(member, part.goal)
        part.start = None if start == whole.start else start
        part.must_finish = min(filter(None, [member.must_finish, part.must_finish]), default=None)
        part.projects = tuple(projects[name] for name in part.projects if name in projects)
        part.key_offset += offset
        whole.parts.append(part)
