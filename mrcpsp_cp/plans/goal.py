"""What a plan is solved for."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from mrcpsp_cp.plans.python_values import cell_of
from mrcpsp_cp.problem import InputError, Instance, Objective
from mrcpsp_cp.problem.errors import choose
from mrcpsp_cp.problem.objectives.money import period_cost
from mrcpsp_cp.problem.ways_out import Way


@dataclass(frozen=True)
class Goal:
    """What a plan is solved for. Whatever is None is left to the plan.

    Attributes:
        objective: What to minimise. By default the length, or for a portfolio the projects' delay.
        cost: The name of the budget to spend least of. It implies the cost objective.
        period_cost: What each working day of the plan's own calendar adds to the cost, or without
            days each of its units. It implies that objective too.
        finish_by: Every task must finish by the end of this day, or by this time. It may also be
            a length from the plan's start, such as 30 or "6 weeks", which is kept as text.
        no_resources: Whether the limits of all resources are ignored.
    """

    objective: Objective | None = None
    cost: str | None = None
    period_cost: Decimal | None = None
    finish_by: str | datetime | date | None = None
    no_resources: bool = False

    def __post_init__(self) -> None:
        if self.objective is not None:
            vars(self)["objective"] = choose(Objective, self.objective, "the objective")
        if self.period_cost is not None:
            vars(self)["period_cost"] = period_cost(self.period_cost)
        if self.finish_by is not None:
            vars(self)["finish_by"] = _day_or_length(self.finish_by)

    @property
    def has_prices(self) -> bool:
        return bool(self.cost) or self.period_cost is not None

    @property
    def aim(self) -> Objective | None:
        """The objective that it states or implies."""
        return self.objective or (Objective.COST if self.has_prices else None)

    def over(self, other: "Goal") -> "Goal":
        """With the other's choices where it makes none. Prices go only with their objective."""
        priced = other if self.aim in (None, other.aim) else Goal()
        return Goal(
            self.objective or priced.objective,
            priced.cost if self.cost is None else self.cost,
            priced.period_cost if self.period_cost is None else self.period_cost,
            other.finish_by if self.finish_by is None else self.finish_by,
            self.no_resources or other.no_resources,
        )

    def applied_to(self, instance: Instance, last: int | None) -> Instance:
        """The instance with this goal. `last` is the period by which it must finish, if any."""
        if self.has_prices and self.aim is not Objective.COST:
            cause = f"a budget and a price of time are for the cost, not the {self.aim}"
            raise InputError(cause, way=Way.CHOOSE_THE_OBJECTIVE, about=["cost"])
        given = {"objective": self.aim, "cost": self.cost or None, "period_cost": self.period_cost}
        changes: dict[str, Any] = {name: v for name, v in given.items() if v is not None}
        instance = replace(instance, **changes) if changes else instance
        instance = instance if last is None else instance.finishing_by(last)
        return instance.without_resources() if self.no_resources else instance


def _day_or_length(given: object) -> str | date | None:
    if isinstance(given, str) and "-" in given:
        with suppress(ValueError):
            given = datetime.fromisoformat(given)
    cell = cell_of(given)
    return cell if isinstance(cell, date) else str(cell) or None
