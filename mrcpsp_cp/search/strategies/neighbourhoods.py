"""Searches around the incumbent: exact ones in three shapes, and reheating.

They gain only where annealing is inexact; on 20 instances from MMLIB and MISTA they did not.
"""

import random
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.tuning import PROPAGATION
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.tables import GENERAL_KERNEL
from mrcpsp_cp.presets import NEIGHBOURHOODS
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.search.core import Strategy
from mrcpsp_cp.search.strategies import shapes
from mrcpsp_cp.search.strategies.annealing import Annealing


class Neighbourhood(Strategy):
    source: ClassVar[str]
    gains = 1  # the schedules that it has found, counted from 1

    def take_turn(self, spent: float) -> None:
        incumbent = self.search.incumbent
        schedule = incumbent.schedule
        assert schedule is not None
        self._search_around(schedule)
        if incumbent.schedule is not schedule and incumbent.finder == self.source:
            self.gains += 1

    @abstractmethod
    def _search_around(self, schedule: Schedule) -> None: ...


class Reheating(Neighbourhood):
    support = GENERAL_KERNEL
    source = "annealing"

    def _search_around(self, schedule: Schedule) -> None:
        seconds = min(NEIGHBOURHOODS.seconds, self.search.stop.remaining)
        self.core[Annealing].episodes.reheat(schedule, seconds)


class _Exact(Neighbourhood):
    support = shapes.SHAPES
    shape: Callable[[Network, Schedule, int, random.Random], Subproblem]
    _size = NEIGHBOURHOODS.first_size

    def _search_around(self, schedule: Schedule) -> None:
        """The next is larger if this one ends in a proof, and otherwise smaller."""
        network = self.search.network
        solver = self.search.solver
        rng = self.core[Annealing].episodes.worker.rng
        subproblem = self.shape(network, schedule, min(round(self._size), len(network)), rng)
        subproblem = replace(subproblem, cutoff=network.score(schedule) - 1)
        options = solver.one_core(NEIGHBOURHOODS.seconds, rng.getrandbits(20), PROPAGATION)
        outcome = solver.take(Backend().solve(subproblem, options), self.source)
        factor = NEIGHBOURHOODS.growth if outcome.is_proof else NEIGHBOURHOODS.shrinkage
        self._size = min(max(NEIGHBOURHOODS.least_size, factor * self._size), len(network))


class SqueezedWindow(_Exact):
    source = "squeezed window"
    shape = staticmethod(shapes.squeezed_window)


class Corridor(_Exact):
    source = "corridor"
    shape = staticmethod(shapes.corridor)


class WholeParts(_Exact):
    source = "whole parts"
    shape = staticmethod(shapes.whole_parts)

    @classmethod
    def suits(cls, network: Network) -> bool:
        return super().suits(network) and bool(network.objective.parts)
