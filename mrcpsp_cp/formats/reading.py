"""`read` and `read_plan`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from mrcpsp_cp.formats.files import PLAN_SUFFIX, InputFile, Source, file_name
from mrcpsp_cp.formats.loading import load, load_content
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.streams import Readable, source_of
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.python_values import as_amount
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.problem import Calendar, InputError, Instance, Objective


def read(
    path: Readable | Sequence[Readable | Plan],
    resources: Readable | None = None,
    *,
    calendar: Calendar | None = None,
    objective: Objective | str | None = None,
    cost: str | None = None,
    period_cost: Decimal | float | None = None,
    columns: Mapping[str, str] | None = None,
    hours_per_day: float | None = None,
    project: str | None = None,
    over_capacity: str | None = None,
    capacities: Mapping[str, Decimal | float] | None = None,
    now: date | int | str | None = None,
) -> Instance:
    """Read a planner's tables, a planning tool's file, a benchmark file or our JSON.

    Args:
        path: A file, an open stream or a data frame. Its content shows its format. A list of them,
            or of plans, is one portfolio, which shares the resources of one name.
        resources: The table of resources, unless it is a sheet of the same workbook, or lies
            beside the table of tasks as `NAME.resources.csv` or `resources.csv`.
        calendar: The working days, so that a table may hold dates.
        objective: What to minimise, if not what the file implies.
        cost: The budget to minimise. It implies the cost objective, as does `period_cost`.
        period_cost: What each working day of a plan costs, or each period of an instance.
        columns: The title of the column for each field that is not recognised.
        hours_per_day: The length of a table's working day, if not 8 hours.
        project: Which one of a file that holds several.
        over_capacity: "cap", "raise" or "stop", for a task that alone needs more than there is.
            Without it, such a resource of a planning tool's file is not levelled.
        capacities: Limits by the resources' names, in place of those in the file.
        now: The date, or the time in the plan's unit, up to which a table's progress counts.

    Returns:
        The problem to solve. Its `provenance` says how the file was read.

    Raises:
        InputError: With the place and the cause of each fault.
    """
    aim: Any = objective or None, cost, period_cost
    options = _options(resources, calendar, columns, hours_per_day, project, now)
    limits = {
        name: as_amount(amount, is_a_capacity=True) for name, amount in (capacities or {}).items()
    }
    options = replace(options, goal=Goal(*aim), over_capacity=over_capacity, capacities=limits)
    return load(_sources(path), options).instance


def read_plan(
    path: Readable | Sequence[Readable | Plan],
    resources: Readable | None = None,
    *,
    calendar: Calendar | None = None,
    columns: Mapping[str, str] | None = None,
    hours_per_day: float | None = None,
    project: str | None = None,
    now: date | int | str | None = None,
) -> Plan:
    """Read a saved plan, a planner's tables or a planning tool's file, to change or to solve it.

    Args:
        path: As for `read`, as are `resources`, `calendar`, `columns`, `hours_per_day`, `project`
            and `now`.

    Returns:
        The plan. Until it is changed, its `to_instance` gives what `read` does.

    Raises:
        InputError: With the place and the cause of each fault.
    """
    sources = _sources(path)
    options = _options(resources, calendar, columns, hours_per_day, project, now)
    plan = load_content(sources, options).content
    if not isinstance(plan, Plan):
        raise InputError("this is an instance in periods, and no plan. Use read", place=sources[0])
    return plan


def _sources(given: Readable | Sequence[Readable | Plan]) -> list[Source]:
    if not isinstance(given, list | tuple):
        return [_source(given, "plan")]
    if not given:
        raise InputError("the list of files is empty")
    return [_source(each, f"plan {number}") for number, each in enumerate(given, 1)]


def _source(given: Readable | Plan, what: str) -> Source:
    """A plan is read as if it had been saved."""
    if not isinstance(given, Plan):
        return source_of(given, what)
    from mrcpsp_cp.formats.json.plans import format_plan_json

    return InputFile(file_name(given.name or what) + PLAN_SUFFIX, format_plan_json(tidied(given)))


def _options(
    resources: Readable | None,
    calendar: Calendar | None,
    columns: Mapping[str, str] | None,
    hours_per_day: float | None,
    project: str | None,
    now: date | int | str | None,
) -> Options:
    start = calendar.start if calendar and isinstance(calendar.start, datetime) else None
    return Options(
        resources=None if resources is None else source_of(resources, "resources"),
        calendar=replace(calendar, start=start.date()) if calendar and start else calendar,
        start=start,
        workdays=calendar.weekdays if calendar else None,
        holidays=calendar.holidays if calendar else (),
        columns=columns or {},
        hours_per_day=hours_per_day,
        project=project,
        now=None if now is None else str(now),
    )
