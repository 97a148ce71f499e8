"""The one conversion of a plan to an instance. It lists what it cannot carry over."""

from collections.abc import Container
from dataclasses import replace

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.activities import Activities
from mrcpsp_cp.plans.conversion.links import Links
from mrcpsp_cp.plans.conversion.notes import describe
from mrcpsp_cp.plans.conversion.outline import Outline
from mrcpsp_cp.plans.conversion.resources import Resources
from mrcpsp_cp.plans.parts import DateLimit
from mrcpsp_cp.plans.progress.remainders import with_remainders
from mrcpsp_cp.plans.progress.started_work import with_started, without_overloads, worked_by
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.plans.timeline.periods import (
    activity_in_periods,
    link_in_periods,
    resource_in_periods,
)
from mrcpsp_cp.plans.tool_rules.agreement import agreement, stored_spans
from mrcpsp_cp.plans.tool_rules.conflicting_dates import Dates, with_pins
from mrcpsp_cp.plans.tool_rules.departures import with_soft_departures
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Activity, InputError, Instance, Objective, Project
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.provenance import Original, Provenance

_LATEST_DATES = {DateLimit.START_BY, DateLimit.FINISH_BY}


class Conversion:
    """Turns a plan into an instance, counting in minutes until the period has been chosen."""

    def __init__(self, given: PlanContents) -> None:
        self._losses = losses = Losses()
        self._plan, self._held = with_remainders(given, losses)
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
        groups = (plan.tasks[junction.group].key for junction in self._outline.junctions)
        self._junctions = dict(enumerate(groups, len(self._work)))
        self._started = self._among(self._tasks.actual)
        self._done = self._among({task.key for task in self._work if task.is_done})
        self._fixed = self._among(self._tasks.fixed)

    def _among(self, keys: Container[int]) -> frozenset[int]:
        """The positions of the activities whose tasks have these keys."""
        return frozenset(j for j, task in enumerate(self._work) if task.key in keys)

    @property
    def faults(self) -> list[str]:
        """The errors in resources and links that can be found without making the instance."""
        return [*self._resources.faults, *self._links.faults]

    def instance(self) -> Instance:
        if self.faults:
            raise InputError(*dict.fromkeys(self.faults))
        plan = self._plan
        in_the_tool = self._activities()
        activities = self._after_the_status_date(in_the_tool)
        units = self._timeline.units.fitted(self._lengths(activities))
        with located(plan.place):
            instance = self._in_periods(activities, units)
            instance = self._with_what_cannot_move(instance, units.period)
            instance = self._with_its_past(instance, units.period)
            if plan.file:
                releases = [activity.release // units.period for activity in in_the_tool]
                instance = self._with_original(instance, releases)
        describe(plan, instance, self._timeline, units, self._losses)
        self._losses.tell(plan.place)
        return instance

    def _activities(self) -> list[Activity]:
        """The activities with their groups' dates, except that started or fixed work stays put."""
        activities = list(self._outline.activities())
        for j in self._started:
            start, finish = self._tasks.actual[self._work[j].key]
            activities[j] = replace(activities[j], release=start, deadline=finish)
        for j in self._fixed:
            activities[j] = replace(activities[j], release=self._tasks.fixed[self._work[j].key])
        return self._not_before_status(activities) if self._plan.status_date_binds else activities

    def _after_the_status_date(self, activities: list[Activity]) -> list[Activity]:
        """The activities with free work held back to the status date, if any work has started.

        Without progress, a status date is usually only a day on which someone looked.
        """
        return self._not_before_status(activities) if self._started else activities

    def _not_before_status(self, activities: list[Activity]) -> list[Activity]:
        if self._plan.status_date is None:
            return activities
        now = self._timeline.beginning(self._plan.status_date)
        staying = self._started | self._fixed | self._junctions.keys()
        return [
            activity if j in staying or activity.release >= now else replace(activity, release=now)
            for j, activity in enumerate(activities)
        ]

    def _lengths(self, activities: list[Activity]) -> set[int]:
        """The durations, releases, lags and edges of working hours that the period must divide."""
        lengths = {mode.duration for activity in activities for mode in activity.modes}
        lengths.update(activity.release for activity in activities)
        for link in self._links.given:
            lengths.update((link.lag, link.max_lag or 0))
        return lengths | self._timeline.edges

    def _in_periods(self, activities: list[Activity], units: Units) -> Instance:
        period = units.period
        projects = self._tasks.projects
        is_widened = self._timeline.units is not self._plan.units
        return Instance(
            tuple(activity_in_periods(activity, period) for activity in activities),
            tuple(resource_in_periods(resource, period) for resource in self._resources.resources),
            tuple(link_in_periods(link, period) for link in self._links.links),
            tuple(map(Project, projects)),
            Objective.TOTAL_PROJECT_DELAY if len(projects) > 1 else Objective.MAKESPAN,
            self._plan.name,
            units.calendar,
            unit=units.unit,
            provenance=Provenance(
                given_calendar=self._plan.units.calendar if is_widened else None,
                junctions=self._junctions,
            ),
        )

    def _with_what_cannot_move(self, instance: Instance, period: int) -> Instance:
        spans = {}
        for j in sorted(self._started):
            start, finish = self._tasks.actual[self._work[j].key]
            spans[j] = start // period, finish // period
        if spans:
            instance = with_started(instance, spans, self._done, self._losses)
        if self._plan.is_lenient:
            # A tool's fixed task has a fixed finish too, which a choice of modes rules out.
            if with_a_choice := {j for j in self._fixed if instance.activities[j].modes[1:]}:
                instance = with_pins(instance, with_a_choice)
                self._fixed -= with_a_choice
            instance = with_soft_departures(instance, self._started | self._fixed)
            dates = Dates(
                instance,
                self._fixed,
                self._started,
                self._losses,
                dates_beat_links=self._with_overriding_dates(),
            )
            instance = dates.instance()
            self._fixed = frozenset(dates.fixed)
            spans |= dates.fixed
        elif self._fixed:
            instance = with_pins(instance, self._fixed)
        return without_overloads(instance, spans, self._done, self._losses) if spans else instance

    def _with_overriding_dates(self) -> frozenset[int]:
        tasks = self._work if self._plan.dates_beat_links else ()
        return self._among({t.key for t in tasks if _LATEST_DATES & {kind for kind, _ in t.limits}})

    def _with_its_past(self, instance: Instance, period: int) -> Instance:
        """The instance with the file's own dates and the progress of started work recorded."""
        plan = self._plan
        baseline = stored_spans(instance, self._work)
        if not (baseline or self._started):
            return instance
        status = plan.status_date
        now = 0 if status is None else self._timeline.beginning(status) // period
        return instance.with_provenance(
            baseline=baseline,
            worked={j: worked_by(instance, j, now, is_done=j in self._done) for j in self._started},
            status=plan.status_as_given,
        )

    def _with_original(self, instance: Instance, releases: list[int]) -> Instance:
        """The instance with a record of the tool's file, for comparing with it and writing back.

        `releases` are the tool's, which may take no heed of the status date.
        """
        plan = self._plan
        axis = instance.calendar
        assert plan.file and axis
        staying = self._started | self._fixed
        original = Original(
            path=plan.place,
            content=plan.file.content,
            project=plan.file.project,
            keys=(*(task.key for task in self._work), *self._junctions.values()),
            started=self._started,
            done=self._done,
            finish=plan.finish,
            overloaded=self._resources.overloaded(),
            overloaded_unlevelled=self._resources.overloaded_unlevelled(),
            remainders=self._among(self._held),
            fixed=self._fixed,
            resource_keys=tuple(resource.key for resource in self._resources.levelled),
            project_key=plan.file.project_key,
            releases=tuple(releases),
            overdue=frozenset(j for j, time in enumerate(releases) if time < instance.releases[j])
            - staying,
            delayed={
                j: axis.boundary_after(task.start)
                for j, task in enumerate(self._work)
                if task.is_delayed and task.start and j not in staying
            },
        )
        instance = instance.with_provenance(original=original)
        if plan.is_edited:
            return instance
        compared, differing = agreement(instance, self._work)
        original = replace(original, compared=compared, differing=differing)
        return instance.with_provenance(original=original)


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
