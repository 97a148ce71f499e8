"""The prices that prune the dynamic program's states. Each holds for any state and cutoff."""

import numpy as np

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.proofs.layout import MODE_BITS, RUNNING, TIME, USED, Pool
from mrcpsp_cp.proofs.proof_arrays import ProofArrays

_MOST_KEPT = 1500
_ROUNDING = 2.0**-16  # of the largest sum: more than 100 additions of 32-bit floats can lose


def running_modes(state: Array, budgets: int) -> dict[int, int]:
    """The time that each running mode has left."""
    entries = state[USED + budgets :][: state[RUNNING]].tolist()
    return {entry % 2**MODE_BITS: (entry >> MODE_BITS) - int(state[TIME]) for entry in entries}


class Prices:
    """All prices found so far, by row. The first are 0, so that a pool is never empty."""

    def __init__(self, arrays: ProofArrays) -> None:
        self._arrays = arrays
        self.rows = np.zeros((1, len(arrays.owner) + len(arrays.spare)))
        self._wins = np.full(1, np.inf)

    def add(self, rows: list[Array], *, lasting: bool = False) -> None:
        """Past a limit, those that have gone longest without being a state's best are dropped."""
        now = np.inf if lasting else self._now()
        kept = np.sort(np.argsort(-self._wins, kind="stable")[: _MOST_KEPT - len(rows)])
        self.rows = np.vstack([self.rows[kept], *rows])
        self._wins = np.append(self._wins[kept], [now] * len(rows))

    def pool(self, rows: Array, is_open: Array, cutoff: int) -> Pool:
        """Some prices for the kernels, where only the modes that are open can be chosen."""
        arrays = self._arrays
        count = len(self._arrays.owner)
        modes = rows[:, :count].T
        budgets = (rows[:, count:] / arrays.scale).T
        costs = arrays.duration[:, None] * modes + np.einsum("mb,bp->mp", arrays.spend, budgets)
        least = arrays.least(np.where(is_open[:, None], costs, np.inf))
        credit = np.einsum("b,bp->p", arrays.spare, budgets)
        base = -credit - _ROUNDING * (least.sum(axis=0) + 2 * credit + 2 * cutoff)
        parts = np.vstack([modes, budgets]), least, base
        return Pool._make(np.ascontiguousarray(part, np.float32) for part in parts)

    def bounds(self, pool: Pool, states: Array, waiting: Array) -> Array:
        """By state and prices: the bound on the makespan."""
        budgets = len(self._arrays.spare)
        count = len(self._arrays.owner)
        bounds = np.einsum("sj,jp->sp", waiting.astype(np.float32), pool.least) + pool.base
        used = states[:, USED : USED + budgets].astype(np.float32)
        bounds += np.einsum("sb,bp->sp", used, pool.terms[count:]) + states[:, TIME, None]
        for p, entries in enumerate(states[:, USED + budgets :].T):
            left = ((entries >> MODE_BITS) - states[:, TIME]) * (p < states[:, RUNNING])
            if left.any():
                modes = np.where(left, entries % 2**MODE_BITS, 0)
                bounds += left[:, None].astype(np.float32) * pool.terms[modes]
        return bounds

    def note_wins(self, chosen: Array) -> None:
        self._wins[chosen] = np.maximum(self._wins[chosen], self._now())

    def _now(self) -> float:
        return float(self._wins[np.isfinite(self._wins)].max(initial=0)) + 1
