"""Resources: their capacities, skills and days off."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import count
from typing import Any, Literal

from mrcpsp_cp.editor.edits.draft import Draft, Edit, Text
from mrcpsp_cp.plans.cells.calendar_names import week_of_a_resource
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.cells.text import Cells, amount
from mrcpsp_cp.plans.parts import UNLIMITED, Availability, PlanResource, When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.settings import capacities_of, first_day, is_by
from mrcpsp_cp.problem import InputError, ResourceKind, WorkCalendar
from mrcpsp_cp.problem.time.weeks import WEEKDAYS

_FIRST_NEW_KEY = 1_000_000_000  # beyond those of a file's resources, also the ones not in use


class AddResource(Edit):
    kind: Literal["add resource"]
    is_budget: bool = False

    def apply(self, draft: Draft) -> str:
        taken = {resource.name for resource in draft.plan.resources}
        word = "Budget" if self.is_budget else "Resource"
        name = next(name for number in count(1) if (name := f"{word} {number}") not in taken)
        resource = new_resource(draft, name, UNLIMITED if self.is_budget else Decimal(1))
        resource.kind = ResourceKind.NONRENEWABLE if self.is_budget else ResourceKind.RENEWABLE
        return f"Added {name}"


def new_resource(draft: Draft, name: str, capacity: Decimal) -> PlanResource:
    keys = (resource.key + 1 for resource in draft.plan.resources)
    resource = PlanResource(max([_FIRST_NEW_KEY, *keys]), name, capacity, is_capacity_meant=True)
    draft.plan.resources.append(resource)
    return resource


class DeleteResource(Edit):
    kind: Literal["delete resource"]
    resource: int

    def apply(self, draft: Draft) -> str:
        plan = draft.plan
        resource = draft.resource(self.resource)
        plan.resources.remove(resource)
        for user in plan.work:
            if any(resource.key in mode.needs() for mode in user.modes):
                for mode in draft.task(user.key).modes:
                    mode.assignments = [a for a in mode.assignments if a.resource != resource.key]
        return f"Deleted {resource.name}"


class SetResource(Edit):
    """Changes one field of a resource. An empty capacity means no levelling, or no budget limit."""

    kind: Literal["set resource"]
    resource: int
    field: Literal["name", "capacity", "other capacities", "skills", "workdays", "days off"]
    text: Text

    def apply(self, draft: Draft) -> str:
        resource = draft.resource(self.resource)
        text = self.text
        if resource.is_budget and self.field not in ("name", "capacity"):
            raise InputError(f"{resource.name} is a budget, so it has no {self.field}")
        match self.field:
            case "name":
                _require_unused(draft.plan, text, resource)
                resource.name = text
            case "capacity":
                _set_capacity(draft, resource, text)
            case "other capacities":
                resource.capacity, _ = capacities_of(draft.plan, resource)
                resource.availability = list(_read_availability(draft.cells, text))
            case "skills":
                resource.skills = _read_skills(draft.plan, text)
            case "workdays":
                _set_workdays(draft.cells, resource, text)
            case "days off":
                resource.breaks = [_read_span(draft.cells, item) for item in _items(text)]
        return f"Changed the {self.field} of {resource.name}"


def _require_unused(plan: Plan, name: str, own: PlanResource) -> None:
    others = [resource.name for resource in plan.resources if resource is not own]
    skills = [skill for resource in plan.resources for skill in resource.skills]
    if not name:
        raise InputError("a resource needs a name")
    if key(name) in map(key, [*others, *skills]):
        raise InputError(f'another resource or a skill is called "{name}"')


def _set_capacity(draft: Draft, resource: PlanResource, text: str) -> None:
    if text.lower() not in ("", "unlimited"):
        _, resource.availability = capacities_of(draft.plan, resource)
        resource.capacity = draft.cells.notation.share(text)
        resource.is_levelled = True
        resource.is_capacity_meant = True
    elif resource.skills:
        raise InputError(f"{resource.name} has skills, so it needs a number of people")
    elif resource.renewable:
        resource.is_levelled = False
    else:
        resource.capacity = UNLIMITED


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split(r"[,;]", text) if item.strip()]


def _read_skills(plan: Plan, text: str) -> tuple[str, ...]:
    known = {key(skill): skill for resource in plan.resources for skill in resource.skills}
    names = {key(resource.name) for resource in plan.resources}
    for skill in _items(text):
        if key(skill) in names:
            raise InputError(f'"{skill}" is a resource, so it cannot be a skill too')
    return tuple(dict.fromkeys(known.get(key(skill), skill) for skill in _items(text)))


def _set_workdays(cells: Cells, resource: PlanResource, text: str) -> None:
    """A calendar that a tool gave it stays, unless hours are typed."""
    if text and not cells.is_dated:
        raise InputError("weekdays need the plan's first day. Set it under Plan")
    week = week_of_a_resource(text, cells.notation_of(None).calendar) if text else None
    resource.workdays = week if isinstance(week, tuple) else None
    if isinstance(week, WorkCalendar):
        resource.calendar = week
    elif _shifts(resource):
        resource.calendar = None


def _shifts(resource: PlanResource) -> str:
    """Its calendar's name, if that says when it works."""
    with suppress(InputError):
        calendar = resource.calendar
        if (
            calendar
            and WorkCalendar.of(calendar.name, hours=calendar.usual_hours).week == calendar.week
        ):
            return calendar.name
    return ""


def _read_span(cells: Cells, text: str) -> tuple[When, When | None]:
    """Read a span of time: FIRST..LAST, FIRST.. for ever, or a single day."""
    first, dots, last = (part.strip() for part in text.partition(".."))
    start = cells.read_time(first) if first else 0
    if not dots:
        units = cells.notation.units
        return start, start + units.minutes[units.default] if isinstance(start, int) else start
    end = cells.read_time(last) if last else None
    if end is not None and start and _order(end) < _order(start):
        raise InputError(f"{text} ends before it begins")
    return start, end


def _order(when: When) -> int:
    return when if isinstance(when, int) else when.toordinal()


def _read_availability(cells: Cells, text: str) -> Iterator[Availability]:
    for item in _items(text):
        span, _, units = item.rpartition("=")
        if not span:
            raise InputError(f'"{item}" needs its days and its capacity, as FIRST..LAST = 2')
        yield Availability(*_read_span(cells, span.strip()), cells.notation.share(units.strip()))


def fields_of(plan: Plan, cells: Cells, resource: PlanResource) -> dict[str, Any]:
    """The text of each field of a resource, as `SetResource` takes it."""
    first = first_day(plan) or date.min

    def span(start: When, end: When | None) -> str:
        is_long_past = is_by(start, date(min(first.year, 1900), 1, 1))
        begins = "" if is_long_past else cells.time(start)
        ends = cells.time(end, finishing=True)
        return begins if begins == ends else f"{begins}..{ends}"

    usual, others = capacities_of(plan, resource)
    return {
        "name": resource.name,
        "capacity": amount(usual) if resource.is_levelled and usual != UNLIMITED else "",
        "other capacities": ", ".join(f"{span(a, b)} = {amount(n)}" for a, b, n in others),
        "skills": ", ".join(resource.skills),
        "workdays": ", ".join(WEEKDAYS[day] for day in resource.workdays or ())
        or _shifts(resource),
        "days off": ", ".join(span(*each) for each in resource.breaks),
    }
