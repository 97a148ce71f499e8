"""Finds a growing plan's tasks by id, so that adding one takes no longer in a large plan."""

from typing import Self

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import Task


class TaskIndex:
    """It follows tasks that are appended, and begins again if the list was changed otherwise."""

    def __init__(self) -> None:
        self._forget([])

    def _forget(self, tasks: list[Task]) -> None:
        self._tasks = tasks
        self._seen: list[Task] = []
        self._positions: dict[str, list[int]] = {}
        self.unused_key = 0

    def of(self, plan: PlanContents) -> Self:
        tasks = plan.tasks
        count = len(self._seen)
        has_only_grown = count <= len(tasks) and (not count or tasks[count - 1] is self._seen[-1])
        if tasks is not self._tasks or not has_only_grown:
            self._forget(tasks)
            # A deleted task's key may live on in links and dates, which a new task must not get.
            linked = (key for link in plan.links for key in (link.predecessor, link.successor))
            parents = (task.parent or 0 for task in tasks)
            self.unused_key = 1 + max([*linked, *parents, *plan.dates], default=-1)
        for task in tasks[len(self._seen) :]:
            self._positions.setdefault(task.id, []).append(len(self._seen))
            self._seen.append(task)
            self.unused_key = max(self.unused_key, task.key + 1)
        return self

    def called(self, id: str, project: str | None) -> list[Task]:
        """The tasks that have this id, and had it when they were added."""
        tasks = (self._tasks[position] for position in self._positions.get(id, ()))
        return [task for task in tasks if task.id == id and project in (None, task.project)]
