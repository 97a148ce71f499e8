"""A bound on an objective of several parts, from each part alone and from the resources shared."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.linear import Linear, LinearProgram
from mrcpsp_cp.network.windows import Windows, earliest_ends
from mrcpsp_cp.problem import Activity, Instance
from mrcpsp_cp.problem.stop import Stop
from mrcpsp_cp.proofs.work import least_work, work_bound


def portfolio_bound(
    network: Network, windows: Windows, bound_alone: Callable[[Network, Stop], int], stop: Stop
) -> int:
    """A bound on the cost. `bound_alone` gives one on a makespan, before a stop is due."""
    parts, ends = network.objective.parts, earliest_ends(network, windows)
    work = least_work(network, windows)
    users = Counter(k for k, by_group in work.items() for _ in by_group)
    for g, part in enumerate(parts):
        if part.members and not stop.is_due:
            alone = _alone(network, windows, list(part.members))
            for k in (k for k in work if g in work[k] and users[k] > 1):
                least = _affordable_work(alone, k, stop)
                work[k][g] = work[k][g]._replace(amount=max(work[k][g].amount, least))
            ends[g] = max(
                ends[g], bound_alone(alone, stop.within(stop.remaining / (len(parts) - g)))
            )
            ends[-1] = max(ends[-1], ends[g] * (ends[g] > part.floor))
    return work_bound(network, ends, work)


def _alone(network: Network, windows: Windows, members: list[int]) -> Network:
    """Some activities and the links among them, with all resources to themselves."""
    index = {j: i for i, j in enumerate(members)}
    activities = tuple(
        Activity(
            str(j),
            tuple(network.options[j][m] for m in windows[j].modes),
            release=windows[j].earliest_start,
        )
        for j in members
    )
    links = tuple(
        replace(link, predecessor=index[link.predecessor], successor=index[j])
        for j in members
        for link in network.instance.links_into[j]
        if link.predecessor in index
    )
    return Network.of(Instance(activities, network.instance.resources, links))


def _affordable_work(network: Network, k: int, stop: Stop) -> int:
    """The least work on resource k by a mix of modes within the budgets."""
    lp, resources = LinearProgram(), network.instance.resources
    work = lp.variable(0, network.horizon * resources[k].peak)
    rows = {b: Linear({None: resources[b].capacity}) for b in network.nonrenewables}
    total = Linear({work: 1})
    for activity in network.instance.activities:
        shares = {lp.variable(0, 1): mode for mode in activity.modes}
        lp.require(Linear(dict.fromkeys(shares, 1)) - 1, is_zero=True)
        for share, mode in shares.items():
            total[share] = -mode.duration * mode.demands.get(k, 0)
            for b, row in rows.items():
                row[share] = -mode.demands.get(b, 0)
    for row in (total, *rows.values()):
        lp.require(row)
    optimum = lp.minimise(work, stop)
    return optimum.bound if optimum else 0
