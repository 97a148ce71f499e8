"""The boundary between a method's Python and its kernels, for one thread."""

import math
import random
from collections.abc import Callable

from mrcpsp_cp.heuristics.layout import Plan
from mrcpsp_cp.heuristics.packing import Packing
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.problem.stop import Stop

UNLIMITED = 2**62


class Workbench:
    """Owns a `Space`, counts the schedules that kernels generate in it, and publishes their best."""

    def __init__(self, packing: Packing, seed: int, budget: int | None, stop: Stop) -> None:
        self.packing, self.network, self.stop = packing, packing.network, stop
        self.space = packing.space(seed)
        self.rng = random.Random(seed)
        self.budget = budget
        self.source = ""
        self.offer: Callable[[Schedule | None, str], bool] = lambda schedule, source: False
        self._published = math.inf
        self._limit = UNLIMITED if budget is None else budget
        self.allow(UNLIMITED)

    @property
    def schedules(self) -> int:
        return int(self.space.state["schedules"][0])

    @property
    def best(self) -> Plan:
        """The best plan that any kernel has decoded here."""
        return self.space.best

    def allow(self, schedules: int) -> None:
        """Have kernels return after this many further schedules, or at the end of the budget."""
        self.space.state["allowance"] = min(self.schedules + schedules, self._limit)

    def halt(self) -> None:
        """Make a running kernel return. Any thread may call this."""
        self._limit = 0
        self.space.state["allowance"] = 0

    def may_go_on(self) -> bool:
        """Publish what is new, and say whether time and budget remain."""
        self.publish()
        return self.schedules < self._limit and not self.stop.is_due

    def publish(self) -> bool:
        """Offer the best plan if it is new, and say whether it beat the incumbent."""
        if self.best.cost[0] >= self._published:
            return False
        self._published = self.best.cost[0]
        return self.offer(self.packing.schedule(self.best), self.source)
