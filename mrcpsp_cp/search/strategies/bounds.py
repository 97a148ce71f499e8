"""The costly lower bounds. Each has one turn, which lasts for as long as its bound keeps rising."""

from mrcpsp_cp.models.formulation import MODELS
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import EXACT, HYBRID
from mrcpsp_cp.proofs.backlog import BACKLOG_BOUND, has_backlog_bound
from mrcpsp_cp.proofs.compatible import COMPATIBLE_BOUND, has_compatible_bound
from mrcpsp_cp.proofs.overload import OVERLOAD_BOUND
from mrcpsp_cp.proofs.portfolio import PORTFOLIO_BOUND, has_portfolio_bound
from mrcpsp_cp.proofs.relaxation import LINEAR_BOUND, Relaxed
from mrcpsp_cp.search import bounding
from mrcpsp_cp.search.core import Strategy
from mrcpsp_cp.stop import Stop


class _Bound(Strategy):
    @property
    def _patience(self) -> float:
        preset = EXACT if self.core.role.leads_all else HYBRID
        return self.search.limits.seconds_for(preset.bound_patience)

    def _begin(self) -> Stop:
        """The stop of the turn. Beside other cores, it does not keep a likely proof waiting."""
        search = self.search
        search.backend.load()
        if self.core.role.leads_all:
            return bounding.while_bound_rises(search, self._patience, None)
        brief = search.stop.within(search.limits.seconds_for(HYBRID.before_a_proof))
        longest = search.limits.seconds_for(HYBRID.longest_bound)
        stop = bounding.while_bound_rises(search, self._patience, longest)
        return stop.within(None, when=lambda: brief.is_due and self.core.is_proof_in_reach())


class PortfolioBound(_Bound):
    support = PORTFOLIO_BOUND

    @classmethod
    def suits(cls, network: Network) -> bool:
        return has_portfolio_bound(network)

    def take_turn(self, spent: float) -> None:
        self.search.backend.load()
        bounding.bound_parts(self.search, self.search.stop.within(self._patience))


class OverloadBound(_Bound):
    support = OVERLOAD_BOUND

    @classmethod
    def suits(cls, network: Network) -> bool:
        """Compatible sets say as much of a plan without calendars, if it is small enough."""
        is_needed = bool(network.instance.pausing) or not has_compatible_bound(network)
        return super().suits(network) and is_needed

    def take_turn(self, spent: float) -> None:
        longest = self.search.limits.seconds_for(HYBRID.longest_bound)
        bounding.bound_by_overloads(self.search, self.search.stop.within(longest))


class BacklogBound(_Bound):
    support = BACKLOG_BOUND

    @classmethod
    def suits(cls, network: Network) -> bool:
        return has_backlog_bound(network)

    def take_turn(self, spent: float) -> None:
        longest = self.search.limits.seconds_for(HYBRID.longest_bound)
        bounding.bound_by_backlogs(self.search, self.search.stop.within(longest))


class LinearBound(_Bound):
    support = LINEAR_BOUND
    relaxed: Relaxed | None = None

    @classmethod
    def suits(cls, network: Network) -> bool:
        """With no choice of modes it adds nothing, but for a first guess at the sets' prices."""
        is_of_use = not network.is_single_mode or has_compatible_bound(network)
        return super().suits(network) and is_of_use

    def take_turn(self, spent: float) -> None:
        self.relaxed = bounding.bound_linearly(self.search, self._begin())

    @property
    def resources_bind(self) -> bool:
        """Whether the resources account for more of the bound than the links do."""
        return self.relaxed is not None and self.relaxed.resources > HYBRID.binding_share

    @property
    def whole_modes_may_gain(self) -> bool:
        if self.search.network.is_single_mode:
            return False
        if self.relaxed is None or not self.resources_bind:
            return True
        return (self.search.incumbent.bound or 0) <= HYBRID.whole_modes_gain * self.relaxed.bound


class WholeModesBound(_Bound):
    support = MODELS

    def take_turn(self, spent: float) -> None:
        bounding.relax(self.search, self._begin())


class CompatibleSets(_Bound):
    support = COMPATIBLE_BOUND

    @classmethod
    def suits(cls, network: Network) -> bool:
        return has_compatible_bound(network)

    def take_turn(self, spent: float) -> None:
        bounding.bound_by_sets(self.search, self._begin(), self.core[LinearBound].relaxed)
