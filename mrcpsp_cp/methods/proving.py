"""One attempt on the whole problem, as `exact` and `hybrid` both make it."""

from dataclasses import replace

from mrcpsp_cp.methods.search import Search
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.toolkit import Effort
from mrcpsp_cp.network.deduction import deduce
from mrcpsp_cp.problem import Status


def improving_subproblem(search: Search, cutoff: int | None) -> Subproblem | None:
    """The whole problem under a cutoff, with what the network deduces. None proves it empty."""
    deductions = deduce(search.network, cutoff, search.stop.within(search.share_of_time(0.05, 1.0)))
    if deductions is None:
        search.incumbent.rule_out(cutoff, "deduction")
        return None
    best = search.incumbent.schedule
    return Subproblem(
        search.network,
        deductions.windows,
        precedences=deductions.precedences,
        cutoff=cutoff,
        hint=None if best is None else best.placements(),
    )


def attempt_proof(search: Search, effort: Effort, cutoff: int | None) -> None:
    """Have the back end find the best schedule under a cutoff, or prove that there is none."""
    incumbent, source = search.incumbent, search.backend.name
    subproblem = improving_subproblem(search, cutoff)
    if subproblem is None:
        return

    def take_bound(bound: int | None) -> None:
        # The solver's bound speaks only of schedules under the cutoff.
        if bound is not None:
            incumbent.raise_bound(bound if cutoff is None else min(bound, cutoff + 1), source)

    outcome = search.backend.solve(
        subproblem,
        replace(effort, on_bound=take_bound),
        search.receiver(source),
    )
    search.offer_placements(outcome.placements, source)
    take_bound(outcome.bound)
    if outcome.status is Status.INFEASIBLE:
        incumbent.rule_out(cutoff, source)
