"""What a formulation asks of a modelling library."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mrcpsp_cp.models.magnitudes import Trust
from mrcpsp_cp.problem import Status
from mrcpsp_cp.stop import Stop

Expression = Any
"""A whole number, or a library's variable or linear expression."""

Valuation = Callable[[Expression], int]
"""The value of each expression in one solution."""


class Interval(NamedTuple):
    start: Expression
    duration: Expression
    finish: Expression


@dataclass(frozen=True)
class SolveOptions:
    """How long and how to solve. `tuning` holds CP-SAT parameters, which other solvers ignore."""

    stop: Stop = field(default_factory=Stop)
    workers: int = 1
    seed: int = 0
    tuning: Mapping[str, Any] = field(default_factory=dict)
    on_bound: Callable[[int], object] | None = None


class Toolkit(ABC):
    """Builds and solves one model. A variable's hint is its value in a known schedule."""

    model: Any
    trust: Trust
    counts_working_time = False  # whether the model has the equations of `models.pauses`

    @abstractmethod
    def integer(self, least: int, most: int, name: str, hint: int | None) -> Expression: ...

    @abstractmethod
    def among(self, values: Iterable[int], name: str, hint: int | None) -> Expression:
        """A variable that takes one of these values, or at least lies within their range."""

    @abstractmethod
    def boolean(self, name: str, hint: bool | None) -> Expression: ...

    @abstractmethod
    def weighted_sum(self, terms: Iterable[tuple[int, Expression]]) -> Expression: ...

    @abstractmethod
    def require(self, constraint: Any) -> None:
        """Add a linear constraint, which may already be True or False."""

    @abstractmethod
    def require_if(self, literal: Expression, constraint: Any) -> None: ...

    @abstractmethod
    def exactly_one(self, literals: Sequence[Expression]) -> None: ...

    @abstractmethod
    def interval(self, span: Interval, name: str) -> Any:
        """Require that start + duration = finish, and return what `cumulative` takes."""

    @abstractmethod
    def cumulative(self, usage: Sequence[tuple[Any, Expression]], capacity: int) -> None:
        """Keep the demands of the intervals that run at any time within the capacity."""

    @abstractmethod
    def require_maximum(self, target: Expression, expressions: Sequence[Expression]) -> None: ...

    @abstractmethod
    def minimise(self, objective: Expression) -> None:
        """The objective has no constant term: CP-SAT would round it, and HiGHS misread it."""

    @property
    @abstractmethod
    def goal(self) -> str:
        """The model's objective and its direction as text, which is empty if it has none."""

    @abstractmethod
    def solve(
        self, options: SolveOptions, on_solution: Callable[[Valuation], object] | None
    ) -> tuple[Status, Valuation | None, int | None]:
        """The status, the best solution and a lower bound. `on_solution` may see earlier ones.

        Raises `TooLarge` if the solver cannot be trusted with the model's numbers.
        """

    def require_when(self, literal: Expression, constraint: Any) -> None:
        """`require_if`, where the literal may be the number 1."""
        if isinstance(literal, int):
            self.require(constraint)
        else:
            self.require_if(literal, constraint)

    def total(self, expressions: Iterable[Expression]) -> Expression:
        return self.weighted_sum((1, expression) for expression in expressions)

    def at_most(self, terms: Sequence[tuple[int, Expression]], limit: int, name: str) -> None:
        """Limit a sum of amounts, each times 0 or 1. It is exact at any size on any solver."""
        unit = math.gcd(*(amount for amount, _ in terms)) or 1
        base = self.trust.digit
        terms = [(amount // unit, taken) for amount, taken in terms]
        limit = max(-1, min(limit // unit, sum(amount for amount, _ in terms)))
        carried: list[tuple[int, Expression]] = []
        # Long addition: what a place has over the limit's digit is carried to the next.
        while any(amount > base for amount, _ in terms):
            name += "_carry"
            carry = self.integer(0, len(terms) + 1, name, None)
            digits = [(amount % base, taken) for amount, taken in terms]
            self.require(self.weighted_sum([*digits, *carried, (-base, carry)]) <= limit % base)
            terms = [(amount // base, taken) for amount, taken in terms]
            limit = limit // base
            carried = [(1, carry)]
        self.require(self.weighted_sum([*terms, *carried]) <= limit)
