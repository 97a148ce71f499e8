"""MS Project's and Primavera's projects, from MPXJ's objects."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from mrcpsp_cp.formats.plans.java import java
from mrcpsp_cp.formats.plans.model import (
    Assignment,
    Bound,
    Hours,
    ToolCalendar,
    ToolLink,
    ToolPlan,
    ToolResource,
    ToolTask,
)
from mrcpsp_cp.formats.plans.projects import Project, day, moment
from mrcpsp_cp.problem import LinkType
from mrcpsp_cp.problem.calendar import OFFICE_HOURS

_STARTS, _FINISHES = (Bound.START_FROM, Bound.START_BY), (Bound.FINISH_FROM, Bound.FINISH_BY)
BOUNDS = {
    "START_NO_EARLIER_THAN": (Bound.START_FROM,),
    "FINISH_NO_EARLIER_THAN": (Bound.FINISH_FROM,),
    "START_NO_LATER_THAN": (Bound.START_BY,),
    "FINISH_NO_LATER_THAN": (Bound.FINISH_BY,),
    "MUST_START_ON": _STARTS,
    "START_ON": _STARTS,
    "MUST_FINISH_ON": _FINISHES,
    "FINISH_ON": _FINISHES,
}
SPANNING = "LEVEL_OF_EFFORT", "WBS_SUMMARY", "HAMMOCK"
_FOR_EVER = datetime(2049, 12, 31)  # MPXJ's last day
_STANDARD = ToolCalendar("Standard", (*[OFFICE_HOURS] * 5, (), ()))


def is_primavera(project: Project) -> bool:
    return project.getProjectProperties().getFileType() in ("XER", "PMXML")


def tool_plan(project: Project) -> ToolPlan:
    return _Reader(project).read()


class _Reader:
    def __init__(self, project: Project) -> None:
        self._project, self._properties = project, project.getProjectProperties()
        self._is_primavera = is_primavera(project)
        self._calendars: dict[int, ToolCalendar | None] = {}
        tool = "Primavera" if self._is_primavera else "MS Project"
        self._plan = ToolPlan(tool, self._calendar(project.getDefaultCalendar()) or _STANDARD)
        self._losses = self._plan.losses
        self._tasks: dict[int, ToolTask] = {}
        self._resource_dependent: set[int] = set()

    def read(self) -> ToolPlan:
        plan, properties = self._plan, self._properties
        plan.start, plan.status = (
            moment(properties.getStartDate()),
            moment(properties.getStatusDate()),
        )
        plan.must_finish = moment(properties.getMustFinishBy())
        if properties.getScheduleFrom() == java("ScheduleFrom").FINISH:
            self._losses.add("scheduling back from the finish is not carried over", "the project")
        pairs = [(given, task) for given in self._project.getTasks() if (task := self._task(given))]
        self._tasks = {task.key: task for _, task in pairs}
        for given, task in pairs:
            self._add_links(given, task)
        self._add_resources()
        plan.tasks = list(self._tasks.values())
        plan.finish = max(
            (t.finish for t in plan.tasks if t.finish and not t.is_group), default=None
        )
        return plan

    def _calendar(self, given: Any) -> ToolCalendar | None:
        if given is None:
            return None
        if (key := int(given.getUniqueID() or -1)) not in self._calendars:
            week = tuple(
                _hours(given.getHours(day)) if given.isWorkingDay(day) else ()
                for day in java("java.time.DayOfWeek").values()
            )
            days, holder = set(), given
            while holder is not None:
                spans = [
                    (e.getFromDate(), e.getToDate()) for e in holder.getExpandedCalendarExceptions()
                ]
                spans += [
                    (w.getDateRange().getStart(), w.getDateRange().getEnd())
                    for w in holder.getWorkWeeks()
                ]
                for first, last in ((day(a), day(b)) for a, b in spans if a and b):
                    days |= {first + timedelta(n) for n in range((last - first).days + 1)}
                holder = holder.getParent()
            own = {
                d: _hours(given.getHours(java("java.time.LocalDate").parse(str(d)))) for d in days
            }
            off = frozenset(d for d, hours in own.items() if not hours)
            odd = frozenset(d for d, hours in own.items() if hours and hours != week[d.weekday()])
            self._calendars[key] = (
                ToolCalendar(given.getName() or "", week, off, odd) if any(week) else None
            )
        return self._calendars[key]

    def _minutes(self, duration: Any) -> int:
        return round(
            duration.convertUnits(java("TimeUnit").MINUTES, self._properties).getDuration()
        )

    def _task(self, given: Any) -> ToolTask | None:
        kind, number, parent = str(given.getActivityType()), given.getID(), given.getParentTask()
        is_group = given.hasChildTasks() or (self._is_primavera and given.getSummary())
        is_blank = given.getNull() or (
            given.getName() is None and given.getStart() is None and given.getDuration() is None
        )
        if is_blank or (number == 0 and not self._is_primavera and given.getOutlineLevel() == 0):
            return None
        id = (given.getActivityID() if self._is_primavera else None) or str(number)
        task = ToolTask(
            int(given.getUniqueID()), id, (given.getName() or "").strip(), is_group=is_group
        )
        reasons = {
            "activities that only span others are left out": kind in SPANNING,
            "inactive tasks are left out": not given.getActive(),
            "tasks of other projects are left out": given.getExternalTask(),
        }
        if reason := next(filter(reasons.get, reasons), None):
            self._losses.add(reason, task.label)
            return None
        task.parent = None if parent is None else int(parent.getUniqueID())
        task.calendar = self._calendar(given.getCalendar())
        task.start, task.finish = moment(given.getStart()), moment(given.getFinish())
        task.target = moment(given.getDeadline())
        task.priority = (
            0 if is_group or given.getPriority() is None else given.getPriority().getValue() - 500
        )
        self._resource_dependent |= {task.key} if kind == "RESOURCE_DEPENDENT" else set()
        self._add_bounds(given, task)
        if not is_group:
            self._add_work(given, task)
        return task

    def _add_bounds(self, given: Any, task: ToolTask) -> None:
        for kind, when in (
            (given.getConstraintType(), given.getConstraintDate()),
            (given.getSecondaryConstraintType(), given.getSecondaryConstraintDate()),
        ):
            if (date := moment(when)) and kind is not None:
                task.bounds += [(bound, date) for bound in BOUNDS.get(kind.name(), ())]
            if kind is not None and kind.name() == "AS_LATE_AS_POSSIBLE":
                self._losses.add(
                    '"as late as possible" is read as "as soon as possible"', task.label
                )
        if str(given.getTaskMode()) == "MANUALLY_SCHEDULED" and task.start and not task.is_group:
            task.bounds.append((Bound.START_FROM, task.start))
            self._losses.add("manually scheduled tasks may move, but only later", task.label)

    def _add_work(self, given: Any, task: ToolTask) -> None:
        remaining, actual = given.getRemainingDuration(), moment(given.getActualStart())
        duration = (remaining if self._is_primavera and not actual else None) or given.getDuration()
        if duration is not None and not str(duration.getUnits()).startswith("e"):
            task.minutes = self._minutes(duration)
        elif duration is not None:
            self._losses.add(
                "elapsed durations are read as the working time of their dates", task.label
            )
        elif not given.getMilestone():
            self._losses.add(
                "missing durations are read as the working time of their dates", task.label
            )
        if given.getSubprojectFile():
            self._losses.add("subprojects are read as single tasks", task.label)
        ended = moment(given.getActualFinish())
        if actual or ended or (given.getPercentageComplete() or 0) > 0:
            task.start, task.finish = actual or task.start, ended or task.finish
            task.has_started = task.start is not None
            task.is_done = bool(ended) or (given.getPercentageComplete() or 0) >= 100
            resumes = moment(given.getRemainingEarlyStart()) or self._plan.status
            if self._is_primavera and not task.is_done and resumes and remaining is not None:
                task.remaining = (
                    max(resumes, self._plan.status or resumes),
                    self._minutes(remaining),
                )
        elif task.start and len(given.getWorkSplits() or ()) > 1 and self._is_split(given, task):
            self._losses.add("splits are closed", task.label)

    def _is_split(self, given: Any, task: ToolTask) -> bool:
        unit = java("TimeUnit").MINUTES
        span = given.getEffectiveCalendar().getWork(given.getStart(), given.getFinish(), unit)
        return span.getDuration() > (task.minutes or 0) + 1

    def _add_links(self, given: Any, task: ToolTask) -> None:
        for relation in given.getPredecessors():
            source = relation.getPredecessorTask()
            before = (
                self._tasks.get(int(source.getUniqueID()))
                if source.getParentFile() == self._project
                else None
            )
            if before is None:
                self._losses.add(
                    "links from tasks that are left out, or in another project, are dropped",
                    task.label,
                )
                continue
            lag, unit = relation.getLag(), str(relation.getLag().getUnits())
            whole = source.getDuration()
            if unit.endswith("%"):
                minutes = round(lag.getDuration() / 100 * (self._minutes(whole) if whole else 0))
            else:
                minutes = self._minutes(lag)
            kind = LinkType(str(relation.getType()))
            is_elapsed = bool(minutes) and unit.startswith("e") and unit != "e%"
            self._plan.links.append(ToolLink(before.key, task.key, kind, minutes, is_elapsed))

    def _assign(self, task: ToolTask, given: Any, key: int, units: Decimal) -> None:
        start, finish, span = moment(given.getStart()), moment(given.getFinish()), None
        whole = task.finish - task.start if task.start and task.finish else timedelta(0)
        if start and finish and finish - start < whole - timedelta(days=1):
            span = start, finish
            if not task.has_started:
                self._losses.add(
                    "assignments to part of a task are read as for all of it", task.label
                )
        task.assignments.append(Assignment(key, units, span))

    def _add_resources(self) -> None:
        resources: dict[int, ToolResource] = {}
        for assignment in self._project.getResourceAssignments():
            given = assignment.getResource() or assignment.getRole()
            task = self._tasks.get(int(assignment.getTaskUniqueID() or -1))
            if given is None or task is None or not given.getName():
                continue
            key, units = int(given.getUniqueID()), _units(assignment.getUnits())
            if str(given.getType()) in ("MATERIAL", "COST"):
                self._losses.add(
                    "materials and costs set no limit, and are left out", given.getName()
                )
                continue
            resource = resources[key] = resources.get(key) or _resource(given)
            if not any(level for *_, level in resource.levels):
                self._losses.add(
                    "resources and roles that have no capacity set no limit", resource.name
                )
            elif task.is_group:
                self._losses.add("assignments to groups are left out", task.label)
            elif units:
                self._assign(task, assignment, key, units)
                if not self._is_primavera or task.key in self._resource_dependent:
                    resource.calendar = self._calendar(given.getCalendar())
        self._plan.resources = [
            r for _, r in sorted(resources.items()) if any(n for *_, n in r.levels)
        ]


def _resource(given: Any) -> ToolResource:
    levels = []
    for entry in given.getAvailability():
        start, end = moment(entry.getRange().getStart()), moment(entry.getRange().getEnd())
        levels.append(
            (
                start or datetime.min,
                end if end and end < _FOR_EVER else None,
                _units(entry.getUnits()),
            )
        )
    if not given.getAvailability().size():
        most = given.getMaxUnits()
        levels = [(datetime.min, None, Decimal(1) if most is None else _units(most))]
    return ToolResource(int(given.getUniqueID()), given.getName().strip(), levels)


def _units(percent: Any) -> Decimal:
    return Decimal(f"{float(percent or 0) / 100:.4f}")


def _hours(ranges: Any) -> Hours:
    spans = (
        (r.getStart().toSecondOfDay() // 60, r.getEnd().toSecondOfDay() // 60)
        for r in ranges or ()
        if r.getStart() and r.getEnd()
    )
    return tuple(sorted((start, end if end > start else 24 * 60) for start, end in spans))
