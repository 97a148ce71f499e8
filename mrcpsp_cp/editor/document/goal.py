"""What a plan is solved for."""

from dataclasses import replace

from pydantic import BaseModel

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.formats.calendars import parse_time
from mrcpsp_cp.formats.options import ObjectiveOptions
from mrcpsp_cp.formats.tables.cells.notation import parse_amount
from mrcpsp_cp.plans.excess import within_capacity
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import Instance, Unit
from mrcpsp_cp.problem.errors import located


class Goal(BaseModel, frozen=True, extra="forbid"):
    """The options of `solve` that a `Plan` does not hold, as the user typed them."""

    objective: str = ""
    cost: str = ""
    period_cost: str = ""
    finish_by: str = ""
    no_resources: bool = False

    def instance(self, plan: Plan, remedy: Excess | None) -> Instance:
        instance = plan.to_instance()
        if plan.units.default == "day" and instance.time_unit == Unit():
            instance = replace(instance, unit=Unit("day"))  # as the cells call it
        if remedy in (Excess.CAP, Excess.RAISE):
            instance = within_capacity(instance, remedy)
        with located("the cost of each period"):
            overhead = parse_amount(self.period_cost) if self.period_cost else None
        if changes := ObjectiveOptions(self.objective, self.cost, overhead).changes():
            instance = replace(instance, **changes)
        if self.finish_by:
            with located("the date to finish by"):
                last = parse_time(self.finish_by, instance.calendar, finishing=True)
            instance = instance.finishing_by(last)
        return instance.without_resources() if self.no_resources else instance
