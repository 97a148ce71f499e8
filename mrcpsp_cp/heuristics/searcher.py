"""What the drivers of both kernels have in common: one thread's clock, budget and stop."""

import random
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.stop import Stop

UNLIMITED = 2**62


class Assignment(NamedTuple):
    """One thread's part in a search. Each new best schedule goes to `offer`, with the `source`."""

    seed: int
    budget: int | None  # a number of schedules
    stop: Stop
    core: int = 0
    source: str = ""
    offer: Callable[[Schedule | None, str], object] = lambda schedule, source: None


class Searcher(ABC):
    """Counts the schedules that one thread's kernels generate, and publishes the best."""

    def __init__(self, assignment: Assignment, state: Array) -> None:
        """`state` is the kernels' record with their `schedules` and their `allowance`."""
        self.budget = assignment.budget
        self.stop = assignment.stop
        self.index = assignment.core
        self.source = assignment.source
        self.rng = random.Random(assignment.seed)
        self.seconds_away = 0.0
        self._offer = assignment.offer
        self._state = state
        self._limit = UNLIMITED if self.budget is None else self.budget
        state["allowance"] = self._limit

    @abstractmethod
    def publish(self) -> None:
        """Offer the best solution if it is new."""

    @property
    def schedules(self) -> int:
        return int(self._state["schedules"][0])

    def halt(self) -> None:
        """Make a running kernel return. Any thread may call this."""
        self._limit = 0
        self._state["allowance"] = 0

    def clock(self) -> float:
        """Seconds, without those in which its thread did something else."""
        return time.monotonic() - self.seconds_away

    def timer(self, share: float, seconds: float) -> Callable[[], float]:
        """How far, from 0 to 1, a step has come that gets a share of the budget or of `seconds`."""
        began = self.clock()
        first = self.schedules
        budget = self.budget

        def progress() -> float:
            by_count = (self.schedules - first) / max(share * budget, 1) if budget else 0.0
            passed = self.clock() - began
            by_clock = passed / max(min(share * seconds, passed + self.stop.remaining), 1e-9)
            # Within a budget the clock has no say until it is nearly out, so that runs repeat.
            return by_count if budget and by_clock < 0.5 + by_count / 2 else max(by_count, by_clock)

        return progress

    def may_go_on(self) -> bool:
        """Publish what is new, and say whether time and budget remain."""
        self.publish()
        if self.stop.is_due:
            self.halt()  # so that no kernel goes on from a solution that its caller left undecoded
        return self.schedules < self._limit
