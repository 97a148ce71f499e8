"""Muller's destroy and repair neighbourhoods on the activity list (section 6)."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mrcpsp_cp.heuristics.arrays import Array, Plan
from mrcpsp_cp.heuristics.workbench import Workbench
from mrcpsp_cp.methods.alns import kernels
from mrcpsp_cp.network.windows import Windows

Destroy = Callable[[Plan, int], Array]
"""Gives up to so many nodes to take out of a plan's list."""

Repair = Callable[[Plan], Array]
"""Gives each node a key; those with low keys are put back first."""


class Neighbourhoods:
    """`windows` are an improving schedule's. `peak` is the utilisation that counts as high."""

    def __init__(self, bench: Workbench, windows: Windows, peak: float) -> None:
        self._bench, self._peak = bench, peak
        self._rng = np.random.default_rng(bench.rng.getrandbits(60))
        packing = bench.packing
        size, forward = packing.size, packing.forward
        self._tails = np.repeat(np.arange(size), forward["end_arc"] - forward["first_arc"])
        self._heads = packing.arcs["node"][: len(self._tails)].astype(int)  # each precedes its tail
        times = np.zeros((size, 3))
        for j, window in windows.items():
            times[j] = window.earliest_start, window.latest_start, window.latest_finish
        self._earliest, self._latest_start, self._latest = times.T / packing.grid
        self._successors = np.zeros(size)
        self._successors[: packing.source] = bench.network.descendant_counts
        modes, _, cells = packing.work
        self._work = np.bincount(modes, cells, len(packing.modes)) / max(
            len(bench.network.renewables), 1
        )
        self._duration = packing.modes["duration"].astype(float)
        self._utilisation = self._work / np.maximum(self._duration, 1)
        self._log_volume = np.zeros(len(packing.modes))
        for index, (j, m) in enumerate(packing.choices):
            mode = bench.network.options[j][m]
            self._log_volume[index] = sum(
                map(math.log, [mode.duration + 1e-9, *mode.demands.values()])
            )

        predicates = self._any, self._off_peak, self._critical, self._outside_window
        self.destroyers: list[Destroy] = [
            *(partial(self._clusters, test, both) for test in predicates for both in (False, True)),
            self._most_mobile,
            self._segment,
        ]
        self.repairers: dict[str, Repair] = {
            "SPT": lambda plan: self._duration[plan.slots["mode"]],
            "MTS": lambda plan: -self._successors,
            "EST": lambda plan: self._earliest,
            "LFT": lambda plan: self._latest,
            "LST": lambda plan: self._latest_start,
            "MSLK": lambda plan: self._latest_start - self._earliest,
            "GRPW": lambda plan: -self._with_successors(self._duration[plan.slots["mode"]]),
            "WRUP": lambda plan: (
                -0.7 * self._with_successors(np.ones(size))
                - 0.3 * self._utilisation[plan.slots["mode"]]
            ),
            "SVF": lambda plan: self._log_volume[plan.slots["mode"]],
            "LVF": lambda plan: -self._log_volume[plan.slots["mode"]],
            "RAN": lambda plan: self._rng.random(size),
            "REV": lambda plan: -np.argsort(plan.order),
        }

    def rebuild(self, plan: Plan, removed: Array, repair: Repair) -> None:
        """Take nodes out of a plan's list and put them back. Its times are then stale."""
        in_turn = removed[np.argsort(repair(plan)[removed], kind="stable")]
        keys, reached = np.empty((2, len(plan.order)))
        kernels.reinsert(self._bench.space, plan, in_turn.astype(np.int64), keys, reached)
        if not np.isnan(keys).any():
            plan.order[:] = plan.order[np.argsort(keys[plan.order], kind="stable")]

    def _with_successors(self, values: Array) -> Array:
        return values + np.bincount(self._heads, values[self._tails], len(values))

    def _clusters(
        self, predicate: Callable[[Plan], Array], both: bool, plan: Plan, count: int
    ) -> Array:
        chosen = predicate(plan)[: self._bench.packing.source]
        candidates = self._rng.permutation(np.flatnonzero(chosen))
        if predicate == self._outside_window or not len(candidates):
            candidates = np.append(candidates, self._rng.permutation(np.flatnonzero(~chosen)))
        removed = np.zeros(len(plan.order), bool)
        kernels.remove_clusters(self._bench.space, plan, candidates, both, count, removed)
        return np.flatnonzero(removed)

    def _any(self, plan: Plan) -> Array:
        return np.ones(len(plan.order), bool)

    def _off_peak(self, plan: Plan) -> Array:
        start, finish = plan.slots["start"], plan.slots["finish"]
        use, periods = self._utilisation[plan.slots["mode"]], finish.max() + 1
        load = (np.bincount(start, use, periods) - np.bincount(finish, use, periods)).cumsum()
        peaks_before = np.append(0, (load >= self._peak).cumsum())
        return peaks_before[finish] == peaks_before[start]

    def _critical(self, plan: Plan) -> Array:
        """On a run of abutting activities that reaches the end of the schedule or of a project."""
        start, finish = plan.slots["start"], plan.slots["finish"]
        leads_on = set(finish[self._bench.packing.source + 1 :].tolist())
        for last, first in sorted(zip(finish.tolist(), start.tolist(), strict=True), reverse=True):
            if last in leads_on:
                leads_on.add(first)
        return np.array([time in leads_on for time in finish.tolist()])

    def _outside_window(self, plan: Plan) -> Array:
        return (plan.slots["start"] < self._earliest) | (plan.slots["finish"] > self._latest)

    def _most_mobile(self, plan: Plan, count: int) -> Array:
        position = np.argsort(plan.order)
        left, right = np.zeros_like(position), np.full_like(position, len(position))
        np.maximum.at(left, self._tails, position[self._heads])
        np.minimum.at(right, self._heads, position[self._tails])
        return np.argsort(left - right + self._rng.random(len(position)))[:count]

    def _segment(self, plan: Plan, count: int) -> Array:
        first = self._rng.integers(max(1, len(plan.order) - count))
        return plan.order[first : first + count].copy()
