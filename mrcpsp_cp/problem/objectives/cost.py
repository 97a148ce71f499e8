"""One budget's use, and an overhead for each period of the makespan."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any, Self

from mrcpsp_cp.problem.errors import InputError, suggestion
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.objectives.base import ObjectiveFunction, Scored
from mrcpsp_cp.problem.objectives.money import as_number
from mrcpsp_cp.problem.rules.resources import decimals_of
from mrcpsp_cp.problem.time.unit import Unit
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.ways_out import Way


@dataclass(frozen=True, kw_only=True)
class Cost(ObjectiveFunction):
    """What the modes spend of one budget, plus overhead. Amounts count 1/`scale`.

    The `overhead` is for so many `periods`, and `decimals` are those that the user's amounts have.
    """

    resource: int
    resource_name: str
    cheapest: int  # what the cheapest modes spend in all
    extras: tuple[tuple[int, ...], ...]  # by activity and mode
    overhead: Decimal
    periods: int
    decimals: int
    scale: int

    preset = "cost"
    features = frozenset({Feature.COST})
    leaves_makespan_open = True

    @classmethod
    def of(cls, instance: Scored) -> Self:
        k = _named_budget(instance)
        budget = instance.resources[k]
        overhead = Decimal(instance.period_cost)
        decimals = max(budget.decimals, decimals_of(overhead))
        scale = lcm(10**decimals, (Fraction(overhead) / instance.cost_periods).denominator)
        by_activity = [
            [scale // 10**budget.decimals * mode.demands.get(k, 0) for mode in activity.modes]
            for activity in instance.activities
        ]
        return cls(
            len(instance.activities),
            instance.horizon,
            counted=working_time(instance.calendar, instance.cost_calendar) if overhead else None,
            resource=k,
            resource_name=budget.name,
            cheapest=sum(map(min, by_activity)),
            extras=tuple(tuple(price - min(prices) for price in prices) for prices in by_activity),
            overhead=overhead,
            periods=instance.cost_periods,
            decimals=decimals,
            scale=scale,
        )

    @cached_property
    def makespan_weight(self) -> int:
        return int(Fraction(self.overhead) * self.scale / self.periods)

    @property
    def budget(self) -> int:
        return self.resource

    @property
    def least_cost(self) -> int:
        return self.cheapest

    @cached_property
    def most_extra(self) -> int:
        return sum(map(max, self.extras))

    def extra(self, j: int, m: int) -> int:
        return self.extras[j][m]

    def least_extra(self, choices: Iterable[tuple[int, Iterable[int]]]) -> int:
        return sum(min(self.extras[j][m] for m in modes) for j, modes in choices)

    def require_horizon(self, horizon: int) -> None:
        Limit.HORIZON.enforce(horizon)
        Limit.COST.enforce(self.score([horizon]) + self.most_extra)

    def digest(self) -> Mapping[str, object]:
        return {
            "cost": self.resource_name,
            "overhead": (Fraction(self.overhead) / self.periods).as_integer_ratio(),
            "counted": self.counted and hash(self.counted),
        }

    def shown(self, value: int) -> float:
        """An overhead for part of a day may have no end of digits."""
        return as_number(round(Decimal(value) / self.scale, self.decimals + 6))

    @property
    def is_time(self) -> bool:
        return False

    def in_words(self, shown: float, unit: Unit) -> str:
        amount = Decimal(str(shown))
        decimals = max(self.decimals, 2) if decimals_of(amount) > self.decimals else self.decimals
        return f"{amount:,.{decimals}f}"

    def settings(self) -> dict[str, Any]:
        return {"cost": self.resource_name, "period_cost": as_number(self.overhead)}


def _named_budget(instance: Scored) -> int:
    budgets = {
        resource.name: k for k, resource in enumerate(instance.resources) if resource.is_budget
    }
    if not budgets:
        raise InputError(
            "the least cost needs a nonrenewable resource, such as a budget, and there is none. "
            "List one in the table of resources"
        )
    if instance.cost is None and len(budgets) > 1:
        raise InputError(f"the cost could be {' or '.join(budgets)}", way=Way.NAME_THE_COST)
    wanted = (next(iter(budgets)) if instance.cost is None else instance.cost).strip()
    exact_first = sorted(budgets, key=lambda name: name != wanted)
    for name in exact_first:
        if name.strip().casefold() == wanted.casefold():
            return budgets[name]
    raise InputError(f'no nonrenewable resource is called "{wanted}".{suggestion(wanted, budgets)}')
