"""A bound on an objective of several parts, from each part alone and from the resources shared."""

from collections.abc import Callable
from dataclasses import replace

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.linear import Linear, LinearProgram
from mrcpsp_cp.network.windows import Windows, earliest_ends
from mrcpsp_cp.problem import Activity, Instance
from mrcpsp_cp.problem.features import FOR_THE_MAKESPAN, HOLDS, LATENESS, Support
from mrcpsp_cp.proofs.work import Machine, Work, machines, work_bound
from mrcpsp_cp.stop import Stop

PORTFOLIO_BOUND = Support("the portfolio bound", FOR_THE_MAKESPAN | HOLDS | LATENESS)

_BLEND_PRECISION = 1000


def has_portfolio_bound(network: Network) -> bool:
    return PORTFOLIO_BOUND.covers(network) and bool(network.objective.parts)


def portfolio_bound(
    network: Network, windows: Windows, bound_alone: Callable[[Network, Stop], int], stop: Stop
) -> int:
    """A bound on the objective. `bound_alone` gives one on a makespan, before a stop is due."""
    PORTFOLIO_BOUND.require(network)
    parts = network.objective.parts
    ends = earliest_ends(network, windows)
    by_resource = machines(network, windows)
    resources = network.instance.resources
    shared = [k for k, machine in by_resource.items() if len(machine.work) > 1]
    blends = [({k: 1}, by_resource[k]) for k in shared]
    if len(shared) > 1:  # a part may avoid each of them in some modes, and yet not all
        weights = {k: 1 + _BLEND_PRECISION // resources[k].peak for k in shared}
        blends.append(
            (weights, Machine(sum(w * resources[k].peak for k, w in weights.items()), {}))
        )
    for g, part in enumerate(parts):
        if part.members and not stop.is_due:
            alone = _alone(network, windows, list(part.members))
            for weights, (_, work, _) in blends:
                if known := [by_resource[k].work[g] for k in weights if g in by_resource[k].work]:
                    least = max(_affordable_work(alone, weights, stop), work.get(g, (0, 0))[1])
                    work[g] = Work(min(piece.release for piece in known), least)
            share = stop.within(stop.remaining / (len(parts) - g))
            ends[g] = max(ends[g], bound_alone(alone, share))
            ends[-1] = max(ends[-1], ends[g] * (ends[g] > part.floor))
    return work_bound(network, ends, [machine for _, machine in blends])


def _alone(network: Network, windows: Windows, members: list[int]) -> Network:
    """Some activities and the links among them, with all resources to themselves."""
    index = {j: i for i, j in enumerate(members)}
    activities = tuple(
        Activity(
            str(j),
            tuple(network.instance.activities[j].modes[m] for m in windows[j].modes),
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
    return Network.of(
        Instance(activities, network.instance.resources, links, calendar=network.instance.calendar)
    )


def _affordable_work(network: Network, weights: dict[int, int], stop: Stop) -> int:
    """The least work on a blend of resources by a mix of modes within the budgets."""
    lp = LinearProgram()
    resources = network.instance.resources
    work = lp.variable(0, network.horizon * sum(w * resources[k].peak for k, w in weights.items()))
    rows = {b: Linear({None: resources[b].capacity}) for b in network.nonrenewables}
    total = Linear({work: 1})
    for activity in network.instance.activities:
        shares = {lp.variable(0, 1): mode for mode in activity.modes}
        lp.require(Linear(dict.fromkeys(shares, 1)) - 1, is_zero=True)
        for share, mode in shares.items():
            total[share] = -mode.duration * sum(
                weights.get(k, 0) * n for k, n in mode.demands.items()
            )
            for b, row in rows.items():
                row[share] = -mode.demands.get(b, 0)
    for row in (total, *rows.values()):
        lp.require(row)
    optimum = lp.minimise(work, stop)
    return optimum.bound if optimum else 0
