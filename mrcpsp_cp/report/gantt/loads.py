"""Each resource's load, to stand under the bars."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from mrcpsp_cp.plans.origin import old_spans_of, original_of
from mrcpsp_cp.problem import Instance, Placement, Schedule
from mrcpsp_cp.problem.holds import Hold, load_of
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.placement import Baseline
from mrcpsp_cp.problem.time.hours import merged
from mrcpsp_cp.problem.time.never import NEVER
from mrcpsp_cp.report.gantt.axis import Axis
from mrcpsp_cp.report.usage import Steps, Usage, usages

Spans = list[tuple[float, float]]


def loads_of(
    instance: Instance,
    schedule: Schedule,
    axis: Axis,
    overloads: Mapping[str, Spans],
    keys: Sequence[int],
) -> dict[str, Any]:
    """The chart's `loads` and `budgets`. `keys` are the rows of the activities."""
    end = max([1, schedule.makespan(instance), *(t for _, t in old_spans_of(instance).values())])
    duties = _duties(instance, schedule, keys)
    loads = []
    budgets = []
    for usage in usages(instance, schedule, end):
        is_limited = instance.resources[usage.resource].peak < Limit.AMOUNT.most
        if not usage.is_renewable:
            budgets.append(_budget(usage, is_limited=is_limited))
            continue
        load = {
            "name": usage.name,
            "projects": usage.projects,
            "load": _load(usage.load, axis),
            "capacity": [(axis.at(t), float(n)) for t, n in usage.capacity] if is_limited else [],
            "off": [axis.span(*span) for span in usage.off],
            "overloads": overloads.get(usage.name, []),
        }
        if usage.resource in duties:
            load["duties"] = duties[usage.resource]
        loads.append(load)
    return {"loads": loads, "budgets": budgets}


def _load(steps: Steps, axis: Axis) -> list[tuple[float, float]]:
    """Work that has ended is not shown over the days off that follow it."""
    rises = [True, *(after > before for (_, before), (_, after) in pairwise(steps))]
    return [
        (axis.at(time, finishing=not is_rise), float(amount))
        for (time, amount), is_rise in zip(steps, rises, strict=True)
    ]


def _budget(usage: Usage, *, is_limited: bool) -> dict[str, Any]:
    limit = float(usage.capacity[0][1]) if is_limited else None
    return {"name": usage.name, "used": float(usage.peak), "limit": limit}


def _duties(instance: Instance, schedule: Schedule, keys: Sequence[int]) -> dict[int, list[int]]:
    """The rows that each person with skills works on."""
    duties: dict[int, list[int]] = {k: [] for k in instance.people.heads}
    for j, mode in enumerate(schedule.chosen_modes(instance) if duties else ()):
        for k, amount in mode.peaks.items():
            if k in duties and amount and mode.duration:
                duties[k].append(keys[j])
    return duties


def overloads_of(
    instance: Instance, schedule: Schedule, old: Baseline, axis: Axis
) -> dict[str, Spans]:
    """By a resource's name, when the old dates would need more of it than there is."""
    original = original_of(instance)
    holds: list[list[Hold]] = [[] for _ in instance.resources]
    for j, span in old.items():
        for hold in instance.holds(j, Placement(schedule.modes[j], *span)):
            holds[hold.resource].append(hold)

    overloads = {}
    for resource, its_holds in zip(instance.resources, holds, strict=True):
        if resource.renewable and (original is None or resource.name in original.overloaded):
            spans = _overloaded(its_holds, resource.steps)
            overloads[resource.name] = [axis.span(*span) for span in spans]
    return overloads


def _overloaded(holds: list[Hold], capacity: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    ends = [time for time, _ in capacity[1:]] + [NEVER]
    steps = zip(capacity, ends, strict=True)
    excess = load_of([*holds, *(Hold(0, -level, start, end) for (start, level), end in steps)])
    return list(merged((start, end) for (start, over), (end, _) in pairwise(excess) if over > 0))
