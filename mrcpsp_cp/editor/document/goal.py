"""A plan's goal as the page shows and sends it."""

from contextlib import suppress
from datetime import datetime
from typing import Any, Self

from pydantic import BaseModel

from mrcpsp_cp.formats.calendars import day_or_length
from mrcpsp_cp.plans.cells.notation import parse_amount
from mrcpsp_cp.plans.cells.text import amount
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import located


class TypedGoal(BaseModel, frozen=True, extra="forbid"):
    objective: str = ""
    cost: str = ""
    period_cost: str = ""
    finish_by: str = ""
    no_resources: bool = False

    @classmethod
    def of(cls, goal: Goal) -> Self:
        last = goal.finish_by
        return cls(
            objective=goal.aim or "",
            cost=goal.cost or "",
            period_cost="" if goal.period_cost is None else amount(goal.period_cost),
            finish_by=last.isoformat(" ", "minutes")
            if isinstance(last, datetime)
            else str(last or ""),
            no_resources=goal.no_resources,
        )

    def read(self) -> Goal:
        objective: Any = self.objective or None
        with located("the cost of each period"):
            overhead = parse_amount(self.period_cost) if self.period_cost else None
        with located("the date to finish by"):
            last = day_or_length(self.finish_by) if self.finish_by else None
        return Goal(objective, self.cost or None, overhead, last, self.no_resources)

    def readable(self) -> Self:
        """Without what cannot be read. Saved edits may hold such a slip, and others after it."""
        kept = {}
        for name, text in self:
            with suppress(InputError):
                self.model_construct(**{name: text}).read()
                kept[name] = text
        return self.model_construct(**kept)
