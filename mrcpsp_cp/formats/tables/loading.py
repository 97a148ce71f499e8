"""Finds the table of tasks and the table of resources, in one workbook or in two files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mrcpsp_cp.formats.files import InputFile, Source, read_file
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.tables.header.guesses import with_guesses
from mrcpsp_cp.formats.tables.header.table import LINK_COLUMNS, Table, find_sheet, sheets_in
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.formats.tables.plan import parse_plan
from mrcpsp_cp.formats.tables.resources import RESOURCES, STATED_RESOURCES
from mrcpsp_cp.formats.tables.settings.sheet import find_settings, read_settings
from mrcpsp_cp.formats.tables.sheets import Sheet, is_workbook
from mrcpsp_cp.formats.tables.tasks import STATED_TASKS, TASKS
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.ways_out import Way

_OF_RESOURCES = "resource."  # before a field of that table
_BESIDE = "calendars", "people", "summary"
_TABLE_SUFFIXES = ".csv", ".tsv", ".xlsx"


def load_tables(
    file: InputFile, source: Source, options: Options
) -> tuple[Plan, list[Source], bool]:
    """The plan, the file of its resources if that is another, and whether we wrote the workbook."""
    for_tasks, for_resources = _layouts(options.columns)
    sheets = sheets_in(file, for_tasks)
    if find_settings(sheets):
        return stated_plan(sheets, str(source), options), [], True

    def holds_resources(sheet: Sheet) -> bool:
        return for_resources.fits(sheet) and not replace(for_tasks, loose=()).fits(sheet)

    tasks = find_sheet(
        [s for s in sheets if not holds_resources(s)] or sheets, for_tasks, str(source)
    )
    if holds_resources(tasks):
        raise InputError("this is the table of resources. Name the table of tasks", place=source)
    if _is_our_schedule(tasks) and not (options.columns or options.takes_a_schedule):
        cause = (
            "this table holds only a schedule, with no durations, links or resources. Open the "
            "plan that it was made from"
        )
        raise InputError(cause, place=source)
    for_tasks = with_guesses(tasks, for_tasks)
    if not (for_tasks.best_score(tasks) or for_tasks.chosen):
        raise _unrecognised(source, tasks)
    others = [s for s in sheets if s is not tasks and _is_of_resources(s, for_resources)]
    resources = options.resources or (None if others else resources_beside(source))
    if resources:
        others = sheets_in(read_file(resources), for_resources)
    sheet = (
        find_sheet(others, for_resources, str(resources or source)) if others or resources else None
    )
    plan = parse_plan(tasks, sheet, options, (for_tasks, for_resources))
    return plan, [resources] if resources else [], False


def stated_plan(sheets: Sequence[Sheet], file: str, options: Options) -> Plan:
    """The plan in the sheets of a workbook that we wrote. Any that the user has added are left."""
    for name in ("resources", "hours_per_day"):
        if getattr(options, name):
            cause = "this workbook has its own resources and hours"
            raise InputError(cause, place=file, way=Way.LEAVE_OUT, about=[name])
    of_settings = find_settings(sheets)
    assert of_settings
    titled = {sheet.title: sheet for sheet in sheets}
    settings = read_settings(of_settings, titled.get("calendars"))
    for_tasks, for_resources = _layouts(options.columns, STATED_TASKS, STATED_RESOURCES)
    layouts = (
        replace(for_tasks, own=settings.own),
        replace(for_resources, own=settings.own_of_resources),
    )
    others = [sheet for sheet in sheets if sheet is not of_settings and sheet.title not in _BESIDE]
    resources = titled.get("resources") or next(filter(for_resources.fits, others), None)
    others = [sheet for sheet in others if sheet is not resources]
    tasks = titled.get("tasks") or titled.get("schedule") or find_sheet(others, for_tasks, file)
    hours = settings.plan.units.day / 60
    options = replace(options, calendar=settings.days or options.days, hours_per_day=hours)
    return replace(parse_plan(tasks, resources, options, layouts, settings), place=file)


def _is_our_schedule(sheet: Sheet) -> bool:
    header = sheet.rows[0][1] if sheet.rows else []
    says_more = TASKS.meanings(header).keys() & {"duration", "effort", *LINK_COLUMNS}
    return {"project", "id", "mode", "start", "finish"} <= set(header) and not says_more


def _layouts(
    columns: Mapping[str, str], tasks: Layout = TASKS, resources: Layout = RESOURCES
) -> tuple[Layout, Layout]:
    theirs = {field for field in columns if field.lower().startswith(_OF_RESOURCES)}
    return (
        tasks.choosing({field: title for field, title in columns.items() if field not in theirs}),
        resources.choosing({field[len(_OF_RESOURCES) :]: columns[field] for field in theirs}),
    )


def _unrecognised(source: Source, sheet: Sheet) -> InputError:
    problems = [
        f"{source}: the format is not recognised. Expected a table of tasks, MS Project, "
        "Primavera, "
        "GanttProject, PSPLIB, MMLIB, Patterson, MISTA, MPLIB, ProGen/max, MSPSP, MSLIB or our JSON"
    ]
    if any(cells[1:] for _, cells in sheet.rows[:10]):
        problems += Table(sheet, replace(TASKS, required=()), []).lacking(TASKS.required).problems
    return InputError(*problems)


def resources_beside(source: Source) -> Source | None:
    """The table of resources beside a plan: `NAME.resources.csv`, or else `resources.csv`."""
    files = _files_beside(source)
    return next((files[name] for name in _names_of_resources(source) if name in files), None)


def require_own_name(output: Path) -> None:
    """Refuse an output that a plan in its folder would take for its table of resources."""
    if plan := next(plans_that_would_take(output), None):
        raise InputError(
            f"{plan.name} would read this as its resources. Choose another name", place=output
        )


def plans_that_would_take(resources: Path) -> Iterator[Source]:
    """The tables in its folder that would read their resources from a file of this name."""
    files = _files_beside(resources)
    name = resources.name.lower()
    for file in files.values():
        path = Path(file.name.lower())
        if path.suffix not in _TABLE_SUFFIXES or path.stem.split(".")[-1] == "resources":
            continue
        taken = next((n for n in _names_of_resources(file) if n in files or n == name), None)
        if taken == name and file.is_file() and not _has_a_sheet_of_resources(file):
            yield file


def _has_a_sheet_of_resources(source: Source) -> bool:
    file = read_file(source)
    sheets = sheets_in(file, TASKS) if is_workbook(file.data) else []
    return len(sheets) > 1 and any(_is_of_resources(sheet, RESOURCES) for sheet in sheets)


def _is_of_resources(sheet: Sheet, layout: Layout) -> bool:
    return layout.fits(sheet) or sheet.place.lower().endswith("resources")


def _files_beside(source: Source) -> dict[str, Any]:
    """The files in the same folder as this one, by their names in lower case."""
    if isinstance(source, InputFile):
        return {}
    folder: Any = source.parent
    try:
        return {file.name.lower(): file for file in folder.iterdir()}
    except OSError:
        return {}


def _names_of_resources(tasks: Source) -> list[str]:
    """The names under which a table of tasks looks for its resources, in order."""
    path = Path(tasks.name.lower())
    names = (
        stem + suffix
        for stem in (f"{path.stem}.resources", "resources")
        for suffix in (path.suffix, *_TABLE_SUFFIXES)
    )
    return [name for name in names if name != path.name]
