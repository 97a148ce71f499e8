"""Reads an instance in whichever format its content shows."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from os import PathLike
from pathlib import Path

from mrcpsp_cp.formats.excess import within_capacity
from mrcpsp_cp.formats.files import Source, decode, read_bytes
from mrcpsp_cp.formats.mista import is_mista, parse_mista
from mrcpsp_cp.formats.mplib import is_mplib, parse_mplib
from mrcpsp_cp.formats.options import Aim, Loaded, Options
from mrcpsp_cp.formats.patterson import parse_patterson
from mrcpsp_cp.formats.plans.kinds import is_plan_file
from mrcpsp_cp.formats.progen_max import is_progen_max, parse_progen_max
from mrcpsp_cp.formats.psplib import is_psplib, parse_psplib
from mrcpsp_cp.formats.remarks import collected
from mrcpsp_cp.formats.tables.loading import load_tables
from mrcpsp_cp.formats.tables.sheets import is_workbook
from mrcpsp_cp.problem import Calendar, InputError, Instance, Objective
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.provenance import Provenance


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
) -> Instance:
    """Read a planner's tables, a planning tool's file, a benchmark file or our JSON.

    `resources` names the second table if it is not `resources.csv` beside the first, or a
    sheet of the same workbook. `columns` maps fields to a table's titles. `cost` and `period_cost`
    imply the cost objective. `project` picks one of a file's several. `over_capacity` is "cap" or
    "raise", for a task that alone needs more than there is. Bad input raises `InputError`.
    """
    beside, aim = Path(resources) if resources else None, Aim(objective, cost, period_cost)
    options = Options(beside, calendar, aim, columns or {}, hours_per_day, project, over_capacity)
    return load(Path(path), options).instance


def load(source: Source, options: Options | None = None) -> Loaded:
    options = options or Options()
    changes = options.aim.changes()
    with collected() as remarks:
        instance, companions = _load_any(read_bytes(source), source, options)
        if options.over_capacity:
            instance = within_capacity(instance, options.over_capacity)
    told = {"notes": tuple(remarks.notes), "warnings": tuple(dict.fromkeys(remarks.warnings))}
    with located(str(source)):
        name = instance.name or Path(source.name).stem.encode(errors="replace").decode()
        instance = replace(
            instance,
            name=name,
            calendar=instance.calendar or options.calendar,
            provenance=Provenance(original=instance.provenance.original, **told),
            **changes,
        )
    return Loaded(instance, companions)


def _load_any(data: bytes, source: Source, options: Options) -> Loaded:
    loaded: Loaded | None = None
    if is_plan_file(data):
        from mrcpsp_cp.formats.plans.loading import load_plan

        loaded = Loaded(load_plan(data, str(source), options), [])
    elif options.project:
        raise InputError(f"{source}: --project is for Primavera's files, and this is none")
    elif not is_workbook(data):
        loaded = _load_text(data, source, options.calendar)
    if loaded and options.resources:
        raise InputError(f"{source}: this file lists its own resources. Leave out --resources")
    if loaded and (options.columns or options.hours_per_day):
        raise InputError(f"{source}: --column and --hours-per-day are for tables, and this is none")
    return loaded or load_tables(data, source, options)


def _load_text(data: bytes, source: Source, calendar: Calendar | None) -> Loaded | None:
    """Any format but a table."""
    text = decode(data, str(source))
    if not text.strip():
        raise InputError(f"{source}: it is empty")
    if re.match(r'\s*(\{|\[\s*[{\[\]"\d])', text):
        from mrcpsp_cp.formats.instance_json import parse_instance_json

        return Loaded(parse_instance_json(text, str(source), calendar), [])
    loaded = _load_benchmark(text, source)
    return loaded and loaded._replace(instance=replace(loaded.instance, polish=False))


def _load_benchmark(text: str, source: Source) -> Loaded | None:
    if is_psplib(text):
        return Loaded(parse_psplib(text, str(source)), [])
    if is_progen_max(text):
        return Loaded(parse_progen_max(text, str(source)), [])
    if is_mplib(text):
        return Loaded(parse_mplib(text, str(source)), [])
    if is_mista(text):
        return Loaded(*parse_mista(text, source))
    if re.match(r"\s*-?\d+\s+-?\d+(\s+-?\d|\s*$)", text):
        return Loaded(parse_patterson(text, str(source)), [])
    return None
