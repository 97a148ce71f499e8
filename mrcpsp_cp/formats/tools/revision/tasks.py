"""Gives a task of an MPXJ project what an edit has changed of it."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from itertools import count
from typing import Any

from mrcpsp_cp.formats.tools.export.dates import move, set_dates
from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import (
    Project,
    is_primavera,
    java_minutes,
    java_time,
    minutes_of,
    moment,
)
from mrcpsp_cp.plans.clock import last_work, later, next_work
from mrcpsp_cp.plans.origin import origin_in
from mrcpsp_cp.plans.parts import DateLimit, Task, TaskMode, When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.calendars import Calendars
from mrcpsp_cp.problem import Instance, Schedule
from mrcpsp_cp.problem.shown import clock_span

_CONSTRAINTS = {  # from the one that matters most, since a task has room for only one or two
    DateLimit.START_AT: "MUST_START_ON",
    DateLimit.FINISH_AT: "MUST_FINISH_ON",
    DateLimit.START_FROM: "START_NO_EARLIER_THAN",
    DateLimit.FINISH_FROM: "FINISH_NO_EARLIER_THAN",
    DateLimit.FINISH_BY: "FINISH_NO_LATER_THAN",
    DateLimit.START_BY: "START_NO_LATER_THAN",
}
_OF_FINISHES = DateLimit.FINISH_AT, DateLimit.FINISH_FROM, DateLimit.FINISH_BY


def java_length(minutes: int, *, is_elapsed: bool) -> Any:
    if not is_elapsed:
        return java_minutes(minutes)
    return java("Duration").getInstance(minutes / 60, java("TimeUnit").ELAPSED_HOURS)


class TaskReviser:
    """Carries edits into MPXJ's tasks. `resources` are MPXJ's, by their keys in the plan."""

    def __init__(
        self,
        project: Project,
        resources: dict[int, Any],
        instance: Instance,
        schedule: Schedule,
        plan: Plan,
        losses: Losses,
    ) -> None:
        self._project = project
        self._is_primavera = is_primavera(project)
        self._resources = resources
        self._instance = instance
        self._schedule = schedule
        self._losses = losses
        self._calendars = Calendars(plan, Losses())
        self._activities = {task.key: j for j, task in enumerate(plan.work)}
        numbers = (int(each.getUniqueID() or 0) for each in project.getResourceAssignments())
        self._unused_numbers = count(1 + max(numbers, default=0))

    def revise(self, given: Any, old: Task | None, new: Task) -> bool:
        """Write what has changed since `old`, or all of a new task. Say whether anything has."""
        is_new = old is None
        old = old or Task(new.key, "")
        has_other_names = (old.id, old.name) != (new.id, new.name)
        has_other_work = (old.modes, old.progress) != (new.modes, new.progress)
        has_other_dates = _dates(old) != _dates(new)
        if is_new:
            self._begin(given, new)
        if has_other_names:
            self._name(given, new, has_other_id=not is_new and old.id != new.id)
        if has_other_work:
            self._work(given, old, new)
        if has_other_dates:
            self._constrain(given, new)
        if new.modes and not new.progress:
            self._date_parts(given, new)
        return has_other_names or has_other_work or has_other_dates

    def _date_parts(self, given: Any, task: Task) -> None:
        """An edit of its work or of a calendar changes when the parts of a task begin and end."""
        mode = task.modes[0]
        calendar = self._calendars.of_mode(task, mode)
        if not (any(each.part for each in mode.assignments) and calendar):
            return
        start = moment(given.getEarlyStart() or given.getStart())
        unused = _assignments_by_key(given)
        for key, _, part in mode.assignments:
            assignment = unused[key].pop(0) if unused[key] else None
            if assignment and part and start:
                first = next_work(calendar, later(calendar, start, part[0]))
                set_dates(assignment, java_time(first), java_time(later(calendar, start, part[1])))
                assignment.setDelay(java_minutes(part[0]))

    def _begin(self, given: Any, task: Task) -> None:
        given.setSummary(task.is_group)
        if task.is_group:
            return
        given.setType(java("TaskType").FIXED_DURATION)
        name = task.calendar.name if task.calendar else None
        if name and (calendar := self._project.getCalendarByName(name)):
            given.setCalendar(calendar)

    def _name(self, given: Any, task: Task, *, has_other_id: bool) -> None:
        given.setName(task.name or task.id)
        if self._is_primavera and not task.is_group:
            given.setActivityID(task.id)
        elif has_other_id:
            self._losses.add("the tool numbers these rows itself", task.label)

    def _work(self, given: Any, old: Task, task: Task) -> None:
        j = self._activities[task.key]
        m = self._schedule.modes[j]
        origin = origin_in(self._instance)
        mode = task.modes[origin.task_mode(j, m)]
        if task.modes[1:]:
            self._losses.add("only the chosen mode is written", task.label)
        start, finish = self._span(j)
        minutes = self._minutes(given, mode)
        progress = task.progress
        remaining = minutes
        if progress:
            remaining = 0 if progress.is_done else progress.remaining_minutes or minutes
        if progress and progress.resumes is None and not progress.is_done:
            remaining = round(minutes * (1 - (progress.percent or 0) / 100))

        def length(minutes: int) -> Any:
            return java_length(minutes, is_elapsed=mode.is_elapsed)

        given.setDuration(length(minutes))
        given.setPlannedDuration(length(minutes))
        given.setActualDuration(length(max(0, minutes - remaining)))
        given.setRemainingDuration(length(remaining))
        given.setMilestone(not minutes)
        given.setActualStart(java_time(start) if progress else None)
        given.setActualFinish(java_time(finish) if task.is_done else None)
        share = 1 - remaining / minutes if minutes else float(task.is_done)
        percent = progress.percent if progress and progress.percent else 100 * max(0, share)
        given.setPercentageComplete(java("java.lang.Double")(percent))
        if self._is_primavera:
            _set_type_and_status(given, task, minutes)
            self._suspend(given, task)
        self._assign(given, old, task, mode, (minutes, remaining))
        move(given, start, finish)

    def _suspend(self, given: Any, task: Task) -> None:
        """Hold what remains of a task, which Primavera would else resume at its data date."""
        resumes = task.progress.resumes if task.progress and not task.is_done else None
        status = moment(self._project.getProjectProperties().getStatusDate())
        if isinstance(resumes, datetime) and resumes > (status or datetime.min):
            given.setSuspendDate(java_time(resumes))
            given.setResume(java_time(resumes))

    def _span(self, j: int) -> tuple[datetime, datetime]:
        instance = self._instance
        m = self._schedule.modes[j]
        start = self._schedule.starts[j]
        finish = instance.finish(j, m, start, self._schedule.team(j))
        assert instance.calendar
        return clock_span(instance, j, m, (start, finish), instance.calendar)

    def _minutes(self, given: Any, mode: TaskMode) -> int:
        if mode.minutes is None:
            return minutes_of(given.getDuration(), self._project)
        return mode.minutes

    def _assign(
        self, given: Any, old: Task, task: Task, mode: TaskMode, minutes: tuple[int, int]
    ) -> None:
        """Write a task's people, at constant units. Its materials, costs and roles stay."""
        keys = {each.resource for any_mode in (mode, *old.modes) for each in any_mode.assignments}
        unused = _assignments_by_key(given)
        whole, remaining = minutes
        for key, units, part in mode.assignments:
            assignment = unused[key].pop(0) if unused[key] else self._added(given, key)
            first, end = part or (0, whole)
            left = max(0, end - max(first, whole - remaining))
            _set_amounts(assignment, units, end - first, left)
        for assignment in (each for key in keys for each in unused[key]):
            assignment.remove()
        if mode.skills != (old.modes[0].skills if old.modes else {}):
            self._losses.add("needs for skills are left out", task.label)

    def _added(self, given: Any, key: int) -> Any:
        assignment = given.addResourceAssignment(self._resources[key])
        assignment.setUniqueID(java("java.lang.Integer")(next(self._unused_numbers)))
        return assignment

    def _constrain(self, given: Any, task: Task) -> None:
        limits = dict(task.limits)
        constraints = [
            (_CONSTRAINTS[limit], self._moment(task, limits[limit], limit))
            for limit in _CONSTRAINTS
            if limit in limits
        ]
        if task.as_late_as_possible:
            constraints.append(("AS_LATE_AS_POSSIBLE", None))
        slots = ["", "Secondary"] if self._is_primavera else [""]
        if constraints[len(slots) :]:
            self._losses.add("the tool has no room for all the dates of", task.label)
        none = None if self._is_primavera else "AS_SOON_AS_POSSIBLE", None
        for slot, (kind, when) in zip(slots, [*constraints, none, none], strict=False):
            getattr(given, f"set{slot}ConstraintType")(
                kind and java("ConstraintType").valueOf(kind)
            )
            getattr(given, f"set{slot}ConstraintDate")(when)
        target = task.target and self._moment(task, task.target, DateLimit.FINISH_BY)
        given.setDeadline(target)
        if target and self._is_primavera:
            self._losses.add("Primavera has no targets", task.label)
        if not self._is_primavera and not task.is_fixed:
            given.setTaskMode(java("TaskMode").AUTO_SCHEDULED)

    def _moment(self, task: Task, when: When, limit: DateLimit) -> Any:
        """A time as a moment. A whole day means its first or its last working moment."""
        if limit.is_fixed and task.key in self._activities:
            return java_time(self._span(self._activities[task.key])[limit in _OF_FINISHES])
        assert isinstance(when, date)
        if isinstance(when, datetime):
            return java_time(when)
        calendar = task.calendar or self._calendars.default
        assert calendar
        if limit in _OF_FINISHES:
            return java_time(last_work(calendar, datetime.fromordinal(when.toordinal() + 1)))
        return java_time(next_work(calendar, datetime.fromordinal(when.toordinal())))


