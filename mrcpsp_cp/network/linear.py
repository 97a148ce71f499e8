"""A linear program in whole numbers, solved by GLOP, whose bound holds in exact arithmetic."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from mrcpsp_cp.stop import Stop

_PRECISION = 2**80


class Linear(dict[int | None, int]):
    """A weight for each variable, and the constant under None. It can be subtracted from."""

    def __sub__(self, other: "Linear | int") -> "Linear":
        terms = other if isinstance(other, Linear) else {None: other}
        return Linear(self | {key: self.get(key, 0) - weight for key, weight in terms.items()})


class Optimum(NamedTuple):
    bound: int
    values: list[float]
    duals: list[float]


class LinearProgram:
    def __init__(self) -> None:
        self._ranges: list[tuple[int, int]] = []
        self._rows: list[tuple[Mapping[int | None, int], bool]] = []

    def variable(self, least: int, most: int) -> int:
        self._ranges.append((least, most))
        return len(self._ranges) - 1

    def require(self, terms: Mapping[int | None, int], *, is_zero: bool = False) -> int:
        """Keep a sum at 0 or above, or just at 0. Returns the row's index among the duals."""
        self._rows.append((terms, is_zero))
        return len(self._rows) - 1

    def minimise(self, variable: int, stop: Stop) -> Optimum | None:
        """None if GLOP finds no optimum before the stop is due."""
        from ortools.linear_solver.python import model_builder_helper as glop

        model = glop.ModelBuilderHelper()
        solver = glop.ModelSolverHelper("glop")
        for least, most in self._ranges:
            column = model.add_var()
            model.set_var_lower_bound(column, least)
            model.set_var_upper_bound(column, most)
        model.set_var_objective_coefficient(variable, 1)
        for terms, is_zero in self._rows:
            if stop.is_due:
                return None
            row = model.add_linear_constraint()
            least = -terms.get(None, 0)
            model.set_constraint_lower_bound(row, least)
            model.set_constraint_upper_bound(row, least if is_zero else math.inf)
            for key, weight in terms.items():
                if key is not None and weight:
                    model.add_term_to_constraint(row, key, weight)
        solver.set_solver_specific_parameters("use_dual_simplex: true")
        with stop.interrupting(solver.interrupt_solve):
            solver.solve(model)
        if solver.status() != glop.SolveStatus.OPTIMAL:
            return None
        duals = solver.dual_values().tolist()
        return Optimum(self._bound(variable, duals), solver.variable_values().tolist(), duals)

    def _bound(self, variable: int, duals: list[float]) -> int:
        """Any multipliers give a bound, so rounding them loses no validity (Neumaier, 2004)."""
        reduced: dict[int | None, int] = defaultdict(int, {variable: _PRECISION})
        for (terms, is_zero), dual in zip(self._rows, duals, strict=True):
            if multiplier := round((dual if is_zero else max(dual, 0)) * _PRECISION):
                for key, weight in terms.items():
                    reduced[key] -= multiplier * weight
        total = sum(
            weight if key is None else weight * self._ranges[key][weight < 0]
            for key, weight in reduced.items()
        )
        return -(-total // _PRECISION)
