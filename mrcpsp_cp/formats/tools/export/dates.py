"""Puts a schedule's dates and amounts into an MPXJ project."""

from datetime import datetime
from typing import Any

from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import (
    Project,
    java_minutes,
    java_time,
    minutes_of,
    moment,
)
from mrcpsp_cp.formats.tools.readers.project_reader import LIMITS
from mrcpsp_cp.plans.parts import DateLimit
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.tool_rules.original import Original


def take_amounts(tasks: list[Any], original: Original) -> None:
    """Scale down the assignments that were capped, and write the capacities that were raised."""
    for (j, k), share in original.capped.items():
        for assignment in tasks[j].getResourceAssignments():
            if assignment.getResourceUniqueID() == original.resource_keys[k]:
                _scale(assignment, share)
    for k, capacity in original.raised.items():
        key = java("java.lang.Integer")(original.resource_keys[k])
        levels = tasks[0].getParentFile().getResourceByUniqueID(key).getAvailability()
        peak = max((float(level.getUnits() or 0) for level in levels), default=0)
        for position, level in enumerate(list(levels)):
            if float(level.getUnits() or 0) == peak:
                span = level.getRange()
                units = java("java.lang.Double")(100 * float(capacity))
                levels.set(position, java("Availability")(span.getStart(), span.getEnd(), units))


def _scale(assignment: Any, share: float) -> None:
    for name in ("Units", "RemainingUnits"):
        if (units := getattr(assignment, f"get{name}")()) is not None:
            getattr(assignment, f"set{name}")(java("java.lang.Double")(float(units) * share))
    for name in ("Work", "PlannedWork", "RemainingWork"):
        if (work := getattr(assignment, f"get{name}")()) is not None:
            getattr(assignment, f"set{name}")(
                java("Duration").getInstance(work.getDuration() * share, work.getUnits())
            )


def move(task: Any, start: datetime, finish: datetime) -> None:
    """Give a task and its assignments new dates. One to part of the task keeps its offset."""
    first = java_time(start)
    last = java_time(finish)
    parts = [(a, _part_of(task, a, first)) for a in task.getResourceAssignments()]
    task.setEarlyStart(first)
    task.setEarlyFinish(last)
    task.setLevelingDelay(None)
    for holder, part in [(task, None), *parts]:
        set_dates(holder, part[0] if part else first, min(part[1], last) if part else last)
        if part:
            hours = java("TimeUnit").HOURS
            holder.setDelay(task.getEffectiveCalendar().getWork(first, part[0], hours))


def set_dates(holder: Any, start: Any, finish: Any) -> None:
    """Of a task or an assignment."""
    for prefix in ("", "Planned", "RemainingEarly"):
        getattr(holder, f"set{prefix}Start")(start)
        getattr(holder, f"set{prefix}Finish")(finish)


def _part_of(task: Any, assignment: Any, new_start: Any) -> tuple[Any, Any] | None:
    old = task.getStart(), task.getFinish()
    part = assignment.getStart(), assignment.getFinish()
    if any(moment is None for moment in (*old, *part)) or part == old:
        return None
    calendar = task.getEffectiveCalendar()
    unit = java("TimeUnit").MINUTES
    start, finish = (
        calendar.getDate(new_start, calendar.getWork(old[0], max(moment, old[0]), unit))
        for moment in part
    )
    return min(calendar.getNextWorkStart(start), finish), finish


def mark_started(task: Any, *, is_done: bool) -> None:
    task.setActualStart(task.getStart())
    if is_done:
        task.setActualFinish(task.getFinish())
        task.setActualDuration(task.getDuration())
        task.setRemainingDuration(java_minutes(0))
        task.setPercentageComplete(java("java.lang.Double")(100))


def mark_remainder(task: Any, resumes: datetime) -> None:
    """A task's duration has been only what remains of it. All before that was worked."""
    minutes = java("TimeUnit").MINUTES
    remaining = minutes_of(task.getRemainingDuration(), task.getParentFile())
    worked = task.getEffectiveCalendar().getWork(task.getStart(), java_time(resumes), minutes)
    whole = worked.getDuration() + remaining
    task.setActualDuration(worked)
    task.setDuration(java_minutes(whole))
    task.setRemainingDuration(java_minutes(remaining))
    task.setPercentageComplete(java("java.lang.Double")(100 * worked.getDuration() / (whole or 1)))


def pin(task: Any, start: datetime, suffix: str, losses: Losses, label: str) -> None:
    """Constrain a task to start no earlier than `start`, so the tool cannot pull it back.

    A latest date that it had becomes a second constraint or a deadline, where it can.
    """
    kind = task.getConstraintType()
    when = task.getConstraintDate()
    name = "" if kind is None else kind.name()
    limits = LIMITS.get(name, ())
    if name.endswith("_ON") and when in (task.getStart(), task.getFinish()):
        return
    if name.endswith("LATER_THAN") and suffix == ".xer":
        task.setSecondaryConstraintType(kind)
        task.setSecondaryConstraintDate(when)
    elif DateLimit.FINISH_BY in limits and task.getDeadline() is None:
        task.setDeadline(when)
        losses.add("latest finishes become deadlines", label)
    elif name.endswith(("LATER_THAN", "_ON", "LATE_AS_POSSIBLE")):
        losses.add('a constraint has given way to "start no earlier than"', label)
    is_finish_milestone = suffix == ".xer" and is_finish(task)
    pinning = "FINISH_NO_EARLIER_THAN" if is_finish_milestone else "START_NO_EARLIER_THAN"
    task.setConstraintType(java("ConstraintType").valueOf(pinning))
    task.setConstraintDate(java_time(start))


def is_finish(task: Any) -> bool:
    """Whether a task is a finish milestone to Primavera: it has predecessors, and no length."""
    takes_time = task.getDuration() is not None and task.getDuration().getDuration() != 0
    return not takes_time and not task.getPredecessors().isEmpty()


def roll_up(project: Project) -> None:
    def span(holder: Any) -> tuple[datetime, datetime] | None:
        spans = [found for child in holder.getChildTasks() if (found := span(child))]
        if not spans:
            start, finish = (
                (moment(holder.getStart()), moment(holder.getFinish()))
                if holder != project
                else (None, None)
            )
            return (start, finish) if start and finish and not holder.getSummary() else None
        start = min(first for first, _ in spans)
        finish = max(last for _, last in spans)
        if holder != project:
            move(holder, start, finish)
            calendar = holder.getEffectiveCalendar()
            unit = java("TimeUnit").HOURS
            holder.setDuration(calendar.getWork(holder.getStart(), holder.getFinish(), unit))
        return start, finish

    if whole := span(project):
        project.getProjectProperties().setFinishDate(java_time(whole[1]))
        project.getProjectProperties().setScheduledFinish(java_time(whole[1]))
