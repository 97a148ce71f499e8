"""The back end on all cores at once."""

from mrcpsp_cp.models.formulation import MODELS
from mrcpsp_cp.presets import EXACT, PROVERS
from mrcpsp_cp.search.core import Strategy
from mrcpsp_cp.search.proof_attempt import attempt_proof


class ParallelProof(Strategy):
    support = MODELS

    def take_turn(self, spent: float) -> None:
        """It has the rest of the run, unless the dynamic program can take turns with it."""
        outlook = self.core.shared.program.outlook()
        if outlook.can_work:
            growth = 1 if outlook.has_time_for_cutoff else PROVERS.turn_growth
            self._prove(max(PROVERS.turn_seconds, growth * spent))
        else:
            self._prove(None)
            self.search.stop.set()  # it ends without a proof only if it cannot be trusted

    def _prove(self, seconds: float | None) -> None:
        if not self.search.should_stop():
            attempt_proof(self.search, self.search.solver.all_cores(seconds))


class Glance(ParallelProof):
    """A first brief turn, which settles most instances."""

    def take_turn(self, spent: float) -> None:
        self.search.backend.load()
        self._prove(self.search.limits.seconds_for(EXACT.glance))
