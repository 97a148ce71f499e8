"""Episodes of annealing, as `annealing`, `hybrid` and `exact` all run them."""

from collections.abc import Callable

from mrcpsp_cp.heuristics.annealer import Annealer
from mrcpsp_cp.heuristics.cycle_annealer import CycleAnnealer
from mrcpsp_cp.heuristics.project_order import reorder_projects
from mrcpsp_cp.heuristics.tuning import preset_for, varied, without_urgency
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.presets import PROJECT_ORDER
from mrcpsp_cp.problem import Schedule


class Episodes:
    """One thread's annealing: each episode reheats the solution that the last one left."""

    def __init__(
        self,
        worker: Worker,
        modes: list[int],
        start: Schedule | None = None,
        order_share: float = PROJECT_ORDER.share,
        urgency: bool = True,
    ) -> None:
        network = worker.network
        self.worker = worker
        preset = preset_for(network, worker.budget)
        self._preset = preset if urgency else without_urgency(preset)
        self._variation = worker.index
        orders_projects = network.objective.orders_projects and not network.back_links
        self._order_share = order_share if orders_projects else 0.0
        kind = CycleAnnealer if network.back_links else Annealer
        self._annealer = kind(worker, self._preset)
        self._solution = self._annealer.decoded(worker.arrays.first_solution(modes, start))

    def run(self, seconds: float, until: Callable[[], bool] | None = None) -> None:
        """Cool from hot to cold, over these seconds or over the budget."""
        worker = self.worker
        annealer = self._annealer
        record = worker.best.score[0]

        def timer(share: float) -> Callable[[], float]:
            progress = worker.timer(share, seconds)
            return lambda: 1.0 if until and until() else progress()

        annealer.preset = varied(self._preset, self._variation)
        if self._order_share:
            share = self._order_share / PROJECT_ORDER.rounds / 2
            for _ in range(PROJECT_ORDER.rounds):
                annealer.cool(self._solution, timer(share), *PROJECT_ORDER.stages)
                self._solution = reorder_projects(annealer, self._solution, timer(share))
        annealer.cool(self._solution, timer(1 - self._order_share))
        worker.publish()
        if worker.best.score[0] >= record:  # a variation stays only while it gains
            self._variation += 1

    def reheat(self, schedule: Schedule, seconds: float) -> None:
        """Cool again from half way, starting at another search's schedule."""
        solution = self._annealer.decoded(self.worker.arrays.solution_of(schedule))
        self._annealer.cool(solution, self.worker.timer(1, seconds), 0.5)
        self.worker.publish()
