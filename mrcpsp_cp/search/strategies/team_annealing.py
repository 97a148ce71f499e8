"""Annealing that chooses teams too. Each episode is as long as all before it."""

from mrcpsp_cp.heuristics.general_annealer import GeneralAnnealer
from mrcpsp_cp.heuristics.team_annealer import TeamAnnealer
from mrcpsp_cp.placing.tables import GENERAL_KERNEL
from mrcpsp_cp.presets import TEAMS
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.search.core import Core
from mrcpsp_cp.search.staffing import TeamStrategy


class TeamAnnealing(TeamStrategy):
    support = GENERAL_KERNEL

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self._first_episode = min(TEAMS.first_episode * len(self.search.network), 1.0)
        self._annealer = self._new_annealer()

    def _new_annealer(self) -> TeamAnnealer | GeneralAnnealer | None:
        search = self.search
        staffing = self.staffing
        if not staffing.modes:
            return None
        index = self.core.role.index
        annealer = staffing.annealer(index)
        self.core.resources.callback(
            lambda: search.incumbent.count("schedules", annealer.schedules)
        )
        for hint in staffing.hints:
            annealer.consider(staffing.views.without_started_teams(hint))
        if index == 0:
            annealer.publish()
        return annealer

    @property
    def can_go_on(self) -> bool:
        return self._annealer is not None and self._annealer.may_go_on()

    def take_turn(self, spent: float) -> None:
        assert self._annealer is not None
        incumbent = self.search.incumbent
        if incumbent.schedule and incumbent.finder != self._annealer.source:
            self._annealer.consider(self.staffing.views.without_started_teams(incumbent.schedule))
        seconds = max(self._first_episode, spent)
        remaining = self.search.stop.remaining
        self._annealer.run(seconds if 2 * seconds < remaining else remaining)

    def follow(self, schedule: Schedule | None) -> None:
        """Try the order of a schedule that has no teams."""
        if self._annealer and schedule:
            self._annealer.consider(schedule)
            self._annealer.publish()


class LoneTeamAnnealing(TeamAnnealing):
    """With no other strategy to wait for, one episode takes all the time or the whole budget."""

    def take_turn(self, spent: float) -> None:
        assert self._annealer is not None
        is_limited = self._annealer.budget or self.search.limits.is_timed
        seconds = 2 * self._first_episode + spent
        self._annealer.run(self.search.stop.remaining if is_limited else seconds)
