"""A tool's roles as skills, where its file says who holds them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import PlanResource, Task
from mrcpsp_cp.plans.remarks import Losses, listed, note
from mrcpsp_cp.problem import Mode, Resource
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.rules.people import People

AS_A_ROLE = " (role)"  # after a skill that has the name of a resource


def roles_as_skills(
    plan: PlanContents, holders: Mapping[int, Sequence[PlanResource]], losses: Losses
) -> None:
    """Turn the plan's roles, which it has as resources, into skills of the people who hold them.

    `holders` are by the keys of the roles. A role stays a resource if a task needs part of a person
    in it, or more people than could come.
    """
    roles = {resource.key: resource for resource in plan.resources if resource.key in holders}
    namesakes = Counter(role.name for role in roles.values())
    most = _most_needed(plan.work)
    able = {
        key: [person for person in holders[key] if person.peak >= max(1, most.get(person.key, 1))]
        for key, role in roles.items()
        if namesakes[role.name] == 1
        and any(key in task.modes[0].needs() for task in plan.work if _is_open(task))
    }
    people = {person.key: person for each in able.values() for person in each}
    if (
        sum(person.peak for person in people.values()) > Limit.PEOPLE.most
        or len(able) > Limit.SKILLS.most
    ):
        names = listed([role.name for role in roles.values()])
        losses.add("past the limit on people or skills, roles are plain resources", names)
        return
    for key in _unfit(plan, able, people):
        if able.pop(key):
            loss = "roles that need part of a person, or more than hold them, are plain resources"
            losses.add(loss, roles[key].name)
    if able:
        _convert(plan, {key: roles[key] for key in able}, able, losses)


def _is_open(task: Task) -> bool:
    """Whether a task is neither started nor fixed, and so could wait for a team."""
    return task.progress is None and not task.is_fixed


def _most_needed(tasks: Sequence[Task]) -> dict[int, Decimal]:
    most: dict[int, Decimal] = {}
    for task in (task for task in tasks if not task.is_done):
        for key, amount in task.modes[0].needs().items():
            most[key] = max(amount, most.get(key, amount))
    return most


def _unfit(
    plan: PlanContents,
    able: Mapping[int, Sequence[PlanResource]],
    people: Mapping[int, PlanResource],
) -> set[int]:
    index = {key: k for k, key in enumerate(people)}
    held = {key: [str(role) for role in able if people[key] in able[role]] for key in people}
    staff = People(
        [Resource(p.name, int(p.peak), skills=tuple(held[key])) for key, p in people.items()]
    )
    unfit = {key for key in able if not able[key]}
    for task in filter(_is_open, plan.work):
        needs = task.modes[0].needs()
        unfit.update(key for key in needs.keys() & able.keys() if needs[key] % 1)
        named = {index[key]: math.ceil(n) for key, n in needs.items() if key in index}
        skills = {str(key): int(n) for key, n in needs.items() if key in able and key not in unfit}
        if shortfall := staff.shortfall(Mode(1, named, skills=skills)):
            unfit.update(map(int, shortfall.skills))
    return unfit


def _convert(
    plan: PlanContents,
    roles: Mapping[int, PlanResource],
    holders: Mapping[int, Sequence[PlanResource]],
    losses: Losses,
) -> None:
    resources = {resource.key: resource for resource in plan.resources if resource.key not in roles}
    resources |= {person.key: person for key in roles for person in holders[key]}
    taken = {resource.name for resource in resources.values()}
    skills = {key: role.name + AS_A_ROLE * (role.name in taken) for key, role in roles.items()}
    for key, skill in skills.items():
        for person in holders[key]:
            person.skills = (*person.skills, skill)
    plan.resources = [resources[key] for key in sorted(resources)]

    for task in plan.work:
        (mode,) = task.modes
        needed = {skills[key]: int(n) for key, n in mode.needs().items() if key in skills}
        mode.assignments = [each for each in mode.assignments if each.resource not in skills]
        if _is_open(task):
            mode.skills = needed
        elif needed and not task.is_done:
            losses.add("nobody is chosen for the roles of work that cannot move", task.label)
    note(f"People are chosen for the roles {listed([role.name for role in roles.values()])}")
