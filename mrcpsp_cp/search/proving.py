"""One attempt on the whole problem, as `exact` and `hybrid` both make it."""

from dataclasses import replace
from functools import partial

from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.network.deduction import Deductions, deduce
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import Allowance
from mrcpsp_cp.problem import Status
from mrcpsp_cp.search.context import Search


def deduce_before_proof(search: Search, network: Network, cutoff: int | None) -> Deductions | None:
    """Deduction gets a small part of the time, so that the back end has the rest."""
    stop = search.stop.within(search.limits.seconds_for(Allowance(0.05, 1.0)))
    return deduce(network, cutoff, stop)


def improving_subproblem(search: Search, cutoff: int | None) -> Subproblem | None:
    """The whole problem under a cutoff, with what the network deduces. None proves it empty."""
    deductions = deduce_before_proof(search, search.network, cutoff)
    if deductions is None:
        search.incumbent.rule_out(cutoff, "deduction")
        return None
    whole = Subproblem.whole(search.network, cutoff, search.incumbent.schedule)
    return replace(whole, free=deductions.windows, precedences=deductions.precedences)


def attempt_proof(search: Search, options: SolveOptions) -> None:
    """Have the back end beat the incumbent as far as it can, or prove that nothing does."""
    incumbent = search.incumbent
    source = search.backend.name
    cutoff = search.incumbent.cutoff
    subproblem = improving_subproblem(search, cutoff)
    if subproblem is None:
        return
    take_bound = partial(incumbent.raise_bound, source=source, cutoff=cutoff)
    outcome = search.solver.solve(subproblem, replace(options, on_bound=take_bound), source)
    take_bound(outcome.bound)
    if outcome.status is Status.INFEASIBLE:
        incumbent.rule_out(cutoff, source)
