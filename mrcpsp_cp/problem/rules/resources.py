"""Renewable and nonrenewable resources."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from itertools import islice, pairwise

from mrcpsp_cp.problem.errors import choose
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.placement import Placement, Placements
from mrcpsp_cp.problem.rules.base import Rule, range_faults

MOST_DECIMALS = 6  # in what a user types

_AMOUNT = Limit.AMOUNT.most
_TIME = Limit.HORIZON.most
_MOST_NAMED = 8

_Use = tuple[int, Placement, int]  # an activity, where it is, and how much it needs


class ResourceKind(StrEnum):
    """What a resource's capacity limits.

    Attributes:
        RENEWABLE: What is in use in each period, as of people and machines.
        NONRENEWABLE: What the whole schedule spends, as of a budget.
    """

    RENEWABLE = "renewable"
    NONRENEWABLE = "nonrenewable"


@dataclass(frozen=True, slots=True)
class CapacitySpan:
    """Another capacity from `start` up to `end`, or for ever if `end` is None."""

    start: int
    end: int | None
    capacity: int


class OfAKind:
    """What follows from a resource's kind, in an instance and in a plan."""

    kind: ResourceKind

    def __post_init__(self) -> None:
        if not isinstance(self.kind, ResourceKind):
            object.__setattr__(self, "kind", choose(ResourceKind, self.kind, "a resource's kind"))

    @property
    def renewable(self) -> bool:
        """Whether its capacity limits each period."""
        return self.kind is ResourceKind.RENEWABLE

    @property
    def is_budget(self) -> bool:
        """Whether its capacity limits what the whole schedule spends."""
        return self.kind is ResourceKind.NONRENEWABLE


@dataclass(frozen=True)
class Resource(OfAKind):
    """A limit on each period, or a budget for the whole schedule.

    While a renewable is off, a task that needs it pauses, and keeps what it holds.

    Attributes:
        name: What outputs call it.
        capacity: How much there is. Amounts are whole numbers.
        kind: "renewable" or "nonrenewable".
        spans: Other capacities for a time. Where two overlap, the later one holds.
        decimals: With 2, amounts count hundredths, so that money stays exact.
        breaks: When it is off: each a start, and an end or None.
        workdays: The weekdays on which it works, from 0 for Monday, if not all of the plan's.
        skills: With any, it is a person who can be chosen for a team, or as many alike as its
            capacity.
    """

    name: str
    capacity: int
    kind: ResourceKind = ResourceKind.RENEWABLE
    spans: tuple[CapacitySpan, ...] = ()
    decimals: int = 0
    breaks: tuple[tuple[int, int | None], ...] = ()
    workdays: tuple[int, ...] | None = None
    skills: tuple[str, ...] = ()

    @property
    def has_breaks(self) -> bool:
        """Whether it is ever off, by its breaks or its workdays."""
        return bool(self.breaks) or self.workdays is not None

    @cached_property
    def steps(self) -> tuple[tuple[int, int], ...]:
        """Each time at which the capacity changes, from 0 on, with the new capacity."""
        times = sorted({0, *(t for s in self.spans for t in (s.start, s.end) if t is not None)})
        levels = [self.capacity] * len(times)
        for span in self.spans:
            first = bisect_left(times, span.start)
            last = len(times) if span.end is None else bisect_left(times, span.end)
            levels[first:last] = [span.capacity] * (last - first)
        return tuple(
            (time, level)
            for i, (time, level) in enumerate(zip(times, levels, strict=True))
            if i == 0 or level != levels[i - 1]
        )

    @cached_property
    def peak(self) -> int:
        """The greatest capacity of any period."""
        return max(level for _, level in self.steps)

    def quantity(self, amount: int) -> Decimal:
        """A stored amount in the user's own units."""
        return Decimal(amount).scaleb(-self.decimals)


def decimals_of(amount: Decimal) -> int:
    return max(0, -int(amount.normalize().as_tuple().exponent))


