"""The notes on how a plan became an instance."""

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.excess import described, excesses
from mrcpsp_cp.plans.remarks import Losses, listed, note, warn
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.ways_out import Way

_DIFFERING = "without resources, our first or last day is not the one in the file for"


def describe(
    plan: PlanContents,
    instance: Instance,
    original: Original | None,
    timeline: Timeline,
    units: Units,
    losses: Losses,
) -> None:
    if plan.file:
        note(
            f"A project of {plan.file.tool}: {len(instance.activities):,} tasks, "
            f"{len(plan.links):,} links and {len(plan.resources):,} resources in use"
        )
    note(_about_time(plan, instance, timeline, units))
    if count := sum(task.progress is not None for task in plan.work):
        started = f"{count:,} tasks have started, and keep their starts"
        if plan.status_date:
            now = timeline.beginning(plan.status_date) // units.period
            started += f", and nothing else starts before {instance.when(now)}"
        note(started)
    if original:
        _describe_the_file(plan, instance, original, losses)


def _describe_the_file(
    plan: PlanContents, instance: Instance, original: Original, losses: Losses
) -> None:
    if any(task.target for task in plan.tasks):
        note(
            "Deadlines are targets, which may be missed. Another goal would miss them least",
            way=Way.CHOOSE_THE_OBJECTIVE,
            about=["tardiness"],
        )
    if delayed := sum(
        task.is_delayed and not (task.progress or task.is_fixed) for task in plan.work
    ):
        note(
            f"The tool's own levelling has delayed {delayed:,} tasks. "
            "Ours begins afresh, without those delays",
            way=Way.IGNORE_RESOURCES,
        )
    if original.compared:
        note(original.agreement)
    for j in original.differing:
        losses.add(_DIFFERING, instance.label(j))
    if plan.over_capacity in (None, Excess.STOP):
        for k, needs in excesses(instance).items():
            warn(described(instance, k, needs), place=plan.place, way=Way.ALLOW_FOR_EXCESS)


def _about_time(plan: PlanContents, instance: Instance, timeline: Timeline, units: Units) -> str:
    period = f"A period is {instance.time_unit}"
    if timeline.units is not plan.units:
        calendars = [
            f'"{calendar.name}" (days of {calendar.minutes_per_day / 60:g} hours)'
            for calendar, _ in timeline.in_use.most_common()
        ]
        if len(calendars) > 1:
            return f"{period}, which has all the hours of the calendars {listed(calendars)}"
        return f"{period}. The calendar is {calendars[0]}" if calendars else period
    if (
        units.default == "day"
        and not units.is_named
        and instance.time_unit.parts == 1
        and not units.calendar
    ):
        return "Times are in days, or in whatever one unit the table means"
    return (
        f"Times without a unit are in {units.default}s. {period}, "
        f"a day {units.day / 60:g} hours and a week {units.minutes['week'] // units.day} days"
    )
