"""The notes on how a plan became an instance."""

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.remarks import Losses, listed, note
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.provenance import Original
from mrcpsp_cp.problem.ways_out import Way

_DIFFERING = "without resources, our first or last day is not the one in the file for"


def describe(
    plan: PlanContents, instance: Instance, timeline: Timeline, units: Units, losses: Losses
) -> None:
    if plan.file:
        note(
            f"A project of {plan.file.tool}: {len(instance.activities):,} tasks, "
            f"{len(plan.links):,} links and {len(plan.resources):,} resources in use"
        )
    note(_about_time(plan, instance, timeline, units))
    if count := sum(task.progress is not None for task in plan.work):
        started = f"{count:,} tasks have started, and stay where they are"
        if plan.status_date:
            now = timeline.beginning(plan.status_date) // units.period
            started += f", and nothing else starts before {instance.when(now)}"
        note(started)
    if original := instance.provenance.original:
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
    if original.delayed:
        note(
            f"The tool's own levelling has delayed {len(original.delayed):,} tasks. "
            "Ours begins afresh, without those delays",
            way=Way.IGNORE_RESOURCES,
        )
    if original.compared:
        note(original.agreement)
    for j in original.differing:
        losses.add(_DIFFERING, instance.label(j))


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
    if units.default == "day" and instance.time_unit.parts == 1 and not units.calendar:
        return "Times are in days, or in whatever one unit the table means"
    return (
        f"Times without a unit are in {units.default}s. {period}, "
        f"a day {units.day / 60:g} hours and a week {units.minutes['week'] // units.day} days"
    )
