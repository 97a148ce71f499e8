"""Episodes of annealing, as `annealing`, `hybrid` and `exact` all run them."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from mrcpsp_cp.heuristics.annealer import Annealer
from mrcpsp_cp.heuristics.cycle_annealer import CycleAnnealer
from mrcpsp_cp.heuristics.general_annealer import GeneralAnnealer
from mrcpsp_cp.heuristics.population import Population
from mrcpsp_cp.heuristics.project_order import reorder_projects
from mrcpsp_cp.heuristics.searcher import Searcher
from mrcpsp_cp.heuristics.tuning import preset_for, varied, without_urgency
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.presets import PROJECT_ORDER
from mrcpsp_cp.problem import Schedule

_FEWEST_MEMBERS = 6
_SHORTEST_SLICE = 0.002  # seconds; some systems count a thread's time in coarse ticks


class Outset(NamedTuple):
    """Annealing begins with a `schedule`, or else with `modes` that are within the budgets.

    The other two are the packed kernel's, and `Settings` says what they are.
    """

    modes: list[int]
    schedule: Schedule | None = None
    order_share: float = PROJECT_ORDER.share
    urgency: bool = True


class Episodes(ABC):
    """One thread's annealing: each episode reheats the solution that the last one left."""

    worker: Searcher

    @abstractmethod
    def episode(self, seconds: float) -> Iterator[None]:
        """Cool from hot to cold, over these seconds or the budget. It yields after each slice."""

    def run(self, seconds: float) -> None:
        """A whole episode."""
        for _ in self.episode(seconds):
            pass

    @abstractmethod
    def reheat(self, schedule: Schedule, seconds: float) -> None:
        """Cool again from half way, starting at another search's schedule."""


class GeneralEpisodes(Episodes):
    worker: GeneralAnnealer

    def __init__(self, worker: GeneralAnnealer, outset: Outset) -> None:
        self.worker = worker
        worker.start_with(outset.modes, outset.schedule)

    def episode(self, seconds: float) -> Iterator[None]:
        return self.worker.cooling(seconds)

    def reheat(self, schedule: Schedule, seconds: float) -> None:
        self.worker.start_with(schedule.modes, schedule)
        self.worker.run(seconds, 0.5)


class PackedEpisodes(Episodes):
    worker: Worker

    def __init__(self, worker: Worker, outset: Outset) -> None:
        network = worker.network
        self.worker = worker
        preset = preset_for(network, worker.budget)
        self._preset = preset if outset.urgency else without_urgency(preset)
        self._variation = worker.index
        orders_projects = network.objective.orders_projects and not network.back_links
        self._order_share = outset.order_share if orders_projects else 0.0
        kind = CycleAnnealer if network.back_links else Annealer
        self._annealer = kind(worker, self._preset)
        self._solution = self._annealer.decoded(
            worker.arrays.first_solution(outset.modes, outset.schedule)
        )

    def episode(self, seconds: float) -> Iterator[None]:
        worker = self.worker
        record = worker.best.score[0]
        self._annealer.preset = varied(self._preset, self._variation)
        yield from self._search(seconds)
        worker.publish()
        if worker.best.score[0] >= record:  # a variation stays only while it gains
            self._variation += 1

    def _search(self, seconds: float) -> Iterator[None]:
        annealer = self._annealer
        timer = partial(self.worker.timer, seconds=seconds)
        if (size := self._population_size(seconds)) >= _FEWEST_MEMBERS:
            if seconds > self.worker.stop.remaining / 2:  # no time is left to undo a bad variation
                annealer.preset = self._preset
            population = Population(annealer, size)
            yield from population.evolve(self._solution, timer)
            self._solution = population.copy_of_best()
            return
        share = self._order_share / PROJECT_ORDER.rounds / 2
        for _ in range(PROJECT_ORDER.rounds if share else 0):
            yield from annealer.cooling(self._solution, timer(share), *PROJECT_ORDER.stages)
            self._solution = reorder_projects(annealer, self._solution, timer(share))
        yield from annealer.cooling(self._solution, timer(1 - self._order_share))

    def _population_size(self, seconds: float) -> int:
        """By the clock, so a budget of schedules has none: its runs must repeat."""
        preset = self._annealer.preset
        if self.worker.budget or not preset.most_members or not self.worker.may_go_on():
            return 0
        began = time.thread_time()
        rounds = self._annealer.sweep(self._solution, preset.hot)
        rate = rounds / max(time.thread_time() - began, _SHORTEST_SLICE)
        return min(int(rate * seconds / preset.rounds_per_member), preset.most_members)

    def reheat(self, schedule: Schedule, seconds: float) -> None:
        solution = self._annealer.decoded(self.worker.arrays.solution_of(schedule))
        self._annealer.cool(solution, self.worker.timer(1, seconds), 0.5)
        self.worker.publish()
