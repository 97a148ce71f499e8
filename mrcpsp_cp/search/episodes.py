"""Episodes of annealing, as `annealing`, `hybrid` and `exact` all run them."""

from collections.abc import Callable

from mrcpsp_cp.heuristics.annealer import Annealer, AnnealingParams
from mrcpsp_cp.heuristics.cycle_annealer import CycleAnnealer
from mrcpsp_cp.heuristics.project_order import reorder_projects
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.problem import Schedule

ORDER_SHARE = 0.3  # of an episode, for the order of projects; it gains up to 3% on MISTA
_ORDER_ROUNDS = 10
_ORDER_STAGES = 0.3, 0.7  # the part of the cooling that fits the modes to each new order


class Episodes:
    """One thread's annealing: each episode reheats the solution that the last one left."""

    def __init__(
        self,
        worker: Worker,
        modes: list[int],
        start: Schedule | None = None,
        order_share: float = ORDER_SHARE,
        urgency: bool = True,
    ) -> None:
        tuning = AnnealingParams.of(worker.network, worker.budget)
        self._tuning = tuning if urgency else tuning.without_urgency()
        has_order = worker.network.objective.orders_projects and not worker.network.back_links
        self.worker, self._order_share = worker, order_share * has_order
        kind = CycleAnnealer if worker.network.back_links else Annealer
        self._annealer, self._variation = kind(worker, self._tuning), worker.index
        self._solution = self._annealer.decoded(worker.packing.first_solution(modes, start))

    def run(self, seconds: float, until: Callable[[], bool] | None = None) -> None:
        """Cool from hot to cold, over these seconds or over the budget."""
        worker, annealer, record = self.worker, self._annealer, self.worker.best.cost[0]

        def timer(share: float) -> Callable[[], float]:
            progress = worker.timer(share, seconds)
            return lambda: 1.0 if until and until() else progress()

        annealer.tuning = self._tuning.varied(self._variation)
        for _ in range(_ORDER_ROUNDS if self._order_share else 0):
            part = self._order_share / _ORDER_ROUNDS / 2
            annealer.cool(self._solution, timer(part), *_ORDER_STAGES)
            self._solution = reorder_projects(annealer, self._solution, timer(part))
        annealer.cool(self._solution, timer(1 - self._order_share))
        worker.publish()
        self._variation += worker.best.cost[0] >= record  # keep settings only while they earn

    def reheat(self, schedule: Schedule, seconds: float) -> None:
        """Cool again from half way, starting at another search's schedule."""
        solution = self._annealer.decoded(self.worker.packing.solution_of(schedule))
        self._annealer.cool(solution, self.worker.timer(1, seconds), 0.5)
        self.worker.publish()
