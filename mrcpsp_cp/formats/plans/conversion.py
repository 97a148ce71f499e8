"""Makes an instance of a tool's project, and lists what it cannot carry over."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from mrcpsp_cp.formats.outline import Outline
from mrcpsp_cp.formats.plans.calendars import Calendars, length
from mrcpsp_cp.formats.plans.model import Bound, ToolCalendar, ToolPlan, ToolResource, ToolTask
from mrcpsp_cp.formats.plans.progress import free, with_attainable_dates, with_started
from mrcpsp_cp.formats.remarks import note
from mrcpsp_cp.problem import Activity, CapacitySpan, InputError, Instance, Link, Mode, Resource
from mrcpsp_cp.problem.resource import decimals_of


class Conversion:
    """Times are minutes of the plan's calendar, until the longest suitable period is known."""

    def __init__(self, plan: ToolPlan) -> None:
        self._plan, self._losses = plan, plan.losses
        self.leaves = [task for task in plan.tasks if not task.is_group]
        if not self.leaves:
            raise InputError("it has no tasks")
        starts = [
            task.start
            for task in self.leaves
            if task.start and (task.has_started or not plan.start)
        ]
        if (first := min(filter(None, [plan.start, *starts]), default=None)) is None:
            raise InputError("it has no start date")
        self._calendars = Calendars(plan, first)
        self._clock = self._calendars.minutes
        self.started = {j: self._actual_span(t) for j, t in enumerate(self.leaves) if t.has_started}
        # Without progress, a status date is only a day on which someone looked.
        dates = [plan.start, plan.status if self.started or plan.tool == "Primavera" else None]
        self._now = max((self._clock.boundary_before(day) for day in dates if day), default=0)
        self._index = {resource.key: k for k, resource in enumerate(plan.resources)}
        names = _distinct(resource.name for resource in plan.resources)
        self._resources = list(map(self._resource, plan.resources, names))
        self._of_calendar: dict[ToolCalendar, int | None] = {}

    def instance(self) -> Instance:
        tasks, position = self._plan.tasks, {task.key: j for j, task in enumerate(self._plan.tasks)}
        spans = {self.leaves[j].key: span for j, span in self.started.items()}
        ids = iter(_distinct(task.id for task in self.leaves))
        entries = [
            self._entry(t, t.id if t.is_group else next(ids), spans.get(t.key)) for t in tasks
        ]
        tree = Outline(
            entries, [None if t.parent is None else position.get(t.parent) for t in tasks]
        )
        links = tree.links(self._links(tree, position))
        for link in tree.inexact:
            loss = "links from a group's start or to its finish bind each task that could be meant"
            self._losses.add(loss, tasks[link.successor].label)
        activities = list(tree.activities())
        for j, (start, finish) in self.started.items():  # whatever its groups demand
            activities[j] = replace(activities[j], release=start, deadline=finish)

        period = self._period(activities, links)
        calendar = replace(self._clock, periods_per_day=self._clock.periods_per_day // period)
        instance = Instance(
            tuple(_in_periods(activity, period) for activity in activities),
            tuple(_resource_in_periods(resource, period) for resource in self._resources),
            tuple(replace(link, lag=link.lag // period) for link in links),
            calendar=calendar,
        )
        started = {
            j: (start // period, finish // period) for j, (start, finish) in self.started.items()
        }
        done = {j for j in started if self.leaves[j].is_done}
        instance = with_attainable_dates(
            with_started(instance, started, done, self._losses), self._losses
        )
        self._describe(instance)
        return instance

    def _period(self, activities: list[Activity], links: tuple[Link, ...]) -> int:
        times = [time for a in activities for time in (a.modes[0].duration, a.release)]
        return math.gcd(self._clock.periods_per_day, *times, *(link.lag for link in links))

    def _actual_span(self, task: ToolTask) -> tuple[int, int]:
        assert task.start is not None
        start = self._clock.boundary_before(task.start)
        if task.remaining:
            return start, max(
                start, self._clock.boundary_before(task.remaining[0])
            ) + task.remaining[1]
        finish = (
            self._clock.boundary_after(task.finish) if task.finish else start + self._minutes(task)
        )
        return start, max(start, finish)

    def _minutes(self, task: ToolTask) -> int:
        own = self._calendars.of(task)
        if task.minutes is not None:
            return max(0, round(task.minutes * self._clock.minutes_per_day / length(own.hours)))
        return (
            self._calendars.between(own, task.start, task.finish)
            if task.start and task.finish
            else 0
        )

    def _resource(self, given: ToolResource, name: str) -> Resource:
        amounts = [
            *(level for *_, level in given.levels),
            *(t.needs.get(given.key, Decimal(0)) for t in self.leaves),
        ]
        decimals, clock = max(map(decimals_of, set(amounts))), self._clock
        spans = [
            CapacitySpan(
                clock.boundary_before(start),
                clock.boundary_after(end) if end else None,
                int(level.scaleb(decimals)),
            )
            for start, end, level in given.levels
        ]
        spans = [span for span in spans if span.end is None or span.end > span.start]
        always = [span for span in spans if (span.start, span.end) == (0, None)]
        if given.calendar and given.calendar != self._calendars.usual:
            self._calendars.compare(given.calendar, name)
        capacity, others = (
            always[-1].capacity if always else 0,
            tuple(s for s in spans if s not in always),
        )
        return Resource(
            name, capacity, True, others, decimals, *self._calendars.time_off(given.calendar)
        )

    def _demands(self, task: ToolTask) -> dict[int, int]:
        indexed = sorted((self._index[key], amount) for key, amount in task.needs.items())
        demands = {k: int(amount.scaleb(self._resources[k].decimals)) for k, amount in indexed}
        if (own := self._calendars.of(task)) not in self._of_calendar:
            *_, name = _distinct([*(r.name for r in self._resources), f"Calendar {own.name}"])
            resource = self._calendars.resource(own, name, len(self.leaves))
            self._of_calendar[own] = len(self._resources) if resource else None
            self._resources += [resource] if resource else []
        return demands if (k := self._of_calendar[own]) is None else demands | {k: 1}

    def _entry(self, task: ToolTask, id: str, span: tuple[int, int] | None) -> Activity:
        clock, minutes = self._clock, span[1] - span[0] if span else self._minutes(task)
        if task.is_group:
            minutes = 0
        bounds = list(task.bounds)
        if self._plan.must_finish and not task.is_group:
            bounds.append((Bound.FINISH_BY, self._plan.must_finish))
        releases, deadlines = [self._now], []
        for bound, when in bounds:
            if task.is_group and bound in (Bound.FINISH_FROM, Bound.START_BY):
                self._losses.add(
                    "a group's earliest finish and latest start are left out", task.label
                )
            elif bound.is_latest:
                deadlines.append(clock.boundary_after(when) + minutes * (not bound.on_finish))
            else:
                releases.append(clock.boundary_before(when) - minutes * bound.on_finish)
        modes = () if task.is_group else (Mode(minutes, self._demands(task)),)
        dates = (
            max(releases),
            min(deadlines, default=None),
            clock.boundary_after(task.target) if task.target else None,
        )
        return Activity(id, modes, 0, task.name, *dates, priority=task.priority)

    def _links(self, tree: Outline, position: dict[int, int]) -> list[Link]:
        tasks, links = self._plan.tasks, []
        for before, after, kind, minutes, is_elapsed in self._plan.links:
            if before not in position or after not in position:
                raise InputError(
                    f"a link joins the tasks {before} and {after}, and one is not there"
                )
            first, second = tasks[position[before]], tasks[position[after]]
            if is_elapsed:
                since: datetime | None = first.finish if kind.from_finish else first.start
                minutes = self._calendars.elapsed(since or self._clock.clock_time(0), minutes)
                self._losses.add(
                    "elapsed lags are read as the working time of their dates", second.label
                )
            link = Link(position[before], position[after], kind, minutes)
            if tree.is_inward(link):
                self._losses.add(
                    "links between a group and its own tasks are dropped", second.label
                )
            else:
                links.append(link)
        return links

    def overloaded(self) -> tuple[str, ...]:
        """The resources that the file's own dates overload."""
        runs: list[list[tuple[int, int, int]]] = [[] for _ in self._resources]
        for task in self.leaves:
            if not (task.start and task.finish):
                continue
            for key, units, own in task.assignments:
                start, finish = own or (task.start, task.finish)
                span, k = (
                    (self._clock.boundary_before(start), self._clock.boundary_after(finish)),
                    self._index[key],
                )
                if span[0] < span[1]:
                    runs[k].append((*span, int(units.scaleb(self._resources[k].decimals))))
        pairs = zip(self._resources, runs, strict=True)
        return tuple(r.name for r, own in pairs if min(free(r, own, 0, 2**62)) < 0)

    def _describe(self, instance: Instance) -> None:
        plan, usual = self._plan, self._calendars.usual
        note(
            f"A project of {plan.tool}: {len(self.leaves):,} tasks, "
            f"{len(plan.links):,} links and {len(plan.resources):,} resources in use"
        )
        note(
            f'A period is {instance.time_unit}. The calendar is "{usual.name}", '
            f"with days of {length(usual.hours) / 60:g} hours"
        )
        if self.started:
            since = f", and nothing else starts before {plan.status}" * bool(plan.status)
            note(f"{len(self.started):,} tasks have started, and stay where they are{since}")
        if any(task.target for task in plan.tasks):
            note(
                "Deadlines are targets, which may be missed. "
                "--objective tardiness misses them least"
            )


def _distinct(names: Iterable[str]) -> list[str]:
    """A name that comes again gets a number."""
    taken: dict[str, None] = {}
    for name in names:
        own, count = name, 1
        while own in taken:
            own = f"{name} ({(count := count + 1)})"
        taken[own] = None
    return list(taken)


def _in_periods(activity: Activity, period: int) -> Activity:
    (mode,), deadline, target = activity.modes, activity.deadline, activity.target
    return replace(
        activity,
        modes=(replace(mode, duration=mode.duration // period),),
        release=activity.release // period,
        deadline=deadline and deadline // period,
        target=target and target // period,
    )


def _resource_in_periods(resource: Resource, period: int) -> Resource:
    def scaled(start: int, end: int | None) -> tuple[int, int | None]:
        return -(-start // period), end and -(-end // period)

    spans = tuple(CapacitySpan(*scaled(s.start, s.end), s.capacity) for s in resource.spans)
    return replace(resource, spans=spans, breaks=tuple(scaled(*span) for span in resource.breaks))
