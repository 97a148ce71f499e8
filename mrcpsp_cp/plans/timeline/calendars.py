"""Which calendar each task works in, and each lag counts."""

from mrcpsp_cp.plans.clock import minutes_between
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import PlanLink, Task, TaskMode
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.axis import work_calendar_of
from mrcpsp_cp.problem import WorkCalendar
from mrcpsp_cp.problem.time.work_calendar import ELAPSED


class Calendars:
    """Looks up the calendar of a mode or a lag. None stands for the periods of an undated plan."""

    def __init__(self, plan: PlanContents, losses: Losses) -> None:
        days = plan.units.calendar
        self.default = plan.calendar or (work_calendar_of(days) if days else None)
        self._losses = losses
        self._of_task = {task.key: task.calendar for task in plan.tasks}
        self._of_resource = {resource.key: resource.calendar for resource in plan.resources}
        self._shared: dict[tuple[WorkCalendar, WorkCalendar], WorkCalendar | None] = {}

    def of_mode(self, task: Task, mode: TaskMode) -> WorkCalendar | None:
        """The working time that a task and its resources share, or the plan's if none has any."""
        if mode.is_elapsed:
            return ELAPSED
        calendar = task.calendar
        for assignment in () if task.ignores_resource_calendars else mode.assignments:
            if of_resource := self._of_resource.get(assignment.resource):
                shared = self._shared_by(calendar or of_resource, of_resource)
                if shared is None:
                    loss = "a resource's calendar is passed over, as the task never works in it"
                    self._losses.add(loss, task.label)
                calendar = shared or calendar
        return calendar or self.default

    def _shared_by(self, one: WorkCalendar, other: WorkCalendar) -> WorkCalendar | None:
        if (one, other) not in self._shared:
            self._shared[one, other] = one.shared_with(other)
        return self._shared[one, other]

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
