"""What the cost objective charges: one budget's use, and an overhead for each period."""

from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import TYPE_CHECKING, Self

from mrcpsp_cp.problem.errors import InputError, suggestion
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.resource import MOST_DECIMALS, decimals_of

if TYPE_CHECKING:
    from mrcpsp_cp.problem.instance import Instance


@dataclass(frozen=True)
class Costs:
    """All amounts count units of 10^-`decimals`. `resource` is the budget's index."""

    resource: int
    least: int  # what the cheapest modes spend
    extras: tuple[tuple[int, ...], ...]  # by activity and mode: what it spends beyond those
    per_period: int
    decimals: int

    @classmethod
    def of(cls, instance: "Instance") -> Self:
        k, overhead = _budget(instance), Decimal(instance.period_cost)
        decimals = max(instance.resources[k].decimals, decimals_of(overhead))
        scale = 10 ** (decimals - instance.resources[k].decimals)
        prices = [[scale * m.demands.get(k, 0) for m in a.modes] for a in instance.activities]
        extras = tuple(tuple(price - min(own) for price in own) for own in prices)
        return cls(k, sum(map(min, prices)), extras, int(overhead.scaleb(decimals)), decimals)

    def most(self, horizon: int) -> int:
        return self.least + sum(map(max, self.extras)) + self.per_period * horizon


def _budget(instance: "Instance") -> int:
    budgets = {r.name: k for k, r in enumerate(instance.resources) if not r.renewable}
    if not budgets:
        raise InputError("the cost objective needs a nonrenewable resource, and there is none")
    if instance.cost is None and len(budgets) > 1:
        raise InputError(f"the cost could be {' or '.join(budgets)}. Name it with --cost")
    wanted = (next(iter(budgets)) if instance.cost is None else instance.cost).strip()
    for name in sorted(budgets, key=lambda name: name != wanted):
        if name.strip().casefold() == wanted.casefold():
            return budgets[name]
    raise InputError(f'no nonrenewable resource is called "{wanted}".{suggestion(wanted, budgets)}')


def period_cost(given: object) -> Decimal:
    """An overhead as an exact amount. A float counts as the digits that it shows."""
    try:
        amount = Decimal(str(given))
    except InvalidOperation:
        amount = Decimal("NaN")
    if not amount.is_finite() or not 0 <= amount <= Limit.AMOUNT.most:
        limit = f"{Limit.AMOUNT.most:,}"
        raise InputError(f'the cost of a period is a number from 0 to {limit}, not "{given}"')
    if decimals_of(amount) > MOST_DECIMALS:
        raise InputError(f"the cost of a period has over {MOST_DECIMALS} decimals. Round it")
    Limit.AMOUNT.enforce(int(amount.scaleb(decimals_of(amount))))
    return amount


def as_number(amount: Decimal) -> float:
    """An amount as JSON has it: an int if it is whole, and else the float with its digits."""
    return float(amount) if amount % 1 else int(amount)
