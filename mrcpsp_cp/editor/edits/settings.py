"""What holds for the whole plan: its name, its calendar, its status date and its goal."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, time
from typing import Any, Literal

from mrcpsp_cp.editor.document.cells import Cells
from mrcpsp_cp.editor.document.goal import Goal
from mrcpsp_cp.editor.edits.draft import Draft, Edit, Text
from mrcpsp_cp.formats.calendars import parse_days
from mrcpsp_cp.plans.parts import When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.time.weeks import WEEKDAYS, parse_weekdays

_MOST_DAYS_AT_ONCE = 1000


class SetGoal(Edit):
    kind: Literal["set goal"]
    goal: Goal

    def apply(self, draft: Draft) -> str:
        draft.goal = self.goal
        return "Changed the goal"


class SetPlan(Edit):
    kind: Literal["set plan"]
    field: Literal["name", "first day", "workdays", "status date", "latest finish"]
    text: Text

    def apply(self, draft: Draft) -> str:
        plan = draft.plan
        when = None
        if self.text and self.field in ("status date", "latest finish"):
            when = draft.cells.read_time(self.text)
        match self.field:
            case "name":
                plan.name = self.text or plan.name
            case "first day":
                _set_first_day(draft, self.text)
            case "workdays":
                _set_workdays(draft, parse_weekdays(self.text))
            case "status date":
                _set_status_date(draft, when)
            case "latest finish":
                plan.must_finish = _last_moment(when)
        return f"Changed the plan's {self.field}"


class SetDaysOff(Edit):
    """Adds or removes holidays in each calendar, but for seven-day ones if the plan's is not."""

    kind: Literal["set days off"]
    text: Text
    are_off: bool = True

    def apply(self, draft: Draft) -> str:
        plan = draft.plan
        usual = _usual_calendar(draft)
        days = set(parse_days(self.text))
        if len(days) > _MOST_DAYS_AT_ONCE:
            raise InputError(f"{self.text} is more than {_MOST_DAYS_AT_ONCE:,} days")

        def changed(calendar: WorkCalendar) -> WorkCalendar:
            if all(calendar.week) and not all(usual.week):
                return calendar
            kept = [(day, hours) for day, hours in calendar.exceptions if day not in days]
            off = [(day, ()) for day in days if self.are_off]
            return replace(calendar, exceptions=(*kept, *off))

        _change_calendars(plan, changed)
        if calendar := plan.units.calendar:
            holidays = {*calendar.holidays, *days} if self.are_off else {*calendar.holidays} - days
            _set_days(plan, replace(calendar, holidays=tuple(sorted(holidays))))
        return f"{'Took' if self.are_off else 'Worked'} {self.text}{' off' * self.are_off}"


def first_day(plan: Plan) -> date | None:
    if plan.calendar and plan.start:
        return plan.start.date()
    return plan.units.calendar.start if plan.units.calendar else None


def _usual_calendar(draft: Draft) -> WorkCalendar:
    if draft.cells.calendars.default is None:
        raise InputError("the plan needs a first day before it can have a calendar")
    return draft.cells.calendars.default


def _set_days(plan: Plan, calendar: Calendar) -> None:
    plan.units = replace(plan.units, calendar=calendar)


def _set_first_day(draft: Draft, text: str) -> None:
    """Start the plan on another day, and forget its dates so that it is levelled afresh."""
    plan = draft.plan
    day, *others = parse_days(text)
    if others:
        raise InputError("give one day")
    if plan.calendar:
        plan.start = datetime.combine(day, time())
    elif plan.units.calendar:
        _set_days(plan, replace(plan.units.calendar, start=day))
    else:
        _set_days(plan, Calendar(day).with_day(plan.units.day))
    draft.dates.clear()


def _set_workdays(draft: Draft, weekdays: tuple[int, ...]) -> None:
    """Change the plan's working weekdays. A calendar with another week than the plan's keeps it."""
    plan = draft.plan
    usual = _usual_calendar(draft)
    week = tuple(
        (usual.week[day] or usual.usual_hours) if day in weekdays else () for day in range(7)
    )
    if plan.units.calendar:
        _set_days(plan, replace(plan.units.calendar, weekdays=weekdays))
    else:
        _change_calendars(plan, lambda c: replace(c, week=week) if c.week == usual.week else c)


def _change_calendars(plan: Plan, change: Callable[[WorkCalendar], WorkCalendar]) -> None:
    made: dict[int, WorkCalendar] = {}

    def changed(part: Any) -> Any:
        if part.calendar is None:
            return part
        if id(part.calendar) not in made:
            made[id(part.calendar)] = change(part.calendar)
        return replace(part, calendar=made[id(part.calendar)])

    plan.calendar = changed(plan).calendar
    plan.tasks = list(map(changed, plan.tasks))
    plan.links = list(map(changed, plan.links))
    plan.resources = list(map(changed, plan.resources))


def _set_status_date(draft: Draft, when: When | None) -> None:
    """Set or clear the status date. What remains of the work under way resumes on it."""
    plan = draft.plan
    plan.status_date = when
    plan.status_date_binds = when is not None
    for position, task in enumerate(plan.tasks if when is not None else ()):
        progress = task.progress
        if progress and not progress.is_done and progress.resumes is not None:
            plan.tasks[position] = replace(task, progress=replace(progress, resumes=when))


def _last_moment(when: When | None) -> datetime | None:
    if isinstance(when, int):
        raise InputError("the plan needs a first day before it can have a latest finish")
    if when is None or isinstance(when, datetime):
        return when
    return datetime.fromordinal(when.toordinal() + 1)


def settings_of(plan: Plan, cells: Cells) -> dict[str, str]:
    """The text of each of the plan's settings, as `SetPlan` takes it."""
    usual = cells.calendars.default
    last: When | None = plan.must_finish
    if isinstance(last, datetime) and last.time() == time():
        last = date.fromordinal(last.toordinal() - 1)
    return {
        "name": plan.name,
        "first day": cells.time(first_day(plan)),
        "workdays": ", ".join(WEEKDAYS[day] for day in (usual.weekdays if usual else ())),
        "status date": cells.time(plan.status_date),
        "latest finish": cells.time(last),
    }


def days_off(plan: Plan, cells: Cells) -> list[str]:
    """The holidays of the plan's calendar, from its first day on."""
    usual = cells.calendars.default
    first = first_day(plan) or date.min
    exceptions = usual.exceptions if usual else ()
    return [str(day) for day, hours in exceptions if not hours and day >= first]
