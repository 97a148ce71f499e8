"""The default method: annealing and the exact back end side by side, on one incumbent.

Even workers anneal and odd ones prove, but each turns to the other task when its own stops
earning: a prover when the gap is too wide for a proof, an annealer when it has stagnated.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from mrcpsp_cp.jit import loading
from mrcpsp_cp.methods.catalogue import Start, start_with
from mrcpsp_cp.methods.hybrid.polishing import Polisher
from mrcpsp_cp.models.toolkit import Effort
from mrcpsp_cp.models.tuning import SMALL, TINY, searches
from mrcpsp_cp.problem.choices import Form
from mrcpsp_cp.problem.stop import Stop
from mrcpsp_cp.search.context import ANNEALING_KERNELS, Search
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.proving import attempt_proof
from mrcpsp_cp.search.start import first_schedule, offer_greedy, relax

_LARGEST_MODEL = 4000  # modes


@dataclass(frozen=True)
class Params:
    start: Start = Start.OWN
    proofs: bool = True
    proof_gap: int = ranged(3, 0)  # periods; within this, any instance is worth a proof
    order_share: float = ranged(0.3, 0, 0.9)  # of an episode, for the order of projects
    urgency: bool = True
    polishing: float = ranged(0.25, 0, 0.9)  # its share of the time, where annealing is inexact


def hybrid(search: Search, params: Params) -> None:
    start_with(search, params.start)
    modes = first_schedule(search)
    if modes is None or search.should_stop():
        return
    workers = [_Worker(search, params, index) for index in range(search.workers)]
    if params.proofs and search.choices <= TINY and not loading.is_loaded(ANNEALING_KERNELS):
        # CP-SAT often settles these before numba would have loaded.
        search.backend.load()
        workers[0].prove(search.stop.within(search.share_of_time(0.2, 0.3)))
    if not search.should_stop():
        search.side_by_side([partial(worker.run, modes) for worker in workers])


class _Worker:
    def __init__(self, search: Search, params: Params, index: int) -> None:
        self._search, self._params, self._index = search, params, index
        self._is_alone, self._is_small = search.workers == 1, search.choices <= SMALL
        self._may_prove = params.proofs and search.choices <= _LARGEST_MODEL
        self._is_prover = self._may_prove and (index % 2 == 1 or self._is_alone)
        self._attempts = 0

    def run(self, modes: list[int]) -> None:
        search, is_ready = self._search, partial(loading.is_ready, ANNEALING_KERNELS)
        if self._is_prover and self._index <= 1 and search.choices > TINY:
            self._raise_bound()
        if self._is_prover and not is_ready():
            self.prove(search.stop.within(None, when=is_ready))
        if search.await_kernels(ANNEALING_KERNELS):
            self._take_turns(modes)
            search.stop.set()  # the budget of schedules may have run out

    def _raise_bound(self) -> None:
        search = self._search
        search.backend.load()
        seconds = search.share_of_time(0.05, 5.0)
        if not search.network.objective.parts and (modes := relax(search, seconds)):
            offer_greedy(search, modes, "relaxation")

    def _take_turns(self, modes: list[int]) -> None:
        from mrcpsp_cp.search.episodes import Episodes

        search, params, incumbent = self._search, self._params, self._search.incumbent
        with search.worker("annealing", self._index, search.workers) as worker:
            episodes = Episodes(
                worker, modes, search.warm_start, params.order_share, params.urgency
            )
            polisher = Polisher(search, episodes, worker.rng)
            # Annealing misses schedules that start against the links' order, or between cells.
            is_complete = search.network.is_sequential and worker.packing.is_exact
            polishing = 0.0 if is_complete else params.polishing
            lengths = self._episode_lengths()
            while worker.may_go_on():
                if self._is_prover and not self._is_alone:
                    self._prove_while_promising()
                seconds = next(lengths)
                before = incumbent.cost
                awaits_promise = self._is_prover and not self._is_promising()
                episodes.run(
                    seconds * (1 - polishing), until=self._is_promising if awaits_promise else None
                )
                if polishing and seconds > 0.2:
                    polisher.run(search.stop.within(seconds * polishing))
                has_stagnated = self._is_alone or incumbent.cost == before
                if has_stagnated and self._is_promising() and worker.may_go_on():
                    self._prove_between_episodes(seconds)

    def _episode_lengths(self) -> Iterator[float]:
        """Short ones first, which give the prover a good cutoff, and longer ones later."""
        search = self._search
        seconds = 2e-4 * search.choices
        is_spare = self._is_prover and not self._is_alone
        if not self._is_small and (search.network.objective.parts or is_spare):
            seconds = search.stop.remaining if search.is_timed else 60.0
        while True:
            remaining = search.stop.remaining
            yield remaining if remaining < 2.5 * seconds else seconds
            seconds *= 4
            if self._is_small:  # many restarts beat one long run
                seconds = min(seconds, 0.1 * search.incumbent.elapsed + 0.005 * search.choices)

    def _is_promising(self) -> bool:
        """On a small instance annealing soon saturates, so a proof is worth trying at any gap."""
        incumbent, value = self._search.incumbent, self._search.network.objective.value_of
        if incumbent.doubt:
            return False
        if incumbent.cost is None or incumbent.bound is None or self._is_small:
            return self._may_prove
        gap = value(incumbent.cost) - value(incumbent.bound)
        return self._may_prove and gap <= self._params.proof_gap

    def _prove_while_promising(self) -> None:
        """Start again whenever another search gains, since a lower cutoff gives a smaller model."""
        search, incumbent = self._search, self._search.incumbent

        def is_outdone(cost: int | None) -> bool:
            return incumbent.cost != cost and incumbent.finder != search.backend.name

        stop = search.stop.within(None if self._is_small else 0.6 * search.stop.remaining)
        while self._is_promising() and not stop.is_due:
            self.prove(stop.within(None, when=partial(is_outdone, incumbent.cost)))

    def _prove_between_episodes(self, episode_seconds: float) -> None:
        """Alone, take turns with annealing. Beside a prover, try the searches that it does not."""
        search = self._search
        if self._is_alone:
            self.prove(search.stop.within(max(0.1, 3 * episode_seconds, search.incumbent.elapsed)))
        elif self._is_small and episode_seconds > 0.2 and not self._is_prover:
            self._attempts += 1
            self.prove(search.stop.within(search.incumbent.elapsed), variant=2 - self._attempts % 2)

    def prove(self, stop: Stop, variant: int = 0) -> None:
        search, variant = self._search, variant + self._index // 2
        tunings = searches(search.choices) if search.backend.form is Form.INTERVAL else [{}]
        effort = Effort(stop, 1, search.seed + variant, tunings[variant % len(tunings)])
        attempt_proof(search, effort)
