"""Choosing modes that the budgets can pay for, without a solver."""

import math
import random
from collections.abc import Callable, Sequence

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.reduction import ModeSets
from mrcpsp_cp.stop import Stop

_PRICE_ROUNDS = 25


class Spending:
    """A mode for each activity, and what they spend of each budget."""

    def __init__(self, network: Network, modes: Sequence[int]) -> None:
        self._options = network.options
        self.modes = list(modes)
        self.budgets = {k: network.instance.resources[k].capacity for k in network.nonrenewables}
        self.spent = dict.fromkeys(self.budgets, 0)
        for j, m in enumerate(modes):
            self._charge(j, m, 1)

    def _charge(self, j: int, m: int, times: int) -> None:
        for k, amount in self._options[j][m].demands.items():
            if k in self.spent:
                self.spent[k] += times * amount

    def change(self, j: int, m: int) -> None:
        self._charge(j, self.modes[j], -1)
        self._charge(j, m, 1)
        self.modes[j] = m

    def added_excess(self, j: int, m: int) -> float:
        """How much a change of mode would add to the overspending, as shares of the budgets."""
        old = self._options[j][self.modes[j]].demands
        new = self._options[j][m].demands
        added = 0.0
        for k in old.keys() | new.keys():
            if k in self.spent:
                over = self.spent[k] - self.budgets[k]
                then = over + new.get(k, 0) - old.get(k, 0)
                added += (max(then, 0) - max(over, 0)) / max(self.budgets[k], 1)
        return added

    @property
    def is_affordable(self) -> bool:
        return all(self.spent[k] <= budget for k, budget in self.budgets.items())


def frugal_modes(network: Network, allowed: ModeSets) -> list[int]:
    """Each activity's mode with the least share of the budgets (Lova and others' MNR rule)."""
    prices = dict.fromkeys(network.nonrenewables, 1.0)
    return _cheapest(network, allowed, prices, lambda j, m: 0.0)


def cheap_modes(network: Network, stop: Stop) -> list[int] | None:
    """Those that add least to the cost objective, as far as the other budgets allow."""
    modes = _cheapest(network, network.modes, {}, lambda j, m: network.objective.extra(j, m))
    return repair(network, network.modes, modes, random.Random(0), stop)


def short_modes(network: Network, stop: Stop) -> list[int] | None:
    """The shortest, as far as the budgets allow."""
    modes = _cheapest(network, network.modes, {}, network.duration)
    return repair(network, network.modes, modes, random.Random(0), stop)


def quick_modes(network: Network, stop: Stop) -> list[int] | None:
    """Short, light modes within the budgets, found by raising the price of what is overspent."""
    if network.is_single_mode:
        return repair(network, network.modes, [m for (m,) in network.modes], random.Random(0), stop)
    resources = network.instance.resources
    renewables = set(network.renewables)

    def burden(j: int, m: int) -> float:
        mode = network.options[j][m]
        shares = (n / resources[k].peak for k, n in mode.demands.items() if k in renewables)
        return mode.duration * (0.15 + sum(shares))

    burdens = [{m: burden(j, m) for m in choices} for j, choices in enumerate(network.modes)]
    scale = sum(max(by_mode.values()) for by_mode in burdens) or 1.0
    prices = dict.fromkeys(network.nonrenewables, 0.02 * scale / max(len(network.nonrenewables), 1))
    for _ in range(_PRICE_ROUNDS):
        modes = _cheapest(network, network.modes, prices, lambda j, m: burdens[j][m])
        spending = Spending(network, modes)
        if spending.is_affordable or stop.is_due:
            break
        for k, budget in spending.budgets.items():
            if spending.spent[k] > budget:
                prices[k] *= 1.5
    return repair(network, network.modes, spending.modes, random.Random(0), stop)


def _cheapest(
    network: Network,
    allowed: ModeSets,
    prices: dict[int, float],
    burden: Callable[[int, int], float],
) -> list[int]:
    rates = {
        k: price / max(network.instance.resources[k].capacity, 1) for k, price in prices.items()
    }
    modes = []
    for j, choices in enumerate(allowed):
        best = choices[0]
        least = math.inf
        if len(choices) > 1:
            for m in choices:
                price = burden(j, m)
                for k, amount in network.options[j][m].demands.items():
                    price += rates.get(k, 0.0) * amount
                if price < least:
                    best = m
                    least = price
        modes.append(best)
    return modes


def repair(
    network: Network, allowed: ModeSets, modes: Sequence[int], rng: random.Random, stop: Stop
) -> list[int] | None:
    """Change modes while that cuts the overspending. None if some remains, which proves nothing."""
    spending = Spending(network, modes)
    if spending.is_affordable:
        return spending.modes
    changes = [(j, m) for j, choices in enumerate(allowed) if len(choices) > 1 for m in choices]
    for attempt in range(8):
        rng.shuffle(changes)
        # Later rounds also step sideways, to leave a local minimum.
        for j, m in changes:
            added = spending.added_excess(j, m)
            if added < 0 or (added == 0 and attempt > 1 and not spending.is_affordable):
                spending.change(j, m)
        if spending.is_affordable:
            return spending.modes
        if stop.is_due:
            break
    return None
