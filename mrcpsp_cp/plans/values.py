"""Values as a program gives them, turned into those that a plan keeps."""

from datetime import date, datetime, timedelta
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeVar

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.plans.cells.notation import Duration, Notation
from mrcpsp_cp.plans.cells.text import notation_in
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import Cell, PlanResource, Task, TaskMode, When
from mrcpsp_cp.problem import InputError, LinkType, ResourceKind
from mrcpsp_cp.problem.errors import choose, located
from mrcpsp_cp.problem.plain import plain

Length = timedelta | str | float
"""A length of working time: a `timedelta`, a number of days, or words such as "4h"."""

Time = date | Length
"""A day, a time of day, or a length of working time from the plan's start."""

Amount = Decimal | Fraction | float
AnyPlan = TypeVar("AnyPlan", bound=PlanContents)


def as_amount(given: Amount) -> Decimal:
    """An exact amount. A float counts as the digits that it shows."""
    if isinstance(given, Fraction):
        return Decimal(given.numerator) / given.denominator
    try:
        amount = Decimal(str(given))
    except InvalidOperation:
        amount = Decimal("NaN")
    if amount.is_nan() or amount < 0:
        raise InputError(f"an amount is a number from 0 on, and not {given!r}")
    return amount


def as_length(given: Length, notation: Notation) -> Duration:
    if isinstance(given, timedelta):
        given = length_in_words(given, notation.units.day)
    if isinstance(given, str):
        sign = -1 if given.startswith("-") else 1
        text = given.lstrip("+- ")
    else:
        sign = -1 if given < 0 else 1
        exact = as_amount(abs(given)) * notation.units.minutes[notation.units.default]
        text = f"{exact:.4f} minutes"
    minutes, is_elapsed = notation.duration(text, doubt=_refuse)
    return Duration(sign * minutes, is_elapsed)


def length_in_words(given: timedelta, day: int) -> str:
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


def _refuse(doubt: str) -> None:
    raise InputError(doubt)


def as_time(given: Time, notation: Notation) -> When:
    day = notation.moment(given) if isinstance(given, date | str) else None
    if day is None:
        assert not isinstance(given, date)
        return as_length(given, notation).minutes
    return day


def cell_of(value: object) -> Cell:
    """Any value as a table would hold it."""
    if isinstance(value, datetime):
        moment = datetime.combine(value.date(), value.time())
        return moment if value.hour or value.minute else moment.date()
    if isinstance(value, date | Decimal):
        return value
    if isinstance(value, Real) and not isinstance(value, bool):
        return (
            Decimal(int(value)) if isinstance(value, Integral) else Decimal(f"{float(value):.15g}")
        )
    return "" if value is None else str(value)


def tidied(given: AnyPlan) -> AnyPlan:
    """A deep copy, in which what a program put straight into a field has that field's type."""
    plan = plain(given)
    if plan.must_finish:
        plan.must_finish = instant(plan.must_finish, finishing=True)
    if plan.over_capacity:
        plan.over_capacity = choose(Excess, plan.over_capacity, "over_capacity")
    calendars = {task.key: task.calendar for task in plan.tasks}

    def minutes(value: Any, key: int) -> Any:
        if value is None or type(value) is int:
            return value
        exact = value if isinstance(value, timedelta) else f"{value:.4f} minutes"
        return as_length(exact, notation_in(plan, calendars.get(key))).minutes

    for task in plan.tasks:
        task.id = str(task.id)
        with located(task.label):
            for mode in task.modes:
                mode.minutes = minutes(mode.minutes, task.key)
                mode.assignments = list(map(_exact, mode.assignments))
    modes = (mode for task in plan.tasks for mode in task.modes)
    with_columns: list[Task | TaskMode | PlanResource] = [*plan.tasks, *modes, *plan.resources]
    for part in with_columns:
        for title, value in part.columns.items():
            part.columns[title] = value if isinstance(value, Cell) else cell_of(value)
    for link in plan.links:
        link.type = LinkType(link.type)
        link.lag = minutes(link.lag, link.successor)
        link.max_lag = minutes(link.max_lag, link.successor)
    for resource in plan.resources:
        with located(resource.name):
            resource.kind = choose(ResourceKind, resource.kind, "the kind of a resource")
            resource.capacity = None if resource.capacity is None else as_amount(resource.capacity)
            resource.availability = list(map(_exact, resource.availability))
    return plan


def _exact(part: Any) -> Any:
    return part if type(part.units) is Decimal else part._replace(units=as_amount(part.units))
