"""The back end between episodes of annealing, once those have stagnated."""

from mrcpsp_cp.models.tuning import TIMETABLING, Tuning
from mrcpsp_cp.presets import HYBRID
from mrcpsp_cp.search.strategies.annealing import Annealing
from mrcpsp_cp.search.strategies.back_end import BackEndSearch


class OccasionalProof(BackEndSearch):
    _occasions = 0

    def take_turn(self, spent: float) -> None:
        annealing = self.core[Annealing]
        annealing.has_stagnated = False
        seconds = self.search.incumbent.elapsed
        if self.core.role.is_alone:
            by_episode = HYBRID.proof_per_episode * annealing.seconds
            seconds = max(seconds, HYBRID.shortest_proof, by_episode)
        self._prove(self.search.stop.within(seconds), self._tuning())
        self._occasions += 1

    def _tuning(self) -> Tuning:
        """Beside a prover, one of the searches that it does not try."""
        role = self.core.role
        if role.is_alone:
            return self._variant(0)
        is_small_benchmark = self.core.is_small and not self.core.is_modest_plan
        if role.index == 0 and is_small_benchmark and self.search.network.is_single_mode:
            return TIMETABLING
        return self._variant(1 + self._occasions % 2)
