"""The costly lower bounds, each offered to the incumbent for as long as it earns."""

from functools import partial

import numpy as np

from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.interval import Relaxation
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import RELAXED, searches
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import time_windows
from mrcpsp_cp.proofs.backlog import backlog_bound
from mrcpsp_cp.proofs.compatible import Pricing
from mrcpsp_cp.proofs.layout import MARGIN
from mrcpsp_cp.proofs.mixing import MIXING_BOUND, mixing_bound
from mrcpsp_cp.proofs.overload import overload_bounds
from mrcpsp_cp.proofs.portfolio import portfolio_bound
from mrcpsp_cp.proofs.proof_arrays import ProofArrays
from mrcpsp_cp.proofs.relaxation import Relaxed, linear_relaxation
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.start import modes_of
from mrcpsp_cp.stop import Stop

# Sources of bounds by which the time for a proof is shared out.
COMPATIBLE_SETS = "compatible sets"
DYNAMIC_PROGRAM = "dynamic program"

_MOST_FOR_QUICK_LP = 1500  # modes; the whole program takes time in about their square
_STEPS = 4_000_000  # about 20 ms between visits to Python


def while_bound_rises(search: Search, patience: float, most: float | None) -> Stop:
    """A stop that is due after `patience` seconds without a better bound."""
    began = search.incumbent.elapsed
    incumbent = search.incumbent
    return search.stop.within(
        most, when=lambda: incumbent.elapsed > max(began, incumbent.bound_time) + patience
    )


def bound_by_overloads(search: Search, stop: Stop) -> None:
    incumbent = search.incumbent
    reached = search.network.horizon if incumbent.score is None else incumbent.score
    for bound in overload_bounds(search.network, incumbent.bound or 0, reached, stop):
        incumbent.raise_bound(bound, "overloads")


def bound_by_backlogs(search: Search, stop: Stop) -> None:
    network = search.network
    schedule = search.incumbent.schedule
    end = schedule.makespan(network.instance) if schedule else network.horizon
    if windows := time_windows(network):
        search.incumbent.raise_bound(backlog_bound(network, windows, end, stop), "backlogs")


def bound_linearly(search: Search, stop: Stop) -> Relaxed | None:
    windows = time_windows(search.network)
    is_large = search.network.mode_count > _MOST_FOR_QUICK_LP
    if windows and is_large and MIXING_BOUND.covers(search.network):
        search.incumbent.raise_bound(mixing_bound(search.network, windows, stop), "mix of modes")
    relaxed = linear_relaxation(search.network, windows, stop) if windows else None
    search.incumbent.raise_bound(relaxed.bound if relaxed else None, "linear relaxation")
    return relaxed


def relax(search: Search, stop: Stop) -> None:
    """Have CP-SAT choose whole modes in the relaxation, and schedule greedily in them."""
    incumbent = search.incumbent
    subproblem = Subproblem.whole(search.network, incumbent.score, incumbent.schedule)
    take = partial(incumbent.raise_bound, source="relaxation", cutoff=subproblem.cutoff)
    options = SolveOptions(stop, 1, search.limits.seed, RELAXED, on_bound=take)
    outcome = Backend().solve(subproblem, options, formulation=Relaxation)
    take(outcome.bound)
    if modes := modes_of(search, outcome, subproblem.cutoff):
        search.heuristics.offer_greedy(modes, "relaxation")


def bound_by_sets(search: Search, stop: Stop, relaxed: Relaxed | None = None) -> None:
    """The compatible-set bound, until it can no longer pass the incumbent's."""
    pricing = Pricing(ProofArrays(search.network), halt := np.zeros(1, bool), search.limits.seed)
    pricing.begin_from(relaxed)
    with stop.interrupting(partial(halt.fill, True)):
        is_open = True
        while is_open and not stop.is_due:
            is_open = pricing.improve(_STEPS, floor=(search.incumbent.bound or 0) + MARGIN)
            offer_prices(search, pricing)


def offer_prices(search: Search, pricing: Pricing) -> None:
    incumbent = search.incumbent
    known = incumbent.certificate.bound if incumbent.certificate else 0
    if pricing.estimate > max(known, (incumbent.bound or 0) - 1):
        incumbent.certificate = pricing.certificate() or incumbent.certificate
        incumbent.raise_bound(pricing.bound(), COMPATIBLE_SETS)


def bound_parts(search: Search, stop: Stop) -> None:
    if windows := time_windows(search.network):
        bound = portfolio_bound(search.network, windows, _bound_alone, stop)
        search.incumbent.raise_bound(bound, "portfolio")


def _bound_alone(network: Network, stop: Stop) -> int:
    bounds = [0]
    tuning = searches(network)[0]
    options = SolveOptions(stop, tuning=tuning, on_bound=bounds.append)
    return max([Backend().solve(Subproblem.whole(network), options).bound or 0, *bounds])
