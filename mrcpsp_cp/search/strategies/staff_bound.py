"""The bound from a relaxation in which pools of people stand for the skills."""

from mrcpsp_cp.network.staff_relaxation import STAFF_RELAXATION
from mrcpsp_cp.presets import TEAMS
from mrcpsp_cp.search.staffing import TeamStrategy
from mrcpsp_cp.search.strategies.team_annealing import TeamAnnealing


class StaffBound(TeamStrategy):
    support = STAFF_RELAXATION

    def take_turn(self, spent: float) -> None:
        """The relaxation's best schedule can seldom be staffed as it is, but its order is good."""
        best = self.staffing.solve_relaxation(self.search.limits.seconds_for(TEAMS.bound))
        self.core[TeamAnnealing].follow(best)
