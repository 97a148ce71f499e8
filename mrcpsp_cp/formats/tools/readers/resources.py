"""MS Project's and Primavera's resources and assignments, from MPXJ's objects."""

from collections import defaultdict
from datetime import datetime
from decimal import ROUND_DOWN, Decimal
from typing import Any

from mrcpsp_cp.formats.tools.mpxj.calendars import Calendars
from mrcpsp_cp.formats.tools.mpxj.projects import Project, is_primavera, minutes_of, moment
from mrcpsp_cp.formats.tools.readers.shared_work import Worker, settle_working_time
from mrcpsp_cp.formats.tools.text.primavera_teams import holders_by_role
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.clock import minutes_between
from mrcpsp_cp.plans.parts import Assignment, Availability, PlanResource, Task
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses, listed, note
from mrcpsp_cp.problem import WorkCalendar

_FOR_EVER = datetime(2049, 12, 31)  # MPXJ's last day
_PRECISION = Decimal("0.0001")
_ROUNDING = Decimal("0.005")  # stated units that are this near to the work's are kept


# Tools' dates of assignments to a task of over a day are often out by up to a lunch break.
_LONG_TASK, _SLIGHT = 10 * 60, 60  # minutes
_Span = tuple[datetime | None, datetime | None]


class Resources:
    def __init__(
        self, project: Project, calendars: Calendars, default: WorkCalendar, losses: Losses
    ) -> None:
        self._project = project
        self._is_primavera = is_primavera(project)
        self._calendars = calendars
        self._default = default
        self._losses = losses
        self._resources: dict[int, PlanResource] = {}
        self._spans: dict[int, list[_Span]] = defaultdict(list)  # of each task's assignments
        self._materials: dict[str, None] = {}

    def in_use(self) -> list[PlanResource]:
        resources = [self._resources[key] for key in sorted(self._resources)]
        if self._materials:
            note(f"Materials and costs set no limit: {listed(list(self._materials))}")
        return resources

    def pass_over(self, given: Any, group: Task) -> None:
        if any(self._resource_of(assignment) for assignment in given.getResourceAssignments()):
            self._losses.add("assignments to groups are left out", group.label)

    def assign(self, given: Any, task: Task, *, follows_them: bool) -> None:
        """Give a task its assignments. If it `follows_them`, it works in their calendars."""
        workers = []
        for assignment in given.getResourceAssignments():
            resource = self._resource_of(assignment)
            if resource and (units := self._units(assignment, task, resource, follows_them)):
                self._spans[task.key].append(self._span(assignment))
                task.modes[0].assignments.append(Assignment(resource.key, units))
                work = minutes_of(assignment.getWork(), self._project)
                workers.append(Worker(resource.calendar, round(work / units)))

        task.ignores_resource_calendars = not follows_them
        workers = [worker for worker in workers if follows_them and worker.calendar]
        alone = task.calendar or self._default
        if workers and self._is_primavera:
            task.calendar = None  # a resource-dependent activity takes no heed of its own
        if not settle_working_time(task, workers, alone, self._losses) and _is_split(given, task):
            task.modes[0].minutes = None
            self._losses.add("split tasks keep their gaps, and their resources in them", task.label)

    def _resource_of(self, assignment: Any) -> PlanResource | None:
        return self._resource(assignment.getResource() or assignment.getRole())

    def holders_of_roles(self, content: bytes) -> dict[int, list[PlanResource]]:
        """The resources that hold each role in use, by the role's key."""
        given = {int(each.getUniqueID()): each for each in self._project.getResources()}
        roles = [role for key, role in self._resources.items() if given[key].getRole()]
        keys = holders_by_role(content) if roles else {}
        holders = {}
        for role in roles:
            people = (self._resource(given.get(key)) for key in keys.get(role.name, ()))
            if found := list(filter(None, people)):
                holders[role.key] = found
        return holders

    def _resource(self, given: Any) -> PlanResource | None:
        name = "" if given is None else (given.getName() or "").strip()
        if not name:
            return None
        if str(given.getType()) in ("MATERIAL", "COST"):
            self._materials[name] = None
            return None
        key = int(given.getUniqueID())
        if key not in self._resources:
            resource = self._resources[key] = PlanResource(key, name)
            resource.calendar = self._calendars.read(given.getCalendar())
            _add_capacity(given, resource)
        return self._resources[key]

    def _units(
        self, assignment: Any, task: Task, resource: PlanResource, follows_it: bool
    ) -> Decimal:
        """How much of its resource an assignment takes, where 1 is full time.

        Primavera stores the rate of what remains. MS Project's stated units need not be the load,
        so that is worked out as work over time.
        """
        stated = _share(assignment.getUnits())
        if task.is_done:
            return stated
        if self._is_primavera:
            remaining = assignment.getRemainingUnits()
            return stated if remaining is None else _share(remaining)
        work = minutes_of(assignment.getWork(), self._project)
        start = moment(assignment.getStart())
        finish = moment(assignment.getFinish())
        calendar = (resource.calendar if follows_it else None) or task.calendar or self._default
        if follows_it and task.calendar:
            calendar = calendar.shared_with(task.calendar) or calendar
        minutes = task.modes[0].minutes or 0
        if start and finish and not task.modes[0].is_elapsed:
            minutes = min(minutes, minutes_between(calendar, start, finish)) or minutes
        if not (work and minutes):
            return stated
        load = (Decimal(work) / minutes).quantize(_PRECISION, ROUND_DOWN)
        return stated if abs(load - stated) <= _ROUNDING * stated else load

    def _span(self, assignment: Any) -> _Span:
        """Primavera's planned dates may be older than those of its last scheduling."""
        remaining = assignment.getRemainingEarlyStart(), assignment.getRemainingEarlyFinish()
        is_scheduled = self._is_primavera and all(remaining)
        start, finish = (
            remaining if is_scheduled else (assignment.getStart(), assignment.getFinish())
        )
        return moment(start), moment(finish)

    def place_parts(self, plan: Plan) -> None:
        """Say which part of its task each assignment is for, once all calendars are known."""
        cells = Cells(plan)
        for task in plan.work:
            (mode,) = task.modes
            if not (task.is_done or mode.is_elapsed):
                spans = zip(mode.assignments, self._spans[task.key], strict=True)
                mode.assignments = [a._replace(part=_part(task, span, cells)) for a, span in spans]


