"""What a formulation asks of a modelling library."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mrcpsp_cp.problem import Status
from mrcpsp_cp.problem.stop import Stop

Expression = Any
"""A whole number, or a library's variable or linear expression."""

Valuation = Callable[[Expression], int]
"""The value of each expression in one solution."""


class Interval(NamedTuple):
    start: Expression
    duration: Expression
    finish: Expression


@dataclass(frozen=True)
class Effort:
    """How long and how to solve. `tuning` holds CP-SAT parameters, which other solvers ignore."""

    stop: Stop = field(default_factory=Stop)
    workers: int = 1
    seed: int = 0
    tuning: Mapping[str, Any] = field(default_factory=dict)
    on_bound: Callable[[int], object] | None = None


class Toolkit(ABC):
    """Builds and solves one model. A variable's hint is its value in a known schedule."""

    model: Any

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
    def minimise(self, objective: Expression) -> None: ...

    @abstractmethod
    def solve(
        self, effort: Effort, on_solution: Callable[[Valuation], object] | None
    ) -> tuple[Status, Valuation | None, int | None]:
        """The status, the best solution and a lower bound. `on_solution` may see earlier ones."""

    def total(self, expressions: Iterable[Expression]) -> Expression:
        return self.weighted_sum((1, expression) for expression in expressions)
