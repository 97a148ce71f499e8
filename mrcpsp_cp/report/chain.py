"""What each activity of a schedule waits for, and the critical chain that this gives."""

import itertools
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mrcpsp_cp.problem import Instance, Link, Schedule
from mrcpsp_cp.problem.schedule import once_for_each_schedule
from mrcpsp_cp.problem.variants.named_teams import staffed


class Wait(NamedTuple):
    """Another activity, by a link or else for a resource. Without one, a low capacity."""

    activity: int | None
    resource: int | None = None


class Waits:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        instance, schedule = staffed(instance, schedule)
        self._instance = instance
        self._schedule = schedule
        self._starts = schedule.starts
        self.finishes = schedule.finishes(instance)
        self._holds = [list(instance.holds(j, p)) for j, p in schedule.placements(instance).items()]
        self._usage = schedule.usage(instance)
        self._letting_go: dict[int, list[int]] = defaultdict(list)
        for j, holds in enumerate(self._holds):
            for finish in {hold.finish for hold in holds}:
                self._letting_go[finish].append(j)
        self.floating: set[int] = set()  # late only by their own wish, and so the cause of no delay
        for j in sorted(instance.order, key=self._starts.__getitem__):
            if instance.activities[j].as_late_as_possible and not self._is_held(j):
                self.floating.add(j)

    def of(self, j: int) -> Wait | None:
        """What would keep an activity from starting one working period sooner."""
        return next(self._causes(j), None) or next(self._all_of(j), None)

    def _is_held(self, j: int) -> bool:
        instance = self._instance
        first, _ = instance.first_span(j, self._schedule.modes[j], instance.first_starts[j])
        return self._starts[j] <= first or next(self._causes(j), None) is not None

    def _causes(self, j: int) -> Iterator[Wait]:
        return (wait for wait in self._all_of(j) if wait.activity not in self.floating)

    def _all_of(self, j: int) -> Iterator[Wait]:
        instance = self._instance
        m = self._schedule.modes[j]
        time = self._starts[j] - 1
        if (working := instance.working_time(j, m)) and working.worked(time + 1):
            time = working.time_of(working.worked(time + 1) - 1)
        sooner = time, instance.finish(j, m, time)
        return itertools.chain(
            self._by_links(instance.links_into[j], sooner),
            self._for_resources(j, time) if time >= instance.releases[j] else (),
            self._by_links(instance.constraints_into[j], sooner),
        )

    def _by_links(self, links: Iterable[Link], span: tuple[int, int]) -> Iterator[Wait]:
        for link in links:
            if link.slack((self._starts[i := link.predecessor], self.finishes[i]), span) < 0:
                yield Wait(i)

    def _for_resources(self, j: int, time: int) -> Iterator[Wait]:
        instance = self._instance
        sooner = instance.placement(j, self._schedule.modes[j], time)
        for hold in instance.holds(j, sooner):
            k = hold.resource
            own = (each for each in self._holds[j] if each.resource == k)
            first = hold.start
            needed = hold.amount - sum(each.amount for each in own if each.covers(first))
            if needed > 0 and _level(self._usage[k], first) + needed > _level(
                instance.resources[k].steps, first
            ):
                # If none lets go here the capacity has risen, and those running had taken it.
                others = itertools.chain(self._letting_go[first + 1], range(len(self._starts)))
                users = (i for i in others if i != j and self._has(i, k, first))
                yield Wait(next(users, None), k)
                yield from (Wait(i, k) for i in users)

    def _has(self, j: int, k: int, time: int) -> bool:
        return any(hold.resource == k and hold.covers(time) for hold in self._holds[j])


def _level(steps: Sequence[tuple[int, int]], time: int) -> int:
    return steps[bisect_right(steps, time, key=lambda step: step[0]) - 1][1]


@once_for_each_schedule
def critical_chain(instance: Instance, schedule: Schedule) -> set[int]:
    """Walk back from each end that counts, through tight links or else a resource that was full."""
    waits = Waits(instance, schedule)
    rank = {
        j: (j not in waits.floating, waits.finishes[j], position)
        for position, j in enumerate(instance.order)
    }
    chain: set[int] = set()
    for group in instance.objective_function.scored:
        link = max(group.members, key=rank.__getitem__, default=None)
        if link is None or (group.is_target and waits.finishes[link] < group.due):
            continue
        while link is not None and link not in chain:
            chain.add(link)
            link = (waits.of(link) or Wait(None)).activity
    return chain
