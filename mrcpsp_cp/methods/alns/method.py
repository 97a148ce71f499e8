"""Adaptive large neighbourhood search (Muller, 2011)."""

import itertools
import math
import random
import zlib
from dataclasses import dataclass
from functools import partial

import numpy as np

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.kernels.generation import decode, justify
from mrcpsp_cp.heuristics.layout import LATE, Solution
from mrcpsp_cp.heuristics.modes import frugal_modes, repair
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays, clone
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.methods.alns import kernels
from mrcpsp_cp.methods.alns.flipping_kernels import flip_modes
from mrcpsp_cp.methods.alns.neighbourhoods import Neighbourhoods
from mrcpsp_cp.network.deduction import deduce
from mrcpsp_cp.network.windows import Windows, time_windows
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Feature, Support
from mrcpsp_cp.proofs.classical import group_bound
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.start import first_schedule

SUPPORT = Support("alns", FOR_ANY_GOAL - {Feature.MAXIMAL_LAGS})

_MOST_TABU = 200_000
_MOST_TO_NARROW = 700  # beyond this, repacking after each gain would outlast the search


@dataclass(frozen=True)
class Params:
    removal: float = ranged(0.4, 0, 1)  # the first Q, as a share of the activities; section 7
    reaction: float = ranged(0.2, 0, 1)  # section 7
    interval: int = ranged(5, 1)  # section 7
    least_score: float = ranged(1e-4, 1e-12)  # section 7
    peak: float = ranged(0.7, 0, 1)  # delta, which the paper leaves open
    triples: int = ranged(500, 1)  # ours: the most that one mode change tries
    patience: int = ranged(10, 1)  # ours: rejections in a row before a worse solution is accepted
    wander: float = ranged(0.5, 0, 1)  # ours: of the mode changes, those that keep failed triples
    flip_share: float = ranged(0.2, 0, 1)  # ours: of the schedules, those whose modes are flipped
    promise: float = ranged(0.1, 0)  # ours: how much worse one may be, and still be justified
    adaptive: bool = True
    tabu: bool = True
    justification: bool = True
    mode_change: bool = True
    mode_flipping: bool = True
    only_shorter_flips: bool = False
    mode_diminution: bool = True
    precedence_augmentation: bool = True
    early_termination: bool = True
    strong_bounds: bool = True


def alns(search: Search, params: Params) -> None:
    network = search.network
    modes = first_schedule(search)
    if modes is None:
        return
    if params.strong_bounds and params.early_termination:
        search.incumbent.raise_bound(group_bound(network, search.stop), "LBSX1")
    frugal = frugal_modes(network, network.modes)
    modes = (
        repair(network, network.modes, frugal, random.Random(search.limits.seed), search.stop)
        or modes
    )
    search.heuristics.on_each_worker("alns", partial(_run, search, params, modes))


def _run(search: Search, params: Params, modes: list[int], worker: Worker) -> None:
    _Thread(search, params, worker).run(modes)


class _Roulette:
    """Chooses neighbourhoods by scores that follow what each earned in the last interval."""

    def __init__(self, count: int, params: Params, rng: random.Random) -> None:
        self._params = params
        self._rng = rng
        self._scores = [1.0] * count
        self._choice = 0
        self._earned: list[tuple[int, float]] = []

    def spin(self) -> int:
        (self._choice,) = self._rng.choices(range(len(self._scores)), self._scores)
        return self._choice

    def reward(self, score: float) -> None:
        params = self._params
        self._earned.append((self._choice, score))
        if len(self._earned) == params.interval:
            if params.adaptive:
                for used in {choice for choice, _ in self._earned}:
                    rewards = [score for choice, score in self._earned if choice == used]
                    blend = (
                        params.reaction * sum(rewards) / len(rewards)
                        + (1 - params.reaction) * self._scores[used]
                    )
                    self._scores[used] = max(blend, params.least_score)
            self._earned.clear()


