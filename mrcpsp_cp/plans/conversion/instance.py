"""The one conversion of a plan to an instance. It lists what it cannot carry over."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace

from mrcpsp_cp.plans.contents import PlanContents, Terms
from mrcpsp_cp.plans.conversion.activities import Activities
from mrcpsp_cp.plans.conversion.links import Links
from mrcpsp_cp.plans.conversion.notes import describe
from mrcpsp_cp.plans.conversion.outline import Outline
from mrcpsp_cp.plans.conversion.resources import Resources
from mrcpsp_cp.plans.excess import within_capacity
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.origin import Origin
from mrcpsp_cp.plans.parts import DateLimit, Placed, When
from mrcpsp_cp.plans.progress.remainders import with_remainders
from mrcpsp_cp.plans.progress.started_work import with_started, without_overloads, worked_by
from mrcpsp_cp.plans.progress.teams import with_kept_teams
from mrcpsp_cp.plans.remarks import Losses, collected, silenced
from mrcpsp_cp.plans.settings import finish_by, with_shared_status
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.plans.timeline.periods import (
    activity_in_periods,
    link_in_periods,
    resource_in_periods,
)
from mrcpsp_cp.plans.tool_rules.agreement import agreement, stored_spans
from mrcpsp_cp.plans.tool_rules.conflicting_dates import Dates, with_pins
from mrcpsp_cp.plans.tool_rules.departures import with_soft_departures
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.plans.tree import require_whole
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Activity, InputError, Instance, Objective, Project, altered_parts
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.marks import Marks

_LATEST_DATES = {DateLimit.START_BY, DateLimit.FINISH_BY}


def converted(plan: PlanContents, starts: Iterable[When] = ()) -> Instance:
    """The problem that a plan poses. It refers to the plan, which nobody may change from now on.

    Its periods are short enough for tasks to have these `starts` too.
    """
    with collected() as remarks:
        instance = Conversion(plan).instance(starts)
    return instance.with_provenance(
        notes=(*plan.notes, *remarks.notes),
        warnings=tuple(dict.fromkeys((*plan.warnings, *remarks.warnings))),
    )


def silently_converted(plan: PlanContents, starts: Iterable[When] = ()) -> Instance:
    """The same without any warning, for a plan whose warnings have been given already."""
    with silenced():
        return converted(plan, starts)


class Conversion:
    """Turns a plan into an instance, counting in minutes until the period has been chosen."""

    def __init__(self, given: PlanContents) -> None:
        with located(given.place):
            require_whole(given)
        self._given = given
        self._losses = losses = Losses()
        self._plan, self._held = with_remainders(with_shared_status(given), losses)
        plan = self._plan
        self._work = plan.work
        with located(plan.place):
            if not self._work:
                raise InputError("it has no tasks")
            self._timeline = Timeline(plan, losses)
            self._resources = Resources(plan, self._timeline, losses)
            self._tasks = Activities(plan, self._timeline, self._resources, losses)
            self._outline = Outline(self._tasks.activities, _parents(plan))
        self._links = Links(plan, self._timeline, self._outline, losses)
        groups = (plan.tasks[junction.group] for junction in self._outline.junctions)
        self._keys = tuple(task.key for task in (*self._work, *groups))
        self._terms = [plan.terms_of(task) for task in self._work]
        self._started = self._among(self._tasks.actual)
        self._done = self._among({task.key for task in self._work if task.is_done})
        self._fixed = self._among(self._tasks.fixed)

    def _among(self, keys: Container[int]) -> frozenset[int]:
        """The positions of the activities whose tasks have these keys."""
        return frozenset(j for j, task in enumerate(self._work) if task.key in keys)

    def _under_way(self) -> dict[int, Placed]:
        """The dates that were last chosen for the work under way, by activity."""
        dates = self._plan.dates
        activities = (self._started - self._done) | self._among(self._held)
        return {j: dates[self._keys[j]] for j in activities if self._keys[j] in dates}

    @property
    def faults(self) -> list[str]:
        """The errors in resources and links that can be found without making the instance."""
        return [*self._resources.faults, *self._links.faults]

    def instance(self, starts: Iterable[When] = ()) -> Instance:
        if self.faults:
            raise InputError(*dict.fromkeys(self.faults))
        plan = self._plan
        timeline = self._timeline
        in_the_tool = self._activities()
        activities = self._after_the_status_date(in_the_tool)
        units = timeline.units.fitted(
            {*self._lengths(activities), *map(timeline.beginning, starts)}
        )
        period = units.period
        releases = [activity.release // period for activity in in_the_tool]
        with located(plan.place):
            instance = with_kept_teams(self._in_periods(activities, units), self._under_way())
            instance = self._with_what_cannot_move(instance, period)
            instance = instance.with_marks(self._marks(instance, releases, period))
            old_spans = stored_spans(instance, self._work)
            original = self._original(instance, releases) if plan.file else None
        describe(plan, instance, original, timeline, units, self._losses)
        self._losses.tell(plan.place)

        instance, capped, raised = within_capacity(instance, plan.over_capacity)
        with located(plan.place):
            instance = self._with_its_goals(instance, period)
        origin = Origin(
            self._given,
            instance,
            self._keys,
            period,
            old_spans,
            given_calendar=None if timeline.units is plan.units else plan.units.calendar,
            has_own_days=plan.calendar is not None,
            original=original and replace(original, capped=capped, raised=raised),
        )
        return instance.with_provenance(origin=origin)

    def _with_its_goals(self, instance: Instance, period: int) -> Instance:
        """Of the goal of a portfolio's part, only the date to finish by counts."""
        plan = self._plan

        def last(goal: Goal) -> int | None:
            when = finish_by(plan, goal)
            return None if when is None else self._timeline.ending(when) // period

        for part in plan.parts:
            if (time := last(part.goal)) is not None:
                own = {j for j, terms in enumerate(self._terms) if terms is part}
                activities = altered_parts.finishing_by(instance.activities, time, own)
                instance = replace(instance, activities=activities)
        return plan.goal.applied_to(instance, last(plan.goal))

    def _activities(self) -> list[Activity]:
        """The activities with their groups' dates, except that started or fixed work stays put."""
        activities = list(self._outline.activities())
        for j in self._started:
            start, finish = self._tasks.actual[self._work[j].key]
            activities[j] = replace(activities[j], release=start, deadline=finish)
        for j in self._fixed:
            activities[j] = replace(activities[j], release=self._tasks.fixed[self._work[j].key])
        return self._not_before_status(activities, lambda terms: terms.status_date_binds)

    def _after_the_status_date(self, activities: list[Activity]) -> list[Activity]:
        """The activities with free work held back to the status date, if any work has started.

        Without progress, a status date is usually only a day on which someone looked.
        """
        begun = {id(self._terms[j]) for j in self._started}
        return self._not_before_status(activities, lambda terms: id(terms) in begun)

    def _not_before_status(
        self, activities: list[Activity], binds: Callable[[Terms], bool]
    ) -> list[Activity]:
        activities = list(activities)
        staying = self._started | self._fixed
        for j, terms in enumerate(self._terms):
            if j not in staying and binds(terms) and activities[j].release < self._now(j):
                activities[j] = replace(activities[j], release=self._now(j))
        return activities

    def _now(self, j: int) -> int:
        """The minutes before the status date of an activity's project."""
        return self._timeline.beginning(self._terms[j].status_date or 0)

    def _lengths(self, activities: list[Activity]) -> set[int]:
        """The durations, releases, delays, lags and edges of hours that the period must divide."""
        lengths = {mode.duration for activity in activities for mode in activity.modes}
        lengths.update(activity.release for activity in activities)
        delayed = (task.start for task in self._work if task.is_delayed and not task.progress)
        lengths.update(map(self._timeline.beginning, filter(None, delayed)))
        for link in self._links.given:
            lengths.update((link.lag, link.max_lag or 0))
        return lengths | self._timeline.edges

    def _in_periods(self, activities: list[Activity], units: Units) -> Instance:
        period = units.period
        projects = self._tasks.projects
        return Instance(
            tuple(activity_in_periods(activity, period) for activity in activities),
            tuple(resource_in_periods(resource, period) for resource in self._resources.resources),
            tuple(link_in_periods(link, period) for link in self._links.links),
            tuple(map(Project, projects)),
            Objective.TOTAL_PROJECT_DELAY if len(projects) > 1 else Objective.MAKESPAN,
            self._plan.name,
            units.calendar,
            unit=units.unit,
        )

    def _with_what_cannot_move(self, instance: Instance, period: int) -> Instance:
        spans = {}
        for j in sorted(self._started):
            start, finish = self._tasks.actual[self._work[j].key]
            spans[j] = start // period, finish // period
        if spans:
            instance = with_started(instance, spans, self._done, self._losses)
        lenient = {j for j, terms in enumerate(self._terms) if terms.is_lenient}
        # A tool's fixed task has a fixed finish too, which a choice of modes rules out.
        if pinned := {
            j for j in self._fixed if j not in lenient or instance.activities[j].modes[1:]
        }:
            instance = with_pins(instance, pinned)
            self._fixed -= pinned
        if lenient:
            instance = with_soft_departures(instance, self._started | self._fixed)
            dates = Dates(
                instance,
                self._fixed,
                self._started,
                self._losses,
                dates_beat_links=self._with_overriding_dates(),
                firm=set(range(len(self._work))) - lenient,
            )
            instance = dates.instance()
            self._fixed = frozenset(dates.fixed)
            spans |= dates.fixed
        if not spans:
            return instance
        return without_overloads(instance, spans, self._done, self._losses)

    def _with_overriding_dates(self) -> set[int]:
        return {
            j
            for j, task in enumerate(self._work)
            if self._terms[j].dates_beat_links and _LATEST_DATES & {kind for kind, _ in task.limits}
        }

    def _marks(self, instance: Instance, releases: list[int], period: int) -> Marks:
        worked = {
            j: worked_by(instance, j, self._now(j) // period, is_done=j in self._done)
            for j in self._started
        }
        return Marks(
            worked,
            reported=self._in_tables_with_progress(),
            remainders=self._among(self._held),
            fixed=self._fixed,
            teams=instance.marks.teams,
            junctions=frozenset(range(len(self._work), len(self._keys))),
            unlevelled_releases=dict(self._tools_releases(instance, releases)),
        )

    def _in_tables_with_progress(self) -> frozenset[int]:
        begun = {id(self._terms[j]) for j in self._started if not self._terms[j].is_lenient}
        terms = enumerate(self._terms) if self._plan.status_as_given is not None else ()
        return frozenset(j for j, each in terms if id(each) in begun)

    def _tools_releases(self, instance: Instance, releases: list[int]) -> Iterator[tuple[int, int]]:
        """Where a tool keeps its own levelling's delays, or lets overdue work stay in the past."""
        for j, task in enumerate(self._work):
            if not self._terms[j].is_lenient or j in self._started or j in self._fixed:
                continue
            if task.is_delayed and task.start and instance.calendar:
                yield j, instance.calendar.boundary_after(task.start)
            elif releases[j] < instance.releases[j]:
                yield j, releases[j]

    def _original(self, instance: Instance, releases: list[int]) -> Original:
        """`releases` are the tool's, which may take no heed of the status date."""
        plan = self._plan
        assert plan.file
        is_edited = self._given.differs_from_its_file()
        compared, differing = (0, ()) if is_edited else agreement(instance, self._work)
        return Original(
            path=plan.place,
            content=plan.file.content,
            project=plan.file.project,
            project_key=plan.file.project_key,
            keys=self._keys,
            resource_keys=tuple(resource.key for resource in self._resources.levelled),
            is_edited=is_edited,
            started=self._started,
            done=self._done,
            remainders=instance.marks.remainders,
            fixed=self._fixed,
            releases=tuple(releases),
            finish=plan.finish,
            overloaded=self._resources.overloaded(),
            overloaded_unlevelled=self._resources.overloaded_unlevelled(),
            compared=compared,
            differing=differing,
        )


def _parents(plan: PlanContents) -> list[int | None]:
    """Each task's group, by position."""
    position = {task.key: j for j, task in enumerate(plan.tasks)}
    return [None if task.parent is None else position.get(task.parent) for task in plan.tasks]
