"""Changes to what holds for a whole plan. They replace its parts, which other plans may share."""

from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from mrcpsp_cp.plans.cells.text import Cells, notation_in
from mrcpsp_cp.plans.clock import instant, later
from mrcpsp_cp.plans.contents import Part, PlanContents
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.parts import Availability, PlanResource, Task, TaskProgress, When
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.calendars import Calendars
from mrcpsp_cp.plans.values import AnyPlan
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.errors import of_the_setting
from mrcpsp_cp.problem.ways_out import Way


def first_day(plan: PlanContents) -> date | None:
    if plan.calendar and plan.start:
        return plan.start.date()
    return plan.units.calendar.start if plan.units.calendar else None


def capacities_of(plan: PlanContents, resource: PlanResource) -> tuple[Decimal, list[Availability]]:
    """A resource's usual capacity and its temporary ones. A tool gives even the first as a span."""
    if resource.capacity is not None:
        return resource.capacity, resource.availability
    first = first_day(plan) or date.min
    usual = Decimal(0)
    others = []
    for span in resource.availability:
        has_begun = span.start == 0 or is_by(span.start, first)
        if has_begun and span.end is None:
            usual = span.units
        else:
            others.append(span)
    return usual, others


def is_by(when: When, day: date) -> bool:
    return isinstance(when, date) and when.toordinal() <= day.toordinal()


def set_first_day(plan: PlanContents, day: date) -> None:
    """Start the plan on another day, and forget the dates that its tasks had from the old one."""
    if plan.calendar:
        plan.start = instant(day)
    elif plan.units.calendar:
        _date_the_past(plan)
        _set_days(plan, replace(plan.units.calendar, start=day))
    else:
        _set_days(plan, Calendar(day).with_day(plan.units.day))
    started = {task.key for task in plan.tasks if task.progress}
    plan.dates = {key: placed for key, placed in plan.dates.items() if key in started}
    plan.finish = None
    for position, task in enumerate(plan.tasks):
        rests_on_them = task.progress or task.is_fixed or any(m.minutes is None for m in task.modes)
        if task.start and not rests_on_them:
            plan.tasks[position] = replace(task, start=None, finish=None, is_delayed=False)


def set_workdays(plan: PlanContents, weekdays: tuple[int, ...]) -> None:
    """Change the plan's working weekdays. A calendar with another week than the plan's keeps it."""
    usual = usual_calendar(plan)
    week = tuple(
        (usual.week[day] or usual.usual_hours) if day in weekdays else () for day in range(7)
    )
    if calendar := plan.units.calendar:
        extra_days = tuple(day for day in calendar.extra_days if day.weekday() not in weekdays)
        _set_days(plan, replace(calendar, weekdays=weekdays, extra_days=extra_days))
    else:
        _change_calendars(plan, lambda c: replace(c, week=week) if c.week == usual.week else c)


def set_days_off(plan: PlanContents, days: Collection[date], *, are_off: bool = True) -> None:
    """Add or remove holidays in each calendar, but for seven-day ones if the plan's is not."""
    usual = usual_calendar(plan)

    def changed(calendar: WorkCalendar) -> WorkCalendar:
        if all(calendar.week) and not all(usual.week):
            return calendar
        kept = [(day, hours) for day, hours in calendar.exceptions if day not in days]
        off = [(day, ()) for day in days if are_off]
        return replace(calendar, exceptions=(*kept, *off))

    _change_calendars(plan, changed)
    if calendar := plan.units.calendar:
        holidays = {*calendar.holidays, *days} if are_off else {*calendar.holidays} - {*days}
        extra_days = tuple(day for day in calendar.extra_days if day not in days)
        _set_days(plan, replace(calendar, holidays=tuple(sorted(holidays)), extra_days=extra_days))


def set_status_date(plan: PlanContents, when: When | None) -> None:
    """Set or clear the status date. What remains of the work under way resumes on it."""
    plan.parts = [replace(part) for part in plan.parts]
    if plan.status_as_given:
        plan.status_as_given = ""
    for terms in (plan, *(part for part in plan.parts if part.status_date is not None)):
        terms.status_date = when
        terms.status_date_binds = when is not None
    for position, task in enumerate(plan.tasks if when is not None else ()):
        progress = task.progress
        if progress and not progress.is_done and progress.resumes is not None:
            plan.tasks[position] = replace(task, progress=replace(progress, resumes=when))


