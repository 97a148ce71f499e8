"""A model that its user can add constraints to, and still get an ordinary checked result."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from mrcpsp_cp.methods.solving import solve
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import InputError, Instance, Status
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.limits import Limits, cores, require_limits
from mrcpsp_cp.search.supervision import supervise
from mrcpsp_cp.stop import Stop

_WARM_START_LIMITS: dict[str, Any] = {"time_limit": 1, "max_schedules": 50_000, "workers": 1}


class OpenModel:
    """The CP-SAT or CPMpy model of an instance, as `model`, with its variables by activity id.

    No mode is dropped for being inefficient and no cutoff is set, since either could be wrong
    under a new constraint.

    Args:
        instance: The problem to model.
        backend: "cpsat" or "cpmpy".
        form: "interval" or "time-indexed".
        solver: The solver to which CPMpy hands the model.
        horizon: Proofs hold among schedules that end by this time. By default it leaves room to
            run every activity alone. Raise it if a constraint forces idle time.
        warm_start: A result, or the method whose schedule to hint, or None.
    """

    def __init__(
        self,
        instance: Instance,
        backend: str | None = None,
        form: str = "interval",
        *,
        solver: str | None = None,
        horizon: int | None = None,
        warm_start: Result | str | None = "annealing",
    ) -> None:
        if instance.needs_teams:
            raise InputError("an open model cannot take skills. Give each team as a mode instead")
        self.instance = instance
        self.horizon = instance.horizon if horizon is None else horizon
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
        """Minimise the instance's objective until there is a proof or the time is up.

        Args:
            time_limit: Seconds. By default there is no limit.
            workers: The cores to use. By default, all.
            seed: For the random numbers.

        Returns:
            A checked result, whose proofs take the added constraints and the horizon as given.
        """
        require_limits(time_limit, None, workers)
        limits = Limits(Stop(time_limit), workers or cores(), seed)
        search = Search.of(self._network, limits, self._backend, "open model")
        source = self._backend.name

        def task() -> None:
            # Bounds would mean nothing under an objective that the user has set.
            self._formulation.kit.minimise(self._formulation.objective)
            options = SolveOptions(limits.stop, limits.workers, seed)
            outcome = self._formulation.solve(options, partial(search.solver.offer, source=source))
            search.solver.take(outcome, source)
            search.incumbent.raise_bound(outcome.bound, source)
            if outcome.status is Status.INFEASIBLE:
                search.incumbent.rule_out(None, source)

        return replace(supervise(search, task, None), has_own_constraints=True)
