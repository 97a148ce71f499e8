"""The four-layer procedure: sampling, local search, decomposition and evolution (Zamani, 2019)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.arrays import Plan
from mrcpsp_cp.heuristics.packing import clone
from mrcpsp_cp.heuristics.workbench import Workbench
from mrcpsp_cp.methods.four_layer import kernels
from mrcpsp_cp.models.subproblem import LinearObjective, Subproblem
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.spans import time_window
from mrcpsp_cp.search.start import first_schedule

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
    restart_after: int = ranged(100, 1)  # ours: generations without a gain before a fresh pool


def four_layer(search: Search, params: Params) -> None:
    modes = first_schedule(search)
    if modes is not None:
        search.on_each_worker(kernels.__name__, "sampling", partial(_layers, search, params, modes))


def _layers(search: Search, params: Params, modes: list[int], bench: Workbench) -> None:
    """Figure 4. The first worker reports the value after each layer."""

    def report(layer: str, plan: Plan, next_layer: str) -> None:
        bench.publish()
        bench.source = next_layer
        if bench.worker == 0 and (schedule := bench.packing.schedule(plan)):
            search.incumbent.count(f"value after {layer}", schedule.value(search.network.instance))

    plan = _sampled(bench, modes, search.warm_start)
    report("sampling", plan, "local search")
    _local_search(bench, plan, params, bench.timer(0.25, search.stop.remaining))
    report("local search", plan, "decomposition")
    if search.max_schedules is None and params.window_seconds:
        plan = _decomposed(search, bench, plan, params)
    report("decomposition", plan, "genetic algorithm")
    _evolve(bench, plan, params)
    report("genetic algorithm", bench.best, "genetic algorithm")


def _sampled(bench: Workbench, modes: list[int], given: Schedule | None) -> Plan:
    if given:
        plan = bench.packing.plan_of(given)
        kernels.decode(bench.space, plan)
        return plan
    plan, latest = (
        bench.packing.plan(bench.network.instance.order, modes),
        np.zeros(bench.packing.size),
    )
    latest[: len(modes)] = serial.latest_finishes(bench.network, modes)
    latest[len(modes) :] = latest.max()
    kernels.sample(bench.space, plan, bench.scratch, latest)
    return plan


def _local_search(
    bench: Workbench, plan: Plan, params: Params, progress: Callable[[], float]
) -> None:
    """Figure 5: shifts until none helps, then modes, and again if a mode helped."""

    def may_go_on() -> bool:
        return bench.may_go_on() and progress() < 1

    restart = True
    while restart and may_go_on():
        while may_go_on() and kernels.improve_order(
            bench.space, plan, bench.scratch, params.radius, params.swap_rate
        ):
            pass
        restart = False
        while may_go_on() and kernels.improve_modes(bench.space, plan, bench.scratch):
            restart = True


def _decomposed(search: Search, bench: Workbench, plan: Plan, params: Params) -> Plan:
    """Figure 7: solve spans exactly in fixed modes, longer after a proof and shorter without."""
    stop, instance = (
        search.stop.within(search.share_of_time(0.3, math.inf)),
        search.network.instance,
    )
    schedule = bench.packing.schedule(plan)
    interval = float(schedule.makespan(instance)) if schedule else 0.0
    repeat = True
    while repeat and schedule:
        repeat, start = False, 0
        while start < (makespan := schedule.makespan(instance)) and not stop.is_due:
            end = min(makespan, start + math.ceil(interval))
            window = time_window(search.network, schedule, start, end, keep_modes=True)
            seconds = min(params.window_seconds, stop.remaining)
            outcome = search.solve(
                _compacting(window, end == makespan), search.effort(seconds, bench.worker)
            )
            if not (outcome.is_proof and outcome.placements) and interval > 1:
                interval *= params.shrinkage
                continue
            embedded = bench.packing.plan_of(
                Schedule.of(outcome.placements) if outcome.placements else schedule
            )
            if kernels.decode(bench.space, embedded) <= plan.cost[0]:
                repeat |= embedded.cost[0] < plan.cost[0] and (start, end) != (0, makespan)
                plan, schedule = embedded, bench.packing.schedule(embedded) or schedule
            if end == makespan:
                break
            start, interval = start + math.ceil(interval / 2), interval * params.expansion
    return plan


def _compacting(window: Subproblem, is_last: bool) -> Subproblem:
    """Only the last span holds the end. The others pull their work early, to leave room."""
    starts = dict.fromkeys(window.free, 1)
    return (
        window
        if is_last
        else replace(window, objective=LinearObjective(len(starts), starts=starts))
    )


def _evolve(bench: Workbench, ancestor: Plan, params: Params) -> None:
    """Section 3.4: breed a pool that begins as perturbed copies of the plan so far."""
    space, scratch, rng = bench.space, bench.scratch, bench.rng
    expected = bench.budget or 3e7 * bench.stop.remaining / bench.packing.size / 4
    size = params.pool or round(np.interp(expected, list(_POOLS), list(_POOLS.values())))
    size = min(size, max(2, 20_000_000 // bench.packing.size // 40))

    def born(genome: Plan, mutation: float) -> Plan:
        kernels.mutate(space, genome, scratch, mutation, params.repairs)
        kernels.develop(space, genome, scratch, rng.random() < params.parallel_share)
        return genome

    def child(pool: list[Plan]) -> Plan:
        genome = clone(ancestor)
        kernels.cross(space, rng.choice(pool), rng.choice(pool), genome, scratch)
        return born(genome, params.mutation)

    while bench.may_go_on():
        pool = [
            born(clone(ancestor), params.perturbation) for _ in range(size) if bench.may_go_on()
        ]
        record, stale = math.inf, 0
        while pool and stale < params.restart_after and bench.may_go_on():
            pool = _fittest([child(pool) for _ in range(size) if bench.may_go_on()] + pool, size)
            stale = 0 if pool[0].cost[0] < record else stale + 1
            record = pool[0].cost[0]
        ancestor = clone(bench.best)


def _fittest(genomes: list[Plan], size: int) -> list[Plan]:
    """The best, with those that repeat a better one's modes last. Children win ties."""
    firsts: dict[bytes, Plan] = {}
    repeats = []
    for genome in sorted(genomes, key=lambda genome: genome.cost[0]):
        if firsts.setdefault(genome.slots["mode"].tobytes(), genome) is not genome:
            repeats.append(genome)
    return [*firsts.values(), *repeats][:size]
