"""What holds the end date: what a little more of each resource would save."""

from decimal import Decimal
from typing import Any

from mrcpsp_cp.analysis.variants import (
    highest,
    is_exact,
    plenty,
    require_askable,
    solve_from,
    with_more,
)
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.findings import Saving
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.money import as_number
from mrcpsp_cp.results.result import Result


def bottlenecks(result: Result, **options: Any) -> list[Saving]:
    """Find what a little more of each resource would save. Ctrl-C ends the list early.

    Args:
        result: A solved plan.
        **options: What `solve` takes, for the run with each resource.

    Returns:
        For each resource, what one more unit would save, or for a budget 10% more.
    """
    instance = result.instance
    savings = []
    require_askable(result)
    if result.value is None:
        raise InputError("there is no schedule to improve on")
    for k, resource in enumerate(instance.resources):
        if resource.is_calendar:
            continue
        extra = 10**resource.decimals if resource.renewable else -(-resource.capacity // 10)
        extra = min(extra, Limit.AMOUNT.most - highest(resource))
        saved: float = 0
        is_proved = True
        if plenty(instance, k) > min(level for _, level in resource.steps):
            richer = solve_from(result, with_more(instance, k, extra), options)
            if richer.interrupted:
                break
            saved = (
                0
                if richer.value is None
                else as_number(Decimal(str(result.value)) - Decimal(str(richer.value)))
            )
            is_proved = is_exact(richer) and (is_exact(result) or not saved)
        capacity = resource.quantity(resource.capacity)
        savings.append(Saving(resource.name, capacity, resource.quantity(extra), saved, is_proved))
    return savings
