"""The relaxation's linear program: a mix of modes under the links, budgets and total work."""

from typing import NamedTuple

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.linear import Linear, LinearProgram
from mrcpsp_cp.network.windows import Window, Windows
from mrcpsp_cp.problem.features import FOR_THE_MAKESPAN, HOLDS, Feature, Support
from mrcpsp_cp.stop import Stop

LINEAR_BOUND = Support("the linear relaxation", FOR_THE_MAKESPAN | HOLDS | {Feature.COST})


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
    LINEAR_BOUND.require(network)
    relaxation = _Relaxation(network, windows)
    for j, window in windows.items():
        if stop.is_due:
            return None
        relaxation.add_activity(j, window)
    return relaxation.solve(stop)


class _Relaxation:
    """An activity takes a share of each of its modes. Each `Linear` must not be negative."""

    def __init__(self, network: Network, windows: Windows) -> None:
        self._network = network
        self._resources = network.instance.resources
        self._lp = LinearProgram()
        self._makespan = self._goal = self._lp.variable(0, network.horizon)
        self._spans: dict[int, tuple[Linear, Linear]] = {}
        self._duration_rows: dict[int, int] = {}

        first = min((window.earliest_start for window in windows.values()), default=0)
        self._spare = {
            k: Linear({None: self._resources[k].capacity}) for k in network.nonrenewables
        }
        for k in network.renewables:
            peak = self._resources[k].peak
            self._spare[k] = Linear({self._makespan: peak, None: -peak * first})

        objective = network.objective
        self._beyond_cost = Linear()  # what the goal has beyond the cost, if that is the objective
        if objective.budget is not None:
            self._goal = self._lp.variable(0, objective.highest_score)
            self._beyond_cost = Linear(
                {
                    self._goal: 1,
                    self._makespan: -objective.makespan_weight,
                    None: -objective.least_cost,
                }
            )

    def add_activity(self, j: int, window: Window) -> None:
        lp = self._lp
        start = lp.variable(window.earliest_start, window.latest_start)
        finish = lp.variable(window.earliest_finish, window.latest_finish)
        self._spans[j] = Linear({start: 1}), Linear({finish: 1})
        shares = {lp.variable(0, 1): m for m in window.modes}
        lp.require(Linear(dict.fromkeys(shares, 1)) - 1, is_zero=True)
        duration = Linear({share: self._network.duration(j, m) for share, m in shares.items()})
        may_pause = j in self._network.instance.pausing
        self._duration_rows[j] = lp.require(
            Linear({finish: 1, start: -1}) - duration, is_zero=not may_pause
        )
        for share, m in shares.items():
            mode = self._network.options[j][m]
            for k, amount in mode.demands.items():
                periods = mode.duration if self._resources[k].renewable else 1
                self._spare[k][share] = -amount * periods
            if self._beyond_cost:
                self._beyond_cost[share] = -self._network.objective.extra(j, m)

    def solve(self, stop: Stop) -> Relaxed | None:
        self._respect_links()
        rows = {k: self._lp.require(spare) for k, spare in self._spare.items()}
        if self._beyond_cost:
            self._lp.require(self._beyond_cost)
        optimum = self._lp.minimise(self._goal, stop)
        if optimum is None:
            return None

        network = self._network
        rates = {k: max(0.0, optimum.duals[row]) for k, row in rows.items()}
        modes = {}
        for j, m in network.choices:
            demands = network.options[j][m].demands.items()
            on_resources = sum(
                rates[k] * amount for k, amount in demands if self._resources[k].renewable
            )
            modes[j, m] = max(0.0, optimum.duals[self._duration_rows[j]]) + on_resources
        budgets = {k: rates[k] for k in network.nonrenewables}
        on_renewables = sum(rates[k] * self._resources[k].peak for k in network.renewables)
        return Relaxed(optimum.bound, modes, budgets, on_renewables)

    def _respect_links(self) -> None:
        links = [link for into in self._network.links_into for link in into]
        for link in (*links, *self._network.back_links):
            spans = self._spans[link.predecessor], self._spans[link.successor]
            self._lp.require(link.linear.slack(*spans))
        followed = {link.predecessor for link in links if link.is_sequential}
        for j in self._spans.keys() - followed:
            _, finish = self._spans[j]
            self._lp.require(Linear({self._makespan: 1}) - finish)
