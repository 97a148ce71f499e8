"""The default method: annealing and the exact back end side by side, on one incumbent."""

import itertools
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from mrcpsp_cp.heuristics import compilation
from mrcpsp_cp.methods.catalogue import Start, start_with
from mrcpsp_cp.methods.parameters import ranged
from mrcpsp_cp.methods.proving import attempt_proof
from mrcpsp_cp.methods.search import Search
from mrcpsp_cp.methods.start import first_schedule, offer_greedy, relax
from mrcpsp_cp.models.toolkit import Effort
from mrcpsp_cp.models.tuning import searches
from mrcpsp_cp.problem.stop import Stop

if TYPE_CHECKING:
    pass

_SMALL = 110  # modes; up to here a proof is worth trying at any gap
_LARGEST_MODEL = 6000  # modes; CP-SAT cannot even load more in the usual time


@dataclass(frozen=True)
class Params:
    start: Start = Start.OWN
    proofs: bool = True
    proof_gap: int = ranged(3, 0)  # periods; within this, a larger instance is worth a proof too
    order_share: float = ranged(0.3, 0, 0.9)


def hybrid(search: Search, params: Params) -> None:
    start_with(search, params.start)
    modes = first_schedule(search)
    if modes is None:
        return
    if not compilation.is_loaded("annealing") and search.choices <= _SMALL:
        # What CP-SAT settles at once should not wait for numba to load.
        _prove(search, search.stop.within(search.share_of_time(0.2, 0.3)), 0)
    if not search.should_stop():
        search.side_by_side(
            [partial(_work, search, params, modes, w) for w in range(search.workers)]
        )


def _work(search: Search, params: Params, modes: list[int], worker: int) -> None:
    is_prover = params.proofs and (worker % 2 == 1 or search.workers == 1)
    fits = search.choices <= _LARGEST_MODEL
    if (
        is_prover
        and worker <= 1
        and fits
        and search.choices > _SMALL
        and not search.network.by_delay
    ):
        if relaxed := relax(search, search.share_of_time(0.05, 3.0)):
            offer_greedy(search, relaxed, "relaxation")
    if fits and is_prover and not compilation.is_ready("annealing"):
        _prove(
            search,
            search.stop.within(None, when=lambda: compilation.is_ready("annealing")),
            worker // 2,
        )
    if not search.await_kernels("annealing"):
        return
    from mrcpsp_cp.methods.annealing import Episodes

    with search.workbench("annealing", worker, search.workers) as bench:
        episodes = Episodes(bench, modes, search.warm_start, params.order_share)
        promising = partial(_is_promising, search, params)
        lengths = _episode_lengths(search)
        attempts = itertools.count(worker // 2)
        while bench.may_go_on():
            if is_prover and promising() and search.workers > 1:
                _prove(search, _until_outdone(search, None), worker // 2)
            else:
                seconds = next(lengths)
                episodes.run(
                    seconds, until=promising if is_prover and search.workers > 1 else lambda: False
                )
                if is_prover and search.workers == 1 and promising():
                    _prove(search, search.stop.within(max(0.1, 3 * seconds)), 0)


def _episode_lengths(search: Search):
    seconds = 2e-4 * search.choices
    if search.network.by_delay and search.choices > 2 * _SMALL:
        seconds = min(search.stop.remaining, 60)
    while True:
        remaining = search.stop.remaining
        yield remaining if remaining < 3 * seconds else seconds
        seconds = (
            min(5 * seconds, 0.03 * search.choices) if search.choices <= 2 * _SMALL else 5 * seconds
        )


def _is_promising(search: Search, params: Params) -> bool:
    incumbent = search.incumbent
    if incumbent.cost is None or incumbent.bound is None or search.choices <= _SMALL:
        return True
    gap = search.network.value(incumbent.cost) - search.network.value(incumbent.bound)
    return gap <= params.proof_gap and search.choices <= _LARGEST_MODEL


def _until_outdone(search: Search, seconds: float | None) -> Stop:
    """Due when another search improves the incumbent, since a new cutoff makes a smaller model."""
    incumbent, cost = search.incumbent, search.incumbent.cost
    return search.stop.within(
        seconds, lambda: incumbent.cost != cost and incumbent.finder != search.backend.name
    )


def _prove(search: Search, stop: Stop, variant: int) -> None:
    tunings = searches(search.choices)
    effort = Effort(stop, 1, search.seed + variant, tunings[variant % len(tunings)])
    attempt_proof(search, effort, search.incumbent.cutoff)
