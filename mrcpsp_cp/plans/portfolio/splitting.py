"""Takes the projects of one file out of a portfolio again, with their new dates."""

from dataclasses import fields, replace
from itertools import count

from mrcpsp_cp.plans.contents import Part, PlanContents, Terms
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.portfolio.sharing import identities
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import suggestion


def part_with(portfolio: Plan, project: str) -> Part:
    """The part that holds a project. One that came from no file of its own is a part by itself."""
    names = list(dict.fromkeys(task.project for task in portfolio.tasks))
    if project not in names:
        raise InputError(f'no project is called "{project}".{suggestion(project, names)}')
    terms = {field.name: getattr(portfolio, field.name) for field in fields(Terms)}
    parts = (part for part in portfolio.parts if project in part.projects)
    return next(parts, Part((project,), **terms))


def plan_of_part(portfolio: Plan, part: Part, losses: Losses) -> Plan:
    """A plan of just these projects, with the portfolio's version of the resources they use."""
    plan = tidied(portfolio)
    labels = {task.key: task.label for task in plan.tasks}
    plan.tasks = [task for task in plan.tasks if task.project in part.projects]
    keys = {task.key for task in plan.tasks}
    for link in plan.links:
        if (link.predecessor in keys) != (link.successor in keys):
            ends = f"{labels[link.predecessor]} to {labels[link.successor]}"
            losses.add("links with other projects are left out", ends)
    plan.links = [link for link in plan.links if {link.predecessor, link.successor} <= keys]
    plan.dates = {key: placed for key, placed in plan.dates.items() if key in keys}
    _keep_resources_in_use(plan, part.source)

    terms = {field.name: getattr(part, field.name) for field in fields(Terms)}
    terms["start"] = max(filter(None, [plan.start, part.start]), default=None)
    terms["must_finish"] = min(filter(None, [plan.must_finish, part.must_finish]), default=None)
    name = " + ".join(part.projects)
    plan = replace(plan, name=name, parts=[], notes=[], warnings=[], goal=Goal(), **terms)
    return _as_in_its_file(plan, part.source, part.key_offset) if part.source else plan


def _keep_resources_in_use(plan: Plan, source: PlanContents | None) -> None:
    modes = [mode for task in plan.tasks for mode in task.modes]
    assigned = {each.resource for mode in modes for each in mode.assignments}
    chosen = {name for p in plan.dates.values() for names in p.team.values() for name in names}
    skills = set() if source else {skill for mode in modes for skill in mode.skills}
    its_own = identities(source.resources) if source else []
    plan.resources = [
        each
        for identity, each in zip(identities(plan.resources), plan.resources, strict=True)
        if each.key in assigned
        or each.name in chosen
        or skills & {*each.skills}
        or identity in its_own
    ]


def _as_in_its_file(plan: Plan, source: PlanContents, offset: int) -> Plan:
    """With the file's own keys and calendar. What the portfolio did to resources is no edit."""
    usual = plan.calendar
    plan.calendar = source.calendar
    plan.file = source.file
    plan.place = source.place
    plan.finish = source.finish
    plan.dates = {key - offset: placed for key, placed in plan.dates.items()}
    old_resources = dict(zip(identities(source.resources), source.resources, strict=True))
    unused = count(1_000_000_000)  # beyond those of a file's resources, also the ones not in use
    resource_keys = {}
    for identity, resource in zip(identities(plan.resources), plan.resources, strict=True):
        old = old_resources.get(identity)
        resource_keys[resource.key] = resource.key = old.key if old else next(unused)

    old_tasks = {task.key: task for task in source.tasks}
    for task in plan.tasks:
        task.key -= offset
        task.project = "1"
        old_task = old_tasks.get(task.key)
        if task.parent is not None:
            task.parent -= offset
        elif old_task and old_task.parent not in old_tasks:
            task.parent = old_task.parent  # a row of the file that is no task
        if old_task is None and usual != source.calendar:
            task.calendar = task.calendar or usual
        elif old_task and old_task.calendar is None and task.calendar == source.calendar:
            task.calendar = None
        for mode in task.modes:
            mode.assignments = [
                each._replace(resource=resource_keys[each.resource]) for each in mode.assignments
            ]
    for link in plan.links:
        link.predecessor -= offset
        link.successor -= offset

    has_strangers = len(plan.resources) > len(source.resources)
    has_edits = replace(plan, resources=source.resources).differs_from_its_file()
    plan.is_edited = source.is_edited or has_edits or has_strangers
    plan.take_as_read()
    return plan
