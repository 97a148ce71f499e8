"""The hybrid's turns of the back end and of the dynamic program."""

import itertools
from functools import partial

from mrcpsp_cp.choices import Form
from mrcpsp_cp.methods.hybrid.annealing import Annealing
from mrcpsp_cp.methods.hybrid.core import Core
from mrcpsp_cp.methods.situation import Strategy
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import CORES, CUTTING, RESTARTS, TIMETABLING, WITH_LP, Tuning, searches
from mrcpsp_cp.presets import EARNINGS, HYBRID, PROVERS
from mrcpsp_cp.search import climb
from mrcpsp_cp.search.bounding import while_bound_rises
from mrcpsp_cp.search.earnings import Earnings
from mrcpsp_cp.search.proving import attempt_proof
from mrcpsp_cp.search.turns import Turn
from mrcpsp_cp.stop import Stop

_SEEDS_APART = 1000  # of two cores; no attempt repeats one that has failed


class Proofs:
    def __init__(self, core: Core, annealing: Annealing) -> None:
        self._core = core
        self._search = core.search
        self._annealing = annealing
        self._occasions = 0
        self._seeds = itertools.count(core.search.limits.seed + _SEEDS_APART * core.index)
        self.earnings = Earnings[Strategy](core.search.incumbent.history)

    def searches(self) -> dict[Strategy, Turn]:
        """The back end's turns that count what they earn."""
        cutting = CUTTING if self._search.network.objective.parts else WITH_LP
        turns: dict[Strategy, tuple[Turn, str]] = {
            Strategy.STEADY_PROOF: (self._prove_steadily, self._search.backend.name),
            Strategy.CLIMB: (self._climb, climb.SOURCE),
            Strategy.CUTS: (partial(self._bound, cutting, Strategy.CUTS), Strategy.CUTS.value),
            Strategy.CORES: (partial(self._bound, CORES, Strategy.CORES), Strategy.CORES.value),
        }
        return {name: self.earnings.counting(name, *turn) for name, turn in turns.items()}

    def suitable(self) -> list[Strategy]:
        """Those that are worth a trial here. One core tries them all, and the others one."""
        core = self._core
        search = self._search
        objective = search.network.objective
        is_affordable = self._building_seconds < EARNINGS.dearest_trial * search.stop.remaining
        if not core.role.may_prove or search.incumbent.doubt or not is_affordable:
            return []
        if core.is_small and core.program.can_work:
            return []
        if not core.role.raises_bounds or search.backend != Backend():
            return [Strategy.STEADY_PROOF]
        if objective.parts:
            return [Strategy.CUTS, Strategy.CORES, Strategy.STEADY_PROOF]
        if searches(search.network)[0] is WITH_LP:  # then the steady proof has the cuts
            return [Strategy.CLIMB, Strategy.STEADY_PROOF]
        return [Strategy.CLIMB, Strategy.CUTS, Strategy.STEADY_PROOF]

    @property
    def _building_seconds(self) -> float:
        return EARNINGS.seconds_per_mode * self._search.network.mode_count

    def _turn(self, spent: float) -> Stop:
        """The back end starts afresh in each, so they must grow."""
        search = self._search
        search.backend.load()
        first = max(search.limits.seconds_for(EARNINGS.first_turn), self._building_seconds)
        return search.stop.within(max(first, EARNINGS.turn_growth * spent))

    def _climb(self, spent: float) -> None:
        self._core.climb.work(self._turn(spent))

    def _bound(self, tuning: Tuning, name: Strategy, spent: float) -> None:
        options = SolveOptions(self._turn(spent), 1, next(self._seeds), tuning)
        attempt_proof(self._search, options, name.value)

    def _prove_steadily(self, spent: float) -> None:
        """Start again whenever another search gains, since a lower cutoff gives a smaller model.

        An annealer's core takes the search that is best at finding schedules near the incumbent.
        """
        stop = self._steady_stop(spent)
        while not (stop.is_due or self._search.incumbent.doubt):
            is_outdone = partial(self._has_another_gained, self._search.incumbent.score)
            tuning = self._variant(0) if self._core.role.is_prover else RESTARTS
            self._prove(stop.within(None, when=is_outdone), tuning)

    def _steady_stop(self, spent: float) -> Stop:
        core = self._core
        stop = self._search.stop
        shortest = PROVERS.turn_seconds if core.is_small else HYBRID.shortest_steady_proof
        if core.is_proof_in_reach() and not core.role.is_alone:
            return stop.within(max(shortest, PROVERS.turn_growth * spent))
        return self._turn(spent)

    def _has_another_gained(self, score: int | None) -> bool:
        incumbent = self._search.incumbent
        return incumbent.score != score and incumbent.finder != self._search.backend.name

    def prove_occasionally(self, spent: float) -> None:
        """Alone, between episodes. Beside a prover, with the searches that it does not try."""
        self._annealing.has_stagnated = False
        seconds = self._search.incumbent.elapsed
        if self._core.role.is_alone:
            seconds = max(
                seconds, HYBRID.shortest_proof, HYBRID.proof_per_episode * self._annealing.seconds
            )
        self._prove(self._search.stop.within(seconds), self._occasional_tuning())
        self._occasions += 1

    def _occasional_tuning(self) -> Tuning:
        core = self._core
        if core.role.is_alone:
            return self._variant(0)
        if core.index == 0 and core.is_small and self._search.network.is_single_mode:
            return TIMETABLING
        return self._variant(1 + self._occasions % 2)

    def run_program(self, spent: float) -> None:
        search = self._search
        if self._core.is_small:
            stop = search.stop.within(PROVERS.turn_seconds)
        else:  # then it serves as a bound
            patience = search.limits.seconds_for(HYBRID.program_patience)
            longest = search.limits.seconds_for(HYBRID.longest_program)
            stop = while_bound_rises(search, patience, longest)
        self._core.program.work(stop)

    def _variant(self, number: int) -> Tuning:
        """Each pair of cores begins with another."""
        tunings = searches(self._search.network)
        return tunings[(number + self._core.index // 2) % len(tunings)]

    def _prove(self, stop: Stop, tuning: Tuning) -> None:
        is_interval = self._search.backend.form is Form.INTERVAL
        options = SolveOptions(stop, 1, next(self._seeds), tuning if is_interval else {})
        reasons_about_work = tuning != TIMETABLING  # which is all that implied resources are for
        attempt_proof(self._search, options, with_implied=reasons_about_work)
