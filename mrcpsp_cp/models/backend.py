"""A back end: a modelling library, a form of the model and, for CPMpy, a solver."""

from collections.abc import Callable
from dataclasses import dataclass

from mrcpsp_cp.models.formulation import Formulation, OutOfTime
from mrcpsp_cp.models.interval import IntervalFormulation
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.subproblem import Outcome, Subproblem
from mrcpsp_cp.models.time_indexed import TimeIndexedFormulation
from mrcpsp_cp.models.toolkit import Effort, Toolkit
from mrcpsp_cp.problem import Placements, Status
from mrcpsp_cp.problem.choices import Form, Library


@dataclass(frozen=True)
class Backend:
    library: Library = Library.CPSAT
    form: Form = Form.INTERVAL
    solver: str = "ortools"

    def toolkit(self) -> Toolkit:
        if self.library is Library.CPSAT:
            from mrcpsp_cp.models.cpsat import CpSatToolkit

            return CpSatToolkit()
        from mrcpsp_cp.models.cpmpy_toolkit import CpmpyToolkit

        return CpmpyToolkit(self.solver)

    @property
    def formulation(self) -> type[Formulation]:
        return IntervalFormulation if self.form is Form.INTERVAL else TimeIndexedFormulation

    def solve(
        self,
        subproblem: Subproblem,
        effort: Effort,
        on_solution: Callable[[Placements], object] | None = None,
        formulation: type[Formulation] | None = None,
    ) -> Outcome:
        """Build and solve before the stop is due. `formulation` replaces the form by a relaxation."""
        scope = Scope.of(subproblem)
        if scope is None:
            return Outcome(Status.INFEASIBLE)
        try:
            model = (formulation or self.formulation)(scope, self.toolkit(), effort.stop)
        except OutOfTime:
            return Outcome(Status.UNKNOWN)
        return model.solve(effort, on_solution)
