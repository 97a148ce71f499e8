"""The objective against a resource's capacity."""

from dataclasses import replace
from functools import partial
from typing import Any

from mrcpsp_cp.analysis.variants import (
    headroom,
    is_exact,
    least_budget,
    plenty,
    require_askable,
    solve_from,
    used,
    with_more,
)
from mrcpsp_cp.methods.solving import DEFAULT_TIME_LIMIT
from mrcpsp_cp.network.graph import Commitments
from mrcpsp_cp.network.measures import demand_range, users_by_resource
from mrcpsp_cp.problem import InputError, Instance, Objective, Status
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.results.findings import Point
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.supervision import interruptibly

_MOST_POINTS = 12


def trade_off(result: Result, resource: str, **options: Any) -> list[Point]:
    """Trace the objective against a resource's capacity, from too little to more than can help.

    Args:
        result: A solved plan.
        resource: The name of the resource to vary. Its capacities for a time stay as they are.
        **options: What `solve` takes, for the run at each point.

    Returns:
        About a dozen points for a renewable. For a budget, each amount at which the value falls;
        the curve of the cost itself shows the makespan.
    """
    k = resource_index(result.instance, resource)
    require_askable(result)
    if result.instance.resources[k].renewable:
        return _samples(result, k, options)
    return _steps(replace(result, instance=charted(result.instance, k)), k, options)[::-1]


def charted(instance: Instance, k: int) -> Instance:
    """The instance whose objective resource k's curve shows."""
    is_cost = instance.objective_function.budget == k
    return replace(instance, objective=Objective.MAKESPAN) if is_cost else instance


def _steps(result: Result, k: int, options: dict[str, Any]) -> list[Point]:
    """From an ample budget down: each time, a unit less than the last point needs."""
    instance = result.instance
    budget = result.instance.resources[k]
    least, most = demand_range(instance, k, users_by_resource(instance)[k])
    capacity = min(most, Limit.AMOUNT.most)
    latest = result
    points: list[Point] = []
    while capacity >= 0:
        latest = solve_from(latest, with_more(instance, k, capacity - budget.capacity), options)
        if latest.interrupted:
            break
        if (value := latest.value) is None:
            is_proved = latest.status is Status.INFEASIBLE
            return [*points, Point(budget.quantity(capacity), None, is_proved)]
        if (need := _least_use(latest, k, options)) is None:
            break
        points = [point for point in points if point.value is not None and point.value < value]
        points.append(Point(budget.quantity(need), value, is_exact(latest)))
        # Without proofs no step is sure, and a few strides show as much as many.
        stride = 1 if is_exact(latest) else (most - least) // (2 * _MOST_POINTS)
        capacity = min(need - 1, max(need - stride, least))
    return points


def _least_use(result: Result, k: int, options: dict[str, Any]) -> int | None:
    """Of budget k, by schedules as good as this one. None on Ctrl-C."""
    instance = result.instance
    schedule = result.schedule
    assert schedule is not None
    if instance.objective_function.is_makespan:
        in_time = instance.finishing_by(schedule.makespan(instance))
        name = instance.resources[k].name
        priced = replace(in_time, objective=Objective.COST, cost=name, period_cost=0)
        cheapest = solve_from(result, priced, options)
        return None if cheapest.interrupted else min(used(cheapest, k), used(result, k))
    commitments = Commitments(result.now, schedule.started_before(result.instance, result.now))
    question = partial(least_budget, instance, k, commitments, to_match=schedule)
    try:
        amount, _ = interruptibly(question, options.get("time_limit") or DEFAULT_TIME_LIMIT)
    except KeyboardInterrupt:
        return None
    return used(result, k) if amount is None else min(amount, used(result, k))


def _samples(result: Result, k: int, options: dict[str, Any]) -> list[Point]:
    instance = result.instance
    given = instance.resources[k].capacity
    quantity = instance.resources[k].quantity
    limit = given + headroom(instance, k)

    def point(capacity: int, start: Result) -> tuple[Point, Result]:
        solved = solve_from(start, with_more(instance, k, capacity - given), options)
        is_proved = is_exact(solved) or solved.status is Status.INFEASIBLE
        return Point(quantity(capacity), solved.value, is_proved), solved

    users = users_by_resource(instance)[k]
    least, _ = demand_range(instance, k, users)
    _, ample = point(min(given + plenty(instance, k), limit), result)
    has_spans = bool(instance.resources[k].spans)  # then all work may fit in those
    least = 0 if has_spans and instance.resources[k].peak > given else min(least, limit)
    most = min(used(ample, k), limit)
    step = max(1, -(-(most - least) // (_MOST_POINTS - 2)))
    unit = 10 ** instance.resources[k].decimals
    step = -(-step // unit) * unit if most - least > unit else step

    points: list[Point] = []
    latest = result
    too_little = max(0, least - min(step, unit))
    for capacity in sorted({too_little, *range(least, most, step), most, given}):
        if ample.interrupted or latest.interrupted:
            break
        here, solved = point(capacity, ample if capacity >= most and ample.schedule else latest)
        points.append(here)
        latest = solved if solved.schedule or solved.interrupted else latest
        if capacity >= given and here.is_proved and is_exact(ample) and here.value == ample.value:
            break
    return points


def resource_index(instance: Instance, name: str) -> int:
    names = [resource.name for resource in instance.resources]
    for k, known in enumerate(names):
        if known.casefold() == name.strip().casefold():
            return k
    raise InputError(f'no resource is called "{name}".{suggestion(name, names)}')
