"""The part of reading a plan from MPXJ's objects that MS Project and Primavera share."""

from abc import ABC, abstractmethod
from datetime import datetime
from typing import Any

from mrcpsp_cp.formats.tools.mpxj.calendars import STANDARD, Calendars
from mrcpsp_cp.formats.tools.mpxj.projects import Project, is_elapsed, minutes_of, moment
from mrcpsp_cp.formats.tools.readers.resources import Resources
from mrcpsp_cp.plans.clock import later
from mrcpsp_cp.plans.parts import DateLimit, PlanLink, Task, TaskMode
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.problem import LinkType, WorkCalendar
from mrcpsp_cp.problem.time.work_calendar import ELAPSED

LIMITS = {
    "START_NO_EARLIER_THAN": (DateLimit.START_FROM,),
    "FINISH_NO_EARLIER_THAN": (DateLimit.FINISH_FROM,),
    "START_NO_LATER_THAN": (DateLimit.START_BY,),
    "FINISH_NO_LATER_THAN": (DateLimit.FINISH_BY,),
    "START_ON": (DateLimit.START_FROM, DateLimit.START_BY),
    "FINISH_ON": (DateLimit.FINISH_FROM, DateLimit.FINISH_BY),
    "MUST_START_ON": (DateLimit.START_AT,),
    "MUST_FINISH_ON": (DateLimit.FINISH_AT,),
}
SPANNING = "LEVEL_OF_EFFORT", "WBS_SUMMARY", "HAMMOCK"
USUAL_PRIORITY = 500


