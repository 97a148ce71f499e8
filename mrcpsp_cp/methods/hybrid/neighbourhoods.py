"""The hybrid's searches around the incumbent: exact ones in three shapes, and reheating.

They gain only where annealing is inexact; on 20 instances from MMLIB and MISTA they did not.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from mrcpsp_cp.methods.hybrid import shapes
from mrcpsp_cp.methods.hybrid.annealing import Annealing
from mrcpsp_cp.methods.situation import Strategy
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.tuning import PROPAGATION
from mrcpsp_cp.presets import NEIGHBOURHOODS
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.search.context import Search

SHAPES = {
    Strategy.SQUEEZED_WINDOW: shapes.squeezed_window,
    Strategy.CORRIDOR: shapes.corridor,
    Strategy.WHOLE_PARTS: shapes.whole_parts,
}


class Neighbourhoods:
    """`gains` count, from 1, the schedules that each has found."""

    def __init__(self, search: Search, annealing: Annealing) -> None:
        self._search = search
        self._annealing = annealing
        self._sizes = dict.fromkeys(SHAPES, NEIGHBOURHOODS.first_size)
        self.gains = dict.fromkeys([Strategy.REHEATING, *SHAPES], 1)
        if not search.network.objective.parts:
            del self.gains[Strategy.WHOLE_PARTS]

    def reheat(self, spent: float) -> None:
        with self._counting_gains(Strategy.REHEATING, "annealing") as schedule:
            seconds = min(NEIGHBOURHOODS.seconds, self._search.stop.remaining)
            self._annealing.episodes.reheat(schedule, seconds)

    def solve(self, shape: Strategy, spent: float) -> None:
        """The next of this shape is larger if this one ends in a proof, and otherwise smaller."""
        network = self._search.network
        solver = self._search.solver
        rng = self._annealing.episodes.worker.rng
        size = self._sizes[shape]
        with self._counting_gains(shape, shape.value) as schedule:
            subproblem = SHAPES[shape](network, schedule, min(round(size), len(network)), rng)
            subproblem = replace(subproblem, cutoff=network.score(schedule) - 1)
            options = solver.one_core(NEIGHBOURHOODS.seconds, rng.getrandbits(20), PROPAGATION)
            outcome = solver.take(Backend().solve(subproblem, options), shape.value)
        size *= NEIGHBOURHOODS.growth if outcome.is_proof else NEIGHBOURHOODS.shrinkage
        self._sizes[shape] = min(max(NEIGHBOURHOODS.least_size, size), len(network))

    @contextmanager
    def _counting_gains(self, strategy: Strategy, source: str) -> Iterator[Schedule]:
        incumbent = self._search.incumbent
        schedule = incumbent.schedule
        assert schedule is not None
        yield schedule
        if incumbent.schedule is not schedule and incumbent.finder == source:
            self.gains[strategy] += 1
