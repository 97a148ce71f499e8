"""Reads one file in whichever format its content shows."""

import re
from typing import NamedTuple

from mrcpsp_cp.formats.benchmarks.loading import load_benchmark
from mrcpsp_cp.formats.files import InputFile, Source
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.tables.loading import load_tables
from mrcpsp_cp.formats.tables.sheets import holds_sheets
from mrcpsp_cp.formats.tools.recognition import is_tool_file
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.plans.settings import first_day, usual_calendar
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.problem.ways_out import Way

_OF_TABLES = {
    "resources": "this file lists its own resources",
    "columns": "this is no table",
    "hours_per_day": "this is no table",
}


class Parsed(NamedTuple):
    """What a file holds, and the other files that were read for it.

    A plan that `was_saved` by us has settings of its own, which the options have yet to change.
    """

    content: Plan | Instance
    companions: list[Source]
    was_saved: bool = False


def parse(file: InputFile, source: Source, options: Options, *, is_alone: bool = True) -> Parsed:
    """Unless the file `is_alone`, an option that is not for its kind may be for another file."""
    parsed = None
    if is_tool_file(file.data):
        from mrcpsp_cp.formats.tools.loading import load_tool_file

        plan = load_tool_file(file.data, file.name, options.project)
        parsed = Parsed(plan, [])
        own = first_day(plan), usual_calendar(plan).weekdays
        if is_alone and (given := options.calendar) and (given.start, given.weekdays) != own:
            warn("it has its own calendar, so the one given is not used", place=source)
    elif options.project and is_alone:
        cause = "only Primavera's files hold several projects"
        raise InputError(cause, place=source, way=Way.LEAVE_OUT, about=["project"])
    elif not holds_sheets(file):
        parsed = _in_text(file.text, source, options)
    if parsed is None:
        return Parsed(*load_tables(file, source, options))
    for name, cause in _OF_TABLES.items():
        if is_alone and getattr(options, name):
            raise InputError(cause, place=source, way=Way.LEAVE_OUT, about=[name])
    return parsed


def _in_text(text: str, source: Source, options: Options) -> Parsed | None:
    """What our JSON or a benchmark's format holds, or None if the text is neither."""
    if not text.strip():
        raise InputError("it is empty", place=source)
    if not re.match(r'\s*(\{|\[\s*[{\[\]"\d])', text):
        benchmark = load_benchmark(text, source)
        return benchmark and Parsed(*benchmark)
    from mrcpsp_cp.formats.json.documents import is_a_plan, parse_json

    content = parse_json(text, str(source))
    if is_a_plan(content):
        from mrcpsp_cp.formats.json.plans import parse_plan_json

        return Parsed(parse_plan_json(content, str(source)), [], was_saved=True)
    from mrcpsp_cp.formats.json.instances import parse_instance_json

    return Parsed(parse_instance_json(content, str(source), options), [])
