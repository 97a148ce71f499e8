"""What really happened, and what a file demands, may contradict the plan's own rules.

Started work stays as it is, so the rules give way. Dates that the links cannot meet become targets.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import accumulate

from mrcpsp_cp.formats.plans.model import Losses
from mrcpsp_cp.problem import Instance, Resource

Spans = Mapping[int, tuple[int, int]]


def with_started(
    instance: Instance, spans: Spans, done: Collection[int], losses: Losses
) -> Instance:
    """The activities with `spans` must already have those as their release dates and deadlines."""
    links = []
    for link in instance.links:
        before, after = spans.get(link.predecessor), spans.get(link.successor)
        if after is None or (before and link.slack(before, after) >= 0):
            links.append(link)
        else:
            losses.add(
                "links into tasks that started out of turn are dropped",
                instance.label(link.successor),
            )
    activities, held = (
        list(instance.activities),
        [list[tuple[int, int, int]]() for _ in instance.resources],
    )
    for j in sorted(spans, key=lambda j: j in done):  # what still runs is counted first
        (mode,), demands = activities[j].modes, {}
        for k, amount in mode.demands.items():
            resource = instance.resources[k]
            demands[k] = (
                min([amount, *free(resource, held[k], *spans[j])]) if mode.duration else amount
            )
            held[k].append((*spans[j], demands[k]))
            if demands[k] < amount:
                losses.add(
                    f"work that has started overloads {resource.name}, "
                    "and its excess is not counted",
                    instance.label(j),
                )
        activities[j] = replace(activities[j], modes=(replace(mode, demands=demands),))
    instance = replace(instance, activities=tuple(activities), links=tuple(links))

    # It worked through any break within its dates, so its duration is what is left of them.
    for j, (start, finish) in spans.items():
        if working := instance.working_time(j, 0):
            (mode,), duration = activities[j].modes, working.worked(finish) - working.worked(start)
            if not duration or working.earliest(start, 0, duration) != (start, finish):
                needs = {
                    k: n for k, n in mode.demands.items() if not instance.resources[k].has_breaks
                }
                mode, duration = replace(mode, demands=needs), finish - start
                losses.add(
                    "work that has started on a day off does not count for that resource",
                    instance.label(j),
                )
            activities[j] = replace(activities[j], modes=(replace(mode, duration=duration),))
    return replace(instance, activities=tuple(activities))


def free(
    resource: Resource, runs: list[tuple[int, int, int]], start: int, end: int
) -> Iterator[int]:
    """What is left of a resource at each change in a span. A run is (start, end, amount)."""
    changes, before = {start: 0}, 0
    for time, level in resource.steps:
        changes[max(time, start)], before = changes.get(max(time, start), 0) + level - before, level
    for first, last, amount in runs:
        for time, change in ((first, -amount), (last, amount)):
            changes[max(time, start)] = changes.get(max(time, start), 0) + change
    return accumulate(changes[time] for time in sorted(changes) if time < end)


def with_attainable_dates(instance: Instance, losses: Losses) -> Instance:
    activities, spans = list(instance.activities), dict[int, tuple[int, int]]()
    plain = instance.without_resources()
    for j in plain.order:
        least, activity = [plain.releases[j], 0], activities[j]
        for link in plain.links_into[j]:
            link.push(spans[link.predecessor], least)
        duration, working = activity.modes[0].duration, plain.working_time(j, 0)
        start = max(least[0], least[1] - duration)
        spans[j] = (
            working.earliest(least[0], least[1], duration) if working else (start, start + duration)
        )
        if activity.deadline is not None and spans[j][1] > activity.deadline:
            target = min(
                activity.deadline, activity.deadline if activity.target is None else activity.target
            )
            activities[j] = replace(activity, deadline=None, target=target)
            losses.add(
                "latest dates that the links cannot meet are read as targets", instance.label(j)
            )
    return replace(instance, activities=tuple(activities))
