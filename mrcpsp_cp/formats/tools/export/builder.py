"""A new MPXJ project from an instance, in the modes of a schedule. It gets its dates later."""

from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from mrcpsp_cp.formats.tools.export.dates import set_dates
from mrcpsp_cp.formats.tools.mpxj.calendars import add_calendar, add_days_off
from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import Project, java_minutes, java_time
from mrcpsp_cp.formats.tools.readers.project_reader import USUAL_PRIORITY
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.axis import work_calendar_of
from mrcpsp_cp.problem import Calendar, Instance, Resource, Schedule

RELATIONS = {
    "FS": "FINISH_START",
    "SS": "START_START",
    "FF": "FINISH_FINISH",
    "SF": "START_FINISH",
}
# MPXJ's ends of time.
FIRST_MOMENT = datetime(1984, 1, 1)
LAST_MOMENT = datetime(2049, 12, 31, 23, 59)
_HIGHEST_PRIORITY = 999  # 1000 would mean "do not level"


class ProjectBuilder:
    """Makes MPXJ's project of a schedule. One period is `scale` periods of the calendar."""

    def __init__(
        self, instance: Instance, schedule: Schedule, calendar: Calendar, scale: int, losses: Losses
    ) -> None:
        self._instance = instance
        self._schedule = schedule
        self._modes = schedule.chosen_modes(instance)
        self._losses = losses
        self._calendar = calendar
        self._scale = scale
        self._minutes = scale * calendar.minutes_per_day // calendar.periods_per_day
        self.project: Project = java("ProjectFile")()
        self._add_calendar()
        self._resources = [self._resource(resource) for resource in instance.resources]
        self._groups: dict[tuple[str, ...], Any] = {(): self.project}
        self.tasks = [self._task(j) for j in range(len(instance.activities))]
        for link in (*instance.links, *instance.marks.past_links):
            relation = java("Relation$Builder")().predecessorTask(self.tasks[link.predecessor])
            relation.type(java("RelationType").valueOf(RELATIONS[link.type]))
            self.tasks[link.successor].addPredecessor(
                relation.lag(java_minutes(link.lag * self._minutes))
            )
            if link.max_lag is not None:
                losses.add("maximal lags are left out", instance.label(link.successor))
        self.project.getTasks().synchronizeTaskIDToHierarchy()

    def _time(self, boundary: int, *, finishing: bool = False) -> datetime:
        return self._calendar.clock_time(boundary * self._scale, finishing=finishing)

    def _add_calendar(self) -> None:
        calendar = self._calendar
        self.project.setDefaultCalendar(add_calendar(self.project, work_calendar_of(calendar)))
        properties = self.project.getProjectProperties()
        integer = java("java.lang.Integer")
        properties.setName(self._instance.name)
        properties.setProjectTitle(self._instance.name)
        properties.setStartDate(java_time(self._time(0)))
        properties.setMinutesPerDay(integer(calendar.minutes_per_day))
        properties.setMinutesPerWeek(integer(calendar.minutes_per_day * len(calendar.weekdays)))

    def _own_calendar(self, resource: Resource) -> Any:
        made = self.project.addDefaultDerivedCalendar()
        made.setParent(self.project.getDefaultCalendar())
        made.setName(resource.name)
        for weekday, day in enumerate(java("java.time.DayOfWeek").values()):
            if resource.workdays is not None and weekday not in resource.workdays:
                made.setWorkingDay(day, False)
        daily = self._calendar.periods_per_day
        for start, end in resource.breaks:
            if start * self._scale % daily or (end or 0) * self._scale % daily:
                self._losses.add("breaks of part of a day are left out", resource.name)
            elif end != start:
                last = LAST_MOMENT if end is None else self._time(end, finishing=True)
                add_days_off(made, self._time(start).date(), last.date())
        return made

    def _resource(self, resource: Resource) -> Any:
        made = self.project.addResource()
        made.setName(resource.name)
        if resource.is_budget:
            made.setType(java("ResourceType").MATERIAL)
            self._losses.add("budgets become materials, which have no limit", resource.name)
            return made
        made.setCanLevel(True)
        made.setCalendar(self._own_calendar(resource))
        starts = [FIRST_MOMENT, *(self._time(time) for time, _ in resource.steps[1:])]
        ends = [*(start - timedelta(minutes=1) for start in starts[1:]), LAST_MOMENT]
        for start, end, (_, level) in zip(starts, ends, resource.steps, strict=True):
            units = java("java.lang.Double")(100 * float(resource.quantity(level)))
            made.getAvailability().add(
                java("Availability")(java_time(start), java_time(end), units)
            )
        return made

    def _group(self, path: tuple[str, ...]) -> Any:
        if path not in self._groups:
            self._groups[path] = self._group(path[:-1]).addTask()
            self._groups[path].setName(path[-1])
        return self._groups[path]

    def _task(self, j: int) -> Any:
        instance = self._instance
        activity = self._instance.activities[j]
        outline = activity.outline
        if len(instance.projects) > 1:
            outline = (instance.projects[activity.project].name, *outline)
        task = self._group(outline).addTask()
        mode = self._modes[j]
        duration = java_minutes(mode.duration * self._minutes)
        task.setName(activity.name or activity.id)
        task.setActivityID(activity.id)
        task.setText(1, activity.id)
        task.setDuration(duration)
        task.setRemainingDuration(duration)
        task.setMilestone(mode.duration == 0)
        task.setType(java("TaskType").FIXED_DURATION)
        task.setPriority(java("Priority").getInstance(self._priority(activity.priority)))
        dates = [activity.target, None if j in instance.marks.done else activity.deadline]
        if known := [time for time in dates if time is not None]:
            task.setDeadline(java_time(self._time(min(known), finishing=True)))
        if any(instance.resources[k].has_breaks for k in mode.peaks):
            task.setActivityType(java("ActivityType").RESOURCE_DEPENDENT)
        if activity.modes[1:]:
            self._losses.add("only the chosen mode is written", instance.label(j))
        started = instance.marks.started.get(j)
        for k, amount in {**(started.demands if started else {}), **mode.demands}.items():
            if amount:
                self._assign(task, k, amount, mode.duration)
        return task

    def _assign(self, task: Any, k: int, amount: int, periods: int) -> Any:
        resource = self._instance.resources[k]
        units = float(resource.quantity(amount))
        assignment = task.addResourceAssignment(self._resources[k])
        work = java_minutes(units * (periods * self._minutes if resource.renewable else 60))
        assignment.setUnits(java("java.lang.Double")(100 * units))
        assignment.setWork(work)
        assignment.setRemainingWork(work)
        return assignment

    def assign_parts(self, j: int) -> None:
        """Add a task's assignments to parts of it, once it has its dates."""
        mode = self._modes[j]
        placement = self._schedule.placements(self._instance)[j] if mode.parts else None
        holds = list(self._instance.holds(j, placement)) if placement else []
        for part, hold in zip(reversed(mode.parts), reversed(holds), strict=False):
            assignment = self._assign(self.tasks[j], *part[:2], part.end - part.first)
            assignment.setDelay(java_minutes(part.first * self._minutes))
            set_dates(
                assignment,
                java_time(self._time(hold.start)),
                java_time(self._time(hold.finish, finishing=True)),
            )

    @cached_property
    def _ranks(self) -> dict[int, int]:
        levels = sorted({0, *(activity.priority for activity in self._instance.activities)})
        return {level: rank - levels.index(0) for rank, level in enumerate(levels)}

    def _priority(self, priority: int) -> int:
        return min(max(0, USUAL_PRIORITY + self._ranks[priority]), _HIGHEST_PRIORITY)
