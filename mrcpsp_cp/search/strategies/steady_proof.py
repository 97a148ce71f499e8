"""The back end at length, on one core."""

from functools import partial

from mrcpsp_cp.models.tuning import RESTARTS
from mrcpsp_cp.presets import HYBRID, PROVERS
from mrcpsp_cp.search.strategies.back_end import BackEndSearch
from mrcpsp_cp.stop import Stop


class SteadyProof(BackEndSearch):
    def take_turn(self, spent: float) -> None:
        """Start again whenever another search gains, since a lower cutoff gives a smaller model.

        An annealer's core takes the search that is best at finding schedules near the incumbent.
        """
        incumbent = self.search.incumbent
        source = self.search.backend.name
        tuning = self._variant(0) if self.core.role.is_prover else RESTARTS
        with self.core.earnings.counting(SteadyProof, source):
            stop = self._stop(spent)
            while not (stop.is_due or incumbent.doubt):
                is_outdone = partial(incumbent.has_another_gained, incumbent.score, source)
                self._prove(stop.within(None, when=is_outdone), tuning)

    def _stop(self, spent: float) -> Stop:
        core = self.core
        shortest = PROVERS.turn_seconds if core.is_small else HYBRID.shortest_steady_proof
        if core.is_proof_in_reach() and not core.role.is_alone:
            return self.search.stop.within(max(shortest, PROVERS.turn_growth * spent))
        return self._growing_turn(spent)
