"""Adding, deleting and moving tasks."""

import re
from collections.abc import Sequence
from typing import Literal

from mrcpsp_cp.editor.edits.draft import Draft, Edit
from mrcpsp_cp.plans.parts import Task, TaskMode
from mrcpsp_cp.plans.tree import branch, in_outline_order
from mrcpsp_cp.problem import InputError

_NUMBERED = re.compile(r"(.*?)([0-9]{1,15})")


class AddTask(Edit):
    """Adds a task `after` another, or first in that if it is a group, or else at the end."""

    kind: Literal["add task"]
    after: int | None = None

    def apply(self, draft: Draft) -> str:
        tasks = draft.plan.tasks
        position = len(tasks) if self.after is None else draft.position(self.after) + 1
        above = tasks[position - 1] if tasks else None
        task = Task(draft.unused_key, _unused_id(tasks, above), "New task")
        if above:
            task.project = above.project
            task.calendar = above.calendar if draft.plan.file else None
        if above and self.after is not None:
            task.parent = above.key if above.is_group else above.parent
        task.modes = [TaskMode(draft.cells.read_length("1", task.calendar).minutes)]
        tasks.insert(position, task)
        return f"Added task {task.id}"


def _unused_id(tasks: Sequence[Task], above: Task | None) -> str:
    """A new id, in the style of the task above if that one's ends in a number."""
    style = _NUMBERED.fullmatch(above.id) if above and above.name else None
    prefix = style[1] if style else ""
    matches = (_NUMBERED.fullmatch(task.id) for task in tasks)
    numbers = [int(match[2]) for match in matches if match and match[1] == prefix]
    return prefix + str(1 + max(numbers, default=0)).zfill(len(style[2]) if style else 0)


class DeleteTask(Edit):
    """Deletes a task or a group, with all that is in it and their links."""

    kind: Literal["delete task"]
    task: int

    def apply(self, draft: Draft) -> str:
        plan = draft.plan
        task = draft.task(self.task)
        gone = branch(plan.tasks, task.key)
        plan.tasks = [other for other in plan.tasks if other.key not in gone]
        plan.links = [k for k in plan.links if gone.isdisjoint((k.predecessor, k.successor))]
        _keep_if_empty(draft, task.parent)
        within = f", and the {len(gone) - 1:,} in it" if len(gone) > 1 else ""
        return f"Deleted {task.label}{within}"


class Indent(Edit):
    """Puts a task into the one above, which becomes a group if need be, as in planning tools."""

    kind: Literal["indent"]
    task: int

    def apply(self, draft: Draft) -> str:
        plan = draft.plan
        task = draft.task(self.task)
        above = _neighbour(draft, task, -1)
        if above is None:
            raise InputError(f"{task.label} has no task above it to go into")
        if above.progress:
            raise InputError(f"{above.label} has started, so it cannot become a group")
        draft.task(above.key).modes = []
        task.parent = above.key
        within = branch(plan.tasks, task.key)
        plan.links = [
            link
            for link in plan.links
            if not (link.predecessor == above.key and link.successor in within)
            and not (link.successor == above.key and link.predecessor in within)
        ]
        return f"Put {task.label} into {above.label}"


class Outdent(Edit):
    kind: Literal["outdent"]
    task: int

    def apply(self, draft: Draft) -> str:
        task = draft.task(self.task)
        if task.parent is None:
            raise InputError(f"{task.label} is in no group")
        group = draft.task(task.parent)
        task.parent = group.parent
        draft.plan.tasks = in_outline_order(draft.plan.tasks)
        _keep_if_empty(draft, group.key)
        return f"Took {task.label} out of {group.label}"


class MoveTask(Edit):
    """Moves a task up or down, past its neighbour in the same group."""

    kind: Literal["move task"]
    task: int
    step: Literal[-1, 1]

    def apply(self, draft: Draft) -> str:
        tasks = draft.plan.tasks
        task = draft.task(self.task)
        other = _neighbour(draft, task, self.step)
        if other is None:
            raise InputError(f"{task.label} is {'first' if self.step < 0 else 'last'} in its group")
        own_position = draft.position(task.key)
        tasks[draft.position(other.key)] = task
        tasks[own_position] = other
        draft.plan.tasks = in_outline_order(tasks)
        return f"Moved {task.label} {'up' if self.step < 0 else 'down'}"


def _neighbour(draft: Draft, task: Task, step: int) -> Task | None:
    place = task.project, task.parent
    beside = [other for other in draft.plan.tasks if (other.project, other.parent) == place]
    position = [other.key for other in beside].index(task.key) + step
    return beside[position] if 0 <= position < len(beside) else None


def _keep_if_empty(draft: Draft, group: int | None) -> None:
    """Turn a group that is left empty into a milestone, so that its links and dates still hold."""
    if group is not None and all(task.parent != group for task in draft.plan.tasks):
        draft.task(group).modes = [TaskMode(0)]
