"""An instance as a plan, so that it can be edited and written as tables."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from mrcpsp_cp.plans.conversion.instance import silently_converted
from mrcpsp_cp.plans.differences import differences
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.parts import (
    UNLIMITED,
    Assignment,
    Availability,
    DateLimit,
    PlanLink,
    PlanResource,
    Role,
    Task,
    TaskMode,
)
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.timeline.axis import work_calendar_of
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import InputError, Instance, Mode, Objective, Resource
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, HOLDS, Feature, Support
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.variants.junctions import without_junctions

PLANS = Support(
    "a plan",
    (FOR_ANY_GOAL | HOLDS | {Feature.SKILLS}) - {Feature.OLD_FINISHES, Feature.SLIP},
)


def require_same(
    instance: Instance, make: Callable[[], Plan], holder: str, instead: str = ""
) -> None:
    """Raise `InputError` unless a plan, which may be read back from tables, means the instance."""
    try:
        lost = PLANS.lacks(instance) or differences(instance, silently_converted(make()))
        cause = f"{holder} cannot hold {', '.join(lost)}" if lost else ""
    except InputError as error:
        cause = f"as {holder} it would not read back ({error.problems[0]})"
    if cause:
        raise InputError(f"{cause}. Write {instead} instead" if instead else cause)


def exact_plan_of(instance: Instance, instead: str = "") -> Plan:
    plan = plan_of(instance)
    require_same(instance, lambda: plan, "a plan", instead)
    return plan


def plan_of(instance: Instance) -> Plan:
    """The plan that is nearest to an instance. `differences` says what it lacks, if anything."""
    instance = without_junctions(instance)
    units = _units(instance)
    period = units.period
    axis = instance.calendar
    tasks = [_task(instance, j, period) for j in range(len(instance.activities))]
    every_period = work_calendar_of(axis, "All working time") if axis else None
    links = [
        PlanLink(
            link.predecessor,
            link.successor,
            link.type,
            link.lag * period,
            _minutes(link.max_lag, period),
            calendar=link.calendar or (tasks[link.successor].calendar and every_period),
        )
        for link in instance.links
    ]
    resources = [_resource(k, resource, period) for k, resource in enumerate(instance.resources)]
    released = tuple(replace(each, is_released=each.renewable) for each in instance.resources)
    for k in replace(instance, resources=released).shared_by_shifts if instance.calendars else ():
        resources[k].role = Role.PEOPLE if instance.resources[k].is_released else Role.SPACE
    return Plan(
        tasks,
        links,
        resources,
        instance.name,
        units,
        goal=_goal(instance, units),
        is_lenient=instance.has_soft_rules,
    )


def _units(instance: Instance) -> Units:
    if calendar := instance.calendar:
        return Units(calendar, calendar.minutes_per_day, "day", calendar.period)
    name = instance.unit.name
    sizes = Units().minutes
    default = name if name in sizes and name != "period" else "day"
    period = max(1, sizes[default] // instance.unit.parts)
    return Units(default=default, period=period, is_named=name == "day")


def _goal(instance: Instance, units: Units) -> Goal:
    usual = Objective.TOTAL_PROJECT_DELAY if instance.projects[1:] else Objective.MAKESPAN
    if instance.objective is Objective.COST:
        periods = units.minutes[units.default] // units.period
        overhead = Decimal(str(instance.period_cost)) * periods / instance.cost_periods
        return Goal(Objective.COST, instance.cost, overhead or None)
    return Goal(None if instance.objective in (usual, Objective.SLIP) else instance.objective)


def _task(instance: Instance, j: int, period: int) -> Task:
    activity = instance.activities[j]
    release = instance.releases[j]
    is_fixed = any(link.is_soft for link in instance.links_into[j]) and activity.pin is None
    limits = {
        DateLimit.START_FROM: release or None,
        DateLimit.FINISH_BY: activity.deadline,
        DateLimit.START_AT: release if is_fixed else activity.pin,
    }
    return Task(
        j,
        activity.id,
        activity.name,
        [_mode(instance, mode, period) for mode in activity.modes],
        instance.projects[activity.project].name,
        sections=activity.outline,
        calendar=activity.modes[0].calendar,
        limits=[(kind, time * period) for kind, time in limits.items() if time is not None],
        target=_minutes(activity.target, period),
        weight=activity.weight,
        priority=activity.priority,
        as_late_as_possible=activity.as_late_as_possible,
        is_start_milestone=any(mode.calendar and not mode.duration for mode in activity.modes),
    )


def _mode(instance: Instance, mode: Mode, period: int) -> TaskMode:
    return TaskMode(
        mode.duration * period,
        [Assignment(k, instance.resources[k].quantity(n)) for k, n in mode.demands.items() if n]
        + [
            Assignment(k, instance.resources[k].quantity(n), (first * period, end * period))
            for k, n, first, end in mode.parts
        ],
        mode.name,
        estimates=mode.estimates and mode.estimates.scaled(period),
        skills={skill: count for skill, count in mode.skills.items() if count},
    )


def _resource(k: int, resource: Resource, period: int) -> PlanResource:
    def amount(whole: int) -> Decimal:
        return UNLIMITED if whole == Limit.AMOUNT.most else resource.quantity(whole)

    return PlanResource(
        k,
        resource.name,
        amount(resource.capacity),
        resource.kind,
        [
            Availability(span.start * period, _minutes(span.end, period), amount(span.capacity))
            for span in resource.spans
        ],
        [(start * period, _minutes(end, period)) for start, end in resource.breaks],
        resource.workdays,
        is_capacity_meant=True,
        skills=resource.skills,
    )


def _minutes(periods: int | None, period: int) -> int | None:
    return None if periods is None else periods * period
