"""The annealer for networks with maximal lags."""

import numpy as np

from mrcpsp_cp.heuristics.annealer import Annealer
from mrcpsp_cp.heuristics.kernels import cycles as kernels
from mrcpsp_cp.heuristics.layout import MARK, Rebuilding, Solution, SweepSettings
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.presets import AnnealingPreset

# A node may unschedule others so often, and more in a small unit, which is soon placed again.
_RETRIES = 4
_RETRIES_IN_A_UNIT = 400


class CycleAnnealer(Annealer):
    def __init__(self, worker: Worker, preset: AnnealingPreset) -> None:
        super().__init__(worker, preset)
        units = np.array(worker.network.units)
        marks = np.zeros(worker.arrays.size, MARK)
        marks["patience"] = _RETRIES
        marks["patience"][: len(units)] += _RETRIES_IN_A_UNIT // np.bincount(units)[units]
        self._work = Rebuilding(self._annealing.trial, marks, self._annealing.delay_price)

    def decoded(self, solution: Solution, *, justified: bool = False) -> Solution:
        """Only sweeps justify."""
        if self.worker.may_go_on():
            kernels.decode(self.worker.sgs, solution, self._work)
        return solution

    def _anneal(self, solution: Solution, settings: SweepSettings, rounds: int) -> None:
        kernels.anneal(self.worker.sgs, solution, self._annealing, self._work, settings, rounds)
