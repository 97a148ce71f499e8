"""Episodes of annealing, as `annealing`, `hybrid` and `exact` all run them."""

from collections.abc import Callable
from dataclasses import replace

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.annealer import Annealer, Tuning
from mrcpsp_cp.heuristics.arrays import Plan
from mrcpsp_cp.heuristics.project_order import reorder_projects
from mrcpsp_cp.heuristics.workbench import Workbench
from mrcpsp_cp.problem import Schedule

ORDER_SHARE = 0.3  # of an episode, for the order of projects; without it MISTA is 9% worse
_ORDER_ROUNDS = 10


class Episodes:
    """One thread's annealing: each episode reheats the plan that the last one left."""

    def __init__(
        self,
        bench: Workbench,
        modes: list[int],
        start: Schedule | None = None,
        order_share: float = ORDER_SHARE,
        urgency: bool = True,
    ) -> None:
        tuning, packing = Tuning.of(bench.network), bench.packing
        self._tuning = (
            tuning if urgency else replace(tuning, heat=tuning.heat._replace(urgency=0.0))
        )
        self._bench, self._order_share = bench, order_share * bench.network.by_delay
        self._annealer, self._variation = Annealer(bench, tuning), bench.worker
        if start:
            plan = packing.plan_of(start)
        else:
            plan = packing.plan(serial.urgent_first(bench.network, modes), modes)
        self._plan: Plan = self._annealer.decoded(plan)

    def run(self, seconds: float, until: Callable[[], bool] | None = None) -> None:
        """Cool from hot to cold, over these seconds or over the budget."""
        bench, annealer, record = self._bench, self._annealer, self._bench.best.cost[0]

        def timer(share: float) -> Callable[[], float]:
            progress = bench.timer(share, seconds)
            return lambda: 1.0 if until and until() else progress()

        annealer.tuning = self._tuning.varied(self._variation)
        for _ in range(_ORDER_ROUNDS if self._order_share else 0):
            part = self._order_share / _ORDER_ROUNDS / 2
            annealer.cool(self._plan, timer(part), 0.1, 0.5)
            self._plan = reorder_projects(annealer, self._plan, timer(part))
        annealer.cool(self._plan, timer(1 - self._order_share))
        bench.publish()
        self._variation += bench.best.cost[0] >= record  # keep settings only while they earn

    def reheat(self, schedule: Schedule, seconds: float) -> None:
        """Cool again from half way, starting at another search's schedule."""
        plan = self._annealer.decoded(self._bench.packing.plan_of(schedule))
        self._annealer.cool(plan, self._bench.timer(1, seconds), 0.5)
        self._bench.publish()
