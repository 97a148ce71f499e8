"""A plan's resources, and what its tasks need of them, in whole units. Times are in minutes."""

from decimal import Decimal

from mrcpsp_cp.plans.calendar import WorkCalendar
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.names import DistinctNames
from mrcpsp_cp.plans.parts import UNLIMITED, PlanResource, Task, TaskMode
from mrcpsp_cp.plans.progress import Run, spare_capacity
from mrcpsp_cp.plans.timeline import Timeline
from mrcpsp_cp.problem import CapacitySpan, InputError, Resource
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.resource import MOST_DECIMALS, decimals_of


class Resources:
    """`resources` begin with the plan's. One is added for each calendar that tasks have alone."""

    def __init__(self, plan: PlanContents, timeline: Timeline) -> None:
        self._work = plan.work
        self._timeline = timeline
        self._names = DistinctNames()
        self._index = {resource.key: k for k, resource in enumerate(plan.resources)}
        self._of_calendar: dict[WorkCalendar, int | None] = {}
        self.faults: list[str] = []
        amounts = self._amounts_needed()
        self.resources = [self._converted(given, amounts[given.key]) for given in plan.resources]

    def _amounts_needed(self) -> dict[int, set[Decimal]]:
        amounts: dict[int, set[Decimal]] = {key: set() for key in self._index}
        for task in self._work:
            for mode in task.modes:
                for key, amount in mode.needs().items():
                    if key not in amounts:
                        raise InputError(
                            f"{task.label} needs the resource {key}, which is not there"
                        )
                    amounts[key].add(amount)
        return amounts

    def _converted(self, given: PlanResource, needed: set[Decimal]) -> Resource:
        name = self._names.take(given.name, among=given.renewable)
        amounts = {
            given.capacity or Decimal(0),
            *needed,
            *(span.units for span in given.availability),
        }
        decimals = max(map(decimals_of, amounts - {UNLIMITED}), default=0)
        if decimals > MOST_DECIMALS:
            fault = f"an amount has over {MOST_DECIMALS} decimals. Round it"
            self.faults.append(f"{given.place or name}: {fault}")
        capacity, spans = self._capacities(given, decimals)

        if given.calendar != self._timeline.usual:
            self._timeline.list_losses(given.calendar, name)
        time_off = self._timeline.time_off(given.calendar)
        breaks = (*(self._timeline.span(*span) for span in given.breaks), *time_off.breaks)
        workdays = _common(given.workdays, time_off.workdays)
        return Resource(name, capacity, given.renewable, spans, decimals, breaks, workdays)

    def _capacities(
        self, given: PlanResource, decimals: int
    ) -> tuple[int, tuple[CapacitySpan, ...]]:
        spans = [
            CapacitySpan(*self._timeline.span(start, end), _whole(units, decimals))
            for start, end, units in given.availability
        ]
        if given.capacity is not None:
            return _whole(given.capacity, decimals), tuple(spans)
        # Without a capacity, a span that covers the whole plan stands for it.
        spans = [span for span in spans if span.end is None or span.end > span.start]
        throughout = [span for span in spans if span.start == 0 and span.end is None]
        capacity = throughout[-1].capacity if throughout else 0
        return capacity, tuple(span for span in spans if span not in throughout)

    def demands(self, task: Task, mode: TaskMode) -> dict[int, int]:
        needs = sorted((self._index[key], amount) for key, amount in mode.needs().items())
        demands = {k: _whole(amount, self.resources[k].decimals) for k, amount in needs}
        if calendar := self._timeline.calendar_of(task):
            if calendar not in self._of_calendar:
                self._of_calendar[calendar] = self._add_calendar(calendar)
            if (k := self._of_calendar[calendar]) is not None:
                demands[k] = 1
        return demands

    def _add_calendar(self, calendar: WorkCalendar) -> int | None:
        """The index of a resource that stands for it, unless it has all of the plan's days."""
        time_off = self._timeline.time_off(calendar)
        if time_off.is_empty:
            return None
        name = self._names.take(f"Calendar {calendar.name}", among=True)
        self.resources.append(
            Resource(
                name,
                len(self._work),
                breaks=time_off.breaks,
                workdays=time_off.workdays,
                is_calendar=True,
            )
        )
        return len(self.resources) - 1

    def overloaded(self) -> tuple[str, ...]:
        """The names of those that the file's own dates overload."""
        runs: list[list[Run]] = [[] for _ in self.resources]
        for task in self._work:
            if not (task.start and task.finish):
                continue
            for key, units, span in task.modes[0].assignments:
                start, finish = span or (task.start, task.finish)
                k = self._index[key]
                amount = _whole(units, self.resources[k].decimals)
                run = Run(self._timeline.beginning(start), self._timeline.ending(finish), amount)
                if run.start < run.finish:
                    runs[k].append(run)
        return tuple(
            resource.name
            for resource, its_runs in zip(self.resources, runs, strict=True)
            if min(spare_capacity(resource, its_runs, 0, 2**62)) < 0
        )


def _whole(amount: Decimal, decimals: int) -> int:
    return Limit.AMOUNT.most if amount == UNLIMITED else int(Decimal(amount).scaleb(decimals))


def _common(days: tuple[int, ...] | None, others: tuple[int, ...] | None) -> tuple[int, ...] | None:
    """None stands for every day."""
    if days is None:
        return others
    return tuple(day for day in days if others is None or day in others)
