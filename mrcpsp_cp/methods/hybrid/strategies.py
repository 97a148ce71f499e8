"""What a core of the hybrid can do. The numbers were tuned on PSPLIB, MMLIB and MISTA."""

import math
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from mrcpsp_cp.choices import Form
from mrcpsp_cp.models.toolkit import Effort
from mrcpsp_cp.models.tuning import SMALL, searches
from mrcpsp_cp.search.bounding import while_bound_rises
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.episodes import Episodes
from mrcpsp_cp.search.provers import TURN_GROWTH, TURN_SECONDS, DynamicProver
from mrcpsp_cp.search.proving import attempt_proof
from mrcpsp_cp.search.rota import Strategy
from mrcpsp_cp.stop import Stop

if TYPE_CHECKING:
    from mrcpsp_cp.methods.hybrid.method import Params

_LARGEST_MODEL = 4000  # modes
_DYNAMIC_BOUND = (0.15, 60.0), (0.5, 600.0)  # patience and length: a share, and the most seconds
_JOINING, _ANNEALING_BEFORE_JOINING = 2.0, 1.0  # its claim beside annealing's 1; seconds
_PROOF_SHARE = 0.6  # of a prover's time, unless the instance is small
_SHORTEST_PROOF, _PROOF_PER_EPISODE = 0.1, 3  # for a lone core: seconds, and episode lengths
_FIRST_EPISODE, _LONGEST_RESTART = 2e-4, 5e-3  # seconds for each mode
_RESTART_GROWTH = 0.1  # of the time so far
_GROWTH = 4  # from one episode to the next
_LAST_STRETCH = 2.5  # an episode takes all that is left, if that is under so many of its length
_LAST_STRETCH_WITHOUT_PROOF = 8  # where only the last schedule counts, and no cutoff is waited for
_UNTIMED_EPISODE = 60.0
TELLING_EPISODE = 0.2  # seconds; a shorter one that gains nothing has not yet stagnated


@dataclass
class Core:
    search: Search
    params: "Params"
    index: int
    program: DynamicProver

    def __post_init__(self) -> None:
        search = self.search
        self.is_alone, self.is_small = search.workers == 1, search.choices <= SMALL
        self.may_prove = self.params.proofs and search.choices <= _LARGEST_MODEL
        self.is_prover = self.may_prove and (self.index % 2 == 1 or self.is_alone)

    def is_proof_in_reach(self) -> bool:
        """On a small instance annealing soon saturates, so a proof is worth trying at any gap."""
        incumbent = self.search.incumbent
        is_close = self.is_small or incumbent.gap is None or incumbent.gap <= self.params.proof_gap
        return self.may_prove and is_close and not incumbent.doubt

    def prove(self, stop: Stop, variant: int = 0) -> None:
        search, variant = self.search, variant + self.index // 2
        tunings = searches(search.choices) if search.backend.form is Form.INTERVAL else [{}]
        tuning = tunings[variant % len(tunings)]
        attempt_proof(search, Effort(stop, 1, search.seed + variant, tuning))


@dataclass(eq=False)
class OnCore(Strategy):
    core: Core


