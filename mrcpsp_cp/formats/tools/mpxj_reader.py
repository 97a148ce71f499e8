"""MS Project's and Primavera's projects, from MPXJ's objects."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from mrcpsp_cp.formats.tools.java import java
from mrcpsp_cp.formats.tools.mpxj_calendars import STANDARD, Calendars
from mrcpsp_cp.formats.tools.projects import Project, moment
from mrcpsp_cp.plans.parts import (
    Assignment,
    Availability,
    DateLimit,
    PlanLink,
    PlanResource,
    Task,
    TaskMode,
    TaskProgress,
)
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.problem import LinkType

_STARTS = (DateLimit.START_FROM, DateLimit.START_BY)
_FINISHES = (DateLimit.FINISH_FROM, DateLimit.FINISH_BY)
LIMITS = {
    "START_NO_EARLIER_THAN": (DateLimit.START_FROM,),
    "FINISH_NO_EARLIER_THAN": (DateLimit.FINISH_FROM,),
    "START_NO_LATER_THAN": (DateLimit.START_BY,),
    "FINISH_NO_LATER_THAN": (DateLimit.FINISH_BY,),
    "MUST_START_ON": _STARTS,
    "START_ON": _STARTS,
    "MUST_FINISH_ON": _FINISHES,
    "FINISH_ON": _FINISHES,
}
SPANNING = "LEVEL_OF_EFFORT", "WBS_SUMMARY", "HAMMOCK"
_FOR_EVER = datetime(2049, 12, 31)  # MPXJ's last day
USUAL_PRIORITY = 500


def is_primavera(project: Project) -> bool:
    return project.getProjectProperties().getFileType() in ("XER", "PMXML")


def read_project(project: Project, losses: Losses) -> Plan:
    return _Reader(project, losses).read()


class _Reader:
    def __init__(self, project: Project, losses: Losses) -> None:
        self._project = project
        self._properties = project.getProjectProperties()
        self._is_primavera = is_primavera(project)
        self._losses = losses
        self._calendars = Calendars()
        self._tasks: dict[int, Task] = {}
        self._resource_dependent: set[int] = set()
        self._plan = Plan(
            calendar=self._calendars.read(project.getDefaultCalendar()) or STANDARD,
            start=moment(self._properties.getStartDate()),
            must_finish=moment(self._properties.getMustFinishBy()),
            status_date=moment(self._properties.getStatusDate()),
            status_date_binds=self._is_primavera,
        )

    def read(self) -> Plan:
        plan = self._plan
        if self._properties.getScheduleFrom() == java("ScheduleFrom").FINISH:
            self._losses.add("scheduling back from the finish is not carried over", "the project")
        pairs = [(given, task) for given in self._project.getTasks() if (task := self._task(given))]
        self._tasks = {task.key: task for _, task in pairs}
        for given, task in pairs:
            self._add_links(given, task)
        self._add_resources()
        plan.tasks = list(self._tasks.values())
        plan.finish = max((task.finish for task in plan.work if task.finish), default=None)
        return plan

    def _minutes(self, duration: Any) -> int:
        return round(
            duration.convertUnits(java("TimeUnit").MINUTES, self._properties).getDuration()
        )

    def _task(self, given: Any) -> Task | None:
        if self._is_no_task(given):
            return None
        id = (given.getActivityID() if self._is_primavera else None) or str(given.getID())
        task = Task(int(given.getUniqueID()), id, (given.getName() or "").strip())
        if reason := _reason_to_leave_out(given):
            self._losses.add(reason, task.label)
            return None
        if (parent := given.getParentTask()) is not None:
            task.parent = int(parent.getUniqueID())
        task.calendar = self._calendars.read(given.getCalendar())
        task.start = moment(given.getStart())
        task.finish = moment(given.getFinish())
        task.target = moment(given.getDeadline())
        if str(given.getActivityType()) == "RESOURCE_DEPENDENT":
            self._resource_dependent.add(task.key)
        self._add_limits(given, task)
        is_group = given.hasChildTasks() or (self._is_primavera and given.getSummary())
        if not is_group:
            self._add_work(given, task)
        return task

    def _is_no_task(self, given: Any) -> bool:
        """Whether it is a blank row, or MS Project's row for the whole project."""
        if given.getNull():
            return True
        if given.getName() is None and given.getStart() is None and given.getDuration() is None:
            return True
        return not self._is_primavera and given.getID() == 0 and given.getOutlineLevel() == 0

    def _add_limits(self, given: Any, task: Task) -> None:
        for kind, when in (
            (given.getConstraintType(), given.getConstraintDate()),
            (given.getSecondaryConstraintType(), given.getSecondaryConstraintDate()),
        ):
            if kind is None:
                continue
            if date := moment(when):
                task.limits += [(limit, date) for limit in LIMITS.get(kind.name(), ())]
            if kind.name() == "AS_LATE_AS_POSSIBLE":
                self._losses.add(
                    '"as late as possible" is read as "as soon as possible"', task.label
                )

    def _add_work(self, given: Any, task: Task) -> None:
        if given.getPriority() is not None:
            task.priority = given.getPriority().getValue() - USUAL_PRIORITY
        if str(given.getTaskMode()) == "MANUALLY_SCHEDULED" and task.start:
            task.limits.append((DateLimit.START_FROM, task.start))
            self._losses.add("manually scheduled tasks may move, but only later", task.label)
        minutes = self._duration(given, task)
        task.modes = [TaskMode(minutes)]
        if given.getSubprojectFile():
            self._losses.add("subprojects are read as single tasks", task.label)
        if given.getActualStart() or given.getActualFinish() or _percent_complete(given) > 0:
            self._add_progress(given, task)
        elif task.start and _is_split(given, minutes or 0):
            self._losses.add("splits are closed", task.label)

    def _duration(self, given: Any, task: Task) -> int | None:
        """None if only the task's dates tell."""
        duration = given.getDuration()
        if self._is_primavera and not given.getActualStart():
            duration = given.getRemainingDuration() or duration
        if duration is not None and not str(duration.getUnits()).startswith("e"):
            return self._minutes(duration)
        if duration is not None:
            self._losses.add(
                "elapsed durations are read as the working time of their dates", task.label
            )
        elif not given.getMilestone():
            self._losses.add(
                "missing durations are read as the working time of their dates", task.label
            )
        return None

    def _add_progress(self, given: Any, task: Task) -> None:
        ended = moment(given.getActualFinish())
        task.start = moment(given.getActualStart()) or task.start
        task.finish = ended or task.finish
        if task.start is None:
            return
        task.progress = TaskProgress(is_done=bool(ended) or _percent_complete(given) >= 100)
        status_date = self._plan.status_date
        resumes = moment(given.getRemainingEarlyStart()) or status_date
        remaining = given.getRemainingDuration()
        if self._is_primavera and not task.progress.is_done and resumes and remaining is not None:
            task.progress.resumes = max(resumes, status_date or resumes)
            task.progress.remaining_minutes = self._minutes(remaining)

    def _add_links(self, given: Any, task: Task) -> None:
        for relation in given.getPredecessors():
            source = relation.getPredecessorTask()
            is_ours = source.getParentFile() == self._project
            if not is_ours or (key := int(source.getUniqueID())) not in self._tasks:
                loss = "links from tasks that are left out, or in another project, are dropped"
                self._losses.add(loss, task.label)
                continue
            lag = relation.getLag()
            unit = str(lag.getUnits())
            if unit.endswith("%"):
                whole = self._minutes(source.getDuration()) if source.getDuration() else 0
                minutes = round(lag.getDuration() / 100 * whole)
            else:
                minutes = self._minutes(lag)
            kind = LinkType(str(relation.getType()))
            is_elapsed = bool(minutes) and unit.startswith("e") and unit != "e%"
            self._plan.links.append(PlanLink(key, task.key, kind, minutes, is_elapsed=is_elapsed))

    def _add_resources(self) -> None:
        resources: dict[int, PlanResource] = {}
        for assignment in self._project.getResourceAssignments():
            given = assignment.getResource() or assignment.getRole()
            task = self._tasks.get(int(assignment.getTaskUniqueID() or -1))
            if given is None or task is None or not given.getName():
                continue
            if str(given.getType()) in ("MATERIAL", "COST"):
                self._losses.add(
                    "materials and costs set no limit, and are left out", given.getName()
                )
                continue
            key = int(given.getUniqueID())
            if key not in resources:
                resources[key] = _resource(given)
            resource = resources[key]
            if not _has_capacity(resource):
                self._losses.add(
                    "resources and roles that have no capacity set no limit", resource.name
                )
            elif task.is_group:
                self._losses.add("assignments to groups are left out", task.label)
            elif units := _units(assignment.getUnits()):
                task.modes[0].assignments.append(
                    Assignment(key, units, self._span(assignment, task))
                )
                if not self._is_primavera or task.key in self._resource_dependent:
                    resource.calendar = self._calendars.read(given.getCalendar())
        self._plan.resources = [
            resources[key] for key in sorted(resources) if _has_capacity(resources[key])
        ]

    def _span(self, assignment: Any, task: Task) -> tuple[datetime, datetime] | None:
        """Of an assignment that is over a day shorter than its task."""
        start = moment(assignment.getStart())
        finish = moment(assignment.getFinish())
        whole = task.finish - task.start if task.start and task.finish else timedelta(0)
        if not (start and finish and finish - start < whole - timedelta(days=1)):
            return None
        if not task.progress:
            self._losses.add("assignments to part of a task are read as for all of it", task.label)
        return start, finish


