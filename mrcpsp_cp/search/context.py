"""What every method is handed: the network, the incumbent, the limits and the shared tools."""

import logging
import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from mrcpsp_cp.choices import Form
from mrcpsp_cp.heuristics.packing import Packing
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import Outcome, Subproblem
from mrcpsp_cp.models.toolkit import Effort
from mrcpsp_cp.models.tuning import portfolio
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import InputError, Placements, Schedule
from mrcpsp_cp.search.incumbent import Incumbent
from mrcpsp_cp.stop import Stop

Step = Callable[..., object]
_log = logging.getLogger("mrcpsp_cp")


@dataclass
class Search:
    network: Network
    incumbent: Incumbent
    stop: Stop
    backend: Backend
    workers: int
    seed: int
    max_schedules: int | None = None
    warm_start: Schedule | None = None
    greedy_passes: int = 0
    refusals: list[InputError] = field(default_factory=list)
    _packing: Packing | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def should_stop(self) -> bool:
        return self.stop.is_due

    def share_of_time(self, share: float, at_most: float) -> float:
        """A share of the seconds that are left, for a step that needs no more than `at_most`."""
        return min(share * self.stop.remaining, at_most)

    def effort(
        self, seconds: float | None, worker: int = 0, tuning: Mapping[str, Any] | None = None
    ) -> Effort:
        """One core of a back end, for some seconds."""
        return Effort(self.stop.within(seconds), 1, self.seed + worker, tuning or {})

    def full_effort(self, seconds: float | None) -> Effort:
        """Every worker on one model of the whole problem, each with a different search."""
        is_interval = self.backend.form is Form.INTERVAL
        tuning = portfolio(self.choices, self.workers) if is_interval else {}
        return Effort(self.stop.within(seconds), self.workers, self.seed, tuning)

    def solve(self, subproblem: Subproblem, effort: Effort, source: str = "") -> Outcome:
        """Solve with the run's back end. With a `source`, offer every schedule in its name."""
        offer = partial(self.offer_placements, source=source) if source else None
        return self.take(self.backend.solve(subproblem, effort, offer), source)

    def take(self, outcome: Outcome, source: str = "") -> Outcome:
        """Note it if the numbers were too large, and with a `source` offer the schedule."""
        self.incumbent.doubt = outcome.doubt or self.incumbent.doubt
        if source and outcome.placements is not None:
            self.offer_placements(outcome.placements, source)
        return outcome

    def offer_placements(self, placements: Placements, source: str) -> None:
        self.incumbent.offer(Schedule.of(placements), source)

    @contextmanager
    def worker(self, source: str, index: int = 0, sharing: int = 1) -> Iterator[Worker]:
        """One thread's kernel arrays, with its part of a budget that `sharing` threads divide."""
        with self._lock:
            self._packing = self._packing or Packing(self.network, self.incumbent.schedule)
        budget = self.max_schedules
        if budget is not None:
            budget = (max(0, budget - self.greedy_passes) + index % sharing) // sharing
        worker = Worker(self._packing, self.seed * 1009 + index, budget, self.stop)
        worker.index, worker.source, worker.offer = index, source, self.incumbent.offer
        try:
            with self.stop.interrupting(worker.halt):
                yield worker
        finally:
            worker.publish()
            self.incumbent.count("schedules", worker.schedules)

    def on_each_worker(self, source: str, task: Step, *given: Any) -> None:
        """Call `task(self, *given, worker)` for every worker."""

        def work(index: int) -> None:
            with self.worker(source, index, self.workers) as worker:
                if worker.may_go_on():
                    task(self, *given, worker)

        if not self.should_stop():
            self.side_by_side([partial(work, index) for index in range(self.workers)])

    def guarded(self, task: Callable[[], object]) -> None:
        """Run a task so that its failure is reported, and the other workers carry on."""
        try:
            task()
        except InputError as refusal:
            self.refusals.append(refusal)
            self.stop.set()
        except Exception as error:
            message = f"A worker failed: {type(error).__name__}: {error}"
            self.incumbent.warn(message)
            _log.warning(message)
            _log.debug("The worker's traceback", exc_info=True)

    def side_by_side(self, tasks: Sequence[Callable[[], object]]) -> None:
        """Run each task in a thread of its own, and wait for them all."""
        threads = [
            threading.Thread(target=self.guarded, args=[task], name="mrcpsp-worker", daemon=True)
            for task in tasks[1:]
        ]
        for thread in threads:
            thread.start()
        self.guarded(tasks[0])
        for thread in threads:
            thread.join()

    @property
    def choices(self) -> int:
        """The modes left to choose from: the best one-number guide to how hard a search is."""
        return sum(map(len, self.network.modes))

    @property
    def annealing_start(self) -> Schedule | None:
        """Under maximal lags no list is sure to give a schedule, so any known one is better."""
        return self.incumbent.schedule if self.network.back_links else self.warm_start

    @property
    def is_timed(self) -> bool:
        return math.isfinite(self.stop.remaining)
