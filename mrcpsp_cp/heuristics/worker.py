"""The boundary between a method's Python and the packed kernels, for one thread."""

import math
from functools import cached_property

import numpy as np

from mrcpsp_cp.heuristics.layout import Scratch, Solution
from mrcpsp_cp.heuristics.searcher import Assignment, Searcher
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays, clone
from mrcpsp_cp.problem import Schedule

Populations = dict[int, list[Solution]]
"""The members of each worker's latest population, by its index. The workers of a run share it."""


class Worker(Searcher):
    """Owns a `SerialSGS`."""

    def __init__(
        self, arrays: SGSArrays, assignment: Assignment, populations: Populations | None = None
    ) -> None:
        self.arrays = arrays
        self.network = arrays.network
        self.sgs = arrays.sgs(assignment.seed)
        self.populations = {} if populations is None else populations
        self._published = math.inf
        super().__init__(assignment, self.sgs.state)

    @property
    def best(self) -> Solution:
        """The best solution that any kernel has decoded here."""
        return self.sgs.best

    @cached_property
    def scratch(self) -> Scratch:
        return Scratch(clone(self.best), *(np.zeros(self.arrays.size, np.int64) for _ in range(3)))

    def change_arrays(self, arrays: SGSArrays) -> None:
        """Go on in a narrower network of the same activities. Older solutions do not fit it."""
        self.publish()
        sgs = arrays.sgs(self.rng.getrandbits(60))
        sgs.state["schedules"] = self.schedules
        sgs.state["allowance"] = self._limit
        self.arrays = arrays
        self.network = arrays.network
        self.sgs = sgs
        self._state = sgs.state
        self._published = math.inf

    def publish(self) -> None:
        if self.best.score[0] < self._published:
            self._published = self.best.score[0]
            self._offer(self._best_schedule(), self.source)

    def _best_schedule(self) -> Schedule | None:
        return self.arrays.schedule(self.best)