@dataclass(eq=False)
class Annealing(OnCore):
    """Short episodes first, which give the provers a good cutoff, and longer ones later."""

    modes: list[int]
    stack: ExitStack
    seconds: float = 0.0  # of the latest episode
    has_stagnated: bool = False

    def promise(self) -> float:
        core = self.core
        if core.is_prover and core.is_small and not core.is_alone and core.is_proof_in_reach():
            return 0
        return 1 - self.polishing if self.spent else 1

    @cached_property
    def episodes(self) -> Episodes:
        search, params, index = self.core.search, self.core.params, self.core.index
        worker = self.stack.enter_context(search.worker("annealing", index, search.workers))
        return Episodes(
            worker, self.modes, search.annealing_start, params.order_share, params.urgency
        )

    @property
    def polishing(self) -> float:
        """Annealing misses schedules that start against the links' order, or between cells."""
        packing = self.episodes.worker.packing
        is_complete = packing.network.is_sequential and packing.is_exact
        return 0.0 if is_complete else self.core.params.polishing

    def take_turn(self) -> None:
        core, episodes, before = self.core, self.episodes, self.core.search.incumbent.cost
        self.seconds = self._next_length()
        until = core.is_proof_in_reach if core.is_prover and not core.is_proof_in_reach() else None
        episodes.run(self.seconds * (1 - self.polishing), until)
        is_telling = core.is_small and self.seconds > TELLING_EPISODE and not core.is_prover
        self.has_stagnated = core.is_alone or (is_telling and core.search.incumbent.cost == before)
        if not episodes.worker.may_go_on():
            core.search.stop.set()  # the budget of schedules may have run out

    def _next_length(self) -> float:
        core, search, remaining = self.core, self.core.search, self.core.search.stop.remaining
        seconds = _GROWTH * self.seconds or _FIRST_EPISODE * search.choices
        if core.is_small:  # many restarts beat one long run
            longest = _RESTART_GROWTH * search.incumbent.elapsed + _LONGEST_RESTART * search.choices
            seconds = min(seconds, longest)
        # Elsewhere one long run is as good as a population of them, and better than restarts.
        elif search.network.objective.parts or (core.is_prover and not core.is_alone):
            seconds = max(seconds, remaining if search.is_timed else _UNTIMED_EPISODE)
        is_proof_far = self.seconds and not core.is_small and not core.is_proof_in_reach()
        stretch = _LAST_STRETCH_WITHOUT_PROOF if is_proof_far else _LAST_STRETCH
        return remaining if remaining < stretch * seconds else seconds


class Dynamic(OnCore):
    """The dynamic program. An annealer joins in where it is near a proof of a small instance."""

    def promise(self) -> float:
        core, elapsed = self.core, self.core.search.incumbent.elapsed
        promise = core.program.promise()
        if core.is_prover and core.is_small:  # CP-SAT settles an easy one in its first turn
            return promise * (elapsed > TURN_SECONDS)
        if core.is_prover:
            return 0 if self.spent else promise
        has_annealed = core.is_small and elapsed > _ANNEALING_BEFORE_JOINING
        return _JOINING * (has_annealed and core.program.is_near_a_proof())

    def take_turn(self) -> None:
        search, stop = self.core.search, self.core.search.stop.within(TURN_SECONDS)
        if not self.core.is_small:  # then it serves as a bound
            stop = while_bound_rises(search, *(search.share_of_time(*s) for s in _DYNAMIC_BOUND))
        self.core.program.work(stop)


class SteadyProof(OnCore):
    """Starts again whenever another search gains, since a lower cutoff gives a smaller model."""

    def promise(self) -> float:
        core = self.core
        is_due = core.is_prover and not core.is_alone and core.is_proof_in_reach()
        return is_due * _PROOF_SHARE / (1 - _PROOF_SHARE)

    def take_turn(self) -> None:
        core, search, incumbent = self.core, self.core.search, self.core.search.incumbent

        def is_outdone(cost: int | None) -> bool:
            return incumbent.cost != cost and incumbent.finder != search.backend.name

        seconds = None if core.is_small else _PROOF_SHARE * search.stop.remaining
        if core.is_small and core.program.can_work:
            seconds = max(TURN_SECONDS, TURN_GROWTH * self.spent)
        stop = search.stop.within(seconds)
        while core.is_proof_in_reach() and not stop.is_due:
            core.prove(stop.within(None, when=partial(is_outdone, incumbent.cost)))


@dataclass(eq=False)
class OccasionalProof(OnCore):
    """Alone, takes turns with annealing. Beside a prover, tries the searches that it does not."""

    annealing: Annealing
    attempts: int = 0

    def promise(self) -> float:
        is_due = self.annealing.has_stagnated and self.core.is_proof_in_reach()
        is_outdone = not self.core.is_alone and self.core.program.is_near_a_proof()
        return math.inf if is_due and not is_outdone else 0

    def take_turn(self) -> None:
        search, self.annealing.has_stagnated = self.core.search, False
        seconds, variant = search.incumbent.elapsed, 1 + self.attempts % 2
        if self.core.is_alone:
            seconds = max(seconds, _SHORTEST_PROOF, _PROOF_PER_EPISODE * self.annealing.seconds)
            variant = 0
        self.attempts += 1
        self.core.prove(search.stop.within(seconds), variant)
