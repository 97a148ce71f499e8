"""Relaxes the links, breaks and capacities that work which has really happened contradicts."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.problem import Instance, Resource
from mrcpsp_cp.problem.critical_path.forward_pass import Spans


class Booking(NamedTuple):
    """An amount of a resource that is held for a time."""

    start: int
    finish: int
    amount: int


def with_started(
    instance: Instance, spans: Spans, done: Collection[int], losses: Losses
) -> Instance:
    """The instance without the links and breaks that started work has disregarded.

    Each activity in `spans` must have one mode, and its span as its release date and deadline.
    """
    instance = _without_broken_links(instance, spans, done, losses)
    return _with_breaks_worked(instance, spans, losses)


def _without_broken_links(
    instance: Instance, spans: Spans, done: Collection[int], losses: Losses
) -> Instance:
    links = []
    for link, timed in zip(instance.links, instance.timed_links, strict=True):
        before = spans.get(link.predecessor)
        after = spans.get(link.successor)
        if after is None or (before and timed.slack(before, after) >= 0):
            links.append(link)
        elif link.successor not in done:
            loss = "links into tasks that started out of turn are dropped"
            losses.add(loss, instance.label(link.successor))
    return replace(instance, links=tuple(links))


def without_overloads(
    instance: Instance, spans: Spans, done: Collection[int], losses: Losses
) -> Instance:
    """The instance with the demands of work that cannot move cut down to the capacity left.

    Only unfinished work is warned of: the past is not worth a warning.
    """
    activities = list(instance.activities)
    bookings: list[list[Booking]] = [[] for _ in instance.resources]
    for j in sorted(spans, key=lambda j: j in done):  # what still runs is counted first
        (mode,) = activities[j].modes
        demands = dict(mode.demands)
        for k, amount in mode.demands.items():
            resource = instance.resources[k]
            if mode.duration and resource.renewable:
                demands[k] = min([amount, *spare_capacity(resource, bookings[k], *spans[j])])
            bookings[k].append(Booking(*spans[j], demands[k]))
            if demands[k] < amount and j not in done:
                loss = "work that cannot move overloads a resource, and its excess is not counted"
                losses.add(loss, f"{instance.label(j)} on {resource.name}")
        activities[j] = replace(activities[j], modes=(replace(mode, demands=demands),))
    return replace(instance, activities=tuple(activities))


def _with_breaks_worked(instance: Instance, spans: Spans, losses: Losses) -> Instance:
    """The instance with each started task's duration cut to the working time within its dates.

    One whose dates do not fit its working time loses its calendar, and its resources with breaks.
    """
    activities = list(instance.activities)
    for j, (start, finish) in spans.items():
        working = instance.working_time(j, 0)
        if working is None:
            continue
        (mode,) = activities[j].modes
        duration = working.worked(finish) - working.worked(start)
        if duration and working.earliest(start, 0, duration) == (start, finish):
            mode = replace(mode, duration=duration)
        else:
            demands = {
                k: amount
                for k, amount in mode.demands.items()
                if not instance.resources[k].has_breaks
            }
            if demands != mode.demands:
                loss = "work that has started on a day off does not count for that resource"
                losses.add(loss, instance.label(j))
            mode = replace(mode, duration=finish - start, demands=demands, calendar=None)
        activities[j] = replace(activities[j], modes=(mode,))
    return replace(instance, activities=tuple(activities))


def spare_capacity(
    resource: Resource, bookings: list[Booking], start: int, end: int
) -> Iterator[int]:
    """A resource's unbooked capacity at the start of a span, and after each change within it."""
    changes = Counter({start: 0})
    previous = 0
    for time, level in resource.steps:
        changes[max(time, start)] += level - previous
        previous = level
    for booking in bookings:
        changes[max(booking.start, start)] -= booking.amount
        changes[max(booking.finish, start)] += booking.amount
    return accumulate(changes[time] for time in sorted(changes) if time < end)


def worked_by(instance: Instance, j: int, now: int, *, is_done: bool) -> int:
    """The periods of a started activity's duration that lie behind it."""
    duration, working = instance.length(j, 0)
    start = instance.releases[j]
    worked = working.worked(now) - working.worked(start) if working else now - start
    return duration if is_done else min(max(worked, 0), duration)
