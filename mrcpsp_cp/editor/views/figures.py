"""The few numbers by which a planner judges a schedule, and two schedules side by side."""

from typing import Any

from mrcpsp_cp.editor.document.dates import has_moved, on_the_chart
from mrcpsp_cp.editor.solving.outcomes import Solved
from mrcpsp_cp.problem import Objective, Status
from mrcpsp_cp.results.result import Result


def figures_of(solved: Solved) -> dict[str, Any]:
    instance = solved.result.instance
    finishes = solved.schedule.finishes(instance)
    end = max(finishes)
    late = [a.lateness(finish) for a, finish in zip(instance.activities, finishes, strict=True)]
    return {
        "end": solved.axis.at(end, finishing=True),
        "length": instance.time_unit.roughly(end),
        "cost": _cost(solved),
        "late": sum(map(bool, late)),
        "objective": instance.objective,
        "isProved": solved.result.status is Status.OPTIMAL,
        "bound": in_words(solved.result, solved.result.lower_bound),
    }


def in_words(result: Result, value: float | None) -> str:
    """A value of the result's objective as text, which is empty for None."""
    instance = result.instance
    return "" if value is None else instance.objective_function.in_words(value, instance.time_unit)


def _cost(solved: Solved) -> float | None:
    """What a schedule costs: its value under the cost objective, or its use of the first budget."""
    instance = solved.result.instance
    if instance.objective is Objective.COST:
        return solved.result.value
    for k, budget in enumerate(instance.resources):
        if budget.is_budget:
            spent = sum(mode.demands.get(k, 0) for mode in solved.schedule.chosen_modes(instance))
            return float(budget.quantity(spent))
    return None


def comparison(first: Solved, second: Solved) -> dict[str, Any]:
    """Two schedules' figures, and each task that has other dates or is in only one of them."""
    tasks = {task.key: task for side in (first, second) for task in side.plan.work}
    differences = []
    for key, task in tasks.items():
        one = first.dates.get(key)
        other = second.dates.get(key)
        if one is None or other is None or has_moved(one, other):
            spans = [
                one and on_the_chart(first.plan, one),
                other and on_the_chart(second.plan, other),
            ]
            differences.append({"key": key, "id": task.id, "name": task.name, "spans": spans})
    return {
        "sides": [figures_of(side) | {"axis": side.axis.to_dict()} for side in (first, second)],
        "differences": differences,
    }
