"""A bound from each resource's total work that takes linear time, for any objective."""

from collections import defaultdict
from itertools import accumulate

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Windows, earliest_ends


def quick_bound(network: Network, windows: Windows) -> int:
    """A bound on the cost from the critical paths and from the work on each resource.

    The i-th part to end does so no sooner than the i-th earliest end, and no sooner than
    a resource can do the work of the i lightest parts.
    """
    objective = network.objective
    work: dict[int, dict[int, int]] = {k: defaultdict(int) for k in network.renewables}
    first = dict.fromkeys(work, network.horizon)
    for j, window in windows.items():
        modes = [network.options[j][m] for m in window.modes]
        for k in work.keys() & modes[0].demands.keys():
            if least := min(mode.duration * mode.demands.get(k, 0) for mode in modes):
                work[k][objective.group_of[j]] += least
                first[k] = min(first[k], window.earliest_start)

    *ends, makespan = earliest_ends(network, windows)
    delay = 0
    for k, by_group in work.items():
        peak, parts = network.instance.resources[k].peak, by_group.keys() - {len(ends)}
        done = (first[k] - (-w // peak) for w in accumulate(sorted(by_group[g] for g in parts)))
        own = sorted(ends[g] for g in parts)
        delay = max(delay, sum(map(max, own, done)) - sum(own))
        if by_group:
            makespan = max(makespan, first[k] - (-sum(by_group.values()) // peak))
    return objective.cost([*ends, makespan]) + delay * min(objective.rates[:-1], default=0)