def _assignments_by_key(given: Any) -> dict[int, list[Any]]:
    found = defaultdict(list)
    for assignment in given.getResourceAssignments():
        if resource := assignment.getResource() or assignment.getRole():
            found[int(resource.getUniqueID())].append(assignment)
    return found


def _dates(task: Task) -> tuple[object, ...]:
    return set(task.limits), task.target, task.as_late_as_possible


def _set_type_and_status(given: Any, task: Task, minutes: int) -> None:
    kind = str(given.getActivityType() or "TASK_DEPENDENT")
    if not minutes:
        kind = "START_MILESTONE" if task.is_start_milestone else "FINISH_MILESTONE"
    elif kind.endswith("MILESTONE"):
        kind = "TASK_DEPENDENT"
    given.setActivityType(java("ActivityType").valueOf(kind))
    status = "IN_PROGRESS" if task.progress else "NOT_STARTED"
    given.setActivityStatus(java("ActivityStatus").valueOf("COMPLETED" if task.is_done else status))


def _set_amounts(assignment: Any, units: Decimal, minutes: int, remaining: int) -> None:
    percent = java("java.lang.Double")(100 * float(units))
    assignment.setUnits(percent)
    assignment.setRemainingUnits(percent)
    assignment.setWork(java_minutes(float(units) * minutes))
    assignment.setPlannedWork(java_minutes(float(units) * minutes))
    assignment.setActualWork(java_minutes(float(units) * max(0, minutes - remaining)))
    assignment.setRemainingWork(java_minutes(float(units) * remaining))
    assignment.setStart(None)
    assignment.setFinish(None)
