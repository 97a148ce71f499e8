"""A bound from each resource's total work that takes linear time, for either objective."""

from collections import defaultdict
from itertools import accumulate

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Windows, earliest_ends


def quick_bound(network: Network, windows: Windows) -> int:
    """A bound on the cost from the critical paths and from the work on each resource.

    The i-th project to end does so no sooner than the i-th earliest end, and no sooner than
    a resource can do the work of the i lightest projects.
    """
    instance = network.instance
    work: dict[int, dict[int, int]] = {k: defaultdict(int) for k in network.renewables}
    first = dict.fromkeys(work, network.horizon)
    for j, window in windows.items():
        modes = [network.options[j][m] for m in window.modes]
        for k in work.keys() & modes[0].demands.keys():
            if least := min(mode.duration * mode.demands.get(k, 0) for mode in modes):
                work[k][instance.activities[j].project] += least
                first[k] = min(first[k], window.earliest_start)

    ends = earliest_ends(network, windows)
    makespan = max((window.earliest_finish for window in windows.values()), default=0)
    total = sum(ends)
    for k, by_project in work.items():
        peak = instance.resources[k].peak
        done = [first[k] - (-so_far // peak) for so_far in accumulate(sorted(by_project.values()))]
        own = sorted(ends[p] for p in by_project)
        total = max(total, sum(ends) - sum(own) + sum(map(max, own, done)))
        makespan = max([makespan, *done])
    if not network.by_delay:
        return makespan
    return network.unit_cost * (total - sum(instance.due_dates)) + makespan
