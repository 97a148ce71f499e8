"""Reads a file in whichever format its content shows."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.formats.benchmarks.loading import load_benchmark
from mrcpsp_cp.formats.files import Source, read_file
from mrcpsp_cp.formats.options import ObjectiveOptions, Options
from mrcpsp_cp.formats.tables.loading import load_tables
from mrcpsp_cp.formats.tables.sheets import is_workbook
from mrcpsp_cp.formats.tools.recognition import is_tool_file
from mrcpsp_cp.plans import excess
from mrcpsp_cp.plans.capacities import set_capacities, with_capacities
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import collected, warn
from mrcpsp_cp.problem import Calendar, InputError, Instance, Objective
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.ways_out import Way


class Loaded(NamedTuple):
    """An instance, and the other files that were read for it."""

    instance: Instance
    companions: list[Source]


def read(
    path: str | PathLike[str],
    resources: str | PathLike[str] | None = None,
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
        path: The file. Its content shows its format.
        resources: The table of resources, unless it is a sheet of the same workbook, or lies
            beside the table of tasks as `NAME.resources.csv` or `resources.csv`.
        calendar: The working days, so that a table may hold dates.
        objective: What to minimise, if not what the file implies.
        cost: The budget to minimise. It implies the cost objective, as does `period_cost`.
        period_cost: What each period of the makespan adds to the cost.
        columns: The title of the column for each field that is not recognised.
        hours_per_day: The length of a table's working day, if not 8 hours.
        project: Which one of a file that holds several.
        over_capacity: "cap", "raise" or "stop", for a task that alone needs more than there is.
            Without it, such a resource of a planning tool's file is not levelled.
        capacities: Limits by the resources' names, in place of those in the file.
        now: The date or period up to which a table's progress counts.

    Returns:
        The problem to solve. Its `provenance` says how the file was read.

    Raises:
        InputError: With the place and the cause of each fault.
    """
    options = Options(
        resources=Path(resources) if resources else None,
        calendar=calendar,
        objective=ObjectiveOptions(objective, cost, period_cost),
        columns=columns or {},
        hours_per_day=hours_per_day,
        project=project,
        over_capacity=over_capacity,
        capacities={name: Decimal(str(amount)) for name, amount in (capacities or {}).items()},
        now=None if now is None else str(now),
    )
    return load(Path(path), options).instance


def read_plan(
    path: str | PathLike[str],
    resources: str | PathLike[str] | None = None,
    *,
    calendar: Calendar | None = None,
    columns: Mapping[str, str] | None = None,
    hours_per_day: float | None = None,
    project: str | None = None,
    now: date | int | str | None = None,
) -> Plan:
    """Read a planner's tables or a planning tool's file, to change it before it is solved.

    Args:
        path: The file.
        resources: As for `read`, as are `calendar`, `columns`, `hours_per_day`, `project` and
            `now`.

    Returns:
        The plan. Until it is changed, its `to_instance` gives what `read` does.

    Raises:
        InputError: With the place and the cause of each fault.
    """
    options = Options(
        resources=Path(resources) if resources else None,
        calendar=calendar,
        columns=columns or {},
        hours_per_day=hours_per_day,
        project=project,
        now=None if now is None else str(now),
    )
    if (plan := load_plan(Path(path), options)) is None:
        raise InputError("this is an instance in periods, and no plan. Use read", place=path)
    return plan


def load_plan(source: Source, options: Options) -> Plan | None:
    """The plan in a file, or None if the file holds an instance in periods."""
    with collected() as remarks:
        plan, _ = _parse(source, options)
    if not isinstance(plan, Plan):
        return None
    _set_limits(plan, options)
    return replace(plan, name=_name(source), notes=remarks.notes, warnings=remarks.warnings)


def load(source: Source, options: Options | None = None) -> Loaded:
    options = options or Options()
    changes = options.objective.changes()
    with collected() as remarks:
        content, companions = _parse(source, options)
        if isinstance(content, Plan):
            content.name = content.name or _name(source)
        instance = _converted(content, options)
        if instance.provenance.original:
            _warn_of_a_tools_file(instance, source, options)
        if options.remedy in (Excess.CAP, Excess.RAISE):
            instance = excess.within_capacity(instance, options.remedy)
    warnings = tuple(dict.fromkeys(remarks.warnings))
    instance = instance.with_provenance(notes=tuple(remarks.notes), warnings=warnings)
    if options.calendar and not instance.calendar:
        changes["calendar"] = options.calendar
    if not instance.name:
        changes["name"] = _name(source)
    with located(str(source)):
        instance = replace(instance, **changes) if changes else instance
    return Loaded(instance, companions)


def _converted(content: Plan | Instance, options: Options) -> Instance:
    if isinstance(content, Instance):
        return with_capacities(content, options.capacities) if options.capacities else content
    _set_limits(content, options)
    return content.to_instance()


def _set_limits(plan: Plan, options: Options) -> None:
    set_capacities(plan, options.capacities)
    for resource in plan.resources:
        resource.is_capacity_meant |= bool(options.remedy and resource.peak)


def _name(source: Source) -> str:
    return Path(source.name).stem.encode(errors="replace").decode()


def _warn_of_a_tools_file(instance: Instance, source: Source, options: Options) -> None:
    given = options.calendar
    used = instance.calendar
    if given and used and (given.start, given.weekdays) != (used.start, used.weekdays):
        warn("it has its own calendar, so the one given is not used", place=source)
    if options.remedy in (None, Excess.STOP):
        for k, needs in excess.excesses(instance).items():
            warn(f"{excess.described(instance, k, needs)}", place=source, way=Way.ALLOW_FOR_EXCESS)


def _parse(source: Source, options: Options) -> tuple[Plan | Instance, list[Source]]:
    """What a file holds, and the other files that were read for it."""
    file = read_file(source)
    parsed: tuple[Plan | Instance, list[Source]] | None = None
    if is_tool_file(file.data):
        from mrcpsp_cp.formats.tools.loading import load_tool_file

        parsed = load_tool_file(file.data, file.name, options.project), []
    elif options.project:
        raise InputError(
            "only Primavera's files hold several projects",
            place=source,
            way=Way.LEAVE_OUT,
            about=["project"],
        )
    elif not is_workbook(file.data):
        parsed = _parse_instance(file.text, source, options.calendar)
    if parsed is None:
        return load_tables(file, source, options)
    if options.resources:
        raise InputError(
            "this file lists its own resources",
            place=source,
            way=Way.LEAVE_OUT,
            about=["resources"],
        )
    if options.columns or options.hours_per_day:
        given = "columns" if options.columns else "hours_per_day"
        raise InputError("this is no table", place=source, way=Way.LEAVE_OUT, about=[given])
    return parsed


def _parse_instance(
    text: str, source: Source, calendar: Calendar | None
) -> tuple[Instance, list[Source]] | None:
    """The instance in our JSON or in a benchmark's format, or None if the text is neither."""
    if not text.strip():
        raise InputError("it is empty", place=source)
    if re.match(r'\s*(\{|\[\s*[{\[\]"\d])', text):
        from mrcpsp_cp.formats.json.instances import parse_instance_json

        return parse_instance_json(text, str(source), calendar), []
    return load_benchmark(text, source)
