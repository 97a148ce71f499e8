"""Drives the general kernel's annealing on one thread: its prices, temperature and slices."""

import math
import time
from collections.abc import Iterator, Sequence

import numpy as np

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.searcher import Assignment, Searcher
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.kernels import annealing as kernels
from mrcpsp_cp.placing.layout import Solution
from mrcpsp_cp.placing.prices import Prices
from mrcpsp_cp.placing.search_layout import (
    GUIDE,
    MODE_PRICE,
    MODE_RATES,
    Annealing,
    Lists,
    Settings,
)
from mrcpsp_cp.placing.tables import Tables
from mrcpsp_cp.presets import GENERAL, GENERAL_FOR_LATENESS
from mrcpsp_cp.problem import Schedule, Team

_LONGEST_SLICE = 0.03  # seconds; after each, the thread may wait 5 ms for its turn in Python
_PLACINGS_PER_SLICE = 30_000  # activities times steps, where a slice must not go by the clock
_LEAST_SLICES = 50  # in an episode; each has one temperature
_SECONDS_TO_CHECK_ONE = 1.5e-5  # activity of a schedule
_PUBLISHING_SHARE = 0.05  # of the time. A large schedule takes longer to check than to find

Rivals = dict[int, Solution]
"""Each thread's solution at its last meeting, by its index. The threads of a run share it."""


class GeneralAnnealer(Searcher):
    """Call `start_with` first."""

    def __init__(self, network: Network, assignment: Assignment, rivals: Rivals) -> None:
        self.network = network
        self._preset = GENERAL_FOR_LATENESS if network.objective.parts else GENERAL
        self._rivals = rivals
        self._tables = tables = network.derived(Tables)
        self._prices = network.derived(Prices)
        self._board = tables.board(assignment.seed)
        count = len(network)
        orders = np.zeros(count, np.uint32), np.zeros(count, np.uint32)
        self._annealing = Annealing(
            current=tables.solution(),
            best=tables.solution(),
            lists=Lists(np.zeros(count, np.int64), *orders, np.zeros(256, np.uint32)),
            guides=np.zeros(count, GUIDE),
            mode_prices=np.zeros(network.mode_count, MODE_PRICE),
            end_prices=self._prices.ends,
            mode_rates=np.zeros(1, MODE_RATES),
        )
        self._annealing.mode_prices["spending"] = self._prices.spending
        self._work_price = 0.0
        self._seconds_per_step = math.inf
        self._published = math.inf
        self._seconds_to_publish = _SECONDS_TO_CHECK_ONE * count  # until it has been timed
        self._next_publishing = 0.0
        super().__init__(assignment, self._board.state)

    def start_with(self, modes: Sequence[int], given: Schedule | None = None) -> None:
        """Go on from a given schedule, or else from the most urgent first, in these modes."""
        if given:
            self._adopt(given.starts, given.modes, given.teams)
        else:
            self._adopt(np.argsort(serial.urgent_first(self.network, modes)).tolist(), modes)

    def consider(self, schedule: Schedule) -> None:
        """Go on from another schedule's order, modes and any teams, unless that is worse."""
        if not all(choice in self._tables.mode_rows for choice in enumerate(schedule.modes)):
            return
        own = _clone(self._annealing.current)
        self._tables.set_modes_and_teams(self._board, schedule.modes, schedule.teams)
        if (self._board.solution.spare >= 0).all():
            self._annealing.lists.keys[:] = schedule.starts
            self._adopt_the_board()
            if _standing(own) < _standing(self._annealing.current):
                self._go_on_from(own)

    def _adopt(self, keys: Sequence[int], modes: Sequence[int], teams: Sequence[Team] = ()) -> None:
        self._tables.set_modes_and_teams(self._board, modes, teams)
        self._annealing.lists.keys[:] = keys
        self._adopt_the_board()

    def _adopt_the_board(self) -> None:
        """The modes say which resources are scarce, so the prices are set anew."""
        chosen = self._board.solution.slots["mode"]
        work = self._prices.scarce_work(chosen, self._preset.scarcity)
        self._annealing.mode_prices["work"] = work
        self._work_price = self._preset.work_price / (work[chosen].sum() or 1)
        kernels.adopt(self._board, self._annealing, self._settings(0))

    def _go_on_from(self, solution: Solution) -> None:
        for own, other in zip(self._board.solution, solution, strict=True):
            own[:] = other
        self._annealing.lists.keys[:] = solution.slots["start"]
        self._adopt_the_board()

    def run(self, seconds: float, first: float = 0.0) -> None:
        """Cool over these seconds or over the budget, from the `first` stage of the cooling."""
        for _ in self.cooling(seconds, first):
            pass

    def cooling(self, seconds: float, first: float = 0.0) -> Iterator[None]:
        """The same, but it yields after each slice."""
        preset = self._preset
        progress = self.timer(1, seconds)
        meetings = 0
        while (done := progress()) < 1 and self.may_go_on():
            if done * preset.meetings >= meetings + 1:
                meetings = int(done * preset.meetings)
                self._meet()
            temperature = preset.hot * (preset.cold / preset.hot) ** (first + (1 - first) * done)
            self._anneal(temperature, min(seconds / _LEAST_SLICES, _LONGEST_SLICE))
            yield
        self.publish()

    def _anneal(self, temperature: float, seconds: float) -> None:
        """One slice. Within a budget its length is a count, so that runs repeat."""
        if self.budget:
            by_budget = self.budget // (kernels.PASSES_IN_A_STEP * _LEAST_SLICES)
            steps = 1 + min(by_budget, _PLACINGS_PER_SLICE // len(self.network))
        else:
            steps = 1 + int(seconds / self._seconds_per_step)
        began = time.monotonic()
        kernels.anneal(self._board, self._annealing, self._settings(temperature), steps)
        self._seconds_per_step = max(time.monotonic() - began, seconds / 4, 1e-6) / steps

    def _meet(self) -> None:
        """Go on from the best solution of any thread. Within a budget runs repeat, so none meet."""
        own = _clone(self._annealing.current)
        if not self.budget:
            self._rivals[self.index] = own
        best = min([own, *self._rivals.copy().values()], key=_standing)
        if best is not own or not self.network.is_single_mode:
            self._go_on_from(best)

    def _settings(self, temperature: float) -> Settings:
        usual = self._prices.usual_duration
        tuned = {
            name: value for name, value in vars(self._preset).items() if name in Settings._fields
        }
        scales = {"usual_duration": usual, "cost_price": self._prices.cost}
        return Settings(temperature * usual, **tuned | scales | {"work_price": self._work_price})

    def may_go_on(self) -> bool:
        """It ends in time to have its last schedule checked, after another thread's."""
        if time.monotonic() >= self._next_publishing:
            self.publish()
        has_time = not self.stop.is_due and self.stop.remaining > 2 * self._seconds_to_publish
        return has_time and self.schedules + kernels.PASSES_IN_A_STEP <= self._limit

    def publish(self) -> None:
        best = self._annealing.best
        lateness, score, _ = best.merit[0]
        if not lateness and score < self._published:
            began = time.monotonic()
            self._published = score
            self._offer(self._tables.schedule(best), self.source)
            seconds = time.monotonic() - began
            self._seconds_to_publish = max(self._seconds_to_publish, seconds)
            self._next_publishing = began + seconds / _PUBLISHING_SHARE


def _clone(solution: Solution) -> Solution:
    return Solution(*(array.copy() for array in solution))


def _standing(solution: Solution) -> tuple[int, float]:
    lateness, _, energy = solution.merit[0]
    return lateness, energy
