"""Runs a CPMpy model on a named solver, so that it can always be stopped.

CP-SAT can be interrupted and runs here. Other solvers cannot, and CPMpy may spend minutes
decomposing one constraint for them, so they run in a helper process that can be killed.
"""

import atexit
import math
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import cpmpy as cp
from cpmpy.solvers.ortools import OrtSolutionPrinter

from mrcpsp_cp.models.cpsat import configure, whole_bound
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.problem import InputError, Status
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.stop import Stop

_PACKAGES = {"highs": "highspy", "pumpkin": "pumpkin-solver"}
_STATUSES = {
    "OPTIMAL": Status.OPTIMAL,
    "FEASIBLE": Status.FEASIBLE,
    "UNSATISFIABLE": Status.INFEASIBLE,
}
# By default MIP solvers call a solution optimal when it is within 0.01% of their bound.
# HiGHS 1.16's presolve has called a worse schedule optimal on four activities.
_FOR_PROOFS: dict[str, dict[str, Any]] = {
    "highs": {"mip_rel_gap": 0.0, "threads": 1, "presolve": "off"},
    "gurobi": {"MIPGap": 0.0},
}
_PROVE_EXACTLY = {*_FOR_PROOFS, "ortools", "pumpkin", "exact", "choco", "z3", "gcs", "scip"}


class Request(NamedTuple):
    solver: str
    model: Any
    variables: list[Any]
    hints: dict[str, int]


class Answer(NamedTuple):
    """`values` follow the request's variables."""

    status: Status
    values: list[int] | None = None
    bound: int | None = None


OnValues = Callable[[list[int]], object]


def require_installed(solver: str) -> str:
    solver = solver.strip().lower()
    name = solver.split(":")[0]
    known = dict(cp.SolverLookup.base_solvers())
    if name not in known:
        raise InputError(
            f'CPMpy has no solver "{name}".{suggestion(name, known)} It knows: {", ".join(known)}'
        )
    if not known[name].supported():
        package = _PACKAGES.get(name, f'"cpmpy[{name}]"')
        raise InputError(f'the solver "{name}" is not installed. Run: pip install {package}')
    return solver


def run(request: Request, options: SolveOptions, on_values: OnValues | None) -> Answer:
    if options.stop.is_due:
        return Answer(Status.UNKNOWN)
    if request.solver != "ortools":
        return _run_in_helper(request, options.stop, on_values)
    solver = _loaded(request, options.stop)
    if solver is None:
        return Answer(Status.UNKNOWN)
    configure(solver.ort_solver, solver.ort_model, options)
    relay = on_values and OrtSolutionPrinter(solver, lambda: on_values(_values(request)))
    with options.stop.interrupting(solver.ort_solver.stop_search):
        solver.solve(solution_callback=relay)
    answer = _answer(request, solver)
    bound = whole_bound(solver.ort_solver.best_objective_bound, solver.ort_model)
    return answer if answer.values is None else answer._replace(bound=bound)


def _loaded(request: Request, stop: Stop) -> Any:
    """The solver with the model in it, or None if the stop falls due first."""
    solver = cp.SolverLookup.get(request.solver)
    for constraint in request.model.constraints:
        if stop.is_due:
            return None
        solver.add(constraint)
    solver.objective(request.model.objective_, minimize=request.model.objective_is_min)
    solver.user_vars.update(request.variables)
    hinted = [variable for variable in request.variables if variable.name in request.hints]
    if request.solver == "pumpkin":  # it takes no hint on a Boolean
        hinted = [variable for variable in hinted if not variable.is_bool()]
    if hinted:
        with suppress(cp.exceptions.NotSupportedError):
            solver.solution_hint(hinted, [request.hints[variable.name] for variable in hinted])
    return solver


def _values(request: Request) -> list[int]:
    return [int(v.lb if v.value() is None else v.value()) for v in request.variables]


def _answer(request: Request, solver: Any) -> Answer:
    status = _STATUSES.get(solver.status().exitstatus.name, Status.UNKNOWN)
    if status is Status.OPTIMAL and request.solver not in _PROVE_EXACTLY:
        is_small = abs(solver.objective_value()) < 5000  # then no usual gap hides a whole unit
        status = Status.OPTIMAL if is_small else Status.FEASIBLE
    return Answer(status, _values(request) if status in (Status.OPTIMAL, Status.FEASIBLE) else None)


_idle_helpers: list[subprocess.Popen[bytes]] = []


def _run_in_helper(request: Request, stop: Stop, on_values: OnValues | None) -> Answer:
    try:
        helper: Any = _idle_helpers.pop()
    except IndexError:
        helper = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
    message = None
    latest = Answer(Status.UNKNOWN)
    try:
        with stop.interrupting(helper.kill):
            pickle.dump((tuple(request), time.time() + stop.remaining), helper.stdin)
            helper.stdin.flush()
            while isinstance(message := pickle.load(helper.stdout), list):
                latest = Answer(Status.FEASIBLE, message)
                if on_values:
                    on_values(message)
    except (EOFError, OSError, pickle.UnpicklingError):
        message = None if stop.is_due else "its process ended"
    finally:
        if isinstance(message, tuple) and not stop.is_due:
            _idle_helpers.append(helper)
        else:
            _dismiss(helper)
    if isinstance(message, str):
        raise RuntimeError(f"{request.solver} failed: {message}")
    return Answer(*message) if isinstance(message, tuple) else latest


def _dismiss(helper: subprocess.Popen[bytes]) -> None:
    helper.kill()
    with suppress(OSError):
        helper.communicate()


@atexit.register
def _dismiss_idle_helpers() -> None:
    while _idle_helpers:
        _dismiss(_idle_helpers.pop())


def _serve() -> None:
    """Answer requests until the parent closes the pipe."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # solvers print banners

    def send(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            fields, deadline = pickle.load(sys.stdin.buffer)
            try:
                send(tuple(_solve_here(Request(*fields), deadline, send)))
            except Exception as error:
                send(f"{type(error).__name__}: {error}")


def _solve_here(request: Request, deadline: float, on_values: OnValues) -> Answer:
    # Unpickled variables that CPMpy numbered must not share names with those that it makes here.
    variables = cp.expressions.variables
    variables._IntVarImpl.counter += 10**9
    variables._BoolVarImpl.counter += 10**9
    solver = _loaded(request, Stop())
    options: dict[str, Any] = dict(_FOR_PROOFS.get(request.solver, {}))
    if math.isfinite(deadline):
        # Leave the solver time to hand over its best solution before it would be killed.
        remaining = deadline - time.time()
        options["time_limit"] = max(0.01, remaining - min(0.3, 0.1 * remaining + 0.02))
    if request.solver == "highs":
        options["display"] = lambda: on_values(_values(request))
    solver.solve(**options)
    return _answer(request, solver)


if __name__ == "__main__":
    _serve()
