"""Drives the annealing kernel: its prices, its temperature and its slices of time."""

from collections.abc import Callable, Iterator

import numpy as np

from mrcpsp_cp.heuristics.kernels import annealing as kernels
from mrcpsp_cp.heuristics.kernels.generation import decode, justify
from mrcpsp_cp.heuristics.layout import LATE, PENALTY, AnnealingState, Solution, SweepSettings
from mrcpsp_cp.heuristics.searcher import UNLIMITED
from mrcpsp_cp.heuristics.sgs_arrays import clone
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.presets import AnnealingPreset

_MOVES_PER_SLICE = 6000  # about 4 ms between visits to Python
_WORDS_PER_SLICE = 2_000_000
_LEAST_SLICES = 50  # in a budget of schedules; each has one temperature
_ROUNDS_FOR_FULL_HEAT = 40
_QUENCH_STEPS = 3
_USUAL_DURATION = 10  # the presets are for means up to this, and scale up with longer ones


class Annealer:
    def __init__(self, worker: Worker, preset: AnnealingPreset) -> None:
        self.worker = worker
        self.preset = preset
        arrays = worker.arrays
        self._tightness = 0.8  # a running mean of the longest path's share of the makespan
        self._time_scale = max(1.0, arrays.modes["duration"].mean() / _USUAL_DURATION)
        self._annealing = AnnealingState(
            trial=clone(worker.best),
            settled=arrays.capacity.copy(),
            passed=np.zeros(arrays.size, bool),
            delay_price=np.zeros(arrays.size),
            due=np.full(arrays.size, LATE),
            work=np.zeros(len(arrays.modes)),
            penalties=self._first_penalties(),
        )

    def _first_penalties(self) -> Array:
        """Overspending by what a mode spends on average usually counts as half a period."""
        spending = self.worker.arrays.spending
        penalties = np.zeros(len(self.worker.network.nonrenewables), PENALTY)
        totals = np.bincount(spending["budget"], spending["amount"], len(penalties))
        counts = np.bincount(spending["budget"], None, len(penalties))
        means = totals / np.maximum(counts, 1)
        penalties["usual"] = 0.5 * self._time_scale / np.maximum(means, 1)
        penalties["rate"] = self.preset.first_penalty * penalties["usual"]
        return penalties

    def decoded(self, solution: Solution, *, justified: bool = False) -> Solution:
        if self.worker.may_go_on():
            decode(self.worker.sgs, solution)
            if justified:
                justify(self.worker.sgs, solution, self._annealing.trial)
        return solution

    def cool(
        self,
        solution: Solution,
        progress: Callable[[], float],
        first: float = 0.0,
        last: float = 1.0,
    ) -> None:
        """Anneal until `progress` is 1, from the `first` to the `last` stage of the cooling."""
        for _ in self.cooling(solution, progress, first, last):
            pass

    def cooling(
        self,
        solution: Solution,
        progress: Callable[[], float],
        first: float = 0.0,
        last: float = 1.0,
    ) -> Iterator[None]:
        """The same, but it yields after each slice."""
        rounds = 0
        while (done := progress()) < 1 and self.worker.may_go_on():
            # Heat undoes a schedule that takes many sweeps to remake, so a short run starts cool.
            expected = rounds / max(done, 1e-9) / (last - first)
            stage = max(first + (last - first) * done, 1 - expected / _ROUNDS_FOR_FULL_HEAT)
            rounds += self.sweep(solution, self._temperature(stage))
            yield

    def quench(self, solution: Solution) -> None:
        """A few sweeps through the cool end, to mend a solution that was put together."""
        preset = self.preset
        first = 1 - preset.quench_share
        self._set_prices(solution)
        for step in range(_QUENCH_STEPS):
            stage = first + preset.quench_share * (step + 0.5) / _QUENCH_STEPS
            rounds = max(1, preset.quench_rounds // _QUENCH_STEPS)
            self._anneal(solution, self._settings(self._temperature(stage)), rounds)

    def penalised(self, solution: Solution) -> float:
        """Its score, with what it overspends at the present penalties."""
        overspent = np.maximum(-solution.spare, 0)
        return float(solution.score[0] + overspent @ self._annealing.penalties["rate"])

    def _temperature(self, stage: float) -> float:
        return self.preset.hot * (self.preset.cold / self.preset.hot) ** stage

    def sweep(self, solution: Solution, temperature: float) -> int:
        """One slice of sweeps there and back. Returns how many such rounds it asked for."""
        self._set_prices(solution)
        rounds = self._rounds_in_a_slice(solution)
        self._anneal(solution, self._settings(temperature), rounds)
        return rounds

    def _rounds_in_a_slice(self, solution: Solution) -> int:
        moves = min(_MOVES_PER_SLICE, (self.worker.budget or UNLIMITED) // _LEAST_SLICES)
        by_moves = moves // (2 * len(solution.order) * self.preset.moves)
        # Each sweep also clears the profile, which takes longer where time is long and idle.
        words = self.worker.arrays.rows * max(int(solution.slots["finish"].max()), 1)
        return 1 + min(by_moves, _WORDS_PER_SLICE // words)

    def _settings(self, temperature: float) -> SweepSettings:
        preset = self.preset
        unscaled = SweepSettings(
            temperature, *(getattr(preset, name) for name in SweepSettings._fields[1:])
        )
        return unscaled._replace(
            temperature=temperature * self._time_scale,
            patience=preset.patience * self._time_scale,
            urgency=preset.urgency * self._tightness**preset.criticality,
            lookback=round(preset.lookback * self._time_scale),
        )

    def _anneal(self, solution: Solution, settings: SweepSettings, rounds: int) -> None:
        tightness = kernels.anneal(self.worker.sgs, solution, self._annealing, settings, rounds)
        self._tightness += 0.3 * (tightness - self._tightness)

    def _set_prices(self, solution: Solution) -> None:
        """Weigh each mode's work by how scarce its resources are in this solution."""
        modes, resources, cells = self.worker.arrays.work
        is_chosen = np.zeros(len(self._annealing.work), bool)
        is_chosen[solution.slots["mode"]] = True
        use = np.bincount(resources, cells * is_chosen[modes], 1)
        weights = (use / (use.max() or 1)) ** self.preset.scarcity
        work = np.bincount(modes, cells * weights[resources], len(is_chosen)) / (weights.sum() or 1)

        finish = solution.slots["finish"]
        utilisation = min(1.0, use.max() / max(finish.max(), 1))
        self._annealing.work[:] = work * utilisation**self.preset.pressure
        self._annealing.delay_price[:] = self._delay_prices(work[solution.slots["mode"]], finish)

    def _delay_prices(self, work: Array, finish: Array) -> Array:
        """By node. Light parts of the objective count for more, and so do their last activities."""
        preset = self.preset
        prices = work + (preset.least_work * work.mean() or 1)
        if self.worker.network.objective.parts:
            group = self.worker.arrays.group_of
            prices /= np.bincount(group, prices)[group] ** preset.lightness
            ends = np.zeros(group.max() + 1)
            np.maximum.at(ends, group, finish)
            nearness = np.exp((finish - ends[group]) / (preset.closing_periods * self._time_scale))
            prices *= 1 + preset.closing * nearness
        scale = preset.delay_price / 2 / prices.mean() / min(len(prices), preset.span)
        return prices * scale
