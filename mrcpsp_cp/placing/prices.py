"""The prices by which the general kernel's annealing weighs one solution against another."""

from functools import cached_property
from statistics import fmean

import numpy as np

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.tables import Tables

_COST_SPREAD = 0.7  # mean durations, between the cheapest and the dearest mode
_TIE_BREAK = 0.02  # the price of the makespan, where it only breaks ties


class Prices:
    """Energy is counted in periods, whatever the objective."""

    def __init__(self, network: Network) -> None:
        self._network = network
        durations = [network.duration(j, m) for j, m in network.choices]
        self.usual_duration = fmean([*filter(None, durations)] or [1])
        self._modes, self._pools, self._periods = self._work_entries()

        objective = network.objective
        spreads = [
            np.ptp([objective.extra(j, m) for m in modes])
            for j, modes in enumerate(network.modes)
            if len(modes) > 1 and objective.most_extra
        ]
        by_cost = fmean(spreads or [0]) / _COST_SPREAD / self.usual_duration
        unit = max(fmean(group.weight for group in objective.scored), by_cost) or 1
        self.cost = 1 / unit
        self.ends = np.array([group.weight / unit for group in objective.groups])
        if objective.parts or not self.ends[-1]:
            self.ends[-1] = _TIE_BREAK

    @cached_property
    def spending(self) -> Array:
        """By mode. To spend what a mode does on average is like lasting as long as one."""
        problem = self._network.derived(Tables).problem
        budgets = problem.spending["resource"]
        amounts = problem.spending["amount"]
        means = np.bincount(budgets, amounts) / np.bincount(budgets).clip(1)
        counts = problem.modes["end_spending"] - problem.modes["first_spending"]
        modes = np.repeat(np.arange(len(counts)), counts)
        return np.bincount(modes, amounts / means[budgets], len(counts)) * self.usual_duration

    def _work_entries(self) -> tuple[Array, Array, Array]:
        """Entries of a mode, a resource or skill, and the periods for which it would be full."""
        instance = self._network.instance
        people = instance.people
        sizes: dict[int | str, int] = {
            k: instance.resources[k].peak for k in self._network.renewables
        }
        sizes |= {
            skill: sum(map(people.heads.__getitem__, ks)) for skill, ks in people.holders.items()
        }
        pools = {pool: number for number, pool in enumerate(sizes)}
        entries = []
        for row, (j, m) in enumerate(self._network.choices):
            mode = self._network.options[j][m]
            needs: list[tuple[int | str, int]] = [*mode.demands.items(), *mode.team_needs.items()]
            for pool, amount in needs:
                if sizes.get(pool):
                    entries.append((row, pools[pool], mode.duration * amount / sizes[pool]))
        modes, numbers, periods = np.array(entries).reshape(-1, 3).T
        return modes.astype(int), numbers.astype(int), periods

    def scarce_work(self, chosen: Array, scarcity: float) -> Array:
        """Each mode's work, weighted by how much the `chosen` modes use each resource."""
        is_chosen = np.zeros(self._network.mode_count, bool)
        is_chosen[chosen] = True
        use = np.bincount(self._pools, self._periods * is_chosen[self._modes], 1)
        weights = (use / (use.max() or 1)) ** scarcity
        work = np.bincount(self._modes, self._periods * weights[self._pools], len(is_chosen))
        return work / (weights.sum() or 1)
