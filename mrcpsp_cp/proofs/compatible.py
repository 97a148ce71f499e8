"""The compatible-set bound: prices on modes and budgets, and the heaviest set that can overlap.

Whatever runs in one period is a *compatible set*. If none weighs more than 1, the makespan is at
least the least total price of the activities' time and spending, less the price of the budgets.
"""

import math

import numpy as np

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem.certificate import Certificate
from mrcpsp_cp.problem.features import FOR_THE_MAKESPAN, Feature, Support
from mrcpsp_cp.proofs import layout
from mrcpsp_cp.proofs.kernels.prices import begin_prices, improve_prices
from mrcpsp_cp.proofs.layout import BEST, CENTRE
from mrcpsp_cp.proofs.proof_arrays import ProofArrays
from mrcpsp_cp.proofs.relaxation import Relaxed

COMPATIBLE_BOUND = Support("the compatible-set bound", FOR_THE_MAKESPAN | {Feature.PARTS})

_MOST_ACTIVITIES = 320  # a pivot takes time in the square of this
_MOST_MODES = 4000
_PRECISION = 10**7


def has_compatible_bound(network: Network) -> bool:
    """Whether the bound applies, can say more than the critical path, and is affordable."""
    is_small = len(network) <= _MOST_ACTIVITIES and network.mode_count <= _MOST_MODES
    return is_small and bool(network.renewables) and COMPATIBLE_BOUND.covers(network)


class Pricing:
    """One thread's search for the best prices, for all of the work or for what is left of it."""

    def __init__(self, arrays: ProofArrays, halt: Array, seed: int = 0) -> None:
        COMPATIBLE_BOUND.require(arrays.network)
        self.arrays = arrays
        self._halt = halt
        self._lp = layout.master_lp(arrays.count, len(arrays.owner), len(arrays.spare))
        self._search = layout.set_search(arrays.count, len(arrays.owner), len(arrays.capacity))
        self._progress = self._lp.progress[0]
        self._progress["random"] = seed % 2**62

    def begin(
        self,
        waiting: Array | None = None,
        running: dict[int, int] | None = None,
        used: Array | int = 0,
        guess: Array | int = 0,
    ) -> None:
        """Price the `waiting` activities, or all, and some running modes for their time left."""
        arrays = self.arrays
        lp = self._lp
        lp.is_paid[:] = True if waiting is None else waiting
        lp.length[:] = np.where(lp.is_paid[arrays.owner], arrays.duration, -1)
        for m, time in (running or {}).items():
            lp.length[m] = time
        lp.budget[:] = (arrays.spare - used) / arrays.scale
        lp.prices[CENTRE] = guess
        begin_prices(arrays.modes, lp)

    def begin_from(self, relaxed: Relaxed | None) -> None:
        """Price all activities, from the relaxation's prices if there are any."""
        arrays = self.arrays
        guess = np.zeros(self._lp.prices.shape[1])
        if relaxed:
            guess[: len(arrays.choices)] = [relaxed.modes[choice] for choice in arrays.choices]
            guess[len(arrays.owner) :] = (
                [*relaxed.budgets.values()] * arrays.scale * arrays.budget_unit
            )
        self.begin(guess=guess)

    def improve(self, steps: int, floor: float = 0.0, gap: float = 0.0) -> bool:
        """Go on for some steps. False once no bound can pass `floor`, or gain more than `gap`."""
        self._progress["is_solved"] = False
        improve_prices(self.arrays.modes, self._lp, self._search, floor, gap, steps, self._halt)
        return not self._progress["is_solved"]

    @property
    def prices(self) -> Array:
        """The best so far: of the modes, and then of the budgets' scaled units."""
        return self._lp.prices[BEST].copy()

    @property
    def estimate(self) -> float:
        """The bound at those prices, in floating point."""
        return float(self._progress["bound"])

    @property
    def steps(self) -> int:
        return int(self._progress["steps"]) + 1

    @property
    def potential(self) -> float:
        """What no prices can exceed."""
        return float(self._progress["value"])

    def whole_prices(self, waiting: Array | None = None) -> tuple[list[int], list[int], int, int]:
        """The prices of modes and budgets as integers, their work, and the most a set weighs.

        Rounding the modes' prices down keeps every set within that weight.
        """
        arrays = self.arrays
        count = len(self.arrays.owner)
        prices = self.prices
        unit = arrays.budget_unit.tolist()
        largest = max((s * u for s, u in zip(arrays.scale.tolist(), unit, strict=True)), default=1)
        weight = _PRECISION * largest
        modes = [math.floor(price * (1 - 1e-12) * weight) for price in prices[:count].tolist()]
        rates = (prices[count:] / arrays.scale / arrays.budget_unit).tolist()
        budgets = [round(rate * weight) for rate in rates]
        by_unit = np.array([price * u for price, u in zip(budgets, unit, strict=True)], object)
        costs = arrays.duration.astype(object) * np.array(modes, object)
        least = arrays.least(costs + (arrays.spend.astype(object) * by_unit).sum(axis=1))
        work = least[slice(None) if waiting is None else waiting].sum()
        credit = sum(map(int.__mul__, budgets, arrays.whole_spare.tolist()))
        return modes, budgets, int(work) - credit, weight

    def bound(self, waiting: Array | None = None) -> int:
        """The bound on the time that the activities take, in exact arithmetic."""
        *_, work, weight = self.whole_prices(waiting)
        return -(-work // weight)

    def certificate(self) -> Certificate | None:
        """The prices for the instance as it was given, if the network has not gone beyond that."""
        arrays = self.arrays
        network = self.arrays.network
        if arrays.lags or network.commitments.now:
            return None
        modes, budgets, work, weight = self.whole_prices()
        price = dict(zip(arrays.choices, modes, strict=True))
        # A mode that was dropped for a better one can take that one's price.
        by_activity = tuple(
            tuple(price[j, network.substitute(j, m)] for m in range(len(options)))
            for j, options in enumerate(network.options)
        )
        names = (network.instance.resources[k].name for k in network.nonrenewables)
        by_name = dict(zip(names, budgets, strict=True))
        return Certificate(by_activity, by_name, work, weight)
