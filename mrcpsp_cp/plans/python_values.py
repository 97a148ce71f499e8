"""The values of Python, numpy and pandas as a plan's cells and amounts."""

from datetime import date, datetime, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal, InvalidOperation
from fractions import Fraction
from math import isclose, isfinite
from numbers import Integral, Real
from typing import Any

from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.rules.resources import MOST_DECIMALS, decimals_of

Amount = Decimal | Fraction | float

_LARGEST_DENOMINATOR = 100


def cell_of(value: Any) -> Cell:
    """Any value as a table would hold it. One that is missing, such as NaN, is empty."""
    if type(value).__name__ == "NAType":
        return ""
    if type(value).__name__ == "timedelta64":
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, timedelta):
        return length_in_words(value)
    if type(value).__name__ == "datetime64":
        value = value.astype("datetime64[us]").item()
    if value is None or (isinstance(value, date | Decimal | Real) and value != value):
        return ""
    if isinstance(value, datetime):
        moment = datetime.combine(value.date(), value.time())
        return moment if value.hour or value.minute else moment.date()
    if isinstance(value, date) or (isinstance(value, Decimal) and value.is_finite()):
        return value
    if isinstance(value, bool) or not (isinstance(value, Real) and isfinite(value)):
        return str(value)
    return Decimal(int(value)) if isinstance(value, Integral) else Decimal(f"{float(value):.15g}")


def as_amount(given: Amount, *, is_a_capacity: bool = False) -> Decimal:
    """An exact amount. A float counts as the digits that it shows.

    A simple fraction that has no end of digits is cut short, and a capacity is rounded up. Three
    thirds then fit one, and anything that should not fit is too much by far more than is cut.
    """
    try:
        amount = Decimal(str(float(given) if isinstance(given, Fraction) else given))
    except InvalidOperation:
        amount = Decimal("NaN")
    if amount.is_nan() or amount < 0:
        raise InputError(f"an amount is a number from 0 on, and not {given!r}")
    if not amount.is_finite() or decimals_of(amount) <= MOST_DECIMALS:
        return amount
    simple = Fraction(amount).limit_denominator(_LARGEST_DENOMINATOR)
    if not isclose(simple, amount, rel_tol=1e-12):
        return amount
    rounding = ROUND_CEILING if is_a_capacity else ROUND_FLOOR
    exact = Decimal(simple.numerator) / simple.denominator
    return exact.quantize(Decimal(10) ** -MOST_DECIMALS, rounding).normalize()


def length_in_words(given: timedelta, day: int = Units().day) -> str:
    """A `timedelta` is whole working days, or else hours of less than a day."""
    length = abs(given)
    sign = "-" * (given < length)
    if length.days and length.seconds:
        days = f"{length.days + length.seconds / 60 / day:g} days"
        hours = f"{length.total_seconds() / 3600:g} hours"
        raise InputError(f'{length} could mean "{days}" or "{hours}" of work. Write one of those')
    if length.seconds:
        return f"{sign}{length.seconds / 60:.4f} minutes".replace(".0000", "")
    return f"{sign}{length.days} days"