def with_shared_status(plan: AnyPlan) -> AnyPlan:
    """A portfolio's own status date holds for each of its parts that has no later one."""
    status = plan.status_date
    if status is None or not (plan.parts and plan.status_date_binds):
        return plan
    moment: Callable[[When], Any] = Cells(plan).moment
    begun = {task.project for task in plan.tasks if task.progress}

    def shared(part: Part) -> Part:
        binds = part.status_date_binds or begun.intersection(part.projects)
        own = part.status_date if binds and part.status_date is not None else status
        return replace(part, status_date=max(status, own, key=moment), status_date_binds=True)

    return replace(plan, parts=list(map(shared, plan.parts)))


def with_progress_up_to(plan: AnyPlan, now: When) -> AnyPlan:
    """A copy whose progress counts up to another time. That of a planning tool keeps its own."""
    later_plan = replace(plan, tasks=list(plan.tasks), parts=[replace(p) for p in plan.parts])
    for position, task in enumerate(plan.tasks):
        terms = later_plan.terms_of(task)
        if (progress := task.progress) and not terms.is_lenient:
            terms.status_date = now
            later_plan.status_as_given = "" if isinstance(now, int) else str(now)
            if not progress.is_done and progress.resumes is not None:
                later_plan.tasks[position] = replace(task, progress=_resuming(plan, task, now))
    return later_plan


def _resuming(plan: PlanContents, task: Task, now: When) -> TaskProgress:
    assert task.progress
    progress = replace(task.progress, resumes=now)
    if not progress.is_as_planned or progress.began is None:
        return progress
    cells = Cells(plan)
    minutes = cells.minutes(task, task.modes[0])
    remaining = cells.remainder_by(task, progress.began, now)
    return replace(progress, remaining_minutes=remaining, worked_minutes=minutes - remaining)


def time_typed(plan: PlanContents, text: str) -> When:
    """A date, or a length of working time from the plan's start. A bare number is in its unit."""
    notation = notation_in(plan)
    if day := notation.moment(text.strip()):
        return day
    minutes = notation.minutes(text.strip())
    if plan.calendar and plan.start:
        return later(plan.calendar, plan.start, minutes)
    return minutes


def finish_by(plan: PlanContents, goal: Goal) -> When | None:
    """The time by which a goal of the plan has every task finish."""
    last = goal.finish_by
    with of_the_setting("finish_by"):
        when = time_typed(plan, last) if isinstance(last, str) else last
    if isinstance(when, date) and not plan.is_dated:
        cause = f"{last} is a date, so the plan needs a first day"
        raise InputError(cause, way=Way.GIVE_A_FIRST_DAY)
    return when


def _date_the_past(plan: PlanContents) -> None:
    """Work that began on a date keeps its other dates, which may count from the first day."""
    cells = Cells(plan)

    def dated(when: When | None, *, finishing: bool = False) -> When | None:
        return cells.moment(when, finishing=finishing) if isinstance(when, int) else when

    for position, task in enumerate(plan.tasks):
        if (old := task.progress) and isinstance(old.began, date):
            plan.status_date = dated(plan.status_date)
            began, resumes, ended = (
                dated(old.began),
                dated(old.resumes),
                dated(old.ended, finishing=True),
            )
            new = replace(old, began=began, resumes=resumes, ended=ended)
            plan.tasks[position] = replace(task, progress=new)


def usual_calendar(plan: PlanContents) -> WorkCalendar:
    if (usual := Calendars(plan, Losses()).default) is None:
        raise InputError("the plan needs a first day before it can have a calendar")
    return usual


def _set_days(plan: PlanContents, calendar: Calendar) -> None:
    plan.units = replace(plan.units, calendar=calendar)


def _change_calendars(plan: PlanContents, change: Callable[[WorkCalendar], WorkCalendar]) -> None:
    made: dict[int, WorkCalendar] = {}

    def changed(part: Any) -> Any:
        if part.calendar is None:
            return part
        if id(part.calendar) not in made:
            made[id(part.calendar)] = change(part.calendar)
        return replace(part, calendar=made[id(part.calendar)])

    plan.calendar = changed(plan).calendar
    plan.parts = list(map(changed, plan.parts))
    plan.tasks = list(map(changed, plan.tasks))
    plan.links = list(map(changed, plan.links))
    plan.resources = list(map(changed, plan.resources))
