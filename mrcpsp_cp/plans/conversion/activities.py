"""A plan's tasks and groups as activities, in minutes and with no heed yet of the outline."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import partial

from mrcpsp_cp.plans.clock import on_the_day
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.plans.conversion.resources import Resources
from mrcpsp_cp.plans.course import Course
from mrcpsp_cp.plans.parts import DateLimit, Task, TaskMode, When
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.problem import Activity, InputError, Mode
from mrcpsp_cp.problem.time.never import NEVER

_WITH_A_TEAM = "needs for part of a task hold for all of it where its team may pause it"
_ON_A_GROUP = "a group's earliest finish and latest start are left out"


class Activities:
    """An activity for each task and group of a plan, with times in minutes.

    A finished task holds no renewables once it is past, and one under way is what remains of it.
    By a task's key,
    `fixed` has when fixed work starts, and `needs` the renewables of started work.
    """

    def __init__(
        self,
        plan: PlanContents,
        courses: Mapping[int, Course],
        timeline: Timeline,
        resources: Resources,
        losses: Losses,
    ) -> None:
        self._plan = plan
        self._courses = courses
        self._timeline = timeline
        self._resources = resources
        self._losses = losses
        self._ids = DistinctNames()
        names = dict.fromkeys(task.project for task in plan.tasks)
        self.projects = {name: p for p, name in enumerate(names)}
        self.fixed: dict[int, int] = {}
        self.needs: dict[int, dict[int, int]] = {}
        self.activities = [self._entry(task) for task in plan.tasks]

    def _entry(self, task: Task) -> Activity:
        course = self._courses.get(task.key)
        if course and task.is_done:
            modes: tuple[Mode, ...] = (self._finished(task, course),)
        else:
            lefts = course.remainders if course else [None] * len(task.modes)
            modes = tuple(map(partial(self._mode, task), task.modes, lefts))
        if course and not task.is_done:
            self.needs[task.key] = self._resources.renewables(modes[0].demands)
        activity = Activity(
            id=task.id if task.is_group else self._ids.take(task.id, among=task.project),
            modes=modes,
            project=self.projects[task.project],
            name=task.name,
            target=None if task.target is None else self._timeline.ending(task.target),
            weight=task.weight,
            priority=task.priority,
            outline=task.sections,
            as_late_as_possible=task.as_late_as_possible and task.progress is None,
        )
        terms = self._plan, self._plan.terms_of(task)
        limits: list[tuple[DateLimit, When]] = [
            *((DateLimit.START_FROM, each.start) for each in terms if each.start),
            *((DateLimit.FINISH_BY, t.must_finish) for t in terms if t.must_finish and task.modes),
            *task.limits,
        ]
        if course:  # the others were about its start
            limits = [limit for limit in limits if limit[0] is DateLimit.FINISH_BY]
        return self.limited(activity, task, limits)

    def _finished(self, task: Task, course: Course) -> Mode:
        (mode,) = task.modes
        demands, _ = self._resources.demands(mode, None)
        self.needs[task.key] = self._resources.renewables(demands)
        spent = {k: amount for k, amount in demands.items() if k not in self.needs[task.key]}
        start, finish = map(self._timeline.beginning, course[:2])
        terms = self._plan.terms_of(task)
        if terms.is_lenient and terms.status_date is None:  # then other work may be put beside it
            self.needs[task.key] = {}
            return Mode(finish - start, demands, mode.name)
        return Mode(finish - start, spent, mode.name)

    def _mode(self, task: Task, mode: TaskMode, remaining: int | None) -> Mode:
        timeline = self._timeline
        whole = timeline.minutes(task, mode)
        minutes = whole if remaining is None else remaining
        duration = timeline.in_axis_minutes(minutes, is_elapsed=mode.is_elapsed)
        calendar = None
        if duration or task.is_start_milestone:
            calendar = timeline.on_axis(timeline.calendar_of(task, mode), keep=not duration)
        estimates = mode.estimates
        if estimates and whole:
            estimates = estimates.scaled(duration / whole)  # elapsed days may be shorter
        demands, parts = self._resources.demands(mode, range(whole - minutes, whole))
        if parts and self._resources.team_may_pause(mode):
            self._losses.add(_WITH_A_TEAM, task.label)
            demands, parts = self._resources.demands(mode, None)
        return Mode(duration, demands, mode.name, calendar, estimates, dict(mode.skills), parts)

    def limited(
        self, activity: Activity, task: Task, limits: Iterable[tuple[DateLimit, When]]
    ) -> Activity:
        """The activity of a task, with these dates too."""
        timeline = self._timeline
        releases = [activity.release]
        deadlines = [] if activity.deadline is None else [activity.deadline]
        for limit, when in limits:
            if limit is DateLimit.FINISH_BY:
                deadlines.append(timeline.ending(when))
            elif limit is DateLimit.START_FROM or (limit is DateLimit.START_AT and task.is_group):
                releases.append(timeline.beginning(when))
            elif task.is_group:
                self._losses.add(_ON_A_GROUP, task.label)
            elif limit.is_fixed and self._is_due_on_a_day(task, activity, when):
                releases.append(timeline.beginning(when))
                deadlines.append(timeline.ending(when))
            elif limit is DateLimit.START_AT:
                self.fixed[task.key] = timeline.beginning(when)
            elif limit is DateLimit.FINISH_AT:
                self.fixed[task.key] = self._other_end(task, activity, when, is_finish=True)
            elif limit is DateLimit.FINISH_FROM:
                releases.append(self._other_end(task, activity, when, is_finish=True))
            else:
                deadlines.append(self._other_end(task, activity, when, is_finish=False))
        dates = max(releases), min(deadlines, default=None)
        if dates == (activity.release, activity.deadline):
            return activity
        return replace(activity, release=dates[0], deadline=dates[1])

    def _is_due_on_a_day(self, task: Task, activity: Activity, when: When) -> bool:
        """A milestone that is pinned to a day may fall at any time of it."""
        takes_time = any(mode.duration for mode in activity.modes)
        return type(when) is date and not (takes_time or self._plan.terms_of(task).is_lenient)

    def _other_end(self, task: Task, activity: Activity, when: When, *, is_finish: bool) -> int:
        """The start of a task that finishes at a time, or the finish of one that starts then."""
        timeline = self._timeline
        lengths = {timeline.length(mode, self._resources.resources) for mode in activity.modes}
        if len(lengths) > 1:
            fault = "an earliest finish or a latest start needs one duration"
            raise InputError(f"{task.label}: {fault}")
        (length,) = lengths
        if is_finish:
            time = timeline.ending(when)
            return (length.latest(time, time) or (0, 0))[0] if time >= length.duration else 0
        calendar = timeline.calendar_of(task, task.modes[0])
        if type(when) is not date:
            time = timeline.beginning(when)
        elif calendar and self._plan.terms_of(task).is_lenient:  # a tool means as its work begins
            time = timeline.beginning(on_the_day(calendar, when))
        else:
            time = timeline.ending(when) - bool(length.duration)
        return (length.latest(time, NEVER) or (0, 0))[1]
