"""Three searches of the back end that aim at the bound, and not at schedules."""

from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import CORES, CUTTING, WITH_LP, Tuning
from mrcpsp_cp.search import climb
from mrcpsp_cp.search.proof_attempt import attempt_proof
from mrcpsp_cp.search.strategies.back_end import BackEndSearch


class Climbing(BackEndSearch):
    def take_turn(self, spent: float) -> None:
        with self.core.earnings.counting(Climbing, climb.SOURCE):
            self.core.shared.climb.work(self._growing_turn(spent))


class _Tuned(BackEndSearch):
    def _raise_bound(self, tuning: Tuning, source: str, spent: float) -> None:
        with self.core.earnings.counting(type(self), source):
            options = SolveOptions(self._growing_turn(spent), 1, next(self.core.seeds), tuning)
            attempt_proof(self.search, options, source)


class Cuts(_Tuned):
    def take_turn(self, spent: float) -> None:
        self._raise_bound(
            CUTTING if self.search.network.objective.parts else WITH_LP, "cuts", spent
        )


class UnsatCores(_Tuned):
    """CP-SAT's search by unsatisfiable cores."""

    def take_turn(self, spent: float) -> None:
        self._raise_bound(CORES, "cores", spent)
