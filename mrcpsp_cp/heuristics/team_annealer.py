"""Drives the packed kernel that anneals lists and teams, on one thread."""

from collections.abc import Sequence

from mrcpsp_cp.heuristics.kernels.staffing import anneal_teams, decode_teams
from mrcpsp_cp.heuristics.searcher import Assignment
from mrcpsp_cp.heuristics.sgs_arrays import clone
from mrcpsp_cp.heuristics.team_arrays import TeamArrays
from mrcpsp_cp.heuristics.team_layout import TeamSettings
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.presets import TEAMS
from mrcpsp_cp.problem import Schedule

_PLACINGS_PER_SLICE = 20_000  # about 10 ms between visits to Python
_USUAL_DURATION = 6  # the preset is for means up to this, and scales up with longer ones


class TeamAnnealer(Worker):
    def __init__(self, arrays: TeamArrays, assignment: Assignment, modes: Sequence[int]) -> None:
        super().__init__(arrays, assignment)
        self._arrays = arrays
        self._staff = arrays.staff(assignment.seed)
        self._current = arrays.staffed(arrays.first_solution(modes))
        self._trial = arrays.staffed(clone(self._current.solution))
        self._time_scale = max(1.0, arrays.modes["duration"].mean() / _USUAL_DURATION)
        decode_teams(self.sgs, self._staff, self._current)

    def _best_schedule(self) -> Schedule | None:
        return self._arrays.staffed_schedule(self.best, self._staff.best_teams)

    def consider(self, schedule: Schedule) -> None:
        """Go on from another schedule's order, modes and any teams, unless that is worse."""
        arrays = self._arrays
        if all(m in modes for m, modes in zip(schedule.modes, self.network.modes, strict=True)):
            staffed = arrays.staffed(arrays.solution_of(schedule), dict(enumerate(schedule.teams)))
            is_affordable = (staffed.solution.spare >= 0).all()
            if is_affordable and decode_teams(self.sgs, self._staff, staffed) <= self._score:
                self._current = staffed

    @property
    def _score(self) -> float:
        return float(self._current.solution.score[0])

    def run(self, seconds: float) -> None:
        """Cool from hot to cold, over these seconds or over the budget."""
        progress = self.timer(1, seconds)
        moves = 1 + _PLACINGS_PER_SLICE // (3 * self.arrays.size)
        with self.stop.interrupting(self.halt):
            while (done := progress()) < 1 and self.may_go_on():
                temperature = TEAMS.hot * (TEAMS.cold / TEAMS.hot) ** done
                settings = TeamSettings(
                    temperature * self._time_scale,
                    TEAMS.mode_share,
                    TEAMS.taste_share,
                    TEAMS.afresh_share,
                    TEAMS.patience * self._time_scale,
                )
                anneal_teams(self.sgs, self._staff, self._current, self._trial, settings, moves)
        self.publish()
