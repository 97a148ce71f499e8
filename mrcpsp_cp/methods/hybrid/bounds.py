"""The bounds that the hybrid's first prover raises, each once and while it earns."""

import math
from abc import abstractmethod
from dataclasses import dataclass

from mrcpsp_cp.methods.hybrid.strategies import Core, OnCore
from mrcpsp_cp.models.tuning import TINY
from mrcpsp_cp.proofs.compatible import has_compatible_bound
from mrcpsp_cp.proofs.relaxation import Relaxed
from mrcpsp_cp.search import bounding
from mrcpsp_cp.stop import Stop

# Each is a share of the time, and the most seconds. Tuned on MMLIB+ and MISTA.
_PATIENCE, _LONGEST = (0.12, 10.0), (0.3, 120.0)
_BEFORE_A_PROOF = 0.04, 5.0  # the longest that a bound may keep a promising proof waiting
_MOSTLY = 0.5  # of the relaxation's prices: beyond this the resources bind, and not the links
_RELAXATION_REACH = 1.03  # where resources bind, whole modes add at most this to its LP's bound


class Bound(OnCore):
    def promise(self) -> float:
        core = self.core
        is_due = core.params.proofs and core.index == (not core.is_alone) and not self.spent
        return math.inf if is_due and self.applies() else 0

    def take_turn(self) -> None:
        search = self.core.search
        search.backend.load()
        seconds = search.share_of_time(*_PATIENCE), search.share_of_time(*_LONGEST)
        brief = search.stop.within(search.share_of_time(*_BEFORE_A_PROOF))
        stop = bounding.while_bound_rises(search, *seconds)
        self.raise_bound(stop.within(None, lambda: brief.is_due and self.core.is_proof_in_reach()))

    @abstractmethod
    def applies(self) -> bool: ...

    @abstractmethod
    def raise_bound(self, stop: Stop) -> None: ...


class Portfolio(Bound):
    def applies(self) -> bool:
        return bool(self.core.search.network.objective.parts)

    def raise_bound(self, stop: Stop) -> None:
        search = self.core.search
        bounding.bound_parts(search, search.stop.within(search.share_of_time(*_PATIENCE)))


class LinearRelaxation(Bound):
    relaxed: Relaxed | None = None

    def applies(self) -> bool:
        search = self.core.search
        return search.choices > TINY and not search.network.objective.parts

    def raise_bound(self, stop: Stop) -> None:
        self.relaxed = bounding.bound_linearly(self.core.search, stop)

    @property
    def resources_bind(self) -> bool:
        return self.relaxed is not None and self.relaxed.resources > _MOSTLY


@dataclass(eq=False)
class CompatibleSets(Bound):
    """Comes before the relaxation where resources bind, and otherwise after it, if at all."""

    linear: LinearRelaxation
    is_early: bool

    def applies(self) -> bool:
        is_its_turn = self.linear.spent > 0 and self.is_early == self.linear.resources_bind
        is_its_turn &= self.is_early or not self.core.is_proof_in_reach()
        network = self.core.search.network
        return is_its_turn and has_compatible_bound(network)

    def raise_bound(self, stop: Stop) -> None:
        bounding.bound_by_sets(self.core.search, stop, self.linear.relaxed)


@dataclass(eq=False)
class WholeRelaxation(Bound):
    linear: LinearRelaxation

    def applies(self) -> bool:
        relaxed, bound = self.linear.relaxed, self.core.search.incumbent.bound or 0
        is_passed = (
            relaxed and self.linear.resources_bind and bound > _RELAXATION_REACH * relaxed.bound
        )
        return self.linear.spent > 0 and self.core.may_prove and not is_passed

    def raise_bound(self, stop: Stop) -> None:
        bounding.relax(self.core.search, stop)


def bounds(core: Core) -> list[Bound]:
    linear = LinearRelaxation(core)
    early, late = (CompatibleSets(core, linear, is_early) for is_early in (True, False))
    return [Portfolio(core), linear, early, WholeRelaxation(core, linear), late]
