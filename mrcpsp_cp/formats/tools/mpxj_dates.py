"""Puts a schedule's dates and amounts into an MPXJ project."""

from datetime import datetime
from typing import Any

from mrcpsp_cp.formats.tools.java import java
from mrcpsp_cp.formats.tools.mpxj_reader import LIMITS
from mrcpsp_cp.formats.tools.projects import (
    Project,
    java_minutes,
    java_time,
    moment,
)
from mrcpsp_cp.plans.parts import (
    DateLimit,
)
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.problem import Instance, Schedule


def take_amounts(
    instance: Instance, schedule: Schedule, tasks: list[Any], started: frozenset[int]
) -> None:
    """Needs that were capped, and capacities that were raised."""
    index = {r.name: k for k, r in enumerate(instance.resources)}
    double = java("java.lang.Double")
    for j, (task, mode) in enumerate(zip(tasks, schedule.chosen_modes(instance), strict=True)):
        if j in started:
            continue
        by_resource: dict[int, list[Any]] = {}
        for assignment in task.getResourceAssignments():
            given = assignment.getResource()
            if given and (k := index.get((given.getName() or "").strip(), -1)) in mode.demands:
                by_resource.setdefault(k, []).append(assignment)
        for k, assignments in by_resource.items():
            need = 100 * float(instance.resources[k].quantity(mode.demands[k]))
            if (total := sum(float(a.getUnits() or 0) for a in assignments)) > need + 0.1:
                for assignment in assignments:
                    _scale(assignment, need / total)
            levels = assignments[0].getResource().getAvailability()
            peak = max((float(level.getUnits() or 0) for level in levels), default=need)
            for position, level in enumerate(list(levels) if need > peak + 0.1 else ()):
                if float(level.getUnits() or 0) == peak:
                    span = level.getRange()
                    levels.set(
                        position, java("Availability")(span.getStart(), span.getEnd(), double(need))
                    )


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
    first = java_time(start)
    last = java_time(finish)
    task.setEarlyStart(first)
    task.setEarlyFinish(last)
    task.setLevelingDelay(None)
    for holder in (task, *task.getResourceAssignments()):
        for prefix in ("", "Planned", "RemainingEarly"):
            getattr(holder, f"set{prefix}Start")(first)
            getattr(holder, f"set{prefix}Finish")(last)


def mark_started(task: Any, *, is_done: bool) -> None:
    task.setActualStart(task.getStart())
    if is_done:
        task.setActualFinish(task.getFinish())
        task.setActualDuration(task.getDuration())
        task.setRemainingDuration(java_minutes(0))
        task.setPercentageComplete(java("java.lang.Double")(100))


def pin(task: Any, start: datetime, suffix: str, losses: Losses, label: str) -> None:
    """Keep the tool from pulling a task back. A latest date gets whatever place is left for it."""
    kind = task.getConstraintType()
    when = task.getConstraintDate()
    limits = LIMITS.get(kind.name(), ()) if kind is not None else ()
    if len(limits) == 2 and when in (task.getStart(), task.getFinish()):
        return
    if any(limit.is_latest for limit in limits):
        if suffix == ".xer" and len(limits) == 1 and task.getSecondaryConstraintType() is None:
            task.setSecondaryConstraintType(kind)
            task.setSecondaryConstraintDate(when)
        else:
            if DateLimit.FINISH_BY in limits and task.getDeadline() is None:
                task.setDeadline(when)
            losses.add('a latest date has given way to "start no earlier than"', label)
    task.setConstraintType(java("ConstraintType").START_NO_EARLIER_THAN)
    task.setConstraintDate(java_time(start))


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
