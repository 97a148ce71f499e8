"""The local-branching matheuristic (Fernandes and de Souza, 2021)."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from mrcpsp_cp.heuristics.kernels.generation import decode
from mrcpsp_cp.heuristics.layout import Solution
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.methods.catalogue import start_with
from mrcpsp_cp.methods.local_branching import kernels
from mrcpsp_cp.models.subproblem import DistanceCut, LinearObjective
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import Allowance
from mrcpsp_cp.problem import Schedule, Status
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Feature, Support
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.proof_attempt import improving_subproblem
from mrcpsp_cp.search.settings import Start
from mrcpsp_cp.search.start import feasible_schedule, first_schedule, select_modes

SUPPORT = Support("local-branching", FOR_ANY_GOAL - {Feature.MAXIMAL_LAGS})


class Distance(StrEnum):
    """The paper's expressions for what counts as staying put."""

    TIMES = "19"  # the same time; modes may not change
    MODES_AND_TIMES = "20"
    NEAR_TIMES = "21"  # within `delta` of the time; modes may not change
    MODES_AND_NEAR_TIMES = "22"


@dataclass(frozen=True)
class Params:
    support: Distance = Distance.MODES_AND_TIMES
    initial_radius: int = ranged(25, 2)  # k0, table 4; an activity that moves counts 2
    node_share: float = ranged(0.05, 1e-6, 1)  # of the time limit: 90 s of 1,800 s, table 5
    diversification: float = ranged(80.0, 0, 100)  # beta, in percent, table 5
    delta: int = ranged(1, 0)  # section 5.3
    start: Start = Start.OWN


def local_branching(search: Search, params: Params) -> None:
    """Search ever new neighbourhoods of a reference schedule exactly (algorithm 1)."""
    node_seconds = search.limits.seconds_for(Allowance(params.node_share, 90.0))
    search = start_with(search, params.start)
    modes = first_schedule(search)
    if modes is None:
        return
    with search.heuristics.worker("local search") as worker:
        reference = _initial_schedule(search, worker, modes, node_seconds)
        radius = params.initial_radius
        searched = 0
        right_branches: list[DistanceCut] = []
        while reference and worker.may_go_on():
            # The cuts exclude the reference, so no proof holds unless the incumbent has seen it.
            search.incumbent.offer(reference, "local search")
            whole = improving_subproblem(search, search.network.score(reference) - 1)
            if whole is None:
                return
            ball = _ball(search.network, reference, radius, params)
            left_branch = replace(ball, at_least=searched // 2 + 1 if searched else 0)
            node = replace(whole, cuts=[*right_branches, left_branch], hint=ball.reference)
            options = search.solver.all_cores(node_seconds)
            outcome = search.solver.solve(node, options, "local branching")
            search.incumbent.count("nodes")

            is_everything = radius >= 2 * len(search.network)
            if outcome.is_proof and is_everything and not ball.mode_penalty:
                search.incumbent.rule_out(search.incumbent.cutoff, "local branching")
                return
            if outcome.placements:  # case 1
                if outcome.status is Status.OPTIMAL:
                    beyond = (ball.at_most or 0) + 1
                    right_branches.append(replace(ball, at_most=None, at_least=beyond))
                    radius = params.initial_radius
                reference = Schedule.of(outcome.placements)
                searched = 0
            elif outcome.is_proof and not is_everything:  # case 2
                searched = radius
                radius = radius + math.ceil(radius / 2)
            else:  # case 3
                radius = math.ceil(radius / 2)
                if radius <= max(searched, 1) or outcome.is_proof:
                    reference = _diversified(worker, reference, params) or reference
                    radius = params.initial_radius
                    searched = 0
                    search.incumbent.count("diversifications")


def _ball(network: Network, reference: Schedule, radius: int, params: Params) -> DistanceCut:
    """An activity that moves leaves one 0-1 variable and enters another, so it counts twice."""
    count = len(reference.modes)
    keeps_modes = params.support in (Distance.TIMES, Distance.NEAR_TIMES)
    is_near = params.support in (Distance.NEAR_TIMES, Distance.MODES_AND_NEAR_TIMES)
    return DistanceCut(
        reference.placements(network.instance),
        at_most=min(radius // 2, count),
        tolerance=params.delta * is_near,
        mode_penalty=count * keeps_modes,
    )


def _initial_schedule(
    search: Search, worker: Worker, modes: list[int], seconds: float
) -> Schedule | None:
    """The shortest affordable modes (P'), serial generation and local search."""
    if not search.warm_start:
        durations = {(j, m): search.network.duration(j, m) for j, m in worker.arrays.choices}
        modes = select_modes(search, LinearObjective(modes=durations), seconds) or modes
    solution = worker.arrays.first_solution(modes, search.warm_start)
    return _improved(worker, solution) or feasible_schedule(search)


def _diversified(worker: Worker, reference: Schedule, params: Params) -> Schedule | None:
    """Strong diversification (algorithm 2)."""
    solution = worker.arrays.solution_of(reference)
    for _ in range(math.ceil(params.diversification * len(reference.modes) / 100)):
        kernels.shift_job(worker.sgs, solution)
        kernels.change_mode(worker.sgs, solution)
    return _improved(worker, solution)


def _improved(worker: Worker, solution: Solution) -> Schedule | None:
    if worker.may_go_on():
        decode(worker.sgs, solution)
        kernels.improve_by_swaps(worker.sgs, solution, worker.scratch)
        kernels.improve_by_modes(worker.sgs, solution, worker.scratch)
    worker.publish()
    return worker.arrays.schedule(solution)
