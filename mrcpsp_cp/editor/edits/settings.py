"""What holds for the whole plan: its name, its calendar, its status date and its goal."""

from datetime import date, datetime, time
from typing import Literal

from mrcpsp_cp.editor.document.goal import TypedGoal
from mrcpsp_cp.editor.edits.draft import Draft, Edit, Text
from mrcpsp_cp.formats.calendars import parse_days
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.parts import When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.settings import (
    first_day,
    set_days_off,
    set_first_day,
    set_status_date,
    set_workdays,
)
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.time.weeks import WEEKDAYS, parse_weekdays

_MOST_DAYS_AT_ONCE = 1000


class SetGoal(Edit):
    kind: Literal["set goal"]
    goal: TypedGoal

    def apply(self, draft: Draft) -> str:
        draft.plan.goal = self.goal.read()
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
                set_workdays(plan, parse_weekdays(self.text))
            case "status date":
                set_status_date(plan, when)
            case "latest finish":
                plan.must_finish = _last_moment(when)
        return f"Changed the plan's {self.field}"


class SetDaysOff(Edit):
    kind: Literal["set days off"]
    text: Text
    are_off: bool = True

    def apply(self, draft: Draft) -> str:
        days = set(parse_days(self.text))
        if len(days) > _MOST_DAYS_AT_ONCE:
            raise InputError(f"{self.text} is more than {_MOST_DAYS_AT_ONCE:,} days")
        set_days_off(draft.plan, days, are_off=self.are_off)
        return f"{'Took' if self.are_off else 'Worked'} {self.text}{' off' * self.are_off}"


def _set_first_day(draft: Draft, text: str) -> None:
    day, *others = parse_days(text)
    if others:
        raise InputError("give one day")
    set_first_day(draft.plan, day)
    draft.dates.clear()


def _last_moment(when: When | None) -> datetime | None:
    if isinstance(when, int):
        raise InputError("the plan needs a first day before it can have a latest finish")
    return instant(when, finishing=True) if when else None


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
