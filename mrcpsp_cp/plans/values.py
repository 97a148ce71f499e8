"""Values as a program gives them, turned into those that a plan keeps."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, TypeVar

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.plans.cells.notation import Duration, Notation
from mrcpsp_cp.plans.cells.text import notation_in
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import Availability, Cell, PlanResource, Role, Task, TaskMode, When
from mrcpsp_cp.plans.python_values import as_amount, cell_of, length_in_words
from mrcpsp_cp.problem import InputError, LinkType, ResourceKind
from mrcpsp_cp.problem.errors import choose, located
from mrcpsp_cp.problem.plain import plain

Length = timedelta | str | float
"""A length of working time: a `timedelta`, a number of days, or words such as "4h"."""

Time = date | Length
"""A day, a time of day, or a length of working time from the plan's start."""

AnyPlan = TypeVar("AnyPlan", bound=PlanContents)


def as_length(given: Length, notation: Notation) -> Duration:
    if isinstance(given, timedelta):
        given = length_in_words(given, notation.units.day)
    elif (cell := cell_of(given)) == "":
        raise InputError("a length of time is missing")
    elif isinstance(cell, str):
        given = cell
    if isinstance(given, str):
        sign = -1 if given.startswith("-") else 1
        text = given.lstrip("+- ")
    else:
        sign = -1 if given < 0 else 1
        exact = as_amount(abs(given)) * notation.units.minutes[notation.units.default]
        text = f"{exact:.4f} minutes"
    minutes, is_elapsed = notation.duration(text, doubt=_refuse)
    return Duration(sign * minutes, is_elapsed)


def _refuse(doubt: str) -> None:
    raise InputError(doubt)


def as_time(given: Time | None, notation: Notation) -> When | None:
    """None for a value that is missing."""
    if isinstance(given, timedelta):
        return as_length(given, notation).minutes
    cell = cell_of(given)
    if isinstance(cell, Decimal):
        return as_length(float(cell), notation).minutes
    return None if cell == "" else notation.moment(cell) or as_length(str(cell), notation).minutes


def tidied(given: AnyPlan) -> AnyPlan:
    """A deep copy, in which what a program put straight into a field has that field's type."""
    plan = plain(given)
    plan.name = str(plan.name)
    plan.columns = list(map(str, plan.columns))
    if plan.must_finish:
        plan.must_finish = instant(plan.must_finish, finishing=True)
    if plan.over_capacity:
        plan.over_capacity = choose(Excess, plan.over_capacity, "over_capacity")
    calendars = {task.key: task.calendar for task in plan.tasks}

    def minutes(value: Any, key: int) -> Any:
        if value is None or type(value) is int:
            return value
        exact = value if isinstance(value, timedelta) else f"{value:.4f} minutes"
        return as_length(exact, notation_in(plan, calendars.get(key))).minutes

    for task in plan.tasks:
        task.id, task.name, task.project = str(task.id), str(task.name), str(task.project)
        with located(task.label):
            for mode in task.modes:
                mode.name = str(mode.name)
                mode.minutes = minutes(mode.minutes, task.key)
                mode.assignments = list(map(_exact, mode.assignments))
    modes = (mode for task in plan.tasks for mode in task.modes)
    with_columns: list[Task | TaskMode | PlanResource] = [*plan.tasks, *modes, *plan.resources]
    for part in with_columns:
        part.columns = {str(title): _own_cell(value) for title, value in part.columns.items()}
    for link in plan.links:
        link.type = LinkType(link.type)
        link.lag = minutes(link.lag, link.successor)
        link.max_lag = minutes(link.max_lag, link.successor)
    for resource in plan.resources:
        resource.name = str(resource.name)
        with located(resource.name):
            resource.kind = choose(ResourceKind, resource.kind, "the kind of a resource")
            resource.capacity = (
                None
                if resource.capacity is None
                else as_amount(resource.capacity, is_a_capacity=True)
            )
            resource.role = choose(Role, resource.role, "the role of a resource")
            resource.efficiency = as_amount(resource.efficiency)
            resource.availability = list(map(_exact, resource.availability))
    return plan


def _own_cell(value: object) -> Cell:
    """A time at midnight stays one."""
    return value if type(value) is datetime else cell_of(value)


def _exact(part: Any) -> Any:
    return (
        part
        if type(part.units) is Decimal
        else part._replace(
            units=as_amount(part.units, is_a_capacity=isinstance(part, Availability))
        )
    )
