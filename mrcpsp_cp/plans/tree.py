"""A plan's tasks as a tree, and in its order: each group before what it holds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import Task
from mrcpsp_cp.problem import InputError


def with_sections_as_groups(tasks: Sequence[Task]) -> list[Task]:
    """The tasks with a real group for each section, since a label cannot be folded or linked."""
    keys = count(1 + max((task.key for task in tasks), default=0))
    groups: dict[tuple[str, int | None, str], Task] = {}
    found = []
    for task in tasks:
        parent = task.parent
        for title in task.sections:
            place = task.project, parent, title
            if place not in groups:
                groups[place] = Task(next(keys), title, project=task.project, parent=parent)
                found.append(groups[place])
            parent = groups[place].key
        found.append(replace(task, parent=parent, sections=()) if task.sections else task)
    return found


def in_outline_order(tasks: Sequence[Task]) -> list[Task]:
    """The tasks by project, with each group before what it holds. Siblings keep their order."""
    keys = {task.key for task in tasks}
    projects = {name: p for p, name in enumerate(dict.fromkeys(task.project for task in tasks))}
    children: dict[int | None, list[Task]] = defaultdict(list)
    for task in tasks:
        is_held = task.parent is None or task.parent in keys
        child = task if is_held else replace(task, parent=None)
        children[child.parent].append(child)

    ordered = []
    waiting = sorted(children[None], key=lambda task: projects[task.project])[::-1]
    while waiting:
        ordered.append(waiting.pop())
        waiting += reversed(children[ordered[-1].key])
    return ordered


def depths(tasks: Sequence[Task]) -> Iterator[int]:
    known: dict[int | None, int] = {None: -1}
    for task in tasks:
        known[task.key] = known[task.parent] + 1
        yield known[task.key]


def branch(tasks: Sequence[Task], key: int) -> set[int]:
    """The keys of a task and of all that is in it."""
    keys = {key}
    for task in tasks:
        if task.parent in keys:
            keys.add(task.key)
    return keys


def require_whole(plan: PlanContents) -> None:
    """Raise `InputError` unless every key in a plan names just one of its parts."""
    tasks = {task.key: task for task in plan.tasks}
    resources = {resource.key for resource in plan.resources}
    if len(tasks) < len(plan.tasks) or len(resources) < len(plan.resources):
        raise InputError("two of its tasks, or two of its resources, have one key")
    for link in plan.links:
        if link.predecessor not in tasks or link.successor not in tasks:
            ends = f"{link.predecessor} and {link.successor}"
            raise InputError(f"a link joins the tasks {ends}, and one is not there")
    for task in plan.tasks:
        holder = None if task.parent is None else tasks.get(task.parent)
        if holder and not holder.is_group:
            raise InputError(f"{holder.label} holds other tasks, so it cannot have modes")
        for key in {each.resource for mode in task.modes for each in mode.assignments} - resources:
            raise InputError(f"{task.label} needs the resource {key}, which is not there")
    for key in sorted(tasks.keys() - {task.key for task in in_outline_order(plan.tasks)}):
        raise InputError(f"{tasks[key].label} is in a group that is within itself")
