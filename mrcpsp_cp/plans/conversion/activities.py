"""A plan's tasks and groups as activities, in minutes and with no heed yet of the outline."""

from dataclasses import replace

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.plans.conversion.resources import Resources
from mrcpsp_cp.plans.parts import DateLimit, Task, TaskMode, When
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.problem import Activity, InputError, Mode
from mrcpsp_cp.problem.critical_path.forward_pass import Span

_ON_A_GROUP = "a group's earliest finish and latest start are left out"


class Activities:
    """An activity for each task and group of a plan, with times in minutes.

    By a task's key, `actual` has the span of started work, and `fixed` the start of fixed work.
    """

    def __init__(
        self, plan: PlanContents, timeline: Timeline, resources: Resources, losses: Losses
    ) -> None:
        self._plan = plan
        self._timeline = timeline
        self._resources = resources
        self._losses = losses
        self._ids = DistinctNames()
        names = dict.fromkeys(task.project for task in plan.tasks)
        self.projects = {name: p for p, name in enumerate(names)}
        self.actual = {task.key: self._actual_span(task) for task in plan.work if task.progress}
        self.fixed: dict[int, int] = {}
        self.activities = [self._entry(task) for task in plan.tasks]

    def _actual_span(self, task: Task) -> Span:
        timeline = self._timeline
        progress = task.progress
        began = progress.began if progress and progress.began is not None else task.start
        if not progress or began is None or len(task.modes) > 1:
            raise InputError(f"{task.label} has started, so it needs a start and just one mode")
        start = timeline.beginning(began)
        ended = task.finish if progress.ended is None else progress.ended
        if progress.resumes is not None:
            resumes = max(began, progress.resumes, key=timeline.beginning)
            resumes = timeline.beginning(resumes) and resumes  # never before the plan's first day
            finish = timeline.after_work(task, resumes, progress.remaining_minutes)
        elif ended is not None:
            finish = timeline.ending(ended)
        else:
            finish = timeline.other_end(task, began, is_finish=False)
        return start, max(start, finish)

    def _entry(self, task: Task) -> Activity:
        modes = tuple(self._mode(task, mode) for mode in task.modes)
        if task.key in self.actual:
            start, finish = self.actual[task.key]
            calendar = None if task.is_done else modes[0].calendar
            planned = modes[0]
            share = (finish - start) / planned.duration if planned.duration else 0
            estimates = planned.estimates.scaled(share) if planned.estimates and share else None
            modes = (
                replace(planned, duration=finish - start, calendar=calendar, estimates=estimates),
            )
        release, deadline = self._dates(task) if task.key not in self.actual else (0, None)
        return Activity(
            id=task.id if task.is_group else self._ids.take(task.id, among=task.project),
            modes=modes,
            project=self.projects[task.project],
            name=task.name,
            release=release,
            deadline=deadline,
            target=None if task.target is None else self._timeline.ending(task.target),
            weight=task.weight,
            priority=task.priority,
            outline=task.sections,
            as_late_as_possible=task.as_late_as_possible and task.progress is None,
        )

    def _mode(self, task: Task, mode: TaskMode) -> Mode:
        timeline = self._timeline
        duration = timeline.duration(task, mode)
        calendar = None
        if duration or task.is_start_milestone:
            calendar = timeline.on_axis(timeline.calendar_of(task, mode), keep=not duration)
        estimates = mode.estimates
        if estimates and mode.minutes:
            estimates = estimates.scaled(duration / mode.minutes)  # elapsed days may be shorter
        skills = {} if task.is_done else dict(mode.skills)  # who did it no longer matters
        return Mode(duration, self._resources.demands(mode), mode.name, calendar, estimates, skills)

    def _dates(self, task: Task) -> tuple[int, int | None]:
        """The earliest start and the latest finish."""
        timeline = self._timeline
        terms = self._plan, self._plan.terms_of(task)
        releases = [timeline.beginning(each.start) if each.start else 0 for each in terms]
        ends = () if task.is_group else (each.must_finish for each in terms)
        deadlines = [timeline.ending(end) for end in ends if end]
        for limit, when in task.limits:
            if limit is DateLimit.FINISH_BY:
                deadlines.append(timeline.ending(when))
            elif limit is DateLimit.START_FROM or (limit is DateLimit.START_AT and task.is_group):
                releases.append(timeline.beginning(when))
            elif task.is_group:
                self._losses.add(_ON_A_GROUP, task.label)
            elif limit is DateLimit.START_AT:
                self.fixed[task.key] = timeline.beginning(when)
            elif limit is DateLimit.FINISH_AT:
                self.fixed[task.key] = max(0, self._other_end(task, when, is_finish=True))
            elif limit is DateLimit.FINISH_FROM:
                releases.append(self._other_end(task, when, is_finish=True))
            else:
                deadlines.append(self._other_end(task, when, is_finish=False))
        return max(releases), min(deadlines, default=None)

    def _other_end(self, task: Task, when: When, *, is_finish: bool) -> int:
        if len({self._timeline.duration(task, mode) for mode in task.modes}) > 1:
            fault = "an earliest finish or a latest start needs one duration"
            raise InputError(f"{task.label}: {fault}")
        return self._timeline.other_end(task, when, is_finish=is_finish)
