"""Carries a plan's edits into the tool's file that it was read from, through MPXJ.

Only what differs from the source is touched. The dates are written afterwards, as for any plan.
"""

from dataclasses import replace
from itertools import count
from typing import Any

from mrcpsp_cp.formats.tools.export.builder import RELATIONS
from mrcpsp_cp.formats.tools.export.new_file import source_project, written
from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import Project, is_primavera, java_errors, projects_in
from mrcpsp_cp.formats.tools.readers.ms_project import MsProjectReader
from mrcpsp_cp.formats.tools.readers.primavera import PrimaveraReader
from mrcpsp_cp.formats.tools.recognition import is_ganttproject, is_primavera_xml
from mrcpsp_cp.formats.tools.revision.resources import revise_resources, revise_settings
from mrcpsp_cp.formats.tools.revision.tasks import TaskReviser, java_length
from mrcpsp_cp.formats.tools.text.xer import is_xer
from mrcpsp_cp.plans.origin import origin_of
from mrcpsp_cp.plans.parts import PlanLink, Task
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.problem import Instance, Schedule


def revised_source(instance: Instance, schedule: Schedule, file: str, losses: Losses) -> Original:
    """The source of the instance's plan, as if it had been edited likewise in its own tool."""
    origin = origin_of(instance)
    assert origin and origin.original and isinstance(origin.plan, Plan)
    plan = origin.plan
    original = origin.original
    if is_ganttproject(original.content):
        return original
    with java_errors(file, "it cannot be written"):
        old = _as_read(original.content, original.path, original.project)
        not_written = Losses()
        project = source_project(original, not_written)
        revision = _Revision(project, old, plan, losses)
        revision.make(instance, schedule)
        if not revision.has_changed:
            return original
        losses.update(not_written)
        suffix = ".xer" if is_xer(original.content) else ".xml"
        content = written(project, file, suffix, losses, for_p6=is_primavera_xml(original.content))
    return replace(
        original,
        content=content,
        project=0,
        keys=tuple(revision.key_of_task(key) for key in original.keys),
        resource_keys=tuple(revision.key_of_resource(key) for key in original.resource_keys),
    )


def _as_read(content: bytes, file: str, position: int) -> Plan:
    project = projects_in(content, file)[position]
    reader = PrimaveraReader if is_primavera(project) else MsProjectReader
    return reader(project, content, Losses()).read()


