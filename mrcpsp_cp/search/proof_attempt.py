"""One attempt on the whole problem, as `exact` and `hybrid` both make it."""

from dataclasses import replace
from functools import partial

from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.network.deduction import Deductions, deduce
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.implied import ImpliedResource, priced_resource
from mrcpsp_cp.presets import Allowance
from mrcpsp_cp.problem import Status
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.stop import Stop

_DEDUCTION = Allowance(0.05, 1.0)
_DEDUCTION_IN_TURN = 0.15
_FEW_CHOICES = 1.5  # modes for each activity


def deduce_before_proof(
    search: Search, network: Network, cutoff: int | None, turn: Stop | None = None
) -> Deductions | None:
    """Deduction gets a small part of the time, so that the back end has the rest."""
    of_turn = _DEDUCTION_IN_TURN * (turn or search.stop).remaining
    seconds = min(search.limits.seconds_for(_DEDUCTION), of_turn)
    return deduce(network, cutoff, search.stop.within(seconds))


def improving_subproblem(
    search: Search, cutoff: int | None, turn: Stop | None = None, *, with_implied: bool = True
) -> Subproblem | None:
    """The whole problem under a cutoff, with what the network deduces. None proves it empty."""
    deductions = deduce_before_proof(search, search.network, cutoff, turn)
    if deductions is None:
        search.incumbent.rule_out(cutoff, "deduction")
        return None
    whole = Subproblem.whole(search.network, cutoff, search.incumbent.schedule)
    implied = _implied_resources(search) if with_implied else []
    return replace(
        whole, free=deductions.windows, precedences=deductions.precedences, implied=implied
    )


def _implied_resources(search: Search) -> list[ImpliedResource]:
    """Where modes are still to be chosen, they cost more than they earn."""
    network = search.network
    if search.backend != Backend() or network.mode_count > _FEW_CHOICES * len(network):
        return []
    certificate = search.incumbent.certificate
    priced = [priced_resource(network, certificate)] if certificate else []
    return [*search.cliques, *priced]


def attempt_proof(
    search: Search, options: SolveOptions, source: str = "", *, with_implied: bool = True
) -> None:
    """Have the back end beat the incumbent as far as it can, or prove that nothing does."""
    incumbent = search.incumbent
    source = source or search.backend.name
    cutoff = search.incumbent.cutoff
    subproblem = improving_subproblem(search, cutoff, options.stop, with_implied=with_implied)
    if subproblem is None:
        return
    take_bound = partial(incumbent.raise_bound, source=source, cutoff=cutoff)
    outcome = search.solver.solve(subproblem, replace(options, on_bound=take_bound), source)
    take_bound(outcome.bound)
    if outcome.status is Status.INFEASIBLE:
        incumbent.rule_out(cutoff, source)
