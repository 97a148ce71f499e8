"""Drives the annealing kernel: its prices, its temperature and its slices of time."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mrcpsp_cp.heuristics.arrays import FINE, LATE, AnnealingState, Solution, SweepSettings
from mrcpsp_cp.heuristics.kernels import annealing as kernels
from mrcpsp_cp.heuristics.kernels.generation import decode, justify
from mrcpsp_cp.heuristics.packing import clone
from mrcpsp_cp.heuristics.worker import UNLIMITED, Worker
from mrcpsp_cp.network.graph import Network

_MOVES_PER_SLICE = 6000  # about 4 ms between visits to Python
_WORDS_PER_SLICE = 2_000_000
_LEAST_SLICES = 50  # in a budget of schedules; each has one temperature
_ROUNDS_FOR_FULL_HEAT = 40
_LARGE = 500  # activities; beyond this, moves are given up sooner

# A short search follows each move further, and its fines must settle within a few sweeps.
_BRIEF, _LONG = 3000, 50_000  # schedules for each activity; between them the settings are blended
_BRIEF_SETTINGS = {
    "hot": 0.4,
    "cold": 0.03,
    "delay_price": 1.0,
    "first_fine": 2.0,
    "moves": 1,
    "mode_share": 0.93,
    "both_share": 0.28,
    "reach": 20,
    "patience": 2.0,
    "work_price": 0.3,
    "overspent_share": 0.33,
    "fine_step": 0.8,
}

_VARIATIONS: tuple[dict[str, float], ...] = (
    {},
    {"patience": 1.6, "overspent_share": 0.85, "fine_step": 3},
    {"delay_price": 0.35, "patience": 3, "hot": 0.5},
    {"work_price": 0, "work_price_rise": 0.25, "patience": 2},
    {"cold": 4, "hot": 0.6, "overspent_share": 0.6},
    {"delay_price": 2, "work_price": 3, "mode_share": 0.7, "both_share": 2},
)


@dataclass(frozen=True)
class AnnealingParams:
    """Found by stochastic search on MMLIB, MISTA, MPLIB and UBO instances outside the panels."""

    hot: float = 0.65
    cold: float = 0.018
    delay_price: float = 0.6  # of putting all the work of `span` activities a period later
    span: int = 100
    least_work: float = 0.07  # an activity's delay counts this share of the mean work on top
    scarcity: float = 6.0  # a resource's work is weighted by its utilisation to this power
    pressure: float = 2.3  # the price of work is multiplied by the top utilisation to this power
    criticality: float = 11.0  # and urgency by the critical path's share of the makespan to this
    lightness: float = 0.8  # that price is divided by the work of the group to this power
    closing: float = 5.0  # and is so many times higher at its project's end
    closing_periods: float = 11.0
    first_fine: float = 1.0  # on an overspent budget, as a multiple of the usual
    settings: SweepSettings = field(default_factory=SweepSettings)

    @classmethod
    def of(cls, network: Network, budget: int | None = None) -> "AnnealingParams":
        if network.back_links:
            return cls(hot=20, cold=0.08, settings=SweepSettings(mode_share=0.5, reach=60))
        if network.objective.preset == "cost":
            return cls(hot=1.2, cold=0.03, settings=SweepSettings(patience=0.6, urgency=0.0))
        if network.objective.parts:
            settings = SweepSettings(
                moves=2,
                mode_share=0.58,
                reach=45,
                lookback=8,
                patience=0.13,
                work_price=0.8,
                work_price_rise=0.0,
                overspent_share=0.13,
                urgency=0.0,
                levelling=0.25,
            )
            return cls(hot=1.5, cold=0.08, delay_price=0.3, pressure=0.0, settings=settings)
        if len(network) > _LARGE:
            return cls(
                span=30, scarcity=10, settings=SweepSettings(reach=20, lookback=5, patience=0.1)
            )
        settings = SweepSettings(
            mode_share=0.86,
            both_share=0.18,
            reach=25,
            patience=0.3,
            optimism=0.65,
            work_price_rise=0.88,
            overspent_share=0.62,
            fine_step=0.038,
            refund=0.57,
            urgency=0.14,
            path_price=1.0,
        )
        tuning = cls(
            hot=0.55,
            cold=0.013,
            delay_price=0.9,
            least_work=0.13,
            scarcity=8,
            pressure=4,
            settings=settings,
        )
        return tuning._fitted(budget / max(len(network), 1)) if budget else tuning

    def varied(self, number: int) -> "AnnealingParams":
        """One of several settings, each of which suits some instances best. 0 is this one."""
        factors = _VARIATIONS[number % len(_VARIATIONS)]
        return self._with({name: self._get(name) * factors[name] for name in factors})

    def without_urgency(self) -> "AnnealingParams":
        """With no heed of the longest path after an activity."""
        return self._with({"urgency": 0.0, "optimism": 0.0, "path_price": 0.0})

    def _fitted(self, schedules_each: float) -> "AnnealingParams":
        brevity = min(max(math.log(_LONG / schedules_each) / math.log(_LONG / _BRIEF), 0), 1)
        blend = {}
        for name, brief in _BRIEF_SETTINGS.items():
            value = self._get(name) ** (1 - brevity) * brief**brevity
            blend[name] = round(value) if isinstance(brief, int) else value
        return self._with(blend)

    def _get(self, name: str) -> float:
        return float(getattr(self if hasattr(self, name) else self.settings, name))

    def _with(self, values: Mapping[str, Any]) -> "AnnealingParams":
        own = {name: values[name] for name in values if hasattr(self, name)}
        settings = {name: values[name] for name in values.keys() - own}
        return replace(self, settings=self.settings._replace(**settings), **own)


class Annealer:
    def __init__(self, worker: Worker, tuning: AnnealingParams) -> None:
        self.worker, self.tuning = worker, tuning
        self._tightness, packing = 0.8, worker.packing
        fines = np.zeros(len(worker.network.nonrenewables), FINE)
        budgets, amounts = packing.costs["budget"], packing.costs["amount"]
        totals, counts = (np.bincount(budgets, weights, len(fines)) for weights in (amounts, None))
        means = totals / np.maximum(counts, 1)
        # The tuning is for benchmarks' durations, and scales up with longer ones.
        self._period = max(1.0, packing.modes["duration"].mean() / 10)
        fines["usual"] = 0.5 * self._period / np.maximum(means, 1)
        fines["rate"] = tuning.first_fine * fines["usual"]
        nodes, modes = packing.size, len(packing.modes)
        self._annealing = AnnealingState(
            clone(worker.best),
            packing.capacity.copy(),
            np.zeros(nodes, bool),
            np.zeros(nodes),
            np.full(nodes, LATE),
            np.zeros(modes),
            fines,
        )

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
        hot, cold, rounds = self.tuning.hot, self.tuning.cold, 0
        while (done := progress()) < 1 and self.worker.may_go_on():
            # Heat undoes a schedule that takes many sweeps to remake, so a short run starts cool.
            expected = rounds / max(done, 1e-9) / (last - first)
            stage = max(first + (last - first) * done, 1 - expected / _ROUNDS_FOR_FULL_HEAT)
            rounds += self.sweep(solution, hot * (cold / hot) ** stage)

    def sweep(self, solution: Solution, temperature: float) -> int:
        """One slice of sweeps there and back. Returns how many such rounds it asked for."""
        tuning, settings, period = self.tuning, self.tuning.settings, self._period
        settings = settings._replace(
            temperature=temperature * period,
            patience=settings.patience * period,
            urgency=settings.urgency * self._tightness**tuning.criticality,
            lookback=round(settings.lookback * period),
        )
        self._set_prices(solution)
        moves = min(_MOVES_PER_SLICE, (self.worker.budget or UNLIMITED) // _LEAST_SLICES)
        rounds = 1 + moves // (2 * len(solution.order) * settings.moves)
        # Each sweep also clears the profile, which takes longer where time is long and idle.
        words = self.worker.packing.rows * max(int(solution.slots["finish"].max()), 1)
        rounds = min(rounds, 1 + _WORDS_PER_SLICE // words)
        self._anneal(solution, settings, rounds)
        return rounds

    def _anneal(self, solution: Solution, settings: SweepSettings, rounds: int) -> None:
        tightness = kernels.anneal(self.worker.sgs, solution, self._annealing, settings, rounds)
        self._tightness += 0.3 * (tightness - self._tightness)

    def _set_prices(self, solution: Solution) -> None:
        """Weigh each mode's work by how scarce its resources are in this solution."""
        tuning, annealing, packing = self.tuning, self._annealing, self.worker.packing
        modes, resources, cells = packing.work
        chosen = np.zeros(len(annealing.work), bool)
        chosen[solution.slots["mode"]] = True
        use = np.bincount(resources, cells * chosen[modes], 1)
        weights = (use / (use.max() or 1)) ** tuning.scarcity
        by_mode = np.bincount(modes, cells * weights[resources], len(chosen)) / (weights.sum() or 1)

        work, finish = by_mode[solution.slots["mode"]], solution.slots["finish"]
        utilisation = min(1.0, use.max() / max(finish.max(), 1))
        annealing.work[:] = by_mode * utilisation**tuning.pressure
        delay_price = work + (tuning.least_work * work.mean() or 1)
        if self.worker.network.objective.parts:
            group = packing.group_of
            delay_price /= np.bincount(group, delay_price)[group] ** tuning.lightness
            ends = np.zeros(group.max() + 1)
            np.maximum.at(ends, group, finish)
            nearness = np.exp((finish - ends[group]) / (tuning.closing_periods * self._period))
            delay_price *= 1 + tuning.closing * nearness
        scale = tuning.delay_price / 2 / delay_price.mean() / min(len(delay_price), tuning.span)
        annealing.delay_price[:] = delay_price * scale
