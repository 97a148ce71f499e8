"""A model that its user can add constraints to, and still get an ordinary checked result."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from mrcpsp_cp.choices import Method
from mrcpsp_cp.methods.solving import solve
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.plans.plan import Plan, instance_of
from mrcpsp_cp.problem import InputError, Instance, Status
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.limits import Limits, cores, require_limits
from mrcpsp_cp.search.supervision import supervise
from mrcpsp_cp.stop import Stop

_WARM_START_LIMITS: dict[str, Any] = {"time_limit": 1, "max_schedules": 50_000, "workers": 1}
_SECONDS_FOR_A_BOUND = 1.0
_OF_LATER_ONES = "Nothing is proved of later ones: set horizon= to try them, or to rule them out."


class OpenModel:
    """The CP-SAT or CPMpy model of an instance, as `model`, with its variables by activity id.

    No mode is dropped for being inefficient and no cutoff is set, since either could be wrong
    under a new constraint.

    Args:
        instance: The plan or the instance to model.
        backend: "cpsat" or "cpmpy".
        form: "interval" or "time-indexed".
        solver: The solver to which CPMpy hands the model.
        horizon: Every schedule must end by this time. Without it, the search covers the time that
            running every activity alone takes, and claims only what also holds beyond that.
        warm_start: A result, or the method whose schedule to hint, or None.
    """

    def __init__(
        self,
        instance: Plan | Instance,
        backend: str | None = None,
        form: str = "interval",
        *,
        solver: str | None = None,
        horizon: int | None = None,
        warm_start: Result | str | None = "annealing",
    ) -> None:
        instance = instance_of(instance)
        if instance.needs_teams:
            raise InputError("an open model cannot take skills. Give each team as a mode instead")
        self.instance = instance
        self.horizon = instance.horizon if horizon is None else horizon
        deadlines = [activity.deadline for activity in instance.activities]
        ends_by_then = all(time is not None and time <= self.horizon for time in deadlines)
        self._is_horizon_a_rule = horizon is not None or ends_by_then
        self._backend = Backend.named(backend, form, solver)
        self._network = Network.of(instance, keep_inefficient=True, horizon=self.horizon)
        instance.require_horizon(self.horizon)
        if isinstance(warm_start, str):
            warm_start = solve(instance.firm, warm_start, **_WARM_START_LIMITS)
        hint = warm_start.schedule if warm_start else None
        scope = Scope.of(Subproblem.whole(self._network, hint=hint))
        if scope is None:
            raise InputError("no schedule fits the instance's own constraints and this horizon")
        self._formulation = self._backend.formulation(scope, self._backend.toolkit(), Stop())
        self.model: Any = self._formulation.kit.model
        self._usual_goal = self._formulation.kit.goal

    @cached_property
    def makespan(self) -> Any:
        """The last finish. The model's own variable only lies above it, which suits minimising."""
        kit = self._formulation.kit
        times = self._formulation.makespan.times
        makespan = kit.integer(times[0], times[-1], "makespan", None)
        kit.require_maximum(makespan, [*self._formulation.finish.values()] or [0])
        return makespan

    def start(self, id: str | int, project: str | int | None = None) -> Any:
        """An activity's start, as an expression. Name its project if several have that id."""
        return self._formulation.start[self.instance.index(id, project)]

    def finish(self, id: str | int, project: str | int | None = None) -> Any:
        """An activity's finish, as an expression. Name its project if several have that id."""
        return self._formulation.finish[self.instance.index(id, project)]

    def uses_mode(self, id: str | int, mode: int, project: str | int | None = None) -> Any:
        """An expression that is 1 if the activity takes this mode, counted from 1, and else 0."""
        j = self.instance.index(id, project)
        if not 1 <= mode <= len(self.instance.activities[j].modes):
            raise InputError(f"{self.instance.label(j)} has no mode {mode}")
        return self._formulation.chosen[j].get(mode - 1, 0)

    def add(self, constraint: Any) -> Any:
        """Add a constraint in the library's own terms. CP-SAT's can then take `only_enforce_if`."""
        return self.model.add(constraint)

    def solve(
        self, *, time_limit: float | None = None, workers: int | None = None, seed: int = 0
    ) -> Result:
        """Search until there is a proof or the time is up.

        It minimises the instance's objective, unless you have given `model` one of your own. The
        result's `value` is still the instance's then, and its `finding` says what is proved.

        Args:
            time_limit: Seconds. By default there is no limit.
            workers: The cores to use. By default, all.
            seed: For the random numbers.

        Returns:
            A checked result, whose proofs take the added constraints as given.
        """
        require_limits(time_limit, None, workers)
        limits = Limits(Stop(time_limit), workers or cores(), seed)
        search = Search.of(self._network, limits, self._backend, "open model")
        kit = self._formulation.kit
        if not kit.goal:
            kit.minimise(self._formulation.objective)
        findings: list[str] = []
        result = supervise(search, lambda: findings.append(self._search(search)), None)
        return replace(result, has_own_constraints=True, finding="".join(findings))

    def _search(self, search: Search) -> str:
        """Give the incumbent what the solver finds and proves. Returns what else it has proved."""
        source = self._backend.name
        limits = search.limits
        options = SolveOptions(limits.stop, limits.workers, limits.seed)
        has_usual_goal = self._formulation.kit.goal == self._usual_goal
        # The incumbent would keep the schedule that is best by the instance's objective.
        offer = partial(search.solver.offer, source=source) if has_usual_goal else None
        outcome = search.solver.take(self._formulation.solve(options, offer), source)
        if outcome.status is Status.INFEASIBLE:
            self._take_bound(search, None)
            verdict = "No schedule ends"
        elif not has_usual_goal:
            verdict = "It is the best by the model's own objective, of those that end"
        elif outcome.bound is not None:
            self._take_bound(search, outcome.bound)
            verdict = "It is the best of those that end"
        if not outcome.is_proof or search.incumbent.is_settled:
            return ""
        finding = f"{verdict} by the horizon of {self.horizon:,}."
        if self._is_horizon_a_rule:
            return finding
        return f"{finding} {_OF_LATER_ONES}"

    def _take_bound(self, search: Search, within: int | None) -> None:
        """Give the incumbent a bound for all schedules, from one for those `within` the horizon.

        That is None if no schedule ends by then.
        """
        beyond = None if self._is_horizon_a_rule else self._least_score_beyond(search, within)
        if bounds := [bound for bound in (within, beyond) if bound is not None]:
            search.incumbent.raise_bound(min(bounds), self._backend.name)
        else:
            search.incumbent.rule_out(None, self._backend.name)

    def _least_score_beyond(self, search: Search, wanted: int | None) -> int | None:
        """A bound on the schedules that end after the horizon. None if there are none.

        Added constraints may force any amount of idle time. So unless ending so late costs the
        score `wanted` by itself, all that is left to go by is the instance without them.
        """
        objective = self._network.objective
        longest_tie = objective.unit - 1
        ends = [*self._formulation.scope.ends[:-1], self.horizon + 1]
        least = min(
            objective.value([*ends[:g], self.horizon + 1, *ends[g + 1 :]])
            for g in {*objective.group_of} or {0}
        )
        if wanted is not None and objective.value_of(wanted) <= least:
            return wanted
        seconds = 0 if search.should_stop() else min(_SECONDS_FOR_A_BOUND, search.stop.remaining)
        plain = solve(self.instance.firm, Method.EXACT, time_limit=seconds, workers=1)
        if plain.status is Status.INFEASIBLE:
            return None
        if plain.status is Status.OPTIMAL and plain.schedule:
            least = max(least, objective.value_of(self._network.score(plain.schedule)))
        return least * objective.unit + longest_tie
