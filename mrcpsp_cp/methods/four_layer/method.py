"""The four-layer procedure: sampling, local search, decomposition and evolution (Zamani, 2019)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.kernels.generation import decode
from mrcpsp_cp.heuristics.layout import Solution
from mrcpsp_cp.heuristics.sgs_arrays import clone
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.methods.four_layer import kernels
from mrcpsp_cp.models.subproblem import LinearObjective, Subproblem
from mrcpsp_cp.presets import Allowance
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Feature, Support
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.spans import time_window
from mrcpsp_cp.search.start import first_schedule

SUPPORT = Support("four-layer", FOR_ANY_GOAL - {Feature.MAXIMAL_LAGS})

_POOLS = {5_000: 30, 10_000: 50, 20_000: 80, 50_000: 120, 1_125_000: 500}  # section 4.1


@dataclass(frozen=True)
class Params:
    pool: int = ranged(0, 0, 100_000)  # 0 takes the paper's size for the number of schedules
    mutation: float = ranged(0.03, 0, 1)  # section 4.1
    swap_rate: float = ranged(0.0, 0, 1)  # section 4.1
    window_seconds: float = ranged(0.5, 0)  # section 4.1; under a budget of schedules, 0
    radius: int = ranged(5, 0)  # the paper leaves this and the next four open
    expansion: float = ranged(1.25, 1, 10)
    shrinkage: float = ranged(0.6, 0.01, 0.99)
    parallel_share: float = ranged(0.1, 0, 1)
    perturbation: float = ranged(0.5, 0, 1)
    repairs: bool = True  # ours: a mutation that overspends is repaired, not dropped
    justify_all: bool = False  # ours: only a child that is already fit to survive is justified
    restart_after: int = ranged(40, 1)  # ours: generations without a gain before a fresh pool


def four_layer(search: Search, params: Params) -> None:
    modes = first_schedule(search)
    if modes is not None:
        search.heuristics.on_each_worker("sampling", partial(_layers, search, params, modes))


def _layers(search: Search, params: Params, modes: list[int], worker: Worker) -> None:
    """Figure 4. The first worker reports the value after each layer."""

    def report(layer: str, solution: Solution, next_layer: str) -> None:
        worker.publish()
        worker.source = next_layer
        if worker.index == 0 and (schedule := worker.arrays.schedule(solution)):
            search.incumbent.count(
                f"value after {layer}", round(schedule.value(search.network.instance))
            )

    solution = _sampled(worker, modes, search.warm_start)
    report("sampling", solution, "local search")
    _local_search(worker, solution, params, worker.timer(0.25, search.stop.remaining))
    report("local search", solution, "decomposition")
    if search.limits.max_schedules is None and params.window_seconds:
        solution = _decomposed(search, worker, solution, params)
    report("decomposition", solution, "genetic algorithm")
    _evolve(worker, solution, params)
    report("genetic algorithm", worker.best, "genetic algorithm")


def _sampled(worker: Worker, modes: list[int], given: Schedule | None) -> Solution:
    if given:
        solution = worker.arrays.solution_of(given)
        decode(worker.sgs, solution)
        return solution
    solution = worker.arrays.solution(worker.network.instance.order, modes)
    latest = np.zeros(worker.arrays.size)
    latest[: len(modes)] = serial.latest_finishes(worker.network, modes)
    latest[len(modes) :] = latest.max()
    kernels.sample(worker.sgs, solution, worker.scratch, latest)
    return solution


def _local_search(
    worker: Worker, solution: Solution, params: Params, progress: Callable[[], float]
) -> None:
    """Figure 5: shifts until none helps, then modes, and again if a mode helped."""

    def may_go_on() -> bool:
        return worker.may_go_on() and progress() < 1

    given = (worker.sgs, solution, worker.scratch)
    restart = True
    while restart and may_go_on():
        while may_go_on() and kernels.improve_order(*given, params.radius, params.swap_rate):
            pass
        restart = False
        while may_go_on() and kernels.improve_modes(*given):
            restart = True


def _decomposed(search: Search, worker: Worker, solution: Solution, params: Params) -> Solution:
    """Figure 7: solve spans exactly in fixed modes, longer after a proof and shorter without."""
    stop = search.stop.within(search.limits.seconds_for(Allowance(0.3, math.inf)))
    instance = search.network.instance
    schedule = worker.arrays.schedule(solution)
    interval = float(schedule.makespan(instance)) if schedule else 0.0
    repeat = True
    while repeat and schedule:
        repeat = False
        start = 0
        while start < (makespan := schedule.makespan(instance)) and not stop.is_due:
            end = min(makespan, start + math.ceil(interval))
            window = time_window(search.network, schedule, start, end, keep_modes=True)
            options = search.solver.one_core(
                min(params.window_seconds, stop.remaining), worker.index
            )
            outcome = search.solver.solve(_compacting(window, end == makespan), options)
            if not (outcome.is_proof and outcome.placements) and interval > 1:
                interval *= params.shrinkage
                continue
            found = Schedule.of(outcome.placements) if outcome.placements else schedule
            embedded = worker.arrays.solution_of(found)
            if decode(worker.sgs, embedded) <= solution.score[0]:
                repeat |= embedded.score[0] < solution.score[0] and (start, end) != (0, makespan)
                solution = embedded
                schedule = worker.arrays.schedule(embedded) or schedule
            if end == makespan:
                break
            start = start + math.ceil(interval / 2)
            interval = interval * params.expansion
    return solution


def _compacting(window: Subproblem, is_last: bool) -> Subproblem:
    """Only the last span holds the end. The others pull their work early, to leave room."""
    starts = dict.fromkeys(window.free, 1)
    return (
        window
        if is_last
        else replace(window, objective=LinearObjective(len(starts), starts=starts))
    )


def _evolve(worker: Worker, ancestor: Solution, params: Params) -> None:
    """Section 3.4: breed a pool that begins as perturbed copies of the solution so far."""
    sgs = worker.sgs
    scratch = worker.scratch
    rng = worker.rng
    expected = worker.budget or 3e7 * worker.stop.remaining / worker.arrays.size / 4
    size = params.pool or round(np.interp(expected, list(_POOLS), list(_POOLS.values())))
    size = min(size, max(2, 20_000_000 // worker.arrays.size // 40))

    def born(genome: Solution, mutation: float, limit: float = math.inf) -> Solution:
        kernels.mutate(sgs, genome, scratch, mutation, params.repairs)
        kernels.develop(sgs, genome, scratch, rng.random() < params.parallel_share, limit)
        return genome

    def child(pool: list[Solution]) -> Solution:
        genome = clone(ancestor)
        kernels.cross(sgs, rng.choice(pool), rng.choice(pool), genome, scratch)
        return born(genome, params.mutation, math.inf if params.justify_all else pool[-1].score[0])

    while worker.may_go_on():
        pool = [
            born(clone(ancestor), params.perturbation) for _ in range(size) if worker.may_go_on()
        ]
        record = math.inf
        stale = 0
        while pool and stale < params.restart_after and worker.may_go_on():
            pool = _fittest([child(pool) for _ in range(size) if worker.may_go_on()] + pool, size)
            stale = 0 if pool[0].score[0] < record else stale + 1
            record = pool[0].score[0]
        ancestor = clone(worker.best)


def _fittest(genomes: list[Solution], size: int) -> list[Solution]:
    """The best, with those that repeat a better one's modes last. Children win ties."""
    firsts: dict[bytes, Solution] = {}
    repeats = []
    for genome in sorted(genomes, key=lambda genome: genome.score[0]):
        if firsts.setdefault(genome.slots["mode"].tobytes(), genome) is not genome:
            repeats.append(genome)
    return [*firsts.values(), *repeats][:size]
