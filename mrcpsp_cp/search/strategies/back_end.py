"""What the back end's searches of the whole problem on one core have in common."""

from mrcpsp_cp.choices import Form
from mrcpsp_cp.models.formulation import MODELS
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import TIMETABLING, Tuning, searches
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import EARNINGS
from mrcpsp_cp.search.core import Strategy
from mrcpsp_cp.search.proof_attempt import attempt_proof
from mrcpsp_cp.stop import Stop


def seconds_to_build(network: Network) -> float:
    return EARNINGS.seconds_per_mode * network.mode_count


class BackEndSearch(Strategy):
    support = MODELS

    def _growing_turn(self, spent: float) -> Stop:
        """The back end starts afresh in each turn, so they must grow."""
        search = self.search
        search.backend.load()
        first = max(
            search.limits.seconds_for(EARNINGS.first_turn), seconds_to_build(search.network)
        )
        return search.stop.within(max(first, EARNINGS.turn_growth * spent))

    def _variant(self, number: int) -> Tuning:
        """Each pair of cores begins with another."""
        tunings = searches(self.search.network)
        return tunings[(number + self.core.role.index // 2) % len(tunings)]

    def _prove(self, stop: Stop, tuning: Tuning) -> None:
        is_interval = self.search.backend.form is Form.INTERVAL
        options = SolveOptions(stop, 1, next(self.core.seeds), tuning if is_interval else {})
        reasons_about_work = tuning != TIMETABLING  # which is all that implied resources are for
        attempt_proof(self.search, options, with_implied=reasons_about_work)
