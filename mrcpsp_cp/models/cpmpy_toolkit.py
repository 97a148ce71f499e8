"""The toolkit for CPMpy, which hands the model to any solver that it finds installed."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import cpmpy as cp
from cpmpy.expressions.core import Expression as Node
from cpmpy.expressions.core import Operator

from mrcpsp_cp.models.cpmpy_solvers import Request, run
from mrcpsp_cp.models.cpsat import may_shut_out
from mrcpsp_cp.models.magnitudes import Magnitudes, require_trust, trust_in
from mrcpsp_cp.models.toolkit import Expression, Interval, SolveOptions, Toolkit, Valuation
from mrcpsp_cp.problem import Status
from mrcpsp_cp.stop import Stop


class CpmpyToolkit(Toolkit):
    def __init__(self, solver: str) -> None:
        self.model = cp.Model()
        self._solver = solver
        self.trust = trust_in(solver)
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
        constant = 0
        weights = []
        expressions = []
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
        if constraint is not True:
            self.model.add(~literal if constraint is False else literal.implies(constraint))

    def exactly_one(self, literals: Sequence[Expression]) -> None:
        self.require(self.total(literals) == 1)

    def interval(self, span: Interval, name: str) -> Any:
        if not isinstance(span.duration, int):
            self.require(span.start + span.duration == span.finish)
        return span

    def cumulative(self, usage: Sequence[tuple[Any, Expression]], capacity: int) -> None:
        amounts = [n for span, demand in usage for n in (span.duration, demand)]
        is_constant = all(isinstance(amount, int) for amount in amounts)
        # Pumpkin's own constraint takes constants only, and CPMpy's stand-in multiplies variables.
        if self._solver == "highs" or (self._solver == "pumpkin" and not is_constant):
            self._limit_load_at_starts(usage, capacity)
            return
        starts = [_as_variable(span.start) for span, _ in usage]
        durations = [span.duration for span, _ in usage]
        finishes = [s.finish for s, _ in usage]
        demands = [demand for _, demand in usage]
        ranges = [(_least(demand), _most(demand)) for demand in demands]
        if self._solver == "ortools" and may_shut_out(ranges, capacity):
            is_needed = [_least(demand) > 0 or demand > 0 for demand in demands]
            terms = starts, durations, finishes, demands, capacity, is_needed
            self.model.add(cp.CumulativeOptional(*terms))
        else:
            self.model.add(cp.Cumulative(starts, durations, finishes, demands, capacity))

    def _limit_load_at_starts(self, usage: Sequence[tuple[Any, Expression]], capacity: int) -> None:
        """A cumulative constraint in linear terms. The load can only rise where a span starts."""
        for (time, _, _), _ in usage:
            loads = []
            for span, demand in usage:
                is_early = cp.boolvar()
                is_over = cp.boolvar()
                load = cp.intvar(0, _most(demand))
                self.require_if(is_early, span.start is not time and time < span.start)
                self.require_if(is_over, span.finish <= time)
                self.require(load + _most(demand) * (is_early + is_over) >= demand)
                loads.append(load)
            self.require(self.total(loads) <= capacity)

    def require_maximum(self, target: Expression, expressions: Sequence[Expression]) -> None:
        reaches = [cp.boolvar() for _ in expressions]
        self.model.add(cp.any(reaches))
        for literal, expression in zip(reaches, expressions, strict=True):
            self.require(target >= expression)
            self.require_if(literal, target <= expression)

    def minimise(self, objective: Expression) -> None:
        self.model.minimize(_as_variable(objective))

    @property
    def goal(self) -> str:
        if not self.model.has_objective():
            return ""
        return f"{'least' if self.model.objective_is_min else 'most'} {self.model.objective_}"

    def solve(
        self, options: SolveOptions, on_solution: Callable[[Valuation], object] | None
    ) -> tuple[Status, Valuation | None, int | None]:
        if self._solver != "ortools":
            require_trust(self._solver, _magnitudes(self.model, options.stop))
        request = Request(self._solver, self.model, self._variables, self._hints)
        relay = None if on_solution is None else lambda values: on_solution(self._valuation(values))
        status, values, bound = run(request, options, relay)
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


def _as_variable(value: Expression) -> Expression:
    """Some solvers take no constant as a start or as the objective."""
    return cp.intvar(value, value) if isinstance(value, int) else value


def _least(amount: Expression) -> int:
    return amount if isinstance(amount, int) else amount.lb


def _most(amount: Expression) -> int:
    return amount if isinstance(amount, int) else amount.ub


def _magnitudes(model: Any, stop: Stop) -> Magnitudes:
    """Of the whole model, since its user may have added to it."""
    factor = total = 0

    def reach(node: Any) -> int:
        nonlocal factor, total
        if hasattr(node, "lb"):
            size = max(-int(node.lb), int(node.ub))
            factor = max(factor, int(node.ub - node.lb))
        elif not isinstance(node, Node):
            size = sum(map(reach, node)) if isinstance(node, Iterable) else abs(int(node or 0))
        elif node.name == "wsum":
            weights = [abs(int(weight)) for weight in node.args[0]]
            size = sum(w * reach(term) for w, term in zip(weights, node.args[1], strict=True))
            factor = max(factor, *weights)
        elif node.name == "mul":
            sizes = [reach(term) for term in node.args]
            size = math.prod(sizes)
            factor = max(factor, *sizes)
        else:
            size = reach(node.args)
        total = max(total, size)
        return 1 if isinstance(node, Node) and node.is_bool() else size

    for node in [model.objective_, *model.constraints]:
        if not stop.is_due:  # then the solver is not run either
            reach(node)
    return Magnitudes(factor, total)
