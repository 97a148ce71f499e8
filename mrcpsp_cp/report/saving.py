"""Writes a result in the format that a file's extension names."""

import time
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path

from mrcpsp_cp.formats.files import (
    PLAN_SUFFIX,
    format_json,
    require_writable,
    suffix_of,
    write_atomically,
    write_output,
    writing,
)
from mrcpsp_cp.formats.saved_schedule import SavedSchedule
from mrcpsp_cp.formats.streams import Writable, suffix_named, write_to
from mrcpsp_cp.formats.tables.loading import require_own_name
from mrcpsp_cp.formats.tables.schedule import schedule_rows
from mrcpsp_cp.formats.tables.sheets import Rows, format_delimited, format_workbook
from mrcpsp_cp.formats.tables.writing.workbook import Tables
from mrcpsp_cp.formats.tools.recognition import TOOL_SUFFIXES
from mrcpsp_cp.formats.writing import content_of_problem, warn_if_of_a_plan, write
from mrcpsp_cp.plans.conversion.instance import silently_converted
from mrcpsp_cp.plans.lifting import exact_plan_of
from mrcpsp_cp.plans.origin import origin_of
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.results.plans import solved_plan, with_its_now
from mrcpsp_cp.results.projects import result_of_project
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.rows import rows_by_person

OUTPUTS = Support("a saved schedule", OF_PLANS | {Feature.SKILLS})

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
RESULT_SUFFIXES = (
    *(".json", PLAN_SUFFIX, ".csv", ".tsv", ".xlsx"),
    *(*PICTURE_SUFFIXES, ".html", *TOOL_SUFFIXES),
)


def save(
    result: Result | Plan | Instance,
    path: Writable,
    *,
    format: str | None = None,
    project: str | None = None,
    plan: Plan | None = None,
) -> Path | None:
    """Write a result, atomically.

    Args:
        result: What to write. A plan or an instance is written as `write` does.
        path: A file or an open stream. `NAME.plan.json` and `.xlsx` hold the plan with its new
            dates, and can be opened again. `.json`, `.csv` and `.tsv` hold the schedule, and
            `.png`, `.svg`, `.pdf` and `.html` its chart. `.xml` is for MS Project and `.xer` for
            Primavera, and has the plan's changes too. A tool's own file is never replaced.
        format: Such as "xlsx", in place of the extension. A stream needs it.
        project: To write only this project of a portfolio, with the others from the same file.
        plan: Another plan of which this is a schedule too, to write in place of the result's own.

    Returns:
        The file written, which has another name if some program holds that one open. For a
        stream, None.
    """
    if not isinstance(result, Result):
        if project is not None or plan is not None:
            raise InputError("project= and plan= are for a result. Solve the plan first")
        return next(iter(write(result, path, format=format)), None)
    if plan is not None:
        result = _as_a_result_of(plan, result)
    if not isinstance(path, str | PathLike):
        write_to(path, format, lambda name, suffix: content_of(result, name, suffix, project))
        return None
    path = Path(path)
    require_own_name(path)
    require_writable(path, _tool_files(result))
    with writing(path):
        return write_output(
            path, content_of(result, str(path), suffix_named(format) or suffix_of(path), project)
        )


def _as_a_result_of(plan: Plan, result: Result) -> Result:
    instance = silently_converted(tidied(plan))
    if instance == result.instance:
        return replace(result, instance=instance)
    return SavedSchedule.of(result).result(instance)


def _tool_files(result: Result) -> list[Path]:
    origin = origin_of(result.instance)
    plans = [origin.plan, *(part.source for part in origin.plan.parts)] if origin else []
    return [Path(plan.place) for plan in plans if plan and plan.file]


def require_suffix(path: object, suffixes: tuple[str, ...], suffix: str = "") -> str:
    suffix = suffix or suffix_of(path)
    if suffix not in suffixes:
        raise InputError(f"the extension must be one of {', '.join(suffixes)}", place=path)
    return suffix


def content_of(result: Result, file: str, suffix: str, project: str | None = None) -> str | bytes:
    require_suffix(file, RESULT_SUFFIXES, suffix)
    OUTPUTS.require(result.instance)
    if project is not None:
        result = result_of_project(result, project, file)
    if suffix == ".json":
        return format_json(result.to_dict())
    if suffix == PLAN_SUFFIX:
        return content_of_problem(_plan_with_dates(result, file), file, suffix)
    if suffix in (".csv", ".tsv"):
        return format_delimited(schedule_rows(result), "," if suffix == ".csv" else "\t")
    if suffix == ".xlsx":
        return _workbook(result, file)
    if suffix in TOOL_SUFFIXES:
        from mrcpsp_cp.formats.tools.writing import format_plan

        return format_plan(result, file, suffix)
    if suffix == ".html":
        from mrcpsp_cp.report.page import html_page

        return html_page(result)
    from mrcpsp_cp.report.charts import gantt_chart

    return gantt_chart(result, suffix)


def _plan_with_dates(result: Result, file: str) -> Plan:
    """The result's own plan, or else its instance as one."""
    if plan := solved_plan(result):
        return with_its_now(result, plan, file)
    with located(file):
        plan = exact_plan_of(result.instance, ".json")
    warn_if_of_a_plan(result.instance, file)
    if result.schedule is None:
        return plan
    return SavedSchedule.of(result).result(silently_converted(plan)).plan or plan


def _workbook(result: Result, file: str) -> bytes:
    """The plan with its dates. Of an instance, just the schedule."""
    sheets: dict[str, Rows] = {"Summary": [["result"], [result.summary()]]}
    if duties := rows_by_person(result):
        sheets["People"] = [[*duties[0]], *([*duty.values()] for duty in duties)]
    if plan := solved_plan(result):
        tables = Tables(with_its_now(result, plan, file))
        tables.warn_of_losses(file)
        return tables.workbook("Schedule", **sheets)
    if origin_of(result.instance):
        doubt = "the instance was altered after its plan was read, so this holds only the schedule"
        warn(doubt, place=file)
    return format_workbook({"Schedule": schedule_rows(result), **sheets})


class Checkpoint:
    """A callback for `solve` that rewrites files as the schedule improves."""

    def __init__(self, paths: list[Path]) -> None:
        self._paths = paths
        self._next = 0.0
        self._saved: object = None

    def __call__(self, result: Result) -> None:
        began = time.monotonic()
        state = (result.schedule, result.lower_bound)
        if self._paths and state != self._saved and began >= self._next:
            with suppress(InputError):  # the search must go on; the final save reports it
                for path in self._paths:
                    write_atomically(path, content_of(result, str(path), suffix_of(path)))
                self._saved = state
            # Writing takes the GIL from the search, so it gets a tenth of the time at most.
            self._next = began + 10 * (time.monotonic() - began)
