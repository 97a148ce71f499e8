"""The ways to do a task: how long each takes, and what it needs."""

from dataclasses import replace
from decimal import Decimal
from typing import Literal

from mrcpsp_cp.editor.edits.draft import Draft, Edit, Text
from mrcpsp_cp.editor.edits.progress import record_progress
from mrcpsp_cp.editor.edits.resources import new_resource
from mrcpsp_cp.plans.cells.assignments import Need, options
from mrcpsp_cp.plans.cells.notation import Duration
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.cells.text import percent_done, without_item
from mrcpsp_cp.plans.efforts import effort_of, heads, minutes_for
from mrcpsp_cp.plans.parts import Assignment, Task, TaskMode
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import suggestion


class AddMode(Edit):
    """Gives a task another mode, a copy of the one in use."""

    kind: Literal["add mode"]
    task: int

    def apply(self, draft: Draft) -> str:
        task = draft.work(self.task)
        if task.progress:
            raise InputError(f"{task.label} has started, so its mode is settled")
        task.modes.append(replace(task.modes[draft.chosen_mode(task)], name=""))
        return f"Added a mode to {task.label}"


class DeleteMode(Edit):
    kind: Literal["delete mode"]
    task: int
    mode: int

    def apply(self, draft: Draft) -> str:
        task = draft.work(self.task)
        _mode_of(task, self.mode)
        if len(task.modes) == 1:
            raise InputError(f"this is the only mode of {task.label}")
        del task.modes[self.mode]
        if (placed := draft.dates.get(task.key)) and placed.mode > self.mode:
            draft.dates[task.key] = placed._replace(mode=placed.mode - 1)
        return f"Deleted a mode of {task.label}"


class SetMode(Edit):
    """Changes the name, duration or needs of a `mode`, by default the one in use."""

    kind: Literal["set mode"]
    task: int
    mode: int | None = None
    field: Literal["name", "duration", "needs"]
    text: Text

    def apply(self, draft: Draft) -> str:
        task = draft.work(self.task)
        mode = _mode_of(task, draft.chosen_mode(task) if self.mode is None else self.mode)
        if self.field == "name":
            mode.name = self.text
            return f"Renamed a mode of {task.label}"
        if self.field == "duration":
            return set_duration(
                draft, task, mode, draft.cells.read_length(self.text, task.calendar)
            )
        remarks = _set_needs(draft, mode, self.text)
        return " ".join([f"Changed what {task.label} needs.", *remarks]).removesuffix(".")


def _mode_of(task: Task, m: int) -> TaskMode:
    if not 0 <= m < len(task.modes):
        raise InputError("that mode is no longer there")
    return task.modes[m]


def set_duration(draft: Draft, task: Task, mode: TaskMode, duration: Duration) -> str:
    """Change how long a mode takes. Estimates scale with it, and started work keeps its percent."""
    if task.is_done:
        raise InputError(f"{task.label} is done. Change its finish instead")
    if mode.estimates:
        is_scalable = mode.minutes and duration.minutes
        factor = duration.minutes / (mode.minutes or 1)
        mode.estimates = mode.estimates.scaled(factor) if is_scalable else None
    mode.assignments = [
        _ending_with(each, mode.minutes, duration.minutes) for each in mode.assignments
    ]
    mode.minutes, mode.is_elapsed = duration
    mode.effort = None
    task.is_start_milestone &= not duration.minutes
    if task.progress:
        record_progress(draft, task, percent_done(task) or 0)
    return f"{task.label} now takes {draft.cells.duration(task, mode)}"


def _ending_with(assignment: Assignment, old: int | None, new: int) -> Assignment:
    """A part that lasted to the task's end still does."""
    part = assignment.part
    is_last = part and part[1] == old and part[0] < new
    return assignment._replace(part=(part[0], new)) if part and is_last else assignment


def _set_needs(draft: Draft, mode: TaskMode, text: str) -> list[str]:
    """Replace a mode's needs by those typed, and return a remark on each resource this adds."""
    effort = effort_of(mode, {resource.key: resource for resource in draft.plan.resources})
    old = dict(draft.cells.needs(mode))
    kept: set[int | str] = set()
    for item in dict.fromkeys(old.values()):
        if (rest := without_item(text, item)) is not None:
            kept.update(what for what in old if old[what] == item)
            text = rest
    mode.assignments = [each for each in mode.assignments if each.resource in kept]
    mode.skills = {skill: count for skill, count in mode.skills.items() if skill in kept}

    resources = draft.plan.resources
    skills = {key(skill): skill for resource in resources for skill in resource.skills}
    known = [*(resource.name for resource in resources), *skills.values()]
    remarks = []
    for name, units, part in _needs_in(draft, text, known):
        if key(name) in skills:
            if units % 1 or part:
                raise InputError(f"{name} is a skill, so it takes a whole number of people")
            mode.skills[skills[key(name)]] = int(units)
            continue
        named = [resource for resource in resources if key(resource.name) == key(name)]
        if not named:
            named = [new_resource(draft, name, units)]
            remarks.append(f"{name} is a new resource.{suggestion(name, known)}")
        mode.assignments += [Assignment(resource.key, units, part) for resource in named]
    if effort:
        mode.minutes = minutes_for(effort, heads(mode, {r.key: r for r in draft.plan.resources}))
    return remarks


def _needs_in(
    draft: Draft, text: str, known: list[str]
) -> list[tuple[str, Decimal, tuple[int, int] | None]]:
    first, *others = options(draft.cells.notation, set(map(key, known)), text)
    needs: list[Need] = first.needs if text else []
    amounts = [(name, units, part) for name, units, part in needs if isinstance(units, Decimal)]
    if others or len(amounts) < len(needs):
        raise InputError("that is a choice. Add a mode to the task for each way of doing it")
    return [need for need in amounts if need[1]]
