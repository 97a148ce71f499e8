"""Each activity's bar, with its marks."""

from typing import Any

from mrcpsp_cp.problem import Instance, Schedule
from mrcpsp_cp.problem.shown import clock_span, first_period
from mrcpsp_cp.report.chain import critical_chain
from mrcpsp_cp.report.gantt.axis import Axis, position
from mrcpsp_cp.report.view import mode_name, visible_pauses


def bars_of(instance: Instance, schedule: Schedule, axis: Axis) -> list[dict[str, Any]]:
    """A mark that a bar lacks is left out."""
    chain = critical_chain(instance, schedule)
    started = instance.marks.started
    pinned = instance.marks.fixed.union(instance.pins)
    resting = {k for k, resource in enumerate(instance.resources) if resource.has_breaks}
    modes = schedule.chosen_modes(instance)

    bars = []
    for j, finish in enumerate(schedule.finishes(instance)):
        activity = instance.activities[j]
        m = schedule.modes[j]
        start = schedule.starts[j]
        bar: dict[str, Any] = {"span": span_of(instance, j, m, (start, finish), axis)}
        if j in chain:
            bar["isCritical"] = True
        if j in started:
            left = 0 if started[j].is_done else finish - start
            bar["done"] = 1 - left / max(finish - started[j].start, left, 1)
        elif j in pinned:
            bar["isPinned"] = True
        elif activity.deadline is not None and _is_on(axis, activity.deadline):
            bar["deadline"] = axis.at(activity.deadline, finishing=True)
        if activity.target is not None and _is_on(axis, activity.target):
            bar["target"] = axis.at(activity.target, finishing=True)
        if late := activity.lateness(finish):
            bar["late"] = instance.time_unit.roughly(late)
        if name := mode_name(activity, m):
            bar["mode"] = name
        if not resting.isdisjoint(modes[j].peaks):
            working = instance.working_time(j, m, schedule.team(j))
            pauses = visible_pauses(instance, working, start, finish) if working else ()
            bar["pauses"] = [axis.span(*pause) for pause in pauses]
        bars.append(bar)
    return bars


def span_of(
    instance: Instance, j: int, m: int, span: tuple[int, int], axis: Axis
) -> tuple[float, float]:
    if axis.calendar is None:
        return axis.span(first_period(instance, j, span[0]), span[1])
    start, finish = clock_span(instance, j, m, span, axis.calendar)
    return position(start), position(finish)


def _is_on(axis: Axis, time: int) -> bool:
    return axis.calendar is None or axis.calendar.has_date(time)
