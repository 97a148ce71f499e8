"""Adapts a project from MS Project or Primavera, so that it means the same in the other tool."""

from typing import Any

from mrcpsp_cp.formats.tools.export.dates import is_finish
from mrcpsp_cp.formats.tools.export.working_time import replace_lag
from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import Project, minutes_of
from mrcpsp_cp.formats.tools.readers.project_reader import SPANNING
from mrcpsp_cp.plans.remarks import Losses

_TEXT_FIELDS = 30


def prepare_for_ms_project(project: Project, losses: Losses) -> None:
    """Adapt a project for MS Project: allow levelling, and keep activity ids and codes.

    Activities that only span others are made inactive, since it would take them for work.
    """
    for task in project.getTasks():
        if str(task.getActivityType()) in SPANNING:
            task.setActive(False)
    for resource in project.getResources():
        resource.setCanLevel(True)
    _keep_ids_and_codes(project, losses)


def _keep_ids_and_codes(project: Project, losses: Losses) -> None:
    """Copy the activity ids, and each activity code, into a text field that is named after it."""
    columns: dict[str, dict[Any, str]] = {"Activity ID": {}}
    for task in project.getTasks():
        if not task.getSummary():
            columns["Activity ID"][task] = task.getActivityID()
        for value in task.getActivityCodeValues().values():
            columns.setdefault(value.getParentCode().getName(), {})[task] = value.getName()
    for number, (name, values) in enumerate(columns.items(), 1):
        if number > _TEXT_FIELDS:
            losses.add("MS Project has no text field left for the activity codes", name)
            continue
        project.getCustomFields().getOrCreate(java("TaskField").valueOf(f"TEXT{number}")).setAlias(
            name
        )
        for task, text in values.items():
            task.setText(number, text)


def prepare_for_primavera(project: Project, losses: Losses) -> None:
    """Adapt a project for Primavera, which needs planned amounts and has no percentage lags."""
    properties = project.getProjectProperties()
    properties.setPlannedStart(properties.getStartDate())
    properties.setStatusDate(properties.getStatusDate() or properties.getStartDate())
    properties.setExportFlag(True)
    # As in MS Project, work under way does not wait for its predecessors.
    properties.setSchedulingProgressedActivities(
        java("SchedulingProgressedActivities").PROGRESS_OVERRIDE
    )
    for task in project.getTasks():
        if not task.hasChildTasks() and task.getDuration() is not None:
            _as_an_activity(task)
        for assignment in task.getResourceAssignments():
            assignment.setPlannedWork(assignment.getWork())
            assignment.setPlannedCost(assignment.getCost())
            assignment.setRemainingUnits(assignment.getUnits())
        for relation in list(task.getPredecessors()):
            lag = relation.getLag()
            if str(lag.getUnits()).endswith("%"):
                whole = minutes_of(relation.getPredecessorTask().getDuration(), project)
                replace_lag(relation, whole * lag.getDuration() / 100)
        if not task.hasChildTasks() and task.getFixedCost():
            losses.add("fixed costs are left out", task.getName() or str(task.getID()))
    for resource in project.getResources():
        add_rates(resource)
    for assignment in list(project.getResourceAssignments()):
        if assignment.getUniqueID() is None:  # it only carries the progress of a task without any
            assignment.remove()


def _as_an_activity(task: Any) -> None:
    duration = task.getDuration()
    task.setActivityID(task.getActivityID() or str(task.getID()))
    task.setPlannedDuration(duration)
    kind = str(task.getActivityType() or "TASK_DEPENDENT")
    if not duration.getDuration():
        kind = "FINISH_MILESTONE" if is_finish(task) else "START_MILESTONE"
    task.setActivityType(java("ActivityType").valueOf(kind))
    if not task.getActualStart():
        task.setRemainingDuration(duration)
    elif not task.getActualFinish() and task.getFinish():
        _keep_finish(task)


def _keep_finish(task: Any) -> None:
    """Set what remains of a task under way, so that Primavera works out the same finish."""
    calendar = task.getEffectiveCalendar()
    status = task.getParentFile().getProjectProperties().getStatusDate()
    resumes = task.getActualStart() if status is None or status < task.getActualStart() else status
    task.setRemainingEarlyStart(resumes)
    task.setRemainingEarlyFinish(task.getFinish())
    task.setRemainingDuration(calendar.getWork(resumes, task.getFinish(), java("TimeUnit").HOURS))


def add_rates(resource: Any) -> None:
    """Give a resource a cost rate for each span of its capacity, since Primavera pairs them."""
    table = java("CostRateTable")()
    rate = resource.getStandardRate() or java("Rate").ZERO
    for level in resource.getAvailability():
        span = level.getRange()
        per_use = java("java.lang.Double")(0)
        table.add(java("CostRateTableEntry")(span.getStart(), span.getEnd(), per_use, [rate] * 5))
    if table.size():
        resource.setCostRateTable(0, table)