def _part(task: Task, span: _Span, cells: Cells) -> tuple[int, int] | None:
    """Work under way may have had gaps, so there the minutes are counted back from its finish."""
    start, finish = span
    if not (start and finish and task.start and task.finish) or span == (task.start, task.finish):
        return None
    minutes = cells.minutes(task, task.modes[0])
    begins = (task.progress and task.progress.resumes) or task.start
    delay = cells.work_between(task, cells.moment(begins), start)
    rest = cells.work_between(task, finish, task.finish)
    if minutes > _LONG_TASK:
        delay, rest = (time if time > _SLIGHT else 0 for time in (delay, rest))
    if task.progress:
        first = minutes - cells.work_between(task, start, task.finish) if delay > 0 else 0
        end = minutes - max(0, rest)
    else:
        first = max(0, delay)
        end = cells.work_between(task, task.start, finish) if rest > 0 else minutes
    first, end = max(0, first), min(end, minutes)
    return (first, end) if first < end and end - first < minutes else None


def _is_split(given: Any, task: Task) -> bool:
    return bool(task.start and task.finish) and len(given.getWorkSplits() or ()) > 1


def _add_capacity(given: Any, resource: PlanResource) -> None:
    for entry in given.getAvailability():
        start = moment(entry.getRange().getStart()) or datetime.min
        end = moment(entry.getRange().getEnd())
        if end and end >= _FOR_EVER:
            end = None
        resource.availability.append(Availability(start, end, _share(entry.getUnits())))
    if not resource.availability:
        most = given.getMaxUnits()
        resource.capacity = Decimal(1) if most is None else _share(most)


def _share(percent: Any) -> Decimal:
    return Decimal(f"{max(float(percent or 0), 0) / 100:.4f}")
