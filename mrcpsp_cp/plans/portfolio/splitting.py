"""Takes the projects of one file out of a portfolio again, with their new dates."""

from dataclasses import replace
from datetime import datetime
from itertools import count
from typing import Any

from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.contents import Part, PlanContents
from mrcpsp_cp.plans.parts import PlanResource, Task
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.portfolio.own_terms import own_goal, state_calendars
from mrcpsp_cp.plans.portfolio.sharing import exceeds, respell_teams
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.settings import first_day, set_first_day, usual_calendar
from mrcpsp_cp.plans.timeline.calendars import Calendars
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import suggestion

_FIRST_NEW_KEY = 1_000_000_000  # beyond those of a file's resources, also the ones not in use
# A file keeps its own values of these, unless they were edited in the portfolio.
_CAPACITIES = "capacity", "availability", "is_levelled"
_LIMITS = *_CAPACITIES, "is_capacity_meant", "is_listed"
_TIME_OFF = "breaks", "workdays", "calendar"


def part_with(portfolio: Plan, project: str) -> Part:
    """The part that holds a project. One that came from no file of its own is a part by itself."""
    names = list(dict.fromkeys(task.project for task in portfolio.tasks))
    if project not in names:
        raise InputError(f'no project is called "{project}".{suggestion(project, names)}')
    parts = (part for part in portfolio.parts if project in part.projects)
    return next(parts, Part((project,), **portfolio.terms()))


def with_other_capacities(part: Part, start: datetime | None) -> list[str]:
    """The names of the resources that have another capacity in a part's file than were shared."""
    listed = (r for r in (part.source.resources if part.source else ()) if r.is_listed)
    pairs = ((own, part.shared[own.key]) for own in listed if own.key in part.shared)
    return [a.name for a, b in pairs if exceeds(a, b, start) or exceeds(b, a, start)]


def plan_of_part(portfolio: Plan, part: Part, losses: Losses) -> Plan:
    """A plan of just these projects: their file's own, with whatever was edited since."""
    tasks = {task.key: task for task in portfolio.tasks}
    keys = {key for key, task in tasks.items() if task.project in part.projects}
    for link in portfolio.links:
        if (link.predecessor in keys) != (link.successor in keys):
            ends = f"{tasks[link.predecessor].label} to {tasks[link.successor].label}"
            losses.add("links with other projects are left out", ends)
    terms: dict[str, Any] = part.terms() | {
        "start": max(filter(None, [portfolio.start, part.start]), default=None),
        "must_finish": min(filter(None, [portfolio.must_finish, part.must_finish]), default=None),
    }
    own = replace(
        portfolio,
        tasks=[task for key, task in tasks.items() if key in keys],
        links=[link for link in portfolio.links if {link.predecessor, link.successor} <= keys],
        dates={key: placed for key, placed in portfolio.dates.items() if key in keys},
        name=" + ".join(part.projects),
        goal=part.goal,
        **terms,
    )
    plan = tidied(replace(own, parts=[], columns=[], notes=[], warnings=[]))
    _keep_resources_in_use(plan, part)
    if part.source:
        _restore(plan, part, tidied(part.source), losses)
    respell_teams(plan)
    if plan.goal.cost and all(key(r.name) != key(plan.goal.cost) for r in plan.resources):
        losses.add("its goal names a budget that is gone, and now names none", plan.goal.cost)
        plan.goal = replace(plan.goal, cost=None, objective=plan.goal.aim)
    return plan


def _keep_resources_in_use(plan: Plan, part: Part) -> None:
    modes = [mode for task in plan.tasks for mode in task.modes]
    keys = {each.resource for mode in modes for each in mode.assignments}
    keys |= {resource.key for resource in part.shared.values()}
    chosen = {name for p in plan.dates.values() for names in p.team.values() for name in names}
    is_a_tools = part.source and part.source.file
    skills = set() if is_a_tools else {skill for mode in modes for skill in mode.skills}
    plan.resources = [
        each
        for each in plan.resources
        if each.key in keys or each.name in chosen or skills & {*each.skills}
    ]


