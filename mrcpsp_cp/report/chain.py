"""The critical chain: the activities that, one after another, hold the end of a schedule."""

import itertools
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator

from mrcpsp_cp.problem import Instance, Link, Schedule


def critical_chain(instance: Instance, schedule: Schedule) -> set[int]:
    """Walk back from each end that counts, through tight links or else a resource that was full."""
    starts, finishes = schedule.starts, schedule.finishes(instance)
    modes, usage = schedule.chosen_modes(instance), schedule.usage(instance)
    finishing: dict[int, list[int]] = defaultdict(list)
    for j, finish in enumerate(finishes):
        finishing[finish].append(j)

    def level(steps: list[tuple[int, int]] | tuple[tuple[int, int], ...], time: int) -> int:
        return steps[bisect_right(steps, time, key=lambda step: step[0]) - 1][1]

    def cause(j: int) -> int | None:
        """What would keep an activity from starting one working period sooner."""
        m, time = schedule.modes[j], starts[j] - 1
        if (working := instance.working_time(j, m)) and working.worked(starts[j]):
            time = working.time_of(working.worked(starts[j]) - 1)
        sooner = time, instance.finish(j, m, time)

        def holding(links: Iterable[Link]) -> Iterator[int]:
            for link in links:
                if link.slack((starts[i := link.predecessor], finishes[i]), sooner) < 0:
                    yield i

        for i in holding(instance.links_into[j]):
            return i
        for k, amount in modes[j].demands.items() if time >= instance.releases[j] else ():
            resource = instance.resources[k]
            if resource.renewable and level(usage[k], time) + amount > level(resource.steps, time):
                # If none finishes here the capacity has risen, and those running had taken it.
                for i in itertools.chain(finishing[time + 1], range(len(starts))):
                    if starts[i] <= time < finishes[i] and modes[i].demands.get(k):
                        return i
        return next(holding(instance.constraints_into[j]), None)

    rank = {j: (finishes[j], position) for position, j in enumerate(instance.order)}
    chain: set[int] = set()
    for group in instance.objective_function.scored:
        link = max(group.members, key=rank.__getitem__, default=None)
        if link is not None and group.is_target and finishes[link] < group.due:
            continue
        while link is not None and link not in chain:
            chain.add(link)
            link = cause(link)
    return chain
