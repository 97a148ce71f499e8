"""The integer-programming decomposition of Toffolo, Santos, Carvalho and Soares (2016)."""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.kernels.generation import decode
from mrcpsp_cp.heuristics.layout import Solution
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.methods.decomposition import kernels
from mrcpsp_cp.methods.decomposition.construction import construct, mode_selection_objective
from mrcpsp_cp.models.subproblem import LinearObjective, Subproblem
from mrcpsp_cp.presets import Allowance
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Feature, Support
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.spans import period, time_window
from mrcpsp_cp.search.start import feasible_schedule, first_schedule, select_modes

SUPPORT = Support("decomposition", FOR_ANY_GOAL - {Feature.MAXIMAL_LAGS})

# Table 3, by thread: the factors on (window sizes, patience, most_changes).
_THREADS = ((1.0, 1, 1.5), (0.5, 4, 2.0), (1.0, 2, 1.0))


@dataclass(frozen=True)
class Params:
    """Tuned by `benchmarks/tune.py` on MISTA's A-4, A-7, A-8 and B-5."""

    window: int = ranged(37, 1)  # wsize, and wsize_max; table 3 has 40
    least_window: int = ranged(17, 1)  # wsize_min; the paper's is 10
    patience: int = ranged(1, 1)  # iter_max; the paper's is 10
    most_changes: int = ranged(1, 1)  # change_max; the paper's is 10
    idle_rounds: int = ranged(3, 1)  # of forward-backward improvement; the paper stops at 1
    draws: int = ranged(115, 1)  # of a rebuild, of which the best is taken; the paper has 1
    shift: float = ranged(0.14, 0, 1)  # ours: how far a rebuild moves a project, in makespans
    construction_share: float = ranged(0.1, 0, 1)  # of the time limit; the paper gives none
    window_seconds: float = ranged(0.19, 0.001)  # the paper gives none
    thrift: float = ranged(3.4, 0)  # how much the window objective favours light, early work


def decomposition(search: Search, params: Params) -> None:
    """Select modes, construct window by window, and improve, on threads with other settings."""
    seconds = search.limits.seconds_for(Allowance(params.construction_share, 60.0))
    modes = first_schedule(search)
    if modes is not None and not search.warm_start:
        modes = select_modes(search, mode_selection_objective(search.network), seconds / 4) or modes
    if modes is not None and feasible_schedule(search):
        search.heuristics.on_each_worker(
            "decomposition", partial(_thread, search, params, modes, seconds)
        )


def _thread(
    search: Search, params: Params, modes: list[int], seconds: float, worker: Worker
) -> None:
    size, patience, changes = _THREADS[worker.index % len(_THREADS)]
    scale = period(search.network)
    params = replace(
        params,
        window=math.ceil(params.window * size * scale),
        least_window=math.ceil(params.least_window * scale),
        patience=params.patience * patience,
        most_changes=math.ceil(params.most_changes * changes),
    )
    schedule = search.warm_start or construct(search, modes, params.window, seconds, worker.index)
    search.incumbent.offer(schedule, "construction")
    if schedule := search.incumbent.schedule:
        _local_search(search, worker, schedule, params)


def _local_search(search: Search, worker: Worker, schedule: Schedule, params: Params) -> None:
    """Algorithm 2."""
    score = search.network.score
    best = schedule = _improved(worker, worker.arrays.solution_of(schedule), params) or schedule
    changes = stale = 1
    while worker.may_go_on():
        for _ in range(changes):
            schedule = _shaken(search, worker, schedule, params)
        schedule = _improved(worker, worker.arrays.solution_of(schedule), params) or schedule
        if score(schedule) < score(best):
            best = schedule
            changes = 1
            stale = 1
            continue
        stale += 1
        if stale > params.patience:
            changes = changes + 1
            stale = 1
        if changes > params.most_changes:
            schedule = min(_rebuilds(worker, best, params), key=score, default=best)
            changes = 1
            search.incumbent.count("rebuilds")


def _improved(worker: Worker, solution: Solution, params: Params) -> Schedule | None:
    if worker.may_go_on():
        decode(worker.sgs, solution)
        kernels.improve_forward_backward(worker.sgs, solution, worker.scratch, params.idle_rounds)
    return worker.arrays.schedule(solution)


def _shaken(search: Search, worker: Worker, schedule: Schedule, params: Params) -> Schedule:
    """The window local search (section 5.2): another schedule of no higher value."""
    if search.should_stop():
        return schedule
    size = worker.rng.randint(min(params.least_window, params.window), params.window)
    makespan = schedule.makespan(search.network.instance)
    start = worker.rng.randint(-size // 2, max(0, makespan - size // 2))
    window = time_window(search.network, schedule, start, min(start + size, makespan))
    objective = _random_priorities(window, schedule, worker.rng, params.thrift)
    options = search.solver.one_core(params.window_seconds, worker.index)
    outcome = search.solver.solve(replace(window, objective=objective), options)
    search.incumbent.count("windows")
    return Schedule.of(outcome.placements) if outcome.placements else schedule


def _random_priorities(
    window: Subproblem, schedule: Schedule, rng: random.Random, thrift: float
) -> LinearObjective:
    """Random weights, halved for modes that would be a change, on top of each mode's work."""
    network = window.network
    modes = {}
    starts = {}
    resources = network.instance.resources
    scale = period(network)
    users = Counter(
        k for j in window.free for k in set().union(*(m.demands for m in network.options[j]))
    )
    for j, times in window.free.items():
        for m in times.modes:
            mode = network.options[j][m]
            shares = (
                users[k] * n / resources[k].peak
                for k, n in mode.demands.items()
                if resources[k].renewable
            )
            work = mode.duration * sum(shares) / len(window.free)
            chance = rng.random() / (1 if m == schedule.modes[j] else 2)
            modes[j, m] = round(100 * scale * chance + 300 * thrift * work)
        starts[j] = round(20 * (rng.random() - 0.5) + 5 * thrift)
    return LinearObjective(modes=modes, starts=starts, ends=round(300 * thrift))


def _rebuilds(worker: Worker, guide: Schedule, params: Params) -> Iterator[Schedule]:
    for _ in range(params.draws):
        if not worker.may_go_on():
            break
        starts = _with_a_project_moved(worker, guide, params.shift)
        if schedule := _improved(worker, _rebuilt(worker, starts, guide.modes), params):
            yield schedule


def _with_a_project_moved(worker: Worker, guide: Schedule, shift: float) -> list[int]:
    """A schedule's starts. The rebuild alone is too mild to change the order of projects."""
    objective = worker.network.objective
    rng = worker.rng
    moved = rng.randrange(len(objective.groups))
    periods = round(rng.gauss(0, shift * guide.makespan(worker.network.instance)))
    groups = zip(guide.starts, objective.group_of, strict=True)
    return [start + periods * (group == moved) for start, group in groups]


def _rebuilt(worker: Worker, starts: Sequence[int], modes: Sequence[int]) -> Solution:
    """The biased rebuild (section 5.3): the job of rank r by start comes next with weight e^-r."""
    waiting = serial.priority_order(worker.network, starts)[::-1]
    drawn = [0] * len(waiting)
    for turn in range(len(waiting)):
        rank = min(int(worker.rng.expovariate(1)), len(waiting) - 1)
        drawn[waiting.pop(-1 - rank)] = turn
    return worker.arrays.solution(serial.priority_order(worker.network, drawn), modes)
