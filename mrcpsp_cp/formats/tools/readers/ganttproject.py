"""GanttProject's `.gan` format, which is plain XML."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import TypeVar
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from mrcpsp_cp.formats.tools.text.xml_text import xml_in_utf8
from mrcpsp_cp.plans.clock import later
from mrcpsp_cp.plans.parts import (
    Assignment,
    DateLimit,
    PlanLink,
    PlanResource,
    Task,
    TaskMode,
    TaskProgress,
    When,
)
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import InputError, LinkType, WorkCalendar
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.time.hours import OFFICE_HOURS
from mrcpsp_cp.problem.time.weeks import WEEKDAYS

Value = TypeVar("Value")

_DAY = 480  # minutes
_LINK_TYPES = {"1": LinkType.SS, "2": LinkType.FS, "3": LinkType.FF, "4": LinkType.SF}
_PRIORITIES = {"3": -2, "0": -1, "1": 0, "2": 1, "4": 2}
_YEARS = 30  # for which a yearly holiday is repeated
_DEEPEST = 200


def parse_ganttproject(data: bytes, file: str) -> Plan:
    try:
        root = ElementTree.fromstring(xml_in_utf8(data, file))
    except ElementTree.ParseError as error:
        raise InputError(f"this GanttProject file is damaged: {error}", place=file) from None
    with located(file):
        first = min((_of(task, "start", _morning) for task in root.iter("task")), default=None)
        calendar = _calendar(root, first.year if first else 2000)
        plan = Plan(calendar=calendar, start=first)
        for element in root.findall("tasks/task"):
            _add_task(plan, element, calendar, ())
        _keep_own_starts(plan, root)
        _add_resources(plan, root)
        _add_assignments(plan, root)
    plan.finish = max((task.finish for task in plan.tasks if task.finish), default=None)
    return plan


def _of(
    element: Element, name: str, parse: Callable[[str], Value], default: str | None = None
) -> Value:
    text = element.get(name, default)
    try:
        return parse("?" if text is None else text)
    except (ValueError, KeyError, ArithmeticError):
        owner = f'{element.tag} "{element.get("name") or element.get("id") or ""}"'
        cause = f"it has no {name}" if text is None else f'its {name} cannot be "{text[:40]}"'
        raise InputError(f"{owner}: {cause}") from None


def _morning(text: str) -> datetime:
    return datetime.combine(_day(text), time(8))


def _day(text: str) -> date:
    """Parse an ISO date, or one such as 15/03/2027, which old versions wrote."""
    if "/" in text:
        return datetime.strptime(text, "%d/%m/%Y").date()
    return date.fromisoformat(text)


def _amount(text: str) -> Decimal:
    if not 0 <= (amount := Decimal(text)) <= Limit.WEIGHT.most:
        raise ValueError(text)
    return amount


def _calendar(root: Element, year: int) -> WorkCalendar:
    week = root.find("calendars/day-types/default-week")
    rest = week.attrib if week is not None else {"sat": "1", "sun": "1"}
    if root.find("calendars/day-types/only-show-weekends[@value='true']") is not None:
        rest = {}
    dates: dict[str, set[date]] = {"HOLIDAY": set(), "WORKING_DAY": set()}
    for element in root.findall("calendars/date"):
        month = _of(element, "month", int)
        day = _of(element, "date", int)
        is_yearly = not element.get("year")
        years = range(year, year + _YEARS) if is_yearly else [_of(element, "year", int)]
        for in_year in years:
            with suppress(ValueError):  # 29 February
                dates.get(element.get("type", "HOLIDAY"), set()).add(date(in_year, month, day))
    hours = tuple(() if rest.get(day.lower()) == "1" else OFFICE_HOURS for day in WEEKDAYS)
    exceptions = [(day, ()) for day in dates["HOLIDAY"] - dates["WORKING_DAY"]]
    worked = [(day, OFFICE_HOURS) for day in dates["WORKING_DAY"]]
    return WorkCalendar("Default", hours, (*exceptions, *worked))


def _add_task(
    plan: Plan, element: Element, calendar: WorkCalendar, parents: tuple[int, ...]
) -> None:
    if len(parents) > _DEEPEST:
        raise InputError(f"its tasks are nested over {_DEEPEST} deep")
    key = _of(element, "id", int)
    start = _of(element, "start", _morning)
    children = element.findall("task")
    is_milestone = element.get("meeting") == "true"
    length = 0 if is_milestone else int(_of(element, "duration", _amount))
    complete = _of(element, "complete", _amount, "0")
    task = Task(
        key=key,
        id=str(key),
        name=element.get("name", "").strip(),
        modes=[] if children else [TaskMode(length * _DAY)],
        parent=next(iter(parents), None),
        priority=_of(element, "priority", _PRIORITIES.__getitem__, "1"),
        start=start,
        finish=later(calendar, start, length * _DAY),
        progress=TaskProgress(is_done=complete >= 100) if complete else None,
    )
    if element.get("thirdDate-constraint") == "1":
        task.limits.append((DateLimit.START_FROM, _of(element, "thirdDate", _morning)))
    plan.tasks.append(task)
    for link in element.findall("depend"):
        kind = _of(link, "type", _LINK_TYPES.__getitem__, "2")
        lag = _of(link, "difference", int, "0")
        plan.links.append(PlanLink(key, _of(link, "id", int), kind, lag * _DAY))
    for child in children:
        _add_task(plan, child, calendar, (key, *parents))


def _keep_own_starts(plan: Plan, root: Element) -> None:
    """Make each task's start its earliest start, unless a strong link leads to it.

    In GanttProject only a strong link pulls a task earlier than its author put it.
    """
    strong = (link for link in root.iter("depend") if link.get("hardness") == "Strong")
    pulled = {_of(link, "id", int) for link in strong}
    for task in plan.work:
        if task.start and task.key not in pulled:
            task.limits.append((DateLimit.START_FROM, task.start))


def _add_resources(plan: Plan, root: Element) -> None:
    """Add the resources, with vacations as breaks: in GanttProject they move no task."""
    away: dict[int, list[tuple[When, When | None]]] = {}
    for element in root.findall("vacations/vacation"):
        first = _of(element, "start", _day)
        last = max(first, _of(element, "end", _day) - timedelta(1))
        away.setdefault(_of(element, "resourceid", int), []).append((first, last))
    for element in root.findall("resources/resource"):
        key = _of(element, "id", int)
        name = element.get("name", "").strip() or f"Resource {key}"
        plan.resources.append(PlanResource(key, name, Decimal(1), breaks=away.get(key, [])))


def _add_assignments(plan: Plan, root: Element) -> None:
    tasks = {task.key: task for task in plan.tasks}
    resources = {resource.key for resource in plan.resources}
    for element in root.findall("allocations/allocation"):
        task = tasks.get(_of(element, "task-id", int))
        resource = _of(element, "resource-id", int)
        if task is None or resource not in resources:
            raise InputError(
                f"an allocation names a task or a resource that is not there: {element.attrib}"
            )
        units = round(_of(element, "load", _amount, "100") / 100, 4)
        for mode in task.modes:  # a group has none
            mode.assignments.append(Assignment(resource, units))
