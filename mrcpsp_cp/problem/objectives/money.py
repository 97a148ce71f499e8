"""Amounts of money, which stay exact."""

from decimal import Decimal, InvalidOperation

from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.rules.resources import MOST_DECIMALS, decimals_of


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
