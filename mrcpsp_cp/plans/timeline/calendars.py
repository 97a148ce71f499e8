"""Which calendar each task works in, and each lag counts."""

from collections import defaultdict
from collections.abc import Iterator

from mrcpsp_cp.plans.clock import minutes_between
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import PlanLink, Task, TaskMode
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.axis import work_calendar_of
from mrcpsp_cp.problem import WorkCalendar
from mrcpsp_cp.problem.time.work_calendar import ELAPSED

_PASSED_OVER = "a resource's calendar is passed over, as the task never works in it"


class Calendars:
    """Looks up the calendar of a mode or a lag. None stands for the periods of an undated plan."""

    def __init__(self, plan: PlanContents, losses: Losses) -> None:
        days = plan.units.calendar
        self.default = plan.calendar or (work_calendar_of(days) if days else None)
        self._losses = losses
        self._of_task = {task.key: task.calendar for task in plan.tasks}
        self._plan = plan
        self._of_resource = {each.key: each.calendar for each in plan.resources if each.calendar}
        self._usual_people = {r.key for r in plan.resources if r.is_people and not r.calendar}
        by_skill: dict[str, set[WorkCalendar | None]] = defaultdict(set)
        for person in plan.resources:
            for skill in person.skills:
                by_skill[skill].add(person.calendar)
        self._of_skill = {s: c for s, (c, *others) in by_skill.items() if c and not others}
        self._shared: dict[tuple[WorkCalendar, WorkCalendar], WorkCalendar | None] = {}

    def of_mode(self, task: Task, mode: TaskMode) -> WorkCalendar | None:
        """The working time that a task and its resources share, or the plan's if none has any."""
        if mode.is_elapsed:
            return ELAPSED
        if task.ignores_resource_calendars or not self._of_resource:
            return task.calendar or self.default
        calendar = task.calendar
        for of_resource in self._of_its_resources(mode):
            shared = self._shared_by(calendar or of_resource, of_resource)
            if shared is None:
                self._losses.add(_PASSED_OVER, task.label)
            calendar = shared or calendar
        if calendar and self.default and not task.calendar and self._needs_the_usual(task, mode):
            return self._shared_by(calendar, self.default) or calendar
        return calendar or self.default

    def _needs_the_usual(self, task: Task, mode: TaskMode) -> bool:
        """Whether any of its people have no calendar of their own, and so work as the plan does."""
        if self._plan.terms_of(task).is_lenient:
            return False
        named = any(each.resource in self._usual_people for each in mode.assignments)
        return named or any(skill not in self._of_skill for skill in mode.skills)

    def can_meet(self, task: Task, mode: TaskMode) -> bool:
        """Whether a task and all that it needs have any working time in common."""
        calendar = self.of_mode(task, mode)
        if mode.is_elapsed or task.ignores_resource_calendars or not calendar:
            return True
        return all(self._shared_by(calendar, other) for other in self._of_its_resources(mode))

    def _of_its_resources(self, mode: TaskMode) -> Iterator[WorkCalendar]:
        named = (self._of_resource.get(each.resource) for each in mode.assignments)
        return filter(None, (*named, *map(self._of_skill.get, mode.skills)))

    def _shared_by(self, one: WorkCalendar, other: WorkCalendar) -> WorkCalendar | None:
        if (one, other) not in self._shared:
            self._shared[one, other] = one.shared_with(other)
        return self._shared[one, other]

    def of_its_days(self, task: Task, mode: TaskMode) -> WorkCalendar | None:
        """The one that says when a bare date begins and ends for a mode, if it works at all."""
        return None if mode.minutes == 0 or mode.is_elapsed else self.of_mode(task, mode)

    def of_lag(self, link: PlanLink) -> WorkCalendar | None:
        """The calendar that a link's lag counts: its own, else its successor's, else the plan's."""
        if link.is_elapsed:
            return ELAPSED
        return link.calendar or self._of_task.get(link.successor) or self.default


def mode_minutes(task: Task, mode: TaskMode, calendars: Calendars) -> int:
    """The working time that a mode takes. If it states none, its task's dates tell."""
    if mode.minutes is not None:
        return mode.minutes
    calendar = calendars.of_mode(task, mode)
    if calendar and task.start and task.finish:
        return minutes_between(calendar, task.start, task.finish)
    return 0
