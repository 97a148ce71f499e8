"""The toolkit for OR-Tools' CP-SAT."""

import logging
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from ortools.sat.python import cp_model

from mrcpsp_cp._load_order import may_share_locks
from mrcpsp_cp.models import magnitudes
from mrcpsp_cp.models.toolkit import Expression, Interval, SolveOptions, Toolkit, Valuation
from mrcpsp_cp.problem import Status

Key = TypeVar("Key")

_STATUSES = {
    cp_model.OPTIMAL: Status.OPTIMAL,
    cp_model.FEASIBLE: Status.FEASIBLE,
    cp_model.INFEASIBLE: Status.INFEASIBLE,
    cp_model.UNKNOWN: Status.UNKNOWN,
}
# The ends of 64 bits, which have 19 digits, stand for no limit.
_LARGE_NUMBER = re.compile(rf": -?\d{{{magnitudes.SMALL_DIGITS + 1},18}}\n")


class CpSatToolkit(Toolkit):
    trust = magnitudes.CP_SAT

    def __init__(self) -> None:
        self.model: cp_model.CpModel = cp_model.CpModel()
        self._hints: dict[int, int] = {}  # by a variable's index

    def integer(self, least: int, most: int, name: str, hint: int | None) -> Expression:
        variable = self.model.new_int_var(least, most, name)
        return self._hinted(variable, None if hint is None else min(max(hint, least), most))

    def integer_outside(self, least: int, most: int, holes: list[range], name: str) -> Expression:
        excluded = cp_model.Domain.from_intervals([[hole[0], hole[-1]] for hole in holes])
        domain = cp_model.Domain(least, most).intersection_with(excluded.complement())
        return self.model.new_int_var_from_domain(domain, name)

    def among(self, values: Iterable[int], name: str, hint: int | None) -> Expression:
        domain = cp_model.Domain.from_values(list(values))
        return self._hinted(self.model.new_int_var_from_domain(domain, name), hint)

    def boolean(self, name: str, hint: bool | None) -> Expression:
        return self._hinted(self.model.new_bool_var(name), hint)

    def _hinted(self, variable: cp_model.IntVar, hint: int | None) -> cp_model.IntVar:
        if hint is not None:
            self.model.add_hint(variable, int(hint))
            self._hints[variable.index] = int(hint)
        return variable

    def weighted_sum(self, terms: Iterable[tuple[int, Expression]]) -> Expression:
        kept = [term for term in terms if term[0]]
        if all(isinstance(expression, int) for _, expression in kept):
            return sum(weight * constant for weight, constant in kept)
        return cp_model.LinearExpr.weighted_sum([x for _, x in kept], [w for w, _ in kept])

    def require(self, constraint: Any) -> None:
        if constraint is not True:
            self.model.add(constraint)

    def require_if(self, literal: Expression, constraint: Any) -> None:
        self.model.add(constraint).only_enforce_if(literal)

    def exactly_one(self, literals: Sequence[Expression]) -> None:
        self.model.add_exactly_one(literals)

    def interval(self, span: Interval, name: str) -> Any:
        return self.model.new_interval_var(*span, name)

    def cumulative(self, usage: Sequence[tuple[Any, Expression]], capacity: Expression) -> None:
        intervals = [interval for interval, _ in usage]
        demands = [demand for _, demand in usage]
        if may_shut_out([_range_of(demand) for demand in demands], _range_of(capacity)[0]):
            intervals = list(map(self._while_needed, intervals, demands))
        self.model.add_cumulative(intervals, demands, capacity)

    def _while_needed(self, interval: Any, demand: Expression) -> Any:
        """The interval, or if its demand may be 0, a copy that is absent just then."""
        if _range_of(demand)[0]:
            return interval
        if isinstance(demand, int):
            is_needed = self.model.new_constant(0)
        else:
            hint = self._hints.get(demand.index)
            is_needed = self.boolean(f"has_{demand.name}", None if hint is None else hint > 0)
            self.require_if(is_needed, demand > 0)
            self.require_if(~is_needed, demand == 0)
        span = interval.start_expr(), interval.size_expr(), interval.end_expr()
        return self.model.new_optional_interval_var(*span, is_needed, "")

    def require_maximum(self, target: Expression, expressions: Sequence[Expression]) -> None:
        self.model.add_max_equality(target, expressions)

    def minimise(self, objective: Expression) -> None:
        self.model.minimize(objective)

    @property
    def goal(self) -> str:
        proto = self.model.proto
        if proto.has_floating_point_objective():
            return f"about {proto.floating_point_objective}"
        return f"exactly {proto.objective}" if proto.has_objective() else ""

    def solve(
        self, options: SolveOptions, on_solution: Callable[[Valuation], object] | None
    ) -> tuple[Status, Valuation | None, int | None]:
        solver = cp_model.CpSolver()
        status = self._run(solver, options, _Relay(on_solution) if on_solution else None)
        if status in (Status.OPTIMAL, Status.FEASIBLE):
            return status, solver.value, whole_bound(solver.best_objective_bound, self.model)
        # Stopped before its first bound, CP-SAT reports 0, which proves nothing.
        return status, None, None

    def find_core(
        self, literals: Mapping[Key, Expression], options: SolveOptions
    ) -> tuple[Status, list[Key]]:
        """Solve with these literals true. If that is infeasible, name some that make it so."""
        self.model.clear_assumptions()
        self.model.add_assumptions(list(literals.values()))
        solver = cp_model.CpSolver()
        status = self._run(solver, options, None)
        if status is not Status.INFEASIBLE:
            return status, []
        core = set(solver.sufficient_assumptions_for_infeasibility())
        return status, [key for key, literal in literals.items() if literal.index in core]

    def _run(
        self, solver: cp_model.CpSolver, options: SolveOptions, relay: "_Relay | None"
    ) -> Status:
        configure(solver, self.model, options)
        with options.stop.interrupting(solver.stop_search):
            code = solver.solve(self.model, relay)
        if relay and relay.failure:
            raise relay.failure
        if code not in _STATUSES:
            raise RuntimeError(f"CP-SAT refuses the model: {solver.solution_info()[:300]}")
        return _STATUSES[code]


