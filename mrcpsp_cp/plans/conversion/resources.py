"""A plan's resources, and what its tasks need of them, in whole units. Times are in minutes."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from mrcpsp_cp.plans.capacities import levelled_resources
from mrcpsp_cp.plans.clock import later
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.plans.parts import UNLIMITED, PlanResource, Role, TaskMode
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.problem import CapacitySpan, PartDemand, Resource
from mrcpsp_cp.problem.holds import Hold, load_of
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.profile import Profile
from mrcpsp_cp.problem.rules.resources import MOST_DECIMALS, decimals_of
from mrcpsp_cp.problem.time.working_periods import working_time


class Resources:
    """Turns a plan's levelled resources into an instance's `resources`, and needs into demands."""

    def __init__(
        self, plan: PlanContents, timeline: Timeline, part_timers: Container[int], losses: Losses
    ) -> None:
        self._work = plan.work
        self._timeline = timeline
        self._part_timers = part_timers
        self._names = DistinctNames()
        self.faults: list[str] = []
        amounts = self._amounts_needed(plan)
        self.levelled = levelled_resources(plan, losses)
        self._index = {resource.key: k for k, resource in enumerate(self.levelled)}
        self._unlevelled = [given for given in plan.resources if given.key not in self._index]
        self.resources = [self._converted(given, amounts[given.key]) for given in self.levelled]

    def _amounts_needed(self, plan: PlanContents) -> dict[int, set[Decimal]]:
        amounts: dict[int, set[Decimal]] = {resource.key: set() for resource in plan.resources}
        for task in self._work:
            for mode in task.modes:
                for key, amount, _ in mode.assignments:
                    amounts[key].add(amount)
        return amounts

    def _converted(self, given: PlanResource, needed: set[Decimal]) -> Resource:
        name = self._names.take(given.name, among=given.kind)
        amounts = {
            given.capacity or Decimal(0),
            *needed,
            *(span.units for span in given.availability),
        }
        decimals = max(map(decimals_of, amounts - {UNLIMITED}), default=0)
        if decimals > MOST_DECIMALS:
            fault = f"an amount has over {MOST_DECIMALS} decimals. Round it"
            self.faults.append(Message(fault, given.place or name))
        capacity, spans = self._capacities(given, decimals)
        breaks = tuple(self._timeline.span(*span) for span in given.breaks)
        terms = given.kind, spans, decimals, breaks, given.workdays
        return Resource(
            name,
            capacity,
            *terms,
            skills=tuple(given.skills),
            is_released=given.renewable and given.role is not Role.SPACE,
            person=_whole(given.peak, decimals) if given.key in self._part_timers else None,
        )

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

    def demands(
        self, mode: TaskMode, minutes: range | None
    ) -> tuple[dict[int, int], tuple[PartDemand, ...]]:
        """What a mode needs throughout some of its minutes, and what it needs for parts of them.

        Without any `minutes`, it needs throughout the most that it ever does.
        """
        in_parts = (
            {each.resource for each in mode.assignments if each.part}
            if minutes is not None
            else set()
        )
        needs = sorted(
            (self._index[key], key, n) for key, n in mode.needs().items() if key in self._index
        )
        demands = {}
        parts: list[PartDemand] = []
        for k, key, most in needs:
            if minutes is None or key not in in_parts or self.resources[k].is_budget:
                demands[k] = _whole(most, self.resources[k].decimals)
                continue
            levels = list(self._levels(mode, k, key, minutes))
            if least := min((level.amount for level in levels), default=0):
                demands[k] = least
            parts += (
                level._replace(amount=level.amount - least)
                for level in levels
                if level.amount > least
            )
        return demands, tuple(parts)

    def _levels(self, mode: TaskMode, k: int, key: int, minutes: range) -> Iterator[PartDemand]:
        """The total of a mode's assignments of one resource, from each change to the next."""
        holds = [Hold(k, 0, 0, len(minutes))]
        for _, units, part in (each for each in mode.assignments if each.resource == key):
            ends = (
                min(max(t - minutes.start, 0), len(minutes))
                for t in part or (minutes.start, minutes.stop)
            )
            holds.append(Hold(k, _whole(units, self.resources[k].decimals), next(ends), next(ends)))
        for (first, amount), (end, _) in pairwise(load_of(holds)):
            yield PartDemand(k, amount, first, end)

    def renewables(self, demands: Mapping[int, int]) -> dict[int, int]:
        return {k: amount for k, amount in demands.items() if self.resources[k].renewable}

    def team_may_pause(self, mode: TaskMode) -> bool:
        return any(
            r.has_breaks and not mode.skills.keys().isdisjoint(r.skills) for r in self.resources
        )

    def overloaded(self) -> tuple[str, ...]:
        """The names of the levelled resources that the file's own dates overload."""
        pairs = zip(self.levelled, self.resources, strict=True)
        return tuple(resource.name for given, resource in pairs if self._is_exceeded(given))

    def overloaded_unlevelled(self) -> tuple[str, ...]:
        """The names of the unlevelled resources that the file's own dates overload."""
        return tuple(given.name for given in self._unlevelled if self._is_exceeded(given))

    def _is_exceeded(self, given: PlanResource) -> bool:
        capacity, spans = self._capacities(given, MOST_DECIMALS)
        profile = Profile(Resource(given.name, capacity, spans=spans))
        for (start, amount), (end, _) in pairwise(load_of(self._holds_in_the_file[given.key])):
            if amount and any(free < amount for *_, free in profile.between(start, end)):
                return True
        return False

    @cached_property
    def _holds_in_the_file(self) -> defaultdict[int, list[Hold]]:
        """What the file's own dates have of each resource, by its key."""
        timeline = self._timeline
        holds: defaultdict[int, list[Hold]] = defaultdict(list)
        for task in self._work:
            if not (task.start and task.finish and task.modes[0].assignments):
                continue
            calendar = timeline.calendar_of(task, task.modes[0])
            minutes = timeline.minutes(task, task.modes[0])
            when = working_time(timeline.clock, timeline.on_axis(calendar))
            for key, units, part in task.modes[0].assignments:
                start, finish = task.start, task.finish
                if part and calendar:
                    start = later(calendar, finish, part[0] - minutes) if part[0] else start
                    finish = later(calendar, finish, min(0, part[1] - minutes))
                span = timeline.beginning(start), timeline.ending(finish)
                if span[0] < span[1]:
                    holds[key].append(Hold(key, _whole(units, MOST_DECIMALS), *span, when))
        return holds


def _whole(amount: Decimal, decimals: int) -> int:
    return Limit.AMOUNT.most if amount == UNLIMITED else int(Decimal(amount).scaleb(decimals))