class Resources(Rule):
    """No period has more in use than there is, and no budget is overspent."""

    def faults(self) -> Iterator[str]:
        resources = self.instance.resources
        Limit.RESOURCES.enforce(len(resources))
        for (name, _), count in Counter((r.name, r.kind) for r in resources).items():
            if count > 1:
                yield f'{count} resources of one type are called "{name}"'
        for resource in resources:
            yield from _capacity_faults(resource)
        for activity in self.instance.activities:
            for k, amount in (pair for mode in activity.modes for pair in mode.demands.items()):
                if k not in range(len(resources)):
                    yield f"activity {activity.id}: there is no resource with index {k!r}"
                elif type(amount) is not int or not 0 <= amount <= _AMOUNT:
                    what = f"the demand for {resources[k].name}"
                    yield from range_faults(f"activity {activity.id}", what, amount, _AMOUNT)

    def features(self) -> Mapping[Feature, object]:
        resources = self.instance.resources
        return {
            Feature.CHANGING_CAPACITY: any(resource.spans for resource in resources),
            Feature.DECIMALS: any(resource.decimals for resource in resources),
        }

    def digest(self) -> Mapping[str, object]:
        resources = self.instance.resources
        modes = (mode for activity in self.instance.activities for mode in activity.modes)

        def amount(resource: Resource, units: int) -> tuple[str, str, tuple[int, int]]:
            return resource.name, resource.kind, resource.quantity(units).as_integer_ratio()

        return {
            "capacities": sorted((amount(r, n), time) for r in resources for time, n in r.steps),
            "demands": [
                sorted(amount(resources[k], n) for k, n in mode.demands.items() if n)
                for mode in modes
            ],
        }

    def violations(self, placements: Placements) -> Iterator[str]:
        instance = self.instance
        uses: dict[int, list[_Use]] = defaultdict(list)
        for j, placement in placements.items():
            for k, amount in instance.mode_with_team(j, placement).demands.items():
                uses[k].append((j, placement, amount))
        checks = {ResourceKind.RENEWABLE: self._overloads, ResourceKind.NONRENEWABLE: _overspending}
        for k, resource in enumerate(instance.resources):
            yield from checks[resource.kind](resource, uses[k])

    def _overloads(self, resource: Resource, uses: list[_Use]) -> Iterator[str]:
        instance = self.instance
        begins: dict[int, list[tuple[int, int]]] = defaultdict(list)
        ends: dict[int, list[int]] = defaultdict(list)
        for j, placement, amount in uses:
            if placement.finish > placement.start and amount:
                begins[placement.start].append((j, amount))
                ends[placement.finish].append(j)

        changes = dict(resource.steps)
        running: dict[int, int] = {}
        load = 0
        capacity = changes[0]
        for time, until in pairwise(sorted({*begins, *ends, *changes})):
            capacity = changes.get(time, capacity)
            for j in ends.get(time, ()):
                load -= running.pop(j)
            for j, amount in begins.get(time, ()):
                running[j] = amount
                load += amount
            if load > capacity:
                names = map(instance.label, islice(running, _MOST_NAMED))
                yield (
                    f"{resource.name} is overloaded from {instance.when(time)} to "
                    f"{instance.when(until, finishing=True)}: {resource.quantity(load)} needed and "
                    f"{resource.quantity(capacity)} available, for {', '.join(names)}"
                    + (" and others" if len(running) > _MOST_NAMED else "")
                )


def _overspending(resource: Resource, uses: list[_Use]) -> Iterator[str]:
    used = sum(amount for *_, amount in uses)
    if used > resource.capacity:
        yield (
            f"{resource.name} is overspent: {resource.quantity(used)} used and "
            f"{resource.quantity(resource.capacity)} available"
        )


def _capacity_faults(resource: Resource) -> Iterator[str]:
    owner = f"resource {resource.name}"
    yield from range_faults(owner, "the capacity", resource.capacity, _AMOUNT)
    yield from range_faults(owner, "decimals", resource.decimals, 12)
    if resource.spans and not resource.renewable:
        yield f"{owner}: a {resource.kind} capacity cannot vary over time"
    for span in resource.spans:
        yield from range_faults(owner, "a span's capacity", span.capacity, _AMOUNT)
        yield from range_faults(owner, "a span's start", span.start, _TIME)
        if span.end is not None:
            yield from range_faults(owner, "a span's end", span.end, _TIME, span.start)
