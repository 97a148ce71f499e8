"""A back end: a modelling library, a form of the model and, for CPMpy, a solver."""

from collections.abc import Callable
from dataclasses import dataclass

from mrcpsp_cp.choices import Form, Library
from mrcpsp_cp.models.formulation import Formulation, OutOfTime
from mrcpsp_cp.models.interval import IntervalFormulation
from mrcpsp_cp.models.magnitudes import TooLarge
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.subproblem import Outcome, Subproblem
from mrcpsp_cp.models.time_indexed import TimeIndexedFormulation
from mrcpsp_cp.models.toolkit import SolveOptions, Toolkit
from mrcpsp_cp.problem import InputError, Placements, Status
from mrcpsp_cp.problem.errors import choose
from mrcpsp_cp.problem.ways_out import Way
from mrcpsp_cp.stop import Stop


@dataclass(frozen=True)
class Backend:
    library: Library = Library.CPSAT
    form: Form = Form.INTERVAL
    solver: str = "ortools"

    @classmethod
    def named(cls, library: str | None, form: str, solver: str | None) -> "Backend":
        """The back end that a user asks for. Naming a solver implies CPMpy."""
        chosen = choose(Library, library or ("cpmpy" if solver else "cpsat"), "the back end")
        if chosen is Library.CPSAT and solver:
            raise InputError(
                f'the solver "{solver}" is reached through CPMpy',
                way=Way.CHOOSE_THE_BACKEND,
                about=["cpmpy"],
            )
        if solver:
            from mrcpsp_cp.models.cpmpy_solvers import require_installed

            solver = require_installed(solver)
        return cls(chosen, choose(Form, form, "the form"), solver or "ortools")

    @property
    def name(self) -> str:
        return "CP-SAT" if self.library is Library.CPSAT else f"CPMpy with {self.solver}"

    def load(self) -> None:
        """Import the library now, so that a step with little time does not spend it on that."""
        self.toolkit()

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
        options: SolveOptions,
        on_solution: Callable[[Placements], object] | None = None,
        formulation: Callable[[Scope, Toolkit, Stop], Formulation] | None = None,
    ) -> Outcome:
        """Build and solve before the stop is due. `formulation` may name a relaxation."""
        scope = Scope.of(subproblem)
        if scope is None:
            return Outcome(Status.INFEASIBLE)
        try:
            model = (formulation or self.formulation)(scope, self.toolkit(), options.stop)
        except OutOfTime:
            return Outcome(Status.UNKNOWN)
        except TooLarge as doubt:
            return Outcome(Status.UNKNOWN, doubt=str(doubt))
        return model.solve(options, on_solution)
