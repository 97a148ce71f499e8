"""Implied rows that weigh the chosen modes' work against the time that there is for it.

Rows over an activity's ancestors or descendants, or from the compatible-set LP, earn nothing.
"""

from collections.abc import Iterator
from typing import NamedTuple

from mrcpsp_cp.models.magnitudes import Trust
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.network.linear import Linear, LinearProgram
from mrcpsp_cp.stop import Stop

_HEADROOM = 64  # a solver adds a row to others, and may count a mode once for each start
_RESCALINGS_KEPT = 3
_MOST_RESOURCES = 12

Weights = dict[tuple[int, int], int]


class WorkRow(NamedTuple):
    """The weights of the chosen (activity, mode) pairs sum to at most `rate` * end + `offset`."""

    weights: Weights
    rate: int
    offset: int

    def within(self, trust: Trust, ends: range) -> "WorkRow":
        """The row in units that a solver can take. Work is rounded down, and time up."""
        size = sum(self.weights.values()) + self.rate * ends.stop + abs(self.offset)
        largest = max([self.rate, *self.weights.values()])
        unit = 1 + max(largest // trust.digit, size // (trust.total // _HEADROOM))
        rate = -(-self.rate // unit)
        offset = (self.offset + self.rate * ends.start) // unit - rate * ends.start
        return WorkRow({key: weight // unit for key, weight in self.weights.items()}, rate, offset)


def work_rows(scope: Scope, k: int, users: list[int], *, rescaled: bool) -> list[WorkRow]:
    """A resource's work must fit between its users' first start and their last end.

    The same holds after any dual feasible function of the demands (Carlier and Neron), which
    counts a demand for what it keeps others from using. The most promising few are added.
    """
    network = scope.subproblem.network
    first, last = scope.span(users)
    capacity = max((free for *_, free in scope.profiles[k].between(first, last)), default=0)
    modes = {(j, m): network.options[j][m] for j in users for m in scope.windows[j].modes}
    demands = {mode.demands.get(k, 0) for mode in modes.values()}

    def row(counted: dict[int, int], rate: int) -> WorkRow:
        weights = {
            key: mode.duration * counted[mode.demands.get(k, 0)] for key, mode in modes.items()
        }
        return WorkRow(weights, rate, -rate * first)

    rows = (
        [row(*rescaling) for rescaling in _rescalings(demands, capacity)]
        if rescaled and capacity
        else []
    )
    rows.sort(key=lambda row: -sum(row.weights.values()) / row.rate)
    return [row({demand: demand for demand in demands}, capacity), *rows[:_RESCALINGS_KEPT]]


def _rescalings(demands: set[int], capacity: int) -> Iterator[tuple[dict[int, int], int]]:
    """Fekete and Schepers's functions: demands that fit together still fit when so mapped."""
    for q in range(1, 5):
        parts = {r: divmod(r * (q + 1), capacity) for r in demands}
        yield (
            {r: whole * capacity if rest else r * q for r, (whole, rest) in parts.items()},
            q * capacity,
        )
    for small in sorted(r for r in demands if 1 < r <= capacity // 2)[-8:]:
        yield {r: capacity if r > capacity - small else r * (r >= small) for r in demands}, capacity


def surrogate_rows(scope: Scope, by_resource: list[list[WorkRow]]) -> Iterator[WorkRow]:
    """Work rows and budgets added up at the dual prices of their linear program.

    These few rows give a search without an LP most of what the LP knows. Any prices give a
    valid row, so nothing rests on the LP's precision.
    """
    options = scope.subproblem.network.options
    choices = [(j, m) for j, window in scope.windows.items() for m in window.modes]
    if (
        len(choices) == len(scope.windows)
        or len(scope.budgets) + len(by_resource) > _MOST_RESOURCES
    ):
        return
    budgets = [
        WorkRow({(j, m): options[j][m].demands.get(k, 0) for j, m in choices}, 0, budget)
        for k, budget in scope.budgets.items()
    ]
    groups = [[row for rows in by_resource for row in rows], *by_resource * (len(by_resource) > 1)]
    for rows in groups:
        if surrogate := _surrogate(scope, choices, rows + budgets):
            yield surrogate
    if len(budgets) > 1:
        yield _combined(choices, [(1, budget) for budget in budgets])


def _surrogate(scope: Scope, choices: list[tuple[int, int]], rows: list[WorkRow]) -> WorkRow | None:
    prices = _dual_prices(choices, rows)
    sizes = [
        sum(row.weights.values()) + row.rate * scope.subproblem.network.horizon + abs(row.offset)
        for row in rows
    ]
    priced = [(price, row) for price, row in zip(prices, rows, strict=True) if price > 1e-12]
    if len(priced) < 2:
        return None
    total = sum(price * size for price, size in zip(prices, sizes, strict=True))
    # Small multipliers keep the row's coefficients small, which CP-SAT learns better from.
    least = min(
        p for p, size in zip(prices, sizes, strict=True) if p * size > total / 50 / len(rows)
    )
    scale = 4 / least
    return _combined(choices, [(round(price * scale), row) for price, row in priced])


def _combined(choices: list[tuple[int, int]], whole: list[tuple[int, WorkRow]]) -> WorkRow:
    return WorkRow(
        {choice: sum(n * row.weights.get(choice, 0) for n, row in whole) for choice in choices},
        sum(n * row.rate for n, row in whole),
        sum(n * row.offset for n, row in whole),
    )


def _dual_prices(choices: list[tuple[int, int]], rows: list[WorkRow]) -> list[float]:
    program = LinearProgram()
    end = program.variable(0, sum(sum(row.weights.values()) + abs(row.offset) for row in rows))
    shares = {choice: program.variable(0, 1) for choice in choices}
    one_mode = {j: Linear({None: -1}) for j, _ in choices}
    for (j, _), share in shares.items():
        one_mode[j][share] = 1
    for terms in one_mode.values():
        program.require(terms, is_zero=True)
    limits = [
        program.require(
            {end: row.rate, None: row.offset} | {shares[key]: -n for key, n in row.weights.items()}
        )
        for row in rows
    ]
    optimum = program.minimise(end, Stop())
    return [abs(optimum.duals[limit]) if optimum else 0.0 for limit in limits]
