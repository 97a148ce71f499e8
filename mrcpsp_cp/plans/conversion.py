"""The one conversion of a plan to an instance. It lists what it cannot carry over."""

from dataclasses import replace

from mrcpsp_cp.plans.calendar import minutes_in
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.links import Links
from mrcpsp_cp.plans.names import DistinctNames
from mrcpsp_cp.plans.outline import Outline
from mrcpsp_cp.plans.parts import DateLimit, Task
from mrcpsp_cp.plans.periods import activity_in_periods, link_in_periods, resource_in_periods
from mrcpsp_cp.plans.progress import with_attainable_dates, with_started
from mrcpsp_cp.plans.remarks import Losses, note
from mrcpsp_cp.plans.resources import Resources
from mrcpsp_cp.plans.timeline import Timeline
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Activity, InputError, Instance, Mode, Objective, Project
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.provenance import Original, Provenance


class Conversion:
    """Times are working minutes, until the longest period that suits them all is known."""

    def __init__(self, plan: PlanContents) -> None:
        self._plan = plan
        self._work = plan.work
        self._losses = Losses()
        self._ids = DistinctNames()
        names = dict.fromkeys(task.project for task in plan.tasks)
        self._projects = {name: p for p, name in enumerate(names)}
        with located(plan.place):
            if not self._work:
                raise InputError("it has no tasks")
            self._timeline = Timeline(plan, self._losses)
            self._resources = Resources(plan, self._timeline)
            self._actual = {
                task.key: self._actual_span(task) for task in self._work if task.progress
            }
            self._now = self._first_free_minute()
            self._outline = Outline([self._entry(task) for task in plan.tasks], _parents(plan))
        self._links = Links(plan, self._timeline, self._outline, self._losses)

    @property
    def faults(self) -> list[str]:
        """Those that can be found without making the instance."""
        return [*self._resources.faults, *self._links.faults]

    def instance(self) -> Instance:
        if self.faults:
            raise InputError(*dict.fromkeys(self.faults))
        activities = self._activities()
        units = self._timeline.units.fitted(self._lengths(activities))
        with located(self._plan.place):
            instance = self._in_periods(activities, units)
            instance = self._with_progress(instance, units.period)
            if self._plan.is_lenient:
                instance = with_attainable_dates(instance, self._losses)
        self._describe(instance, units)
        self._losses.tell(self._plan.place)
        return instance

    def _actual_span(self, task: Task) -> tuple[int, int]:
        """Of a task that has started."""
        timeline = self._timeline
        progress = task.progress
        if not (progress and task.start and len(task.modes) == 1):
            raise InputError(f"{task.label} has started, so it needs a start and just one mode")
        start = timeline.beginning(task.start)
        if progress.resumes:
            finish = max(start, timeline.beginning(progress.resumes)) + progress.remaining_minutes
        elif task.finish:
            finish = max(start, timeline.ending(task.finish))
        else:
            finish = start + timeline.duration(task, task.modes[0])
        return start, finish

    def _first_free_minute(self) -> int:
        """Without progress, a status date is usually only a day on which someone looked."""
        plan = self._plan
        dates = [plan.start]
        if self._actual or plan.status_date_binds:
            dates.append(plan.status_date)
        return max((self._timeline.beginning(day) for day in dates if day), default=0)

    def _entry(self, task: Task) -> Activity:
        """A task or a group, with no heed yet of the groups that it is in."""
        modes = tuple(
            Mode(
                self._timeline.duration(task, mode), self._resources.demands(task, mode), mode.name
            )
            for mode in task.modes
        )
        if task.key in self._actual:
            start, finish = self._actual[task.key]
            modes = (replace(modes[0], duration=finish - start),)
        release, deadline = self._dates(task, {mode.duration for mode in modes})
        return Activity(
            id=task.id if task.is_group else self._ids.take(task.id, among=task.project),
            modes=modes,
            project=self._projects[task.project],
            name=task.name,
            release=release,
            deadline=deadline,
            target=None if task.target is None else self._timeline.ending(task.target),
            weight=task.weight,
            priority=task.priority,
            outline=task.sections,
        )

    def _dates(self, task: Task, durations: set[int]) -> tuple[int, int | None]:
        """The earliest start and the latest finish."""
        timeline = self._timeline
        releases = [self._now]
        deadlines = []
        if self._plan.must_finish and not task.is_group:
            deadlines.append(timeline.ending(self._plan.must_finish))
        for limit, when in task.limits:
            if limit is DateLimit.START_FROM:
                releases.append(timeline.beginning(when))
            elif limit is DateLimit.FINISH_BY:
                deadlines.append(timeline.ending(when))
            elif task.is_group:
                loss = "a group's earliest finish and latest start are left out"
                self._losses.add(loss, task.label)
            elif len(durations) > 1:
                raise InputError(
                    f"{task.label}: an earliest finish or a latest start needs one duration"
                )
            elif limit is DateLimit.FINISH_FROM:
                releases.append(timeline.beginning(when) - min(durations))
            else:
                deadlines.append(timeline.ending(when) + min(durations))
        return max(releases), min(deadlines, default=None)

    def _activities(self) -> list[Activity]:
        """Work that has started stays where it is, whatever its groups demand."""
        activities = list(self._outline.activities())
        for j, task in enumerate(self._work):
            if task.key in self._actual:
                start, finish = self._actual[task.key]
                activities[j] = replace(activities[j], release=start, deadline=finish)
        return activities

    def _lengths(self, activities: list[Activity]) -> set[int]:
        """What the period must divide."""
        lengths = {mode.duration for activity in activities for mode in activity.modes}
        lengths.update(activity.release for activity in activities)
        for link in self._links.given:
            lengths.update((link.lag, link.max_lag or 0))
        return lengths

    def _in_periods(self, activities: list[Activity], units: Units) -> Instance:
        period = units.period
        is_portfolio = len(self._projects) > 1
        return Instance(
            tuple(activity_in_periods(activity, period) for activity in activities),
            tuple(resource_in_periods(resource, period) for resource in self._resources.resources),
            tuple(link_in_periods(link, period) for link in self._links.links),
            tuple(map(Project, self._projects)),
            Objective.TOTAL_PROJECT_DELAY if is_portfolio else Objective.MAKESPAN,
            self._plan.name,
            units.calendar,
            unit=units.unit,
            provenance=Provenance(original=self._original()),
        )

    def _started(self, *, only_done: bool = False) -> frozenset[int]:
        return frozenset(
            j
            for j, task in enumerate(self._work)
            if task.progress and (task.progress.is_done or not only_done)
        )

    def _with_progress(self, instance: Instance, period: int) -> Instance:
        spans = {}
        for j in sorted(self._started()):
            start, finish = self._actual[self._work[j].key]
            spans[j] = start // period, finish // period
        if not spans:
            return instance
        return with_started(instance, spans, self._started(only_done=True), self._losses)

    def _original(self) -> Original | None:
        plan = self._plan
        if plan.file is None:
            return None
        return Original(
            path=plan.place,
            content=plan.file.content,
            project=plan.file.project,
            keys=tuple(task.key for task in self._work),
            started=self._started(),
            done=self._started(only_done=True),
            finish=plan.finish,
            overloaded=self._resources.overloaded(),
        )

    def _describe(self, instance: Instance, units: Units) -> None:
        plan = self._plan
        if plan.file:
            note(
                f"A project of {plan.file.tool}: {len(self._work):,} tasks, "
                f"{len(plan.links):,} links and {len(plan.resources):,} resources in use"
            )
        note(self._about_time(instance, units))
        if self._actual:
            started = f"{len(self._actual):,} tasks have started, and stay where they are"
            if plan.status_date:
                started += f", and nothing else starts before {plan.status_date}"
            note(started)
        if plan.file and any(task.target for task in plan.tasks):
            note(
                "Deadlines are targets, which may be missed. "
                "--objective tardiness misses them least"
            )

    def _about_time(self, instance: Instance, units: Units) -> str:
        if usual := self._timeline.usual:
            return (
                f'A period is {instance.time_unit}. The calendar is "{usual.name}", '
                f"with days of {minutes_in(usual.hours) / 60:g} hours"
            )
        if units.default == "day" and instance.time_unit.parts == 1 and not units.calendar:
            return "Times are in days, or in whatever one unit the table means"
        return (
            f"Times without a unit are in {units.default}s. A period is {instance.time_unit}, "
            f"a day {units.day / 60:g} hours and a week {units.minutes['week'] // units.day} days"
        )


def _parents(plan: PlanContents) -> list[int | None]:
    """Each task's group, by position."""
    position = {task.key: j for j, task in enumerate(plan.tasks)}
    if len(position) < len(plan.tasks):
        raise InputError("two of its tasks have one key")
    parents = [None if task.parent is None else position.get(task.parent) for task in plan.tasks]
    for j, task in enumerate(plan.tasks):
        holders = {j}
        holder = parents[j]
        if holder is not None and not plan.tasks[holder].is_group:
            raise InputError(
                f"{plan.tasks[holder].label} holds other tasks, so it cannot have modes"
            )
        while holder is not None:
            if holder in holders:
                raise InputError(f"{task.label} is in a group that is within itself")
            holders.add(holder)
            holder = parents[holder]
    return parents
