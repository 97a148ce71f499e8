"""Gives the tasks and lags of an MPXJ project the working time that they have in an instance."""

from typing import Any

from mrcpsp_cp.formats.tools.mpxj.calendars import Calendars, add_calendar
from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import Project, is_primavera, java_minutes, minutes_of
from mrcpsp_cp.plans.clock import minutes_between
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.axis import work_calendar_of
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.problem import Calendar, Instance, Link, Schedule, WorkCalendar
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink
from mrcpsp_cp.problem.time.working_periods import working_time


def carry_working_time(
    project: Project,
    tasks: list[Any],
    instance: Instance,
    schedule: Schedule,
    original: Original | None,
    losses: Losses,
    *,
    to_xer: bool,
) -> None:
    """Give each task one calendar, and restate each lag in that of its successor."""
    axis = instance.calendar
    assert axis
    under_way = instance.marks.started if original else ()
    calendars = _Calendars(project, axis)
    for j, (task, mode) in enumerate(zip(tasks, schedule.chosen_modes(instance), strict=True)):
        if is_primavera(project):
            task.setIgnoreResourceCalendar(True)
        if j not in under_way and mode.duration:
            calendars.give(task, mode.calendar)
        if j not in instance.marks.started and mode.duration:
            task.setDuration(java_minutes(mode.duration * axis.period))

    if to_xer:
        successors = java("RelationshipLagCalendar").SUCCESSOR
        project.getProjectProperties().setRelationshipLagCalendar(successors)
    spans = list(zip(schedule.starts, schedule.finishes(instance), strict=True))
    for link in instance.timed_links:
        if link.lag and link.successor not in under_way:
            cause = spans[link.predecessor][link.type.from_finish]
            lag = _recounted(link, cause, axis, calendars.of(tasks[link.successor]))
            if lag is not None and _set_lag(tasks, link, lag):
                loss = "lags are counted again in their successor's calendar, at their new dates"
                losses.add(loss, instance.label(link.successor))


class _Calendars:
    def __init__(self, project: Project, axis: Calendar) -> None:
        self._project = project
        self._axis = axis
        self._read = Calendars()
        self._every_period = work_calendar_of(axis, "All working time")
        self._added: dict[WorkCalendar, Any] = {}
        self._alike: dict[tuple[WorkCalendar, WorkCalendar], bool] = {}

    def of(self, task: Any) -> WorkCalendar:
        return self._read.read(task.getEffectiveCalendar()) or self._every_period

    def give(self, task: Any, calendar: WorkCalendar | None) -> None:
        calendar = calendar or self._every_period
        if not self._are_alike(self.of(task), calendar):
            if calendar not in self._added:
                self._added[calendar] = add_calendar(self._project, calendar)
            task.setCalendar(self._added[calendar])

    def _are_alike(self, one: WorkCalendar, other: WorkCalendar) -> bool:
        """Whether two calendars work the same hours, from the plan's first day on."""
        if (one, other) not in self._alike:
            dates = (day for day in (*one.by_date, *other.by_date) if day >= self._axis.start)
            same_dates = all(one.hours_on(day) == other.hours_on(day) for day in dates)
            self._alike[one, other] = one.week == other.week and same_dates
        return self._alike[one, other]


def _recounted(link: Link, cause: int, axis: Calendar, calendar: WorkCalendar) -> int | None:
    """The minutes of a calendar that a lag spans from this time. None if it counts that anyway."""
    counted = link.lag_time if isinstance(link, CalendarLink) else None
    if counted == working_time(axis, calendar):
        return None
    end = link.end_of_lag(cause) if isinstance(link, CalendarLink) else cause + link.lag
    first, last = sorted((cause, max(end, 0)))
    minutes = minutes_between(
        calendar, axis.clock_time(first), axis.clock_time(last, finishing=True)
    )
    return minutes if link.lag > 0 else -minutes


def _set_lag(tasks: list[Any], link: Link, minutes: int) -> bool:
    """Set a link's lag, and say whether that changed it."""
    before = tasks[link.predecessor]
    after = tasks[link.successor]
    for relation in list(after.getPredecessors()):
        is_meant = relation.getPredecessorTask() == before and str(relation.getType()) == link.type
        if is_meant and minutes_of(relation.getLag(), after.getParentFile()) != minutes:
            replace_lag(relation, minutes)
            return True
    return False


def replace_lag(relation: Any, minutes: float) -> None:
    before = relation.getPredecessorTask()
    after = relation.getSuccessorTask()
    after.removePredecessor(before, relation.getType(), relation.getLag())
    again = java("Relation$Builder")().predecessorTask(before).type(relation.getType())
    after.addPredecessor(again.uniqueID(relation.getUniqueID()).lag(java_minutes(minutes)))
