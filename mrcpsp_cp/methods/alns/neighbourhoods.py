"""Muller's destroy and repair neighbourhoods on the activity list (section 6)."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mrcpsp_cp.heuristics.layout import Solution
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.methods.alns import kernels
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.windows import Windows

Destroy = Callable[[Solution, int], Array]
"""Gives up to so many nodes to take out of a solution's list."""

Repair = Callable[[Solution], Array]
"""Gives each node a key; those with low keys are put back first."""


class Neighbourhoods:
    """`windows` are an improving schedule's. `peak` is the utilisation that counts as high."""

    def __init__(self, worker: Worker, windows: Windows, peak: float) -> None:
        self._worker = worker
        self._peak = peak
        self._rng = np.random.default_rng(worker.rng.getrandbits(60))
        arrays = worker.arrays
        size = arrays.size
        forward = arrays.forward
        self._tails = np.repeat(np.arange(size), forward["end_arc"] - forward["first_arc"])
        self._heads = arrays.arcs["node"][: len(self._tails)].astype(int)  # each precedes its tail
        times = np.zeros((size, 3))
        for j, window in windows.items():
            times[j] = window.earliest_start, window.latest_start, window.latest_finish
        self._earliest, self._latest_start, self._latest = times.T / arrays.grid
        self._successors = np.zeros(size)
        self._successors[: arrays.source] = worker.network.descendant_counts
        modes, _, cells = arrays.work
        renewables = max(len(worker.network.renewables), 1)
        self._work = np.bincount(modes, cells, len(arrays.modes)) / renewables
        self._duration = arrays.modes["duration"].astype(float)
        self._utilisation = self._work / np.maximum(self._duration, 1)
        self._log_volume = np.zeros(len(arrays.modes))
        for index, (j, m) in enumerate(arrays.choices):
            mode = worker.network.options[j][m]
            sides = [mode.duration + 1e-9, *mode.demands.values()]
            self._log_volume[index] = sum(map(math.log, sides))

        predicates = self._any, self._off_peak, self._critical, self._outside_window
        self.destroyers: list[Destroy] = [
            *(partial(self._clusters, test, both) for test in predicates for both in (False, True)),
            self._most_mobile,
            self._segment,
        ]
        self.repairers: dict[str, Repair] = {
            "SPT": lambda solution: self._duration[solution.slots["mode"]],
            "MTS": lambda solution: -self._successors,
            "EST": lambda solution: self._earliest,
            "LFT": lambda solution: self._latest,
            "LST": lambda solution: self._latest_start,
            "MSLK": lambda solution: self._latest_start - self._earliest,
            "GRPW": lambda solution: -self._with_successors(self._duration[solution.slots["mode"]]),
            "WRUP": lambda solution: (
                -0.7 * self._with_successors(np.ones(size))
                - 0.3 * self._utilisation[solution.slots["mode"]]
            ),
            "SVF": lambda solution: self._log_volume[solution.slots["mode"]],
            "LVF": lambda solution: -self._log_volume[solution.slots["mode"]],
            "RAN": lambda solution: self._rng.random(size),
            "REV": lambda solution: -np.argsort(solution.order),
        }

    def rebuild(self, solution: Solution, removed: Array, repair: Repair) -> None:
        """Take nodes out of a solution's list and put them back. Its times are then stale."""
        in_turn = removed[np.argsort(repair(solution)[removed], kind="stable")]
        keys, reached = np.empty((2, len(solution.order)))
        kernels.reinsert(self._worker.sgs, solution, in_turn.astype(np.int64), keys, reached)
        if not np.isnan(keys).any():
            solution.order[:] = solution.order[np.argsort(keys[solution.order], kind="stable")]

    def _with_successors(self, values: Array) -> Array:
        return values + np.bincount(self._heads, values[self._tails], len(values))

    def _clusters(
        self, predicate: Callable[[Solution], Array], both: bool, solution: Solution, count: int
    ) -> Array:
        chosen = predicate(solution)[: self._worker.arrays.source]
        candidates = self._rng.permutation(np.flatnonzero(chosen))
        if predicate == self._outside_window or not len(candidates):
            candidates = np.append(candidates, self._rng.permutation(np.flatnonzero(~chosen)))
        removed = np.zeros(len(solution.order), bool)
        kernels.remove_clusters(self._worker.sgs, solution, candidates, both, count, removed)
        return np.flatnonzero(removed)

    def _any(self, solution: Solution) -> Array:
        return np.ones(len(solution.order), bool)

    def _off_peak(self, solution: Solution) -> Array:
        start = solution.slots["start"]
        finish = solution.slots["finish"]
        use = self._utilisation[solution.slots["mode"]]
        periods = finish.max() + 1
        load = (np.bincount(start, use, periods) - np.bincount(finish, use, periods)).cumsum()
        peaks_before = np.append(0, (load >= self._peak).cumsum())
        return peaks_before[finish] == peaks_before[start]

    def _critical(self, solution: Solution) -> Array:
        """On a run of abutting activities that reaches the end of the schedule or of a project."""
        start = solution.slots["start"]
        finish = solution.slots["finish"]
        leads_on = set(finish[self._worker.arrays.source + 1 :].tolist())
        for last, first in sorted(zip(finish.tolist(), start.tolist(), strict=True), reverse=True):
            if last in leads_on:
                leads_on.add(first)
        return np.array([time in leads_on for time in finish.tolist()])

    def _outside_window(self, solution: Solution) -> Array:
        slots = solution.slots
        return (slots["start"] < self._earliest) | (slots["finish"] > self._latest)

    def _most_mobile(self, solution: Solution, count: int) -> Array:
        position = np.argsort(solution.order)
        left = np.zeros_like(position)
        right = np.full_like(position, len(position))
        np.maximum.at(left, self._tails, position[self._heads])
        np.minimum.at(right, self._heads, position[self._tails])
        return np.argsort(left - right + self._rng.random(len(position)))[:count]

    def _segment(self, solution: Solution, count: int) -> Array:
        first = self._rng.integers(max(1, len(solution.order) - count))
        return solution.order[first : first + count].copy()