def _range_of(amount: Expression) -> tuple[int, int]:
    """The least and the most of a whole number or a variable."""
    if isinstance(amount, int):
        return amount, amount
    domain = amount.proto.domain
    return domain[0], domain[len(domain) - 1]


def may_shut_out(demands: Sequence[tuple[int, int]], capacity: int) -> bool:
    """Whether CP-SAT 9.15 could go wrong on a cumulative whose demands have these ranges.

    If the last interval takes all the capacity, its LP has every other end before that one starts.
    That is false of one whose demand is 0, so those must be absent instead.
    """
    may_fill = any(most >= capacity for _, most in demands)
    return may_fill and any(not least for least, _ in demands)


def configure(solver: cp_model.CpSolver, model: cp_model.CpModel, options: SolveOptions) -> None:
    """Set a solver up for a model, whoever built it. Raises `TooLarge` if nothing is safe."""
    if options.workers > 1 and not may_share_locks():
        _warn_of_one_worker()
        options = replace(options, workers=1, tuning={})
    parameters = solver.parameters
    parameters.num_workers = options.workers
    parameters.random_seed = options.seed % 2**31
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0  # the default compares doubles, and scores can exceed 2^53
    if math.isfinite(options.stop.remaining):
        parameters.max_time_in_seconds = options.stop.remaining
    for name, value in {**options.tuning, **_safe_settings(model)}.items():
        for item in value if isinstance(value, list | tuple) else [value]:
            if not parameters.merge_text_format(f"{name}: {item}"):
                raise ValueError(f"CP-SAT has no parameter {name}: {item}")
    if on_bound := options.on_bound:

        def relay(bound: float) -> None:
            if (whole := whole_bound(bound, model)) is not None:
                on_bound(whole)

        solver.best_bound_callback = relay


@cache
def _warn_of_one_worker() -> None:
    logging.getLogger("mrcpsp_cp").warning(
        "CP-SAT runs on one core, since on macOS it would hang beside pyarrow. "
        "Import mrcpsp_cp before pandas, pyarrow and OR-Tools to use them all."
    )


def _safe_settings(model: cp_model.CpModel) -> dict[str, Any]:
    # Searching the model's text is several times quicker than walking through it.
    if not _LARGE_NUMBER.search(str(model.proto)):
        return {}
    if re.search("overflow|int64|kint", model.validate()):
        raise magnitudes.TooLarge("ortools", "sums past 64 bits")
    constraints = model.proto.constraints
    area = 0
    for cumulative in (c.cumulative for c in constraints if c.has_cumulative()):
        ends = (constraints[i].interval.end for i in cumulative.intervals)
        latest = max((_reach(end, model) for end in ends), default=0)
        area = max(area, _reach(cumulative.capacity, model) * latest)
    return magnitudes.safe_settings(area)


def _reach(linear: Any, model: cp_model.CpModel) -> int:
    """The most that the terms of a linear expression's proto can add up to, without signs."""
    domains = (model.proto.variables[max(index, ~index)].domain for index in linear.vars)
    sizes = (max(-domain[0], domain[len(domain) - 1]) for domain in domains)
    terms = zip(linear.coeffs, sizes, strict=True)
    return abs(int(linear.offset)) + sum(abs(weight) * size for weight, size in terms)


def whole_bound(bound: float, model: cp_model.CpModel) -> int | None:
    if not (math.isfinite(bound) and model.proto.has_objective()):
        return None
    return magnitudes.whole_bound(bound, _reach(model.proto.objective, model))


class _Relay(cp_model.CpSolverSolutionCallback):
    """Passes solutions on. An exception must not unwind through the solver's own threads."""

    def __init__(self, on_solution: Callable[[Valuation], object]) -> None:
        super().__init__()
        self._on_solution = on_solution
        self.failure: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self._on_solution(self.value)
        except Exception as error:
            self.failure = error
            self.stop_search()