def _restore(plan: Plan, part: Part, source: PlanContents, losses: Losses) -> None:
    """Give a plan its file's own keys, calendar and capacities again."""
    _restore_time(plan, part, source)
    plan.goal = source.goal if part.goal == own_goal(source, source.goal) else part.goal
    resources_are_edited = _restore_resources(plan, part, source, losses)
    calendars = Calendars(plan, Losses())
    old_tasks = {task.key: task for task in source.tasks}
    projects = dict(
        zip(part.projects, dict.fromkeys(t.project for t in source.tasks), strict=False)
    )
    for task in plan.tasks:
        task.key -= part.key_offset
        task.project = projects.get(task.project, task.project)
        old = old_tasks.get(task.key)
        if task.parent is not None:
            task.parent -= part.key_offset
        elif old and old.parent not in old_tasks:
            task.parent = old.parent  # none, or a row of the file that is no task
        if source.is_dated:
            _restore_calendar(task, old, calendars, for_a_tool=bool(source.file))
    for link in plan.links:
        link.predecessor -= part.key_offset
        link.successor -= part.key_offset
    plan.dates = {key - part.key_offset: placed for key, placed in plan.dates.items()}

    for name in ("name", "columns", "file", "place", "finish", "status_as_given"):
        setattr(plan, name, getattr(source, name))
    if source.file:  # whose tool may let work start before the status date
        plan.status_date_binds = source.status_date_binds
    has_edits = replace(plan, resources=source.resources).differs_from_its_file()
    plan.is_edited = source.is_edited or has_edits or resources_are_edited
    plan.take_as_read()


def _restore_time(plan: Plan, part: Part, source: PlanContents) -> None:
    if plan.is_dated and not source.is_dated:
        return  # the portfolio has got a first day since
    if plan.is_dated and usual_calendar(plan) != part.calendar:
        state_calendars(plan)  # any task without one has followed the portfolio's
    if part.calendar and part.calendar != usual_calendar(source):  # its days or week were edited
        plan.calendar = part.calendar
        return
    start = plan.start
    plan.calendar = source.calendar
    plan.units = source.units
    if start and not source.calendar:
        plan.start = source.start
        if start.date() != first_day(plan):
            dates = plan.dates
            set_first_day(plan, start.date())
            plan.dates = dates


def _restore_calendar(
    task: Task, old: Task | None, calendars: Calendars, *, for_a_tool: bool
) -> None:
    """Take the plan's own calendar off a task again, unless it would then follow another file's."""
    if (old and old.calendar) or task.calendar != calendars.default:
        return
    plain = replace(task, calendar=None)
    if for_a_tool or all(
        calendars.of_mode(plain, m) == calendars.of_mode(task, m) for m in task.modes
    ):
        task.calendar = None


def _restore_resources(plan: Plan, part: Part, source: PlanContents, losses: Losses) -> bool:
    """Returns whether any was edited, added or deleted."""
    old = {resource.key: resource for resource in source.resources}
    known = {shared.key: (old[k], shared) for k, shared in part.shared.items()}
    unused = count(max([_FIRST_NEW_KEY, *(k + 1 for k in old)]))
    is_edited = {resource.key for resource in plan.resources} != known.keys()
    keys = {}
    start = instant(day) if (day := first_day(plan)) else None
    for resource in plan.resources:
        own, shared = known.get(resource.key, (None, None))
        keys[resource.key] = own.key if own else next(unused)
        resource.key = keys[resource.key]
        if own and shared:
            if key(plan.goal.cost or "") == key(own.name) and resource.name != shared.name:
                plan.goal = replace(plan.goal, cost=resource.name)
            is_edited |= _restore_resource(
                resource, own, shared, start, losses, for_a_tool=bool(source.file)
            )
    for mode in (mode for task in plan.tasks for mode in task.modes):
        mode.assignments = [
            each._replace(resource=keys[each.resource]) for each in mode.assignments
        ]
    return is_edited


def _restore_resource(
    resource: PlanResource,
    own: PlanResource,
    shared: PlanResource,
    start: datetime | None,
    losses: Losses,
    *,
    for_a_tool: bool,
) -> bool:
    """Returns whether it was edited. Other files' days off stay, since the dates rest on them."""

    def differs(other: PlanResource, names: tuple[str, ...]) -> bool:
        return any(getattr(resource, name) != getattr(other, name) for name in names)

    is_edited = differs(shared, ("name", "skills", *_TIME_OFF, *_CAPACITIES))
    if for_a_tool and differs(own, _TIME_OFF) and not is_edited:
        losses.add("days off that other files give are left out, though tasks pause", own.name)
    if own.is_listed and not differs(shared, _CAPACITIES):
        if own.is_levelled and exceeds(resource, own, start):
            losses.add("its own capacities stay, though the portfolio had more", own.name)
        for name in _LIMITS:
            setattr(resource, name, getattr(own, name))
    skills = {key(skill): skill for skill in own.skills}
    resource.skills = tuple(skills.get(key(skill), skill) for skill in resource.skills)
    resource.name = own.name if resource.name == shared.name else resource.name
    edited = {t: cell for t, cell in resource.columns.items() if shared.columns.get(t) != cell}
    resource.columns = own.columns | edited
    return is_edited