class ProjectReader(ABC):
    """Reads an MPXJ project as a plan. Each tool's own rules are in a subclass."""

    tool: str

    def __init__(self, project: Project, content: bytes, losses: Losses) -> None:
        self._content = content
        self._project = project
        self._properties = project.getProjectProperties()
        self._losses = losses
        self._calendars = Calendars()
        self._default = self._calendars.read(project.getDefaultCalendar()) or STANDARD
        self._resources = Resources(project, self._calendars, self._default, losses)
        self._tasks: dict[int, Task] = {}
        self._plan = Plan(
            calendar=self._default,
            start=moment(self._properties.getStartDate()),
            status_date=moment(self._properties.getStatusDate()),
        )

    def read(self) -> Plan:
        plan = self._plan
        self._read_settings()
        pairs = [(given, task) for given in self._project.getTasks() if (task := self._task(given))]
        self._tasks = {task.key: task for _, task in pairs}
        plan.tasks = list(self._tasks.values())
        for given, task in pairs:
            for relation in given.getPredecessors():
                self._add_link(relation, given, task)
        plan.resources = self._resources.in_use()
        self._resources.place_parts(plan)
        self._complete(pairs)
        self._allow_early_starts()
        plan.finish = max((task.finish for task in plan.work if task.finish), default=None)
        return plan

    @abstractmethod
    def _read_settings(self) -> None: ...

    @abstractmethod
    def _blank_task(self, given: Any) -> Task | None:
        """A task with only its id, dates and calendar, or None for a row that is no task."""

    @abstractmethod
    def _is_group(self, given: Any) -> bool: ...

    @abstractmethod
    def _add_work(self, given: Any, task: Task) -> None:
        """Give a task its duration, progress and assignments."""

    @abstractmethod
    def _lag_calendar(self, before: Any, after: Any) -> WorkCalendar: ...

    @abstractmethod
    def _stored_ends(self, given: Any) -> tuple[datetime | None, datetime | None]:
        """A task's start and finish in the file, as far as they bind other projects."""

    @abstractmethod
    def _complete(self, pairs: list[tuple[Any, Task]]) -> None:
        """Apply the tool's rules that need all tasks and links to have been read."""

    def _minutes(self, duration: Any) -> int:
        return minutes_of(duration, self._project)

    def _calendar_of(self, given: Any) -> WorkCalendar:
        if given.getParentFile() != self._project:
            return Calendars().read(given.getEffectiveCalendar()) or self._default
        return self._calendars.read(given.getCalendar()) or self._default

    def _task(self, given: Any) -> Task | None:
        task = None if _is_blank(given) else self._blank_task(given)
        if task is None:
            return None
        task.name = (given.getName() or "").strip()
        if reason := _reason_to_leave_out(given):
            self._losses.add(reason, task.label)
            return None
        if (parent := given.getParentTask()) is not None:
            task.parent = int(parent.getUniqueID())
        task.target = moment(given.getDeadline())
        self._add_limits(given, task)
        if self._is_group(given):
            self._resources.pass_over(given, task)
        else:
            self._add_work(given, task)
        return task

    def _limits_of(self, constraint: str) -> tuple[DateLimit, ...]:
        return LIMITS.get(constraint, ())

    def _add_limits(self, given: Any, task: Task) -> None:
        for kind, when in (
            (given.getConstraintType(), given.getConstraintDate()),
            (given.getSecondaryConstraintType(), given.getSecondaryConstraintDate()),
        ):
            constraint = "" if kind is None else kind.name()
            task.as_late_as_possible |= constraint == "AS_LATE_AS_POSSIBLE"
            if date := moment(when):
                task.limits += [(limit, date) for limit in self._limits_of(constraint)]

    def _mode(self, duration: Any) -> TaskMode:
        """A mode of this duration. If there is none, the task's dates will give its length."""
        if duration is None:
            return TaskMode(None)
        minutes = max(0, self._minutes(duration))
        return TaskMode(minutes, is_elapsed=bool(minutes) and is_elapsed(duration))

    def _add_link(self, relation: Any, given: Any, task: Task) -> None:
        source = relation.getPredecessorTask()
        link = PlanLink(int(source.getUniqueID()), task.key, LinkType(str(relation.getType())))
        lag = relation.getLag()
        if str(lag.getUnits()).endswith("%"):
            link.lag = round(lag.getDuration() / 100 * self._minutes(source.getDuration()))
            is_by_the_clock = source.getDuration() is not None and is_elapsed(source.getDuration())
        else:
            link.lag = self._minutes(lag)
            is_by_the_clock = is_elapsed(lag)
        if link.lag:
            calendar = ELAPSED if is_by_the_clock else self._lag_calendar(source, given)
            link.is_elapsed = calendar is ELAPSED
            link.calendar = None if link.is_elapsed else calendar

        if source.getParentFile() != self._project or source.getExternalTask():
            self._losses.add("links from other projects keep the dates that those have", task.label)
            wait_for(link, self._stored_ends(source), task)
        elif link.predecessor in self._tasks:
            self._plan.links.append(link)

    def _allow_early_starts(self) -> None:
        """Move the plan's start back to any task that a constraint or a link has put before it.

        The other tasks keep the old start as their earliest.
        """
        plan = self._plan
        starts = [task.start for task in plan.work if task.start and not task.progress]
        if plan.start is None or min(starts, default=plan.start) >= plan.start:
            return
        for task in plan.work:
            task.limits.append((DateLimit.START_FROM, min(plan.start, task.start or plan.start)))
        plan.start = min(starts)


def wait_for(link: PlanLink, ends: tuple[datetime | None, datetime | None], task: Task) -> None:
    """Give a task the date that a link demands, from a predecessor with this start and finish."""
    if cause := ends[link.type.from_finish]:
        limit = DateLimit.FINISH_FROM if link.type.to_finish else DateLimit.START_FROM
        task.limits.append((limit, later(link.calendar or ELAPSED, cause, link.lag)))


def _is_blank(given: Any) -> bool:
    if given.getNull():
        return True
    return given.getName() is None and given.getStart() is None and given.getDuration() is None


def _reason_to_leave_out(given: Any) -> str:
    if str(given.getActivityType()) in SPANNING:
        return "activities that only span others are left out, with their links and resources"
    if not given.getActive():
        return "inactive tasks are left out, with their links"
    if given.getExternalTask():
        return "tasks of other projects are left out"
    return ""
