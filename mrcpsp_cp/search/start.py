"""How every method begins: cheap bounds, affordable modes and a first schedule."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from mrcpsp_cp.heuristics.modes import cheap_modes, quick_modes, short_modes
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.interval import ModeSelection
from mrcpsp_cp.models.subproblem import LinearObjective, Outcome, Subproblem
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import LINEAR
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import time_windows
from mrcpsp_cp.problem import Schedule, Status
from mrcpsp_cp.proofs.work import quick_bound
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.proof_attempt import attempt_proof
from mrcpsp_cp.stop import Stop


def bound_quickly(search: Search) -> None:
    """Bound the objective by the critical path and by work, or find that nothing fits."""
    network = search.network
    windows = time_windows(network)
    bound = None if windows is None else quick_bound(network, windows)
    highest = network.objective.highest_score
    if network.objective.is_makespan:
        highest = max(network.deadlines, default=highest)
    if bound is None or bound > highest:
        search.incumbent.rule_out(None, "critical path")
    else:
        search.incumbent.raise_bound(bound, "critical path and work")


def affordable_modes(search: Search) -> list[int] | None:
    """Modes within the budgets. None if the search ends first, perhaps with a proof of none."""
    if search.incumbent.schedule:
        return list(search.incumbent.schedule.modes)
    return quick_modes(search.network, search.stop) or select_modes(search, LinearObjective(), None)


def first_schedule(search: Search) -> list[int] | None:
    """Offer a greedy schedule, unless deadlines defeat it. Returns the modes that it tried."""
    modes = affordable_modes(search)
    if modes is None:
        return None
    search.heuristics.offer_greedy(modes, "first schedule")
    for choose in _second_choices(search):
        if not search.should_stop() and (others := choose(search.network, search.stop)):
            search.heuristics.offer_greedy(others, "first schedule")
    return modes


def _second_choices(search: Search) -> Iterator[Callable[[Network, Stop], list[int] | None]]:
    if search.network.objective.budget is not None:
        yield cheap_modes
    if search.network.back_links and search.incumbent.schedule is None:
        yield short_modes


def feasible_schedule(search: Search) -> Schedule | None:
    """The incumbent, found by the back end if there is none. None if the search ends first."""
    incumbent = search.incumbent
    if incumbent.schedule is None and not search.should_stop():
        until_found = search.stop.within(None, when=lambda: incumbent.schedule is not None)
        attempt_proof(search, SolveOptions(until_found, search.limits.workers, search.limits.seed))
    return incumbent.schedule


def select_modes(
    search: Search, objective: LinearObjective, seconds: float | None
) -> list[int] | None:
    """The best modes by an objective, under the links and budgets. Proves it if there are none."""
    subproblem = replace(Subproblem.whole(search.network), objective=objective)
    options = search.solver.one_core(seconds, tuning=LINEAR)
    return modes_of(search, Backend().solve(subproblem, options, formulation=ModeSelection), None)


def modes_of(search: Search, outcome: Outcome, cutoff: int | None) -> list[int] | None:
    """The modes that a relaxation chose. If it has no solution, neither has the problem."""
    if search.solver.take(outcome).status is Status.INFEASIBLE:
        search.incumbent.rule_out(cutoff, "relaxation")
    return None if outcome.placements is None else list(Schedule.of(outcome.placements).modes)
