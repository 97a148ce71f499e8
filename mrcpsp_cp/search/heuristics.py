"""Hands the heuristics their workers, and divides the budget of schedules among those."""

import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Self

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.general_annealer import GeneralAnnealer, Rivals
from mrcpsp_cp.heuristics.searcher import Assignment, Searcher
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.heuristics.tuning import suits_packed_kernel
from mrcpsp_cp.heuristics.worker import Populations, Worker
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.search.episodes import Episodes, GeneralEpisodes, Outset, PackedEpisodes
from mrcpsp_cp.search.incumbent import Incumbent
from mrcpsp_cp.search.limits import Limits
from mrcpsp_cp.search.threads import Threads

_SEED_STRIDE = 1009  # nearly the most workers, so that two seeds seldom share a worker's


class Heuristics:
    def __init__(
        self, network: Network, incumbent: Incumbent, limits: Limits, threads: Threads
    ) -> None:
        self._network = network
        self._incumbent = incumbent
        self._limits = limits
        self._threads = threads
        self._greedy_schedules = 0
        self._populations: Populations = {}
        self._rivals: Rivals = {}

    def with_limits(self, limits: Limits) -> Self:
        """Under other limits, with the count of greedy schedules so far."""
        changed = copy.copy(self)
        changed._limits = limits
        return changed

    def offer_greedy(self, modes: Sequence[int], source: str) -> None:
        """One schedule in these modes, with the most urgent activities first."""
        network = self._network
        schedule = serial.generate(network, serial.urgent_first(network, modes), modes)
        if schedule is None and network.objective.targets:  # they must not crowd out the deadlines
            latest = serial.latest_finishes(network, modes, targets={})
            schedule = serial.generate(network, serial.priority_order(network, latest), modes)
        self._greedy_schedules += 1
        self._incumbent.count("schedules")
        self._incumbent.offer(schedule, source)

    @contextmanager
    def worker(self, source: str, index: int = 0, sharing: int = 1) -> Iterator[Worker]:
        """One thread's packed arrays, with its part of a budget that `sharing` threads divide."""
        assignment = self.assignment(source, index, sharing)
        worker = Worker(self._network.derived(SGSArrays), assignment, self._populations)
        with self._running(worker):
            yield worker

    @contextmanager
    def episodes(self, source: str, outset: Outset, index: int) -> Iterator[Episodes]:
        """One of the workers' annealing, in whichever kernel suits the network."""
        sharing = self._limits.workers
        if self._network.derived(suits_packed_kernel):
            with self.worker(source, index, sharing) as worker:
                yield PackedEpisodes(worker, outset)
        else:
            assignment = self.assignment(source, index, sharing)
            annealer = GeneralAnnealer(self._network, assignment, self._rivals)
            with self._running(annealer):
                yield GeneralEpisodes(annealer, outset)

    @contextmanager
    def _running(self, searcher: Searcher) -> Iterator[None]:
        try:
            with self._limits.stop.interrupting(searcher.halt):
                yield
        finally:
            searcher.publish()
            self._incumbent.count("schedules", searcher.schedules)

    def on_each_worker(self, source: str, task: Callable[[Worker], object]) -> None:
        def work(index: int) -> None:
            with self.worker(source, index, self._limits.workers) as worker:
                if worker.may_go_on():
                    task(worker)

        self._side_by_side(work)

    def anneal_on_each_worker(
        self, source: str, outset: Outset, task: Callable[[Episodes], object]
    ) -> None:
        def work(index: int) -> None:
            with self.episodes(source, outset, index) as episodes:
                task(episodes)

        self._side_by_side(work)

    def _side_by_side(self, work: Callable[[int], None]) -> None:
        if not self._limits.stop.is_due:
            indices = range(self._limits.workers)
            self._threads.side_by_side([partial(work, index) for index in indices])

    def assignment(self, source: str, index: int, sharing: int) -> Assignment:
        seed = self._limits.seed * _SEED_STRIDE + index
        budget = self._budget(index, sharing)
        return Assignment(seed, budget, self._limits.stop, index, source, self._incumbent.offer)

    def _budget(self, index: int, sharing: int) -> int | None:
        if self._limits.max_schedules is None:
            return None
        left = max(0, self._limits.max_schedules - self._greedy_schedules)
        return (left + index % sharing) // sharing
