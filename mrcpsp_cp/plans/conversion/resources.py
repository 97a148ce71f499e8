"""A plan's resources, and what its tasks need of them, in whole units. Times are in minutes."""

from collections import defaultdict
from decimal import Decimal
from functools import cached_property

from mrcpsp_cp.plans.capacities import levelled_resources
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.plans.parts import UNLIMITED, PlanResource, TaskMode
from mrcpsp_cp.plans.progress.started_work import Booking, spare_capacity
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.problem import CapacitySpan, Resource
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.rules.resources import MOST_DECIMALS, decimals_of


class Resources:
    """Turns a plan's levelled resources into an instance's `resources`, and needs into demands."""

    def __init__(self, plan: PlanContents, timeline: Timeline, losses: Losses) -> None:
        self._work = plan.work
        self._timeline = timeline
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
                for key, amount in mode.needs().items():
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
        return Resource(name, capacity, *terms, skills=tuple(given.skills))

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

    def demands(self, mode: TaskMode) -> dict[int, int]:
        needs = sorted(
            (self._index[key], n) for key, n in mode.needs().items() if key in self._index
        )
        return {k: _whole(amount, self.resources[k].decimals) for k, amount in needs}

    def overloaded(self) -> tuple[str, ...]:
        """The names of the levelled resources that the file's own dates overload."""
        pairs = zip(self.levelled, self.resources, strict=True)
        return tuple(resource.name for given, resource in pairs if self._is_exceeded(given))

    def overloaded_unlevelled(self) -> tuple[str, ...]:
        """The names of the unlevelled resources that the file's own dates overload."""
        return tuple(given.name for given in self._unlevelled if self._is_exceeded(given))

    def _is_exceeded(self, given: PlanResource) -> bool:
        capacity, spans = self._capacities(given, MOST_DECIMALS)
        resource = Resource(given.name, capacity, spans=spans)
        return min(spare_capacity(resource, self._bookings_in_the_file[given.key], 0, 2**62)) < 0

    @cached_property
    def _bookings_in_the_file(self) -> defaultdict[int, list[Booking]]:
        """What the file's own dates book of each resource, by its key."""
        timeline = self._timeline
        bookings: defaultdict[int, list[Booking]] = defaultdict(list)
        for task in self._work:
            if not (task.start and task.finish):
                continue
            for key, units, span in task.modes[0].assignments:
                start, finish = span or (task.start, task.finish)
                amount = _whole(units, MOST_DECIMALS)
                booking = Booking(timeline.beginning(start), timeline.ending(finish), amount)
                if booking.start < booking.finish:
                    bookings[key].append(booking)
        return bookings


def _whole(amount: Decimal, decimals: int) -> int:
    return Limit.AMOUNT.most if amount == UNLIMITED else int(Decimal(amount).scaleb(decimals))
