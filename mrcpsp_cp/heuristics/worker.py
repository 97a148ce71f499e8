"""The boundary between a method's Python and its kernels, for one thread."""

import math
import random
import time
from collections.abc import Callable
from functools import cached_property

import numpy as np

from mrcpsp_cp.heuristics.layout import Scratch, Solution
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays, clone
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.stop import Stop

UNLIMITED = 2**62

Populations = dict[int, list[Solution]]
"""The members of each worker's latest population, by its index. The workers of a run share it."""


class Worker:
    """Owns a `SerialSGS`, counts the schedules generated in it, and publishes the best."""

    def __init__(
        self,
        arrays: SGSArrays,
        seed: int,
        budget: int | None,
        stop: Stop,
        index: int = 0,
        source: str = "",
        offer: Callable[[Schedule | None, str], object] = lambda schedule, source: None,
        populations: Populations | None = None,
    ) -> None:
        """`budget` is a number of schedules. Each new best goes to `offer`, with the `source`."""
        self.arrays = arrays
        self.network = arrays.network
        self.stop = stop
        self.index = index
        self.source = source
        self.budget = budget
        self.sgs = arrays.sgs(seed)
        self.rng = random.Random(seed)
        self.populations = {} if populations is None else populations
        self.seconds_away = 0.0
        self._offer = offer
        self._published = math.inf
        self._limit = UNLIMITED if budget is None else budget
        self.sgs.state["allowance"] = self._limit

    @property
    def schedules(self) -> int:
        return int(self.sgs.state["schedules"][0])

    @property
    def best(self) -> Solution:
        """The best solution that any kernel has decoded here."""
        return self.sgs.best

    @cached_property
    def scratch(self) -> Scratch:
        return Scratch(clone(self.best), *(np.zeros(self.arrays.size, np.int64) for _ in range(3)))

    def change_arrays(self, arrays: SGSArrays) -> None:
        """Go on in a narrower network of the same activities. Older solutions do not fit it."""
        self.publish()
        sgs = arrays.sgs(self.rng.getrandbits(60))
        sgs.state["schedules"] = self.schedules
        sgs.state["allowance"] = self._limit
        self.arrays = arrays
        self.network = arrays.network
        self.sgs = sgs
        self._published = math.inf

    def halt(self) -> None:
        """Make a running kernel return. Any thread may call this."""
        self._limit = 0
        self.sgs.state["allowance"] = 0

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

    def publish(self) -> None:
        """Offer the best solution if it is new."""
        if self.best.score[0] < self._published:
            self._published = self.best.score[0]
            self._offer(self._best_schedule(), self.source)

    def _best_schedule(self) -> Schedule | None:
        return self.arrays.schedule(self.best)
