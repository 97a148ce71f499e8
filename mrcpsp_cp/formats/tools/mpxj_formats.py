"""What a project from one tool needs, to mean the same in the other's format."""

from typing import Any

from mrcpsp_cp.formats.tools.java import java
from mrcpsp_cp.formats.tools.mpxj_reader import SPANNING
from mrcpsp_cp.formats.tools.projects import (
    Project,
    java_minutes,
)


def prepare_for_ms_project(project: Project) -> None:
    """It has no activities that only span others, and would take them for work."""
    for task in project.getTasks():
        if str(task.getActivityType()) in SPANNING:
            task.setActive(False)


def prepare_for_primavera(project: Project) -> None:
    """It has planned durations where MS Project has plain ones, and lags only in hours."""
    properties = project.getProjectProperties()
    properties.setPlannedStart(properties.getStartDate())
    for task in project.getTasks():
        if not task.hasChildTasks() and (duration := task.getDuration()) is not None:
            task.setActivityID(task.getActivityID() or str(task.getID()))
            task.setPlannedDuration(duration)
            task.setRemainingDuration(
                task.getRemainingDuration() if task.getActualStart() else duration
            )
            if task.getActualStart() and not task.getActualFinish() and task.getFinish():
                _keep_finish(task)
        for assignment in task.getResourceAssignments():
            assignment.setPlannedWork(assignment.getWork())
            assignment.setRemainingUnits(assignment.getUnits())
        for relation in list(task.getPredecessors()):
            before = relation.getPredecessorTask()
            lag = relation.getLag()
            if str(lag.getUnits()).endswith("%") and before.getDuration() is not None:
                whole = before.getDuration().convertUnits(java("TimeUnit").MINUTES, properties)
                task.removePredecessor(before, relation.getType(), lag)
                again = java("Relation$Builder")().predecessorTask(before).type(relation.getType())
                again.uniqueID(relation.getUniqueID())
                task.addPredecessor(
                    again.lag(java_minutes(whole.getDuration() * lag.getDuration() / 100))
                )
    for resource in project.getResources():
        _add_rates(resource)


def _keep_finish(task: Any) -> None:
    """Primavera works out the finish of work under way from what remains of it."""
    calendar = task.getEffectiveCalendar()
    status = task.getParentFile().getProjectProperties().getStatusDate()
    resumes = task.getActualStart() if status is None or status < task.getActualStart() else status
    task.setRemainingEarlyStart(resumes)
    task.setRemainingEarlyFinish(task.getFinish())
    task.setRemainingDuration(calendar.getWork(resumes, task.getFinish(), java("TimeUnit").HOURS))


def _add_rates(resource: Any) -> None:
    """Primavera keeps each capacity beside a rate."""
    table = java("CostRateTable")()
    rate = resource.getStandardRate() or java("Rate").ZERO
    for level in resource.getAvailability():
        span = level.getRange()
        per_use = java("java.lang.Double")(0)
        table.add(java("CostRateTableEntry")(span.getStart(), span.getEnd(), per_use, [rate] * 5))
    if table.size():
        resource.setCostRateTable(0, table)
