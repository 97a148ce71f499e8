"""The relaxation's linear program: a mix of modes under the links, budgets and total work."""

from typing import NamedTuple

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.linear import Linear, LinearProgram
from mrcpsp_cp.network.windows import Windows
from mrcpsp_cp.problem.stop import Stop


class Relaxed(NamedTuple):
    """A bound on the makespan or cost, and dual prices for each period of a mode and each budget.

    They are a first guess for the compatible-set bound, whose sets cannot weigh more than 1 at
    them: a set fits every resource, and meets each path at most once.
    """

    bound: int
    modes: dict[tuple[int, int], float]
    budgets: dict[int, float]
    resources: float  # the part of the bound that the renewables account for, and not the links


def linear_relaxation(network: Network, windows: Windows, stop: Stop) -> Relaxed | None:
    """None if the stop falls due first."""
    lp, resources = LinearProgram(), network.instance.resources
    makespan = lp.variable(0, network.horizon)
    first = min((window.earliest_start for window in windows.values()), default=0)
    limits = {k: Linear({None: resources[k].capacity}) for k in network.nonrenewables}
    for k in network.renewables:
        limits[k] = Linear({makespan: resources[k].peak, None: -resources[k].peak * first})
    spans, lengths, costs = {}, {}, network.objective.costs
    goal = lp.variable(0, costs.most(network.horizon)) if costs else makespan
    bill = Linear({goal: 1, makespan: -costs.per_period, None: -costs.least} if costs else {})
    for j, window in windows.items():
        if stop.is_due:
            return None
        start = lp.variable(window.earliest_start, window.latest_start)
        finish = lp.variable(window.earliest_finish, window.latest_finish)
        shares = {lp.variable(0, 1): network.options[j][m] for m in window.modes}
        lp.require(Linear(dict.fromkeys(shares, 1)) - 1, is_zero=True)
        taken = Linear({share: mode.duration for share, mode in shares.items()})
        lengths[j] = lp.require(
            Linear({finish: 1, start: -1}) - taken, is_zero=j not in network.instance.pausing
        )
        for share, mode in shares.items():
            for k, amount in mode.demands.items():
                limits[k][share] = -amount * (mode.duration if resources[k].renewable else 1)
        if costs:
            bill |= {
                share: -costs.extras[j][m] for share, m in zip(shares, window.modes, strict=True)
            }
        spans[j] = Linear({start: 1}), Linear({finish: 1})

    links = [link for into in network.links_into for link in into]
    for link in (*links, *network.back_links):
        lp.require(link.slack(spans[link.predecessor], spans[link.successor]))
    for j in spans.keys() - {link.predecessor for link in links if link.is_sequential}:
        lp.require(Linear({makespan: 1}) - spans[j][1])
    rows = {k: lp.require(limit) for k, limit in limits.items()}
    if costs:
        lp.require(bill)
    if (optimum := lp.minimise(goal, stop)) is None:
        return None

    rates = {k: max(0.0, optimum.duals[row]) for k, row in rows.items()}
    modes = {
        (j, m): max(0.0, optimum.duals[lengths[j]])
        + sum(rates[k] * n for k, n in mode.demands.items() if resources[k].renewable)
        for j, own in enumerate(network.modes)
        for m, mode in ((m, network.options[j][m]) for m in own)
    }
    budgets = {k: rates.pop(k) for k in network.nonrenewables}
    return Relaxed(
        optimum.bound, modes, budgets, sum(r * resources[k].peak for k, r in rates.items())
    )
