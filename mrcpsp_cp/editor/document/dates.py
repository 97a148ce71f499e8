"""A schedule by the tasks' keys and by the clock, so that it outlasts a change of periods."""

from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from mrcpsp_cp.formats.saved_schedule import named_team
from mrcpsp_cp.plans.clock import clock_span, start_by_the_clock
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.calendars import Calendars
from mrcpsp_cp.problem import Instance, Placement, Schedule
from mrcpsp_cp.problem.variants.junctions import with_junctions
from mrcpsp_cp.report.gantt.axis import Axis, position
from mrcpsp_cp.results.rows import names_by_skill

Moment = datetime | int
"""By the clock, or in a plan without dates so many working minutes into it."""


class Placed(NamedTuple):
    """How and when a task is done. `team` has the people's names, by skill."""

    mode: int
    start: Moment
    finish: Moment
    team: dict[str, list[str]]


Dates = Mapping[int, Placed]


def dates_of(plan: Plan, instance: Instance, schedule: Schedule) -> Dates:
    spans = zip(schedule.starts, schedule.finishes(instance), strict=True)
    return {
        task.key: _placed(plan, instance, j, schedule, span)
        for j, (task, span) in enumerate(
            zip(plan.work, spans, strict=False)
        )  # any junctions are last
    }


def file_dates(plan: Plan, instance: Instance, schedule: Schedule) -> Dates:
    """The dates that the plan's file gives its tasks."""
    work = plan.work
    return {
        work[j].key: _placed(plan, instance, j, schedule, span)
        for j, span in instance.provenance.baseline.items()
    }


def _placed(
    plan: Plan, instance: Instance, j: int, schedule: Schedule, span: tuple[int, int]
) -> Placed:
    m = schedule.modes[j]
    team = names_by_skill(instance, schedule.team(j))
    if instance.calendar:
        return Placed(m, *clock_span(instance, j, m, span, instance.calendar), team)
    period = _minutes_in_a_period(plan, instance)
    return Placed(m, span[0] * period, span[1] * period, team)


def placements_by_dates(plan: Plan, instance: Instance, dates: Dates) -> dict[int, Placement]:
    """The placements, on the instance's axis, of the activities that have dates."""
    calendar = instance.calendar
    period = _minutes_in_a_period(plan, instance) if calendar is None else 0
    placements = {}
    for j, task in enumerate(plan.work):
        if (placed := dates.get(task.key)) is None:
            continue
        m = min(placed.mode, len(task.modes) - 1)
        if isinstance(placed.start, int):
            start = placed.start // period if period else 0
        else:
            start = start_by_the_clock(instance, j, m, placed.start, calendar) if calendar else 0
        placements[j] = instance.placement(j, m, start, named_team(instance, placed.team))
    return with_junctions(instance, placements)


def _minutes_in_a_period(plan: Plan, instance: Instance) -> int:
    return plan.units.minutes[instance.unit.name] // instance.unit.parts


def axis_of(plan: Plan, instance: Instance | None) -> Axis:
    """The chart's axis. Without dates it counts the plan's own unit, and not periods."""
    working = Calendars(plan, Losses()).default
    calendar = instance.calendar if instance else plan.units.calendar
    unit = plan.units.default
    period = Fraction(1)
    if instance and not calendar:
        period = Fraction(_minutes_in_a_period(plan, instance), plan.units.minutes[unit])
    return Axis(calendar, working, unit, period)


def on_the_chart(plan: Plan, placed: Placed) -> tuple[float, float]:
    unit = plan.units.minutes[plan.units.default]

    def at(moment: Moment) -> float:
        return moment / unit if isinstance(moment, int) else position(moment)

    return at(placed.start), at(placed.finish)


def has_moved(old: Placed | None, new: Placed) -> bool:
    """Whether a task has other dates. It has not if the plan has just got a first day."""
    return old is not None and type(old.start) is type(new.start) and old[1:3] != new[1:3]
