"""The one conversion of a plan to an instance. It lists what it cannot carry over."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime
from itertools import starmap

from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.contents import PlanContents, Terms
from mrcpsp_cp.plans.conversion.activities import Activities
from mrcpsp_cp.plans.conversion.exact_times import times_of_history, times_of_rules, times_of_work
from mrcpsp_cp.plans.conversion.links import Links
from mrcpsp_cp.plans.conversion.milestones import with_milestones_in_time
from mrcpsp_cp.plans.conversion.mixes import Mixes
from mrcpsp_cp.plans.conversion.notes import describe
from mrcpsp_cp.plans.conversion.outline import Outline
from mrcpsp_cp.plans.conversion.resources import Resources
from mrcpsp_cp.plans.conversion.unmovable import (
    with_money_spent,
    with_pins,
    without_missed_deadlines,
    without_overloads,
)
from mrcpsp_cp.plans.course import Course
from mrcpsp_cp.plans.excess import within_capacity
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.origin import Origin
from mrcpsp_cp.plans.parts import DateLimit, Placed, When
from mrcpsp_cp.plans.progress.course import course_of, with_mixes
from mrcpsp_cp.plans.progress.past_links import PastLinks
from mrcpsp_cp.plans.progress.remainders import with_waiting_work
from mrcpsp_cp.plans.progress.teams import with_kept_teams
from mrcpsp_cp.plans.remarks import Losses, collected, silenced
from mrcpsp_cp.plans.settings import finish_by, with_shared_status
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.plans.timeline.periods import (
    activity_in_periods,
    finished_in_periods,
    link_in_periods,
    resource_in_periods,
)
from mrcpsp_cp.plans.tool_rules.agreement import agreement, stored_spans
from mrcpsp_cp.plans.tool_rules.conflicting_dates import Dates
from mrcpsp_cp.plans.tool_rules.departures import with_soft_departures
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.plans.tree import require_whole
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Activity, InputError, Instance, Objective, Project, altered_parts
from mrcpsp_cp.problem.bookings import Bookings
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.marks import Marks, Started
from mrcpsp_cp.problem.time.never import NEVER
from mrcpsp_cp.problem.variants.going_on import with_work_going_on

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
        self._given = given
        self._losses = losses = Losses()
        with located(given.place):
            require_whole(given)
            if not given.work:
                raise InputError("it has no tasks")
            shared, waiting = with_waiting_work(with_shared_status(given))
            self._mixes = Mixes(shared)
            self._plan = plan = self._mixes.plan
            self._work = plan.work
            courses = _courses(shared, plan)
            self._timeline = timeline = Timeline(plan, courses, losses)
            self._resources = Resources(plan, timeline, self._mixes.part_timers, losses)
            self._tasks = Activities(plan, courses, timeline, self._resources, losses)
            self._outline = Outline(self._tasks.activities, _parents(plan))
        behind = {
            position: (course.began, course.until if task.is_done else None)
            for position, task in enumerate(plan.tasks)
            if (course := courses.get(task.key)) and task.key not in waiting
        }
        self._links = Links(plan, timeline, self._outline, behind, losses)
        groups = (plan.tasks[junction.group] for junction in self._outline.junctions)
        self._keys = tuple(task.key for task in (*self._work, *groups))
        self._terms = [plan.terms_of(task) for task in self._work]
        self._courses = {j: courses[self._keys[j]] for j in sorted(self._among(courses))}
        self._done = self._among({task.key for task in self._work if task.is_done})
        self._fixed = self._among(self._tasks.fixed)
        self._lenient = {j for j, terms in enumerate(self._terms) if terms.is_lenient}
        self._past = PastLinks(plan, self._courses, self._among(waiting), timeline, losses)

    def _among(self, keys: Container[int]) -> frozenset[int]:
        """The positions of the activities whose tasks have these keys."""
        return frozenset(j for j, task in enumerate(self._work) if task.key in keys)

    @property
    def faults(self) -> list[str]:
        """The errors in resources and links that can be found without making the instance."""
        return [*self._resources.faults, *self._links.faults]

    def instance(self, starts: Iterable[When] = ()) -> Instance:
        if self.faults:
            raise InputError(*dict.fromkeys(self.faults))
        plan = self._plan
        timeline = self._timeline
        with located(plan.place):
            for link, given in self._links.links.items():
                self._past.add(link, given)
            in_the_tool = self._activities()
            activities = self._after_the_status_date(in_the_tool)
            lengths = {*self._lengths(activities), *map(timeline.beginning, starts)}
            units = timeline.units.fitted(lengths)
            period = units.period
            releases = [activity.release // period for activity in in_the_tool]
            instance = self._in_periods(activities, units)
            instance = with_kept_teams(instance, self._under_way())
            instance, capped, raised = within_capacity(instance, plan.over_capacity)
            instance = self._with_what_cannot_move(instance, activities, period)
            instance = instance.with_marks(self._all_marks(instance, releases))
            instance = with_milestones_in_time(instance, plan)
            old_spans = stored_spans(instance, self._work)
            original = self._original(instance, releases) if plan.file else None
        describe(plan, instance, original, timeline, units, self._losses)
        self._losses.tell(plan.place)
        with located(plan.place):
            instance = self._with_its_goals(instance, units)
        origin = Origin(
            self._given,
            instance,
            self._keys,
            period,
            old_spans,
            {j: self._mixes.modes[self._keys[j]] for j in self._among(self._mixes.modes)},
            given_calendar=None if timeline.units is plan.units else plan.units.calendar,
            has_own_days=plan.calendar is not None,
            original=original and replace(original, capped=capped, raised=raised),
        )
        return instance.with_provenance(origin=origin)

    # In minutes

    def _activities(self) -> list[Activity]:
        """With their groups' dates and those that the past gives. Started work keeps its own."""
        timeline = self._timeline
        activities = list(self._outline.activities())
        for j, course in self._courses.items():
            start = timeline.beginning(course.began if j in self._done else course.until)
            activities[j] = replace(activities[j], release=start)
        for j, limits in self._past.limits.items():
            activities[j] = self._tasks.limited(activities[j], self._work[j], limits)
        for j in self._fixed:
            release = self._tasks.fixed[self._keys[j]]
            if j not in self._lenient:  # a pin before the first day has moved the axis back
                release = max(activities[j].release, timeline.first_minute)
            activities[j] = replace(activities[j], release=release)
        return self._not_before_status(activities, lambda terms: terms.status_date_binds)

    def _after_the_status_date(self, activities: list[Activity]) -> list[Activity]:
        """The activities with free work held back to the status date, if any work has started.

        Without progress, a status date is usually only a day on which someone looked.
        """
        begun = {id(self._terms[j]) for j in self._courses}
        return self._not_before_status(activities, lambda terms: id(terms) in begun)

    def _not_before_status(
        self, activities: list[Activity], binds: Callable[[Terms], bool]
    ) -> list[Activity]:
        activities = list(activities)
        staying = (self._fixed & self._lenient).union(self._courses)
        for j, terms in enumerate(self._terms):
            now = self._timeline.beginning(terms.status_date or 0)
            if j not in staying and binds(terms) and activities[j].release < now:
                activities[j] = replace(activities[j], release=now)
        return activities

    def _lengths(self, activities: list[Activity]) -> Iterator[int]:
        """All times and lengths that the period must divide."""
        timeline = self._timeline
        yield from times_of_work(activities, self._done, self._lenient)
        yield from times_of_history(activities, self._done, self._past.anchors, self._resources)
        yield from times_of_rules(self._past.binding, self._resources.resources)
        yield from self._tasks.fixed.values()
        delayed = (task.start for task in self._work if task.is_delayed and not task.progress)
        yield from map(timeline.beginning, filter(None, delayed))
        yield from timeline.edges

    # In periods

    def _in_periods(self, activities: list[Activity], units: Units) -> Instance:
        period = units.period
        projects = self._tasks.projects

        def in_periods(j: int, activity: Activity) -> Activity:
            if j in self._done:
                return finished_in_periods(activity, period)
            activity = replace(activity, deadline=None) if j in self._courses else activity
            return activity_in_periods(activity, period)

        return Instance(
            tuple(starmap(in_periods, enumerate(activities))),
            tuple(resource_in_periods(resource, period) for resource in self._resources.resources),
            tuple(dict.fromkeys(link_in_periods(link, period) for link in self._past.binding)),
            tuple(map(Project, projects)),
            Objective.TOTAL_PROJECT_DELAY if len(projects) > 1 else Objective.MAKESPAN,
            self._plan.name,
            units.calendar,
            unit=units.unit,
            marks=Marks(
                dict(self._started(period)),
                held=frozenset(self._past.held),
                skills=self._mixes.skills,
                past_links=tuple(link_in_periods(link, period) for link in self._past.past),
                junctions=frozenset(range(len(self._work), len(self._keys))),
            ),
        )

    def _started(self, period: int) -> Iterator[tuple[int, Started]]:
        for j, (began, until, _) in sorted(self._courses.items(), key=lambda pair: pair[1].began):
            task = self._work[j]
            is_done = task.is_done
            yield (
                j,
                Started(
                    self._timeline.beginning(began) // period,
                    is_done,
                    began if isinstance(began, datetime) else None,
                    until if isinstance(until, datetime) and is_done else None,
                    self._tasks.needs[self._keys[j]],
                    self._timeline.on_axis(self._timeline.calendar_of(task, task.modes[0])),
                ),
            )

    def _under_way(self) -> dict[int, Placed]:
        """The dates that were last chosen for the work under way, by activity."""
        dates = self._plan.dates
        activities = self._courses.keys() - self._done
        return {j: dates[self._keys[j]] for j in activities if self._keys[j] in dates}

    def _with_what_cannot_move(
        self, instance: Instance, in_minutes: list[Activity], period: int
    ) -> Instance:
        losses = self._losses
        # A tool's fixed task has a fixed finish too, which a choice of modes rules out.
        pinned = {
            j for j in self._fixed if j not in self._lenient or instance.activities[j].modes[1:]
        }
        if pinned:
            instance = with_pins(instance, {j: self._periods_for_a_pin(j, period) for j in pinned})
            self._fixed -= pinned
        if self._lenient:
            instance = self._by_the_tools_rules(instance)
        else:
            instance = with_work_going_on(instance)
        deadlines = {
            j: deadline // period
            for j in self._courses
            if (deadline := in_minutes[j].deadline) is not None
            and not (j in self._lenient and j in self._done)
        }
        if deadlines:
            instance = without_missed_deadlines(instance, deadlines, self._lenient, losses)
        return with_money_spent(instance, losses)

    def _periods_for_a_pin(self, j: int, period: int) -> range:
        """Those of its day, or just that of its time."""
        first = self._tasks.fixed[self._keys[j]] // period
        if j in self._lenient:
            return range(first, NEVER)
        limit, when = next(each for each in reversed(self._work[j].limits) if each[0].is_fixed)
        is_a_day = type(when) is date and limit is DateLimit.START_AT
        return range(first, self._timeline.ending(when) // period if is_a_day else first + 1)

    def _by_the_tools_rules(self, instance: Instance) -> Instance:
        """Fixed tasks stay, and so does work under way that never fits. Their excess is dropped."""
        staying = instance.marks.staying
        instance = with_soft_departures(instance, staying | self._fixed)
        dates = Dates(
            instance,
            self._fixed,
            staying,
            self._losses,
            dates_beat_links=self._with_overriding_dates(),
            firm=set(range(len(self._work))) - self._lenient,
        )
        instance = dates.instance()
        self._fixed = frozenset(dates.fixed)
        nobody_else = Bookings(instance)
        for j in self._lenient.intersection(instance.marks.going_on):
            if nobody_else.first(j, instance.releases[j]) is None:
                start, _ = instance.first_span(j, 0, instance.releases[j])
                instance = without_overloads(instance, {j: start}, self._losses)
        instance = with_work_going_on(instance)
        going_on = instance.pins.keys() & instance.marks.going_on
        starts = {j: instance.pins[j] for j in going_on if not instance.activities[j].modes[1:]}
        starts |= {j: start for j, (start, _) in dates.fixed.items()}
        starts |= {j: instance.releases[j] for j in sorted(self._done)}
        return without_overloads(instance, starts, self._losses)

    def _with_its_goals(self, instance: Instance, units: Units) -> Instance:
        """Of the goal of a portfolio's part, only the date to finish by counts."""
        plan = self._plan
        timeline = self._timeline

        def last(goal: Goal) -> int | None:
            when = finish_by(plan, goal)
            return None if when is None else timeline.ending(when) // units.period

        for part in plan.parts:
            if (time := last(part.goal)) is not None:
                own = {j for j, terms in enumerate(self._terms) if terms is part}
                activities = altered_parts.finishing_by(instance.activities, time, own)
                instance = replace(instance, activities=activities)
        if plan.goal.period_cost:
            usual = timeline.usual
            minutes = usual.minutes_per_day if usual else units.minutes[units.default]
            calendar = timeline.on_axis(usual)
            instance = replace(
                instance, cost_periods=minutes // units.period, cost_calendar=calendar
            )
        return plan.goal.applied_to(instance, last(plan.goal))

    def _with_overriding_dates(self) -> set[int]:
        return {
            j
            for j, task in enumerate(self._work)
            if self._terms[j].dates_beat_links and _LATEST_DATES & {kind for kind, _ in task.limits}
        }

    def _all_marks(self, instance: Instance, releases: list[int]) -> Marks:
        return replace(
            instance.marks,
            reported=self._in_tables_with_progress(),
            fixed=self._fixed,
            unlevelled_releases=dict(self._tools_releases(instance, releases)),
        )

    def _in_tables_with_progress(self) -> frozenset[int]:
        begun = {id(self._terms[j]) for j in self._courses if j not in self._lenient}
        terms = enumerate(self._terms) if self._plan.status_as_given is not None else ()
        return frozenset(j for j, each in terms if id(each) in begun)

    def _tools_releases(self, instance: Instance, releases: list[int]) -> Iterator[tuple[int, int]]:
        """Where a tool keeps its own levelling's delays, or lets overdue work stay in the past."""
        for j, task in enumerate(self._work):
            if not self._terms[j].is_lenient or j in self._courses or j in self._fixed:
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
        waiting = instance.marks.held.union(
            j
            for j in instance.marks.going_on
            if instance.pins.get(j) != instance.first_span(j, 0, instance.releases[j])[0]
        )
        return Original(
            path=plan.place,
            content=plan.file.content,
            project=plan.file.project,
            project_key=plan.file.project_key,
            keys=self._keys,
            resource_keys=tuple(resource.key for resource in self._resources.levelled),
            is_edited=is_edited,
            started=frozenset(self._courses) - waiting,
            done=self._done,
            remainders=waiting,
            fixed=self._fixed,
            releases=tuple(releases),
            finish=plan.finish,
            overloaded=self._resources.overloaded(),
            overloaded_unlevelled=self._resources.overloaded_unlevelled(),
            compared=compared,
            differing=differing,
        )


def _courses(given: PlanContents, mixed: PlanContents) -> dict[int, Course]:
    """Those of the started tasks, by their keys."""
    started = [pair for pair in zip(given.work, mixed.work, strict=True) if pair[0].progress]
    if not started:
        return {}
    cells = Cells(given)
    return {
        task.key: with_mixes(course_of(given, task, cells), task, its_mixes.modes, cells)
        for task, its_mixes in started
    }


def _parents(plan: PlanContents) -> list[int | None]:
    """Each task's group, by position."""
    position = {task.key: j for j, task in enumerate(plan.tasks)}
    return [None if task.parent is None else position.get(task.parent) for task in plan.tasks]
