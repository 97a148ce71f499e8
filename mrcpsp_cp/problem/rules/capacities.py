"""No period has more in use than there is, and no budget is overspent."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from mrcpsp_cp.problem.activity import Mode
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.placement import Placement, Placements
from mrcpsp_cp.problem.rules.base import Rule, range_faults
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.count_by_dates import periods_worked
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar
from mrcpsp_cp.problem.time.working_periods import working_time

_AMOUNT = Limit.AMOUNT.most
_TIME = Limit.HORIZON.most
_MOST_NAMED = 8


class _Use(NamedTuple):
    """An amount that an activity holds between two times: in its `calendar`, or else throughout."""

    activity: int
    amount: int
    start: int
    finish: int
    calendar: WorkCalendar | None = None


class _Overload(NamedTuple):
    start: int
    end: int
    uses: list[_Use]


class Capacities(Rule):
    """The check counts working periods by dates, and knows nothing of shifts."""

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
            for mode in (mode for mode in activity.modes if mode.parts):
                yield from self._part_faults(f"activity {activity.id}", mode)

    def _part_faults(self, owner: str, mode: Mode) -> Iterator[str]:
        resources = self.instance.resources
        for k, amount, first, end in mode.parts:
            if k not in range(len(resources)) or not resources[k].renewable:
                yield f"{owner}: a part needs a renewable resource, and {k!r} is none"
            yield from range_faults(owner, "a part's amount", amount, _AMOUNT, 1)
            yield from range_faults(owner, "a part's beginning", first, mode.duration)
            yield from range_faults(owner, "a part's end", end, mode.duration, int(first) + 1)
        for one, next in pairwise(sorted(mode.parts, key=lambda part: (part.resource, part.first))):
            if one.resource == next.resource and next.first < one.end:
                yield f"{owner}: two parts of one resource overlap"
        if any(r.has_breaks and set(r.skills) & set(mode.team_needs) for r in resources):
            yield f"{owner}: a mode with parts cannot have a team that may pause"

    def features(self) -> Mapping[Feature, object]:
        resources = self.instance.resources
        return {
            Feature.CHANGING_CAPACITY: any(resource.spans for resource in resources),
            Feature.PARTS: any(mode.parts for a in self.instance.activities for mode in a.modes),
            Feature.RELEASING: self.instance.shared_by_shifts,
            Feature.DECIMALS: any(resource.decimals for resource in resources),
        }

    def digest(self) -> Mapping[str, object]:
        resources = self.instance.resources
        modes = [mode for activity in self.instance.activities for mode in activity.modes]
        axis = self.instance.calendar
        released = self.instance.shared_by_shifts
        calendars = {mode.calendar for mode in modes} if released else ()
        periods = {calendar: hash(working_time(axis, calendar) or 0) for calendar in calendars}

        def amount(resource: Resource, units: int) -> tuple[str, str, tuple[int, int]]:
            return resource.name, resource.kind, resource.quantity(units).as_integer_ratio()

        return {
            "capacities": sorted((amount(r, n), time) for r in resources for time, n in r.steps),
            "demands": [
                sorted(amount(resources[k], n) for k, n in mode.demands.items() if n)
                for mode in modes
            ],
            "parts": [
                (row, amount(resources[k], n), first, end)
                for row, mode in enumerate(modes)
                for k, n, first, end in sorted(mode.parts)
            ],
            "released": sorted(resources[k].name for k in released),
            "held in": [periods[mode.calendar] for mode in modes if periods],
        }

    def violations(self, placements: Placements) -> Iterator[str]:
        instance = self.instance
        uses: dict[int, list[_Use]] = defaultdict(list)
        for j, placement in placements.items():
            mode = instance.mode_with_team(j, placement)
            for k, amount in mode.demands.items():
                uses[k].append(_Use(j, amount, placement.start, placement.finish, mode.calendar))
            for k, amount, first, end in mode.parts:
                times = (
                    self._after(mode, placement, first + 1) - 1,
                    self._after(mode, placement, end),
                )
                uses[k].append(_Use(j, amount, *times, mode.calendar))
        for k, resource in enumerate(instance.resources):
            check = self._overloads if resource.renewable else _overspending
            yield from check(resource, uses[k])

    def _after(self, mode: Mode, placement: Placement, periods: int) -> int:
        """When so many periods of a placed mode's work are over."""
        start, finish = placement.span
        needed = (self.instance.resources[k] for k, amount in mode.peaks.items() if amount)
        resting = [resource for resource in needed if resource.has_breaks]
        worked = partial(periods_worked, self.instance.calendar, mode.calendar, resting, start)
        return start + bisect_left(range(start, finish + 1), periods, key=worked)

    def _overloads(self, resource: Resource, uses: list[_Use]) -> Iterator[str]:
        begins: dict[int, list[int]] = defaultdict(list)
        ends: dict[int, list[int]] = defaultdict(list)
        for row, use in enumerate(uses):
            if use.finish > use.start and use.amount:
                begins[use.start].append(row)
                ends[use.finish].append(row)
        changes = dict(resource.steps)

        running: dict[int, _Use] = {}
        load = 0
        capacity = changes[0]
        for time, until in pairwise(sorted({*begins, *ends, *changes})):
            capacity = changes.get(time, capacity)
            for row in ends.get(time, ()):
                load -= running.pop(row).amount
            for row in begins.get(time, ()):
                running[row] = uses[row]
                load += uses[row].amount
            if load > capacity:
                found: _Overload | None = _Overload(time, until, list(running.values()))
                if found and resource.is_released:
                    found = self._at_work_together(found, capacity)
                if found:
                    yield self._in_words(resource, found, capacity)

    def _at_work_together(self, span: _Overload, capacity: int) -> _Overload | None:
        """The first stretch of a span in which those whose calendars are on need too much."""
        start, end, uses = span
        axis = self.instance.calendar
        worked = {
            calendar: periods_worked(axis, calendar, [], start, end)
            for calendar in {use.calendar for use in uses}
        }
        uses = [use for use in uses if worked[use.calendar]]
        if sum(use.amount for use in uses) <= capacity:
            return None
        if set(worked.values()) <= {0, end - start}:
            return _Overload(start, end, uses)
        middle = (start + end) // 2
        halves = _Overload(start, middle, uses), _Overload(middle, end, uses)
        return next(filter(None, (self._at_work_together(half, capacity) for half in halves)), None)

    def _in_words(self, resource: Resource, overload: _Overload, capacity: int) -> str:
        instance = self.instance
        start, end, uses = overload
        load = sum(use.amount for use in uses)
        names = dict.fromkeys(instance.label(use.activity) for use in uses[:_MOST_NAMED])
        return (
            f"{resource.name} is overloaded from {instance.when(start)} to "
            f"{instance.when(end, finishing=True)}: {resource.quantity(load)} needed and "
            f"{resource.quantity(capacity)} available, for {', '.join(names)}"
            + (" and others" if len(uses) > _MOST_NAMED else "")
        )


def _overspending(resource: Resource, uses: list[_Use]) -> Iterator[str]:
    used = sum(use.amount for use in uses)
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
