"""The toolkit for CPMpy, which hands the model to any solver that it finds installed."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import cpmpy as cp
from cpmpy.expressions.core import Operator

from mrcpsp_cp.models.cpmpy_solvers import Job, run
from mrcpsp_cp.models.toolkit import Effort, Expression, Interval, Toolkit, Valuation
from mrcpsp_cp.problem import Status


class CpmpyToolkit(Toolkit):
    def __init__(self, solver: str) -> None:
        self.model = cp.Model()
        self._solver = solver
        self._variables: list[Any] = []
        self._hints: dict[str, int] = {}

    def integer(self, least: int, most: int, name: str, hint: int | None) -> Expression:
        variable = cp.intvar(least, most, name=name)
        return self._noted(variable, None if hint is None else min(max(hint, least), most))

    def among(self, values: Iterable[int], name: str, hint: int | None) -> Expression:
        listed = sorted(values)
        return self.integer(listed[0], listed[-1], name, hint)

    def boolean(self, name: str, hint: bool | None) -> Expression:
        return self._noted(cp.boolvar(name=name), hint)

    def _noted(self, variable: Any, hint: int | None) -> Any:
        self._variables.append(variable)
        if hint is not None:
            self._hints[variable.name] = int(hint)
        return variable

    def weighted_sum(self, terms: Iterable[tuple[int, Expression]]) -> Expression:
        constant, weights, expressions = 0, [], []
        for weight, expression in terms:
            if isinstance(expression, int):
                constant += weight * expression
            elif weight:
                weights.append(weight)
                expressions.append(expression)
        return Operator("wsum", [weights, expressions]) + constant if weights else constant

    def require(self, constraint: Any) -> None:
        if constraint is not True:
            self.model.add(constraint)

    def require_if(self, literal: Expression, constraint: Any) -> None:
        self.model.add(literal.implies(constraint))

    def exactly_one(self, literals: Sequence[Expression]) -> None:
        self.require(self.total(literals) == 1)

    def interval(self, span: Interval, name: str) -> Any:
        if not isinstance(span.duration, int):
            self.require(span.start + span.duration == span.finish)
        return span

    def cumulative(self, usage: Sequence[tuple[Any, Expression]], capacity: int) -> None:
        # Some solvers take only variables as starts.
        starts = [
            cp.intvar(span.start, span.start) if isinstance(span.start, int) else span.start
            for span, _ in usage
        ]
        durations, finishes = [span.duration for span, _ in usage], [s.finish for s, _ in usage]
        demands = [demand for _, demand in usage]
        constraint = cp.Cumulative(starts, durations, finishes, demands, capacity)
        if self._solver == "pumpkin" and not all(isinstance(n, int) for n in durations + demands):
            # Pumpkin's own constraint takes constants only, and CPMpy does not step in.
            self.model.add(constraint.decompose(how="task"))
        else:
            self.model.add(constraint)

    def minimise(self, objective: Expression) -> None:
        self.model.minimize(
            cp.intvar(objective, objective) if isinstance(objective, int) else objective
        )

    def solve(
        self, effort: Effort, on_solution: Callable[[Valuation], object] | None
    ) -> tuple[Status, Valuation | None, int | None]:
        job = Job(self._solver, self.model, self._variables, self._hints)
        relay = None if on_solution is None else lambda values: on_solution(self._valuation(values))
        status, values, bound = run(job, effort, relay)
        return status, None if values is None else self._valuation(values), bound

    def _valuation(self, values: list[int]) -> Valuation:
        by_name = {v.name: value for v, value in zip(self._variables, values, strict=True)}

        def value(expression: Expression) -> int:
            if not hasattr(expression, "name"):
                return int(expression)
            if not isinstance(expression, Operator):
                # Only a constant's stand-in is missing.
                return by_name.get(expression.name, expression.lb)
            if expression.name == "wsum":
                return sum(int(w) * value(x) for w, x in zip(*expression.args, strict=True))
            assert expression.name == "sum", expression.name
            return sum(map(value, expression.args))

        return value
