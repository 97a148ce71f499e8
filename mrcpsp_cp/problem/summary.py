"""A result in a few sentences."""

from decimal import Decimal

from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.objective import Objective
from mrcpsp_cp.problem.result import Result, Status


def summary(result: Result) -> str:
    given = f" Work started before {result.instance.when(result.now)} is taken as given."
    own = " The model's own constraints and horizon are taken as given."
    given = given * bool(result.now) + own * result.has_own_constraints
    return (
        _verdict(result)
        + _lateness(result)
        + (given or _cost_of_limits(result))
        + _beside_the_file(result)
    )


def _amount(instance: Instance, value: float) -> str:
    """A value of the objective, or a difference of two."""
    objective = instance.objective_function
    if objective.costs:
        return f"{Decimal(str(value)):,.{objective.costs.decimals}f}"
    is_time = all(part.weight == 1 for part in objective.parts)
    return instance.time_unit.length(value) if is_time else str(value)


def _verdict(result: Result) -> str:
    if result.status is Status.INFEASIBLE:
        return "No schedule exists: the constraints are proved to conflict."
    instance, value, makespan = result.instance, result.value, result.makespan
    if value is None or makespan is None:
        return "No schedule was found in the time given, and none is proved impossible."
    facts, words = (
        f"The schedule takes {instance.time_unit.length(makespan)}",
        result.objective.words,
    )
    if calendar := instance.calendar:
        facts += f", from {calendar.moment(0)} to {calendar.moment(makespan, finishing=True)}"
    if result.objective is not Objective.MAKESPAN:
        facts += f", with a {words} of {_amount(instance, value)}"
    if result.status is Status.OPTIMAL:
        return f"{facts}. This is proved to be the best possible."
    if result.lower_bound is None:
        return f"{facts}. Nothing is proved about how good that is."
    if result.lower_bound == value:
        return f"{facts}. No {words} is lower, but a shorter tie may exist."
    return (
        f"{facts}. The best possible {words} is at most "
        f"{_amount(instance, value - result.lower_bound)} ({result.gap:.1%}) less."
    )


def _lateness(result: Result) -> str:
    instance = result.instance
    if not result.schedule or all(a.target is None for a in instance.activities):
        return ""
    late = {j: row["late"] for j, row in enumerate(result.rows()) if row["late"]}
    if not late:
        return " Every target is met."
    worst = max(late, key=late.__getitem__)
    by = f"{instance.label(worst)}, by {instance.time_unit.length(late[worst])}"
    return f" Late: {by}" + f", and {len(late) - 1} more by no longer" * (len(late) > 1) + "."


def _cost_of_limits(result: Result) -> str:
    instance, makespan = result.instance, result.makespan
    if makespan is None or not instance.resources or result.objective is not Objective.MAKESPAN:
        return ""
    if any(resource.is_calendar for resource in instance.resources):
        return ""  # what the links alone allow ignores them
    free = instance.unhindered_makespan
    if makespan <= free:
        return " The resource limits cost no time."
    cost = "at most " * (result.status is not Status.OPTIMAL) + instance.time_unit.length(
        makespan - free
    )
    allowed = instance.time_unit.count(free)
    return f" The resource limits cost {cost}: the links and dates alone allow {allowed}."


def _beside_the_file(result: Result) -> str:
    original, calendar = result.instance.provenance.original, result.instance.calendar
    if not (original and original.finish and calendar):
        return ""
    finish = (
        f"{original.finish:%Y-%m-%d %H:%M}"
        if calendar.periods_per_day > 1
        else original.finish.date()
    )
    overloaded = ", ".join(original.overloaded) or "no resource"
    return f" The file's own schedule ends on {finish}, and overloads {overloaded}."
