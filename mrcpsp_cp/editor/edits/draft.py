"""The copy of a plan that one edit changes."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import Annotated

from pydantic import BaseModel, StringConstraints

from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.parts import Dates, Placed, PlanResource, Task
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import InputError

Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=20_000)]


class Draft:
    """A copy of a plan to edit. It shares all untouched parts, so that versions are cheap.

    `dates` are those on screen. `unused_key` has never been any task's, in any version.
    """

    def __init__(self, plan: Plan, dates: Dates, unused_key: int) -> None:
        self.plan = replace(
            plan,
            tasks=list(plan.tasks),
            links=list(plan.links),
            resources=list(plan.resources),
            is_edited=True,
        )
        self.dates = dict(dates)
        self.unused_key = unused_key

    @cached_property
    def cells(self) -> Cells:
        return Cells(self.plan)

    def position(self, key: int) -> int:
        for position, task in enumerate(self.plan.tasks):
            if task.key == key:
                return position
        raise InputError("that task is no longer there")

    def task(self, key: int) -> Task:
        """A copy of a task that only this draft has, and so may be changed in place."""
        position = self.position(key)
        shared = self.plan.tasks[position]
        modes = [
            replace(mode, assignments=list(mode.assignments), skills=dict(mode.skills))
            for mode in shared.modes
        ]
        self.plan.tasks[position] = replace(shared, modes=modes, limits=list(shared.limits))
        return self.plan.tasks[position]

    def work(self, key: int) -> Task:
        task = self.task(key)
        if task.is_group:
            raise InputError(f"{task.label} is a group, so this follows from the tasks in it")
        return task

    def resource(self, key: int) -> PlanResource:
        """A copy of a resource that only this draft has, and so may be changed in place."""
        for position, shared in enumerate(self.plan.resources):
            if shared.key == key:
                self.plan.resources[position] = replace(shared)
                return self.plan.resources[position]
        raise InputError("that resource is no longer there")

    def placed(self, task: Task) -> Placed:
        if task.key not in self.dates:
            raise InputError(f"{task.label} has no dates yet")
        return self.dates[task.key]

    def chosen_mode(self, task: Task) -> int:
        return chosen_mode(task, self.dates)


def chosen_mode(task: Task, dates: Dates) -> int:
    placed = dates.get(task.key)
    return min(placed.mode, len(task.modes) - 1) if placed else 0


class Edit(BaseModel, ABC, extra="forbid"):
    @abstractmethod
    def apply(self, draft: Draft) -> str:
        """Change the draft, and return what was done, in words."""
