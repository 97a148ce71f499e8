"""What the cores share where teams are to be chosen."""

from collections.abc import Callable
from typing import cast

from mrcpsp_cp.heuristics.team_annealer import TeamAnnealer
from mrcpsp_cp.heuristics.team_arrays import TeamArrays
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.staff_views import Views
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.core import Role, Shared, Strategy
from mrcpsp_cp.search.settings import Settings


class Staffing(Shared):
    """The relaxations and arrays of a plan with skills.

    `modes` are empty if none were found. The annealers begin from the best of the `hints`.
    `solve_relaxation` has so many seconds to raise the bound, and gives its best schedule.
    """

    def __init__(
        self,
        search: Search,
        settings: Settings,
        modes: list[int],
        views: Views,
        hints: list[Schedule],
        solve_relaxation: Callable[[float], Schedule | None],
    ) -> None:
        super().__init__(search, settings, modes)
        self.views = views
        self.hints = hints
        self.solve_relaxation = solve_relaxation
        self.arrays = TeamArrays(views.instance, views.for_kernels) if modes else None

    def role(self, index: int) -> Role:
        return Role(index, is_alone=self.search.limits.workers == 1)

    def offer_first_schedule(self) -> None:
        if self.arrays:
            seed = self.search.limits.seed
            TeamAnnealer(
                self.arrays, seed, None, self.search.stop, self.offer, self.modes
            ).publish()

    def offer(self, schedule: Schedule | None, source: str) -> None:
        """Annealing may have moved started work whose team was open, and that is no schedule."""
        if schedule:
            completed = self.views.completed(schedule)
            if self.search.network.commitments.are_kept_by(completed):
                self.search.incumbent.offer(completed, source)


class TeamStrategy(Strategy):
    @classmethod
    def suits(cls, network: Network) -> bool:
        return super().suits(network) and network.instance.needs_teams

    @property
    def staffing(self) -> Staffing:
        return cast(Staffing, self.core.shared)
