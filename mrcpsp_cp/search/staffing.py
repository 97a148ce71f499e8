"""What the cores share where teams are to be chosen."""

from collections.abc import Callable
from typing import cast

from mrcpsp_cp.heuristics.general_annealer import GeneralAnnealer, Rivals
from mrcpsp_cp.heuristics.team_annealer import TeamAnnealer
from mrcpsp_cp.heuristics.team_arrays import TeamArrays, suits_packed_teams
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
        is_packed = bool(modes) and suits_packed_teams(views)
        self._arrays = TeamArrays(views.instance, views.pooled) if is_packed else None
        first = search.incumbent.schedule
        self._start = first and views.without_started_teams(first)
        self._rivals: Rivals = {}

    def role(self, index: int) -> Role:
        return Role(index, is_alone=self.search.limits.workers == 1)

    def annealer(self, index: int) -> TeamAnnealer | GeneralAnnealer:
        """One core's, which has its first schedule. There must be `modes`."""
        search = self.search
        assignment = search.heuristics.assignment("annealing", index, search.limits.workers)
        assignment = assignment._replace(offer=self.offer)
        if self._arrays:
            return TeamAnnealer(self._arrays, assignment, self.modes)
        annealer = GeneralAnnealer(self.views.whole, assignment, self._rivals)
        annealer.start_with(self.modes, self._start)
        return annealer

    def offer(self, schedule: Schedule | None, source: str) -> None:
        self.search.incumbent.offer(schedule and self.views.completed(schedule), source)


class TeamStrategy(Strategy):
    @classmethod
    def suits(cls, network: Network) -> bool:
        return super().suits(network) and network.instance.needs_teams

    @property
    def staffing(self) -> Staffing:
        return cast(Staffing, self.core.shared)