class _Revision:
    def __init__(self, project: Project, old: Plan, new: Plan, losses: Losses) -> None:
        self._project = project
        self._old = old
        self._new = new
        self._losses = losses
        self._old_tasks = {task.key: task for task in old.tasks}
        self._tasks: dict[int, Any] = {}
        self._resources: dict[int, Any] = {}
        self._unused_keys = count(1 + max(int(task.getUniqueID()) for task in project.getTasks()))
        self.has_changed = False

    def key_of_task(self, key: int) -> int:
        return int(self._tasks[key].getUniqueID())

    def key_of_resource(self, key: int) -> int:
        return int(self._resources[key].getUniqueID())

    def make(self, instance: Instance, schedule: Schedule) -> None:
        old = self._old
        new = self._new
        self._resources, has_changed = revise_resources(self._project, old, new, self._losses)
        has_changed |= revise_settings(self._project, old, new)
        has_changed |= self._revise_outline()
        reviser = TaskReviser(self._project, self._resources, instance, schedule, new, self._losses)
        for task in new.tasks:
            has_changed |= reviser.revise(self._tasks[task.key], self._kept(task), task)
        self.has_changed = self._revise_links() | has_changed

    def _kept(self, task: Task) -> Task | None:
        """The task as it was read from the source, or None if it must be made anew.

        That is so for a new task, and for one that has become a group or ceased to be one.
        """
        old = self._old_tasks.get(task.key)
        return old if old and old.is_group == task.is_group else None

    def _revise_outline(self) -> bool:
        project = self._project
        given = {int(task.getUniqueID()): task for task in project.getTasks()}
        for task in self._new.tasks:
            self._tasks[task.key] = given[task.key] if self._kept(task) else self._added()
        kept = {task.key for task in self._new.tasks if self._kept(task)}
        gone = [given[key] for key in self._old_tasks if key not in kept]
        old_children = _children(self._old)
        new_children = _children(self._new)
        if not gone and old_children == new_children:
            return False

        root = next((task for key, task in given.items() if _is_the_whole(task)), None)
        for parent, keys in new_children.items():
            if keys != old_children.get(parent) or not {parent, *keys} <= {None, *kept}:
                holder = root if parent is None else self._tasks[parent]
                _put_into(project, holder, [self._tasks[key] for key in keys])
        for task in gone:
            project.removeTask(task)
        project.getTasks().synchronizeTaskIDToHierarchy()
        return True

    def _added(self) -> Any:
        task = self._project.addTask()
        task.setUniqueID(java("java.lang.Integer")(next(self._unused_keys)))
        return task

    def _revise_links(self) -> bool:
        kept = {task.key for task in self._new.tasks if self._kept(task)}
        old = {_terms(link) for link in self._old.links if {*_terms(link)[:2]} <= kept}
        new = {_terms(link): link for link in self._new.links}
        pairs = {terms[:2] for terms in old ^ new.keys()}
        for before, after in pairs:
            successor = self._tasks[after]
            for relation in list(successor.getPredecessors()):
                if relation.getPredecessorTask() == self._tasks[before]:
                    self._project.getRelations().remove(relation)
        for terms, link in new.items():
            if terms[:2] in pairs:
                self._add_link(link)
        return bool(pairs)

    def _add_link(self, link: PlanLink) -> None:
        before = self._tasks[link.predecessor]
        after = self._tasks[link.successor]
        relation = java("Relation$Builder")().predecessorTask(before)
        relation.type(java("RelationType").valueOf(RELATIONS[link.type]))
        relation.lag(java_length(link.lag, is_elapsed=link.is_elapsed))
        numbers = (int(each.getUniqueID() or 0) for each in self._project.getRelations())
        after.addPredecessor(
            relation.uniqueID(java("java.lang.Integer")(1 + max(numbers, default=0)))
        )
        if link.max_lag is not None:
            self._losses.add("maximal lags are left out", str(after.getName()))
        if is_primavera(self._project) and (before.getSummary() or after.getSummary()):
            self._losses.add("Primavera has no links of groups", str(after.getName()))


def _terms(link: PlanLink) -> tuple[Any, ...]:
    return link.predecessor, link.successor, link.type, link.lag, link.max_lag, link.is_elapsed


def _children(plan: Plan) -> dict[int | None, list[int]]:
    keys = {task.key for task in plan.tasks}
    children: dict[int | None, list[int]] = {}
    for task in plan.tasks:
        children.setdefault(task.parent if task.parent in keys else None, []).append(task.key)
    return children


def _is_the_whole(task: Any) -> bool:
    """Whether a task is MS Project's summary row for the project itself."""
    return task.getID() == 0 and task.getOutlineLevel() == 0


def _put_into(project: Project, holder: Any, tasks: list[Any]) -> None:
    """Move tasks into a group, or to the top level if `holder` is None.

    They come in this order, after any that were left out of the plan.
    """
    for task in tasks:
        if (parent := task.getParentTask()) is not None:
            parent.removeChildTask(task)
        if project.getChildTasks().contains(task):
            project.getChildTasks().remove(task)
        if holder is None:
            project.getChildTasks().add(task)
        else:
            holder.addChildTask(task)
        _set_levels(task, 1 if holder is None else int(holder.getOutlineLevel() or 0) + 1)


def _set_levels(task: Any, level: int) -> None:
    task.setOutlineLevel(java("java.lang.Integer")(level))
    for child in task.getChildTasks():
        _set_levels(child, level + 1)
