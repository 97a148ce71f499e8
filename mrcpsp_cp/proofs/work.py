"""A bound from each resource's total work that takes linear time, for any objective."""

import heapq
import math
from collections.abc import Iterable
from typing import NamedTuple

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Windows, earliest_ends, least_extra
from mrcpsp_cp.problem import Mode
from mrcpsp_cp.problem.features import OF_PLANS, Support
from mrcpsp_cp.problem.time.working_time import WorkingTime

WORK_BOUND = Support("the bound from work", OF_PLANS)


class Work(NamedTuple):
    """What a group needs of a resource, in units times periods, and when it can begin."""

    release: int
    amount: int


class Machine(NamedTuple):
    """A resource, or a blend of several, as one machine that may be interrupted."""

    capacity: int
    work: dict[int, Work]  # by group
    working: WorkingTime | None = None


def quick_bound(network: Network, windows: Windows) -> int:
    """A bound on the objective from the critical paths and from the work on each resource."""
    ends = earliest_ends(network, windows)
    by_resource = machines(network, windows)
    return work_bound(network, ends, by_resource.values()) + least_extra(network, windows)


def machines(network: Network, windows: Windows) -> dict[int, Machine]:
    """Each renewable resource, with the work of each activity's lightest mode."""
    WORK_BOUND.require(network)
    work: dict[int, dict[int, Work]] = {k: {} for k in network.renewables}
    for j, window in windows.items():
        modes = [network.needs[j][m] for m in window.modes]
        g = network.objective.group_of[j]
        for k in work.keys() & {k for mode in modes for k in mode.peaks}:
            release, amount = work[k].get(g, (network.horizon, 0))
            least = min(_work_of(mode, k) for mode in modes)
            work[k][g] = Work(min(release, window.earliest_start), amount + least)
    resources = network.instance.resources
    working = network.working_times
    return {
        k: Machine(resources[k].peak, by_project, working.get(k)) for k, by_project in work.items()
    }


def _work_of(mode: Mode, k: int) -> int:
    parts = (amount * (end - first) for of, amount, first, end in mode.parts if of == k)
    return mode.duration * mode.demands.get(k, 0) + sum(parts)


def work_bound(network: Network, earliest: list[int], machines: Iterable[Machine]) -> int:
    """A bound on the objective, given bounds on the groups' ends and on their work.

    The i-th part to end does so no sooner than the i-th earliest end, and no sooner than any
    machine can complete the work of i parts.
    """
    *ends, makespan = earliest
    objective = network.objective
    delay = 0
    for machine in machines:
        needed = {g: work for g, work in machine.work.items() if work.amount}
        parts = needed.keys() - {len(ends)}
        alone = sorted(ends[g] for g in parts)
        done = _completions([needed[g] for g in parts], machine)
        delay = max(delay, sum(map(max, alone, done)) - sum(alone))
        makespan = max([makespan, *_completions(needed.values(), machine)])
    return objective.score([*ends, makespan]) + delay * min(objective.rates[:-1], default=0)


def _completions(jobs: Iterable[Work], machine: Machine) -> list[int]:
    """With the shortest remaining work first, which makes every completion the earliest."""
    capacity, _, working = machine
    if working:  # then time counts only while the machine is on
        jobs = [Work(working.worked(release), amount) for release, amount in jobs]
        return [working.time_of(end - 1) + 1 for end in _completions(jobs, Machine(capacity, {}))]
    arrivals = sorted((release * capacity, amount) for release, amount in jobs)
    waiting: list[int] = []
    time = 0
    done = []
    for position, (arrival, amount) in enumerate(arrivals):
        time = arrival
        heapq.heappush(waiting, amount)
        until = arrivals[position + 1][0] if position + 1 < len(arrivals) else math.inf
        while waiting and time + waiting[0] <= until:
            time += heapq.heappop(waiting)
            done.append(-(-time // capacity))
        if waiting:
            waiting[0] -= int(until) - time
    return done
