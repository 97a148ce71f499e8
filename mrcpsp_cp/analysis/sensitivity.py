"""What holds the end date: the plan solved again with more or less of a resource."""

from dataclasses import replace
from typing import Any

from mrcpsp_cp.methods.solving import solve
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import LinearObjective, Subproblem
from mrcpsp_cp.models.toolkit import Effort
from mrcpsp_cp.models.tuning import LINEAR
from mrcpsp_cp.network.graph import Commitments, Network
from mrcpsp_cp.network.measures import demand_range, users_by_resource
from mrcpsp_cp.problem import InputError, Instance, Resource, Result, Status
from mrcpsp_cp.problem.checker import check_part
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.findings import Point, Saving
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.stop import Stop

_MOST_POINTS = 12


def bottlenecks(result: Result, **options: Any) -> list[Saving]:
    """For each resource, what one more unit would save, or for a budget 10% more.

    `options` go to `solve` for each resource. Ctrl-C ends the list early.
    """
    instance, savings = result.instance, []
    _require_askable(result)
    if result.value is None:
        raise InputError("there is no schedule to improve on")
    for k, resource in enumerate(instance.resources):
        extra = 10**resource.decimals if resource.renewable else -(-resource.capacity // 10)
        extra = min(extra, Limit.AMOUNT.most - _highest(resource))
        saved, is_proved = 0, True
        if _plenty(instance, k) > min(level for _, level in resource.steps):
            richer = _solve_from(result, _with_more(instance, k, extra), options)
            if richer.interrupted:
                break
            saved = result.value - (result.value if richer.value is None else richer.value)
            is_proved = _is_exact(richer) and (_is_exact(result) or not saved)
        capacity = resource.quantity(resource.capacity)
        savings.append(Saving(resource.name, capacity, resource.quantity(extra), saved, is_proved))
    return savings


def trade_off(result: Result, resource: str, **options: Any) -> list[Point]:
    """The objective against a resource's capacity, from too little to more than can help.

    Spans of other capacity move by the same amount. `options` go to `solve` for each point.
    """
    instance, k = result.instance, resource_index(result.instance, resource)
    _require_askable(result)
    given, quantity = instance.resources[k].capacity, instance.resources[k].quantity
    limit = given + Limit.AMOUNT.most - _highest(instance.resources[k])

    def point(capacity: int, start: Result) -> tuple[Point, Result]:
        solved = _solve_from(start, _with_more(instance, k, capacity - given), options)
        is_proved = _is_exact(solved) or solved.status is Status.INFEASIBLE
        return Point(quantity(capacity), solved.value, is_proved), solved

    users = users_by_resource(instance)[k]
    least, _ = demand_range(instance, k, users)
    _, ample = point(min(given + _plenty(instance, k), limit), result)
    most = _used(ample, k) + given - min(level for _, level in instance.resources[k].steps)
    least, most = min(least, limit), min(most, limit)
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
        if capacity >= given and here.is_proved and _is_exact(ample) and here.value == ample.value:
            break
    return points


def resource_index(instance: Instance, name: str) -> int:
    names = [resource.name for resource in instance.resources]
    for k, known in enumerate(names):
        if known.casefold() == name.strip().casefold():
            return k
    raise InputError(f'no resource is called "{name}".{suggestion(name, names)}')


def least_budget(
    instance: Instance, k: int, commitments: Commitments, stop: Stop
) -> tuple[int | None, bool]:
    """The least of budget k with which the rest can hold, and whether that is proved."""
    # No capacity within the limits need be enough, so the budget is lifted by ignoring its use.
    activities = tuple(
        replace(a, modes=tuple(replace(m, demands={**m.demands, k: 0}) for m in a.modes))
        for a in instance.activities
    )
    unlimited = replace(instance, activities=activities)
    network = Network.of(unlimited, commitments, keep_inefficient=True)
    costs = {
        (j, m): mode.demands.get(k, 0)
        for j, activity in enumerate(instance.activities)
        for m, mode in enumerate(activity.modes)
    }
    subproblem = replace(Subproblem.whole(network), objective=LinearObjective(modes=costs))
    outcome = Backend().solve(subproblem, Effort(stop, tuning=LINEAR))
    if outcome.placements is None:
        return None, outcome.is_proof
    return sum(costs[j, mode] for j, (mode, _) in outcome.placements.items()), outcome.is_proof


def _require_askable(result: Result) -> None:
    """A follow-up question must be about the problem that was solved, so all of it is needed."""
    if result.has_own_constraints:
        raise InputError(
            "this result comes from an open model, whose own constraints cannot be carried to "
            "other capacities. Build the model again for each capacity"
        )
    if result.now and result.schedule is None and result.started is None:
        raise InputError("this result does not say which work had started. Solve the plan again")


def _solve_from(start: Result, instance: Instance, options: dict[str, Any]) -> Result:
    """Solve a changed instance, with the same work under way."""
    started = start.schedule.started_before(start.now) if start.schedule else start.started
    if started and check_part(instance, started):
        return Result(instance, Status.INFEASIBLE, now=start.now, started=started)
    warm_start = start.schedule or started or None
    return solve(instance, warm_start=warm_start, now=start.now, **options)


def _is_exact(result: Result) -> bool:
    return result.value is not None and result.value == result.lower_bound


def _plenty(instance: Instance, k: int) -> int:
    """The most that the activities could ever ask of a resource at once."""
    return sum(max(mode.demands.get(k, 0) for mode in a.modes) for a in instance.activities)


def _used(result: Result, k: int) -> int:
    if result.schedule is None:
        return result.instance.resources[k].capacity
    return max(amount for _, amount in result.schedule.usage(result.instance)[k])


def _highest(resource: Resource) -> int:
    return max([resource.capacity, *(span.capacity for span in resource.spans)])


def _with_more(instance: Instance, k: int, extra: int) -> Instance:
    def raised(capacity: int) -> int:
        return max(0, capacity + extra)

    resources, old = list(instance.resources), instance.resources[k]
    spans = tuple(replace(span, capacity=raised(span.capacity)) for span in old.spans)
    resources[k] = replace(old, capacity=raised(old.capacity), spans=spans)
    return replace(instance, resources=tuple(resources))