class _Thread:
    def __init__(self, search: Search, params: Params, worker: Worker) -> None:
        self._search = search
        self._params = params
        self._worker = worker
        self._tabu: set[int] = set()
        self._record = math.inf
        self._period = 2  # iterations between changes of mode
        self._prepare(time_windows(search.network) or {})

    def run(self, modes: list[int]) -> None:
        """Algorithm 4."""
        worker = self._worker
        params = self._params
        given = self._search.warm_start
        current = self._evaluated(worker.arrays.first_solution(modes, given))
        destroyers = _Roulette(len(self._moves.destroyers), params, worker.rng)
        repairers = _Roulette(len(self._moves.repairers), params, worker.rng)
        progress = worker.timer(1, worker.stop.remaining)
        first_count = max(1.0, params.removal * len(modes))
        rejections = 0
        for iteration in itertools.count():
            if current.score[0] < self._record:
                self._record = current.score[0]
                current = self._narrowed(current)
            if not worker.may_go_on():
                break
            candidate = clone(current)
            count = round(first_count ** (1 - min(progress(), 1)))
            removed = self._moves.destroyers[destroyers.spin()](current, count)
            rule = list(self._moves.repairers.values())[repairers.spin()]
            self._moves.rebuild(candidate, removed, rule)
            if params.mode_change and iteration % self._period == 0:
                self._change_modes(candidate)
            rejections += 1
            if self._is_tabu(candidate) and rejections < params.patience:
                continue
            hopeless = current.score[0] * (1 + params.promise)
            loss = self._evaluated(candidate, hopeless).score[0] - current.score[0]
            if candidate.score[0] < self._record:
                reward = 10.0
            elif loss < 0:
                reward = 5.0
            else:
                reward = 2 ** (-loss - 1)
            destroyers.reward(reward)
            repairers.reward(reward)
            if loss <= 0 or rejections >= params.patience:
                current = candidate
                rejections = 0

    def _evaluated(self, solution: Solution, hopeless: float = math.inf) -> Solution:
        """Decode a solution and, unless its score is hopeless, justify it and flip its modes."""
        worker = self._worker
        params = self._params
        if worker.may_go_on() and decode(worker.sgs, solution) <= hopeless:
            if params.justification:
                justify(worker.sgs, solution, worker.scratch.trial)
            if params.mode_flipping and worker.rng.random() < params.flip_share:
                flip_modes(worker.sgs, solution, params.only_shorter_flips)
        return solution

    def _is_tabu(self, solution: Solution) -> bool:
        key = zlib.crc32(solution.order) << 32 | zlib.crc32(solution.slots["mode"].tobytes())
        is_known = key in self._tabu
        if len(self._tabu) >= _MOST_TABU:
            self._tabu.clear()
        if self._params.tabu:
            self._tabu.add(key)
        return is_known

    def _change_modes(self, solution: Solution) -> None:
        worker = self._worker
        cutoff = self._record - 1 + 1e-6
        found = kernels.change_modes(
            worker.sgs,
            solution,
            worker.scratch,
            self._loads,
            cutoff,
            self._params.triples,
            worker.rng.random() < self._params.wander,
        )
        self._period = max(2, self._period // 2) if found else min(2 * self._period, 64)

    def _narrowed(self, solution: Solution) -> Solution:
        """Lines 5 to 11: deduce what an improvement needs, and make the solution conform."""
        search = self._search
        params = self._params
        worker = self._worker
        worker.publish()
        cutoff = search.incumbent.cutoff
        if (
            solution.score[0] >= LATE
            or len(search.network) > _MOST_TO_NARROW
            or not worker.may_go_on()
        ):
            return solution
        augment = params.precedence_augmentation and search.network.is_sequential
        deduced = deduce(
            search.network, cutoff, search.stop, augment=augment, diminish=params.mode_diminution
        )
        if deduced is None:
            if params.early_termination:
                search.incumbent.rule_out(cutoff, "early termination")
            return solution
        allowed = search.network.modes
        if params.mode_diminution:
            allowed = [deduced.windows[j].modes for j in range(len(allowed))]
        network = search.network.narrowed(allowed, deduced.precedences)
        modes = [network.substitute(j, m) for j, m in enumerate(worker.arrays.mode_list(solution))]
        affordable = repair(network, allowed, modes, worker.rng, search.stop)
        if affordable is None or (allowed == worker.network.modes and not deduced.precedences):
            self._prepare(deduced.windows)
            return solution

        old_order = worker.arrays.activity_list(solution)
        order = serial.priority_order(network, np.argsort(old_order).tolist())
        worker.change_arrays(SGSArrays(network))
        self._prepare(deduced.windows)
        self._tabu.clear()
        mended = self._evaluated(worker.arrays.solution(order, affordable))
        # Each repair neighbourhood gets a turn at the activities that the new links displaced.
        displaced = np.array([j for j, old in zip(order, old_order, strict=True) if j != old], int)
        if len(displaced) == 0:
            return mended
        for rule in self._moves.repairers.values():
            if mended.score[0] > solution.score[0]:
                candidate = clone(mended)
                self._moves.rebuild(candidate, displaced, rule)
                mended = min(
                    mended, self._evaluated(candidate), key=lambda individual: individual.score[0]
                )
        return mended

    def _prepare(self, windows: Windows) -> None:
        arrays = self._worker.arrays
        self._moves = Neighbourhoods(self._worker, windows, self._params.peak)
        modes, resources, cells = arrays.work
        most = 8 if arrays.network.objective.is_makespan else 0
        busiest = np.argsort(-np.bincount(resources, cells))[:most]
        self._loads = np.zeros((len(busiest), len(arrays.modes)))
        for row, k in zip(self._loads, busiest, strict=True):
            row[modes[resources == k]] = cells[resources == k]
