"""The back end on the whole problem, with its teams."""

from dataclasses import replace
from functools import cached_property, partial

from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.teams import TEAM_MODEL, TeamFormulation, kinds_of_people
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import for_teams
from mrcpsp_cp.presets import PROVERS
from mrcpsp_cp.problem import Placements, Schedule, Status
from mrcpsp_cp.search.proof_attempt import deduce_before_proof
from mrcpsp_cp.search.staffing import TeamStrategy


class TeamProof(TeamStrategy):
    support = TEAM_MODEL
    _attempts = 0

    @cached_property
    def model_size(self) -> int:
        """The activities times the kinds of people."""
        return len(self.search.network) * len(kinds_of_people(self.staffing.views.instance))

    def take_turn(self, spent: float) -> None:
        with self.core.earnings.counting(TeamProof, self.search.backend.name):
            self._attempt(max(4 * PROVERS.turn_seconds, 2 * spent))

    def _attempt(self, seconds: float) -> None:
        """It ends when annealing gains, since a lower cutoff gives a smaller model."""
        search = self.search
        incumbent = search.incumbent
        source = search.backend.name
        score = incumbent.score
        cutoff = None if score is None else score - 1
        stop = search.stop.within(
            seconds, when=partial(incumbent.has_another_gained, score, source)
        )
        subproblem = self._improving(cutoff)
        if subproblem is None:
            incumbent.rule_out(cutoff, "deduction")
            return
        take_bound = partial(incumbent.raise_bound, source=source, cutoff=cutoff)
        self._attempts += 1
        tuning = for_teams(self.core.role.index)
        options = SolveOptions(stop, 1, search.limits.seed + self._attempts, tuning, take_bound)

        def offer(placements: Placements) -> None:
            self.staffing.offer(Schedule.of(placements), source)

        formulation = partial(TeamFormulation, self.staffing.views.instance)
        outcome = search.solver.take(search.backend.solve(subproblem, options, offer, formulation))
        if outcome.placements is not None:
            offer(outcome.placements)
        take_bound(outcome.bound)
        if outcome.status is Status.INFEASIBLE:
            incumbent.rule_out(cutoff, source)

    def _improving(self, cutoff: int | None) -> Subproblem | None:
        """An order that the relaxation forces need not hold of a finish that a team puts later."""
        views = self.staffing.views
        deductions = deduce_before_proof(self.search, views.for_models, cutoff)
        if deductions is None:
            return None
        precedences = () if views.instance.pausing_with_teams else deductions.precedences
        whole = Subproblem.whole(views.for_models, cutoff)
        return replace(whole, free=deductions.windows, precedences=precedences)