def _reason_to_leave_out(given: Any) -> str:
    if str(given.getActivityType()) in SPANNING:
        return "activities that only span others are left out"
    if not given.getActive():
        return "inactive tasks are left out"
    if given.getExternalTask():
        return "tasks of other projects are left out"
    return ""


def _percent_complete(given: Any) -> float:
    return float(given.getPercentageComplete() or 0)


def _is_split(given: Any, minutes: int) -> bool:
    if len(given.getWorkSplits() or ()) <= 1:
        return False
    unit = java("TimeUnit").MINUTES
    span = given.getEffectiveCalendar().getWork(given.getStart(), given.getFinish(), unit)
    return span.getDuration() > minutes + 1


def _resource(given: Any) -> PlanResource:
    resource = PlanResource(int(given.getUniqueID()), given.getName().strip())
    for entry in given.getAvailability():
        start = moment(entry.getRange().getStart()) or datetime.min
        end = moment(entry.getRange().getEnd())
        if end and end >= _FOR_EVER:
            end = None
        resource.availability.append(Availability(start, end, _units(entry.getUnits())))
    if not resource.availability:
        most = given.getMaxUnits()
        resource.capacity = Decimal(1) if most is None else _units(most)
    return resource


def _has_capacity(resource: PlanResource) -> bool:
    return bool(resource.capacity) or any(span.units for span in resource.availability)


def _units(percent: Any) -> Decimal:
    return Decimal(f"{float(percent or 0) / 100:.4f}")
