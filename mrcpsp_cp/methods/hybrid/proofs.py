"""The hybrid's turns of the back end and of the dynamic program."""

from functools import partial

from mrcpsp_cp.choices import Form
from mrcpsp_cp.methods.hybrid.annealing import Annealing
from mrcpsp_cp.methods.hybrid.core import Core
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import searches
from mrcpsp_cp.presets import HYBRID, PROVERS
from mrcpsp_cp.search.bounding import while_bound_rises
from mrcpsp_cp.search.proving import attempt_proof
from mrcpsp_cp.stop import Stop


class Proofs:
    def __init__(self, core: Core, annealing: Annealing) -> None:
        self._core = core
        self._search = core.search
        self._annealing = annealing
        self._occasions = 0

    def prove_steadily(self, spent: float) -> None:
        """Start again whenever another search gains, since a lower cutoff gives a smaller model."""
        stop = self._search.stop.within(self._steady_seconds(spent))
        while self._core.is_proof_in_reach() and not stop.is_due:
            is_outdone = partial(self._has_another_gained, self._search.incumbent.score)
            self._prove(stop.within(None, when=is_outdone))

    def _steady_seconds(self, spent: float) -> float | None:
        if not self._core.is_small:
            return HYBRID.proof_share * self._search.stop.remaining
        if self._core.program.can_work:
            return max(PROVERS.turn_seconds, PROVERS.turn_growth * spent)
        return None

    def _has_another_gained(self, score: int | None) -> bool:
        incumbent = self._search.incumbent
        return incumbent.score != score and incumbent.finder != self._search.backend.name

    def prove_occasionally(self, spent: float) -> None:
        """Alone, between episodes. Beside a prover, with the searches that it does not try."""
        self._annealing.has_stagnated = False
        seconds = self._search.incumbent.elapsed
        variant = 1 + self._occasions % 2
        if self._core.role.is_alone:
            seconds = max(
                seconds, HYBRID.shortest_proof, HYBRID.proof_per_episode * self._annealing.seconds
            )
            variant = 0
        self._occasions += 1
        self._prove(self._search.stop.within(seconds), variant)

    def run_program(self, spent: float) -> None:
        search = self._search
        if self._core.is_small:
            stop = search.stop.within(PROVERS.turn_seconds)
        else:  # then it serves as a bound
            patience = search.limits.seconds_for(HYBRID.program_patience)
            longest = search.limits.seconds_for(HYBRID.longest_program)
            stop = while_bound_rises(search, patience, longest)
        self._core.program.work(stop)

    def _prove(self, stop: Stop, variant: int = 0) -> None:
        search = self._search
        variant += self._core.index // 2
        is_interval = search.backend.form is Form.INTERVAL
        tunings = searches(search.network.mode_count) if is_interval else [{}]
        tuning = tunings[variant % len(tunings)]
        attempt_proof(search, SolveOptions(stop, 1, search.limits.seed + variant, tuning))
