"""Writes a result in the format that a file's extension names."""

import time
from contextlib import suppress
from os import PathLike
from pathlib import Path

from mrcpsp_cp.formats.files import (
    format_json,
    require_writable,
    write_atomically,
    write_output,
    writing,
)
from mrcpsp_cp.formats.tables.loading import require_own_name
from mrcpsp_cp.formats.tables.schedule import schedule_rows
from mrcpsp_cp.formats.tables.sheets import format_delimited, format_workbook
from mrcpsp_cp.formats.tools.recognition import TOOL_SUFFIXES
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Feature, Support
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.rows import rows_by_person

OUTPUTS = Support("a saved schedule", FOR_ANY_GOAL | {Feature.SKILLS})

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
RESULT_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx", *PICTURE_SUFFIXES, ".html", *TOOL_SUFFIXES)


def save(result: Result, path: str | PathLike[str], *, plan: Plan | None = None) -> Path:
    """Write a result, atomically.

    Args:
        result: What to write.
        path: Ends in `.json`, `.csv`, `.tsv`, `.xlsx`, `.png`, `.svg`, `.pdf` or `.html`, or in
            `.xml` for MS Project or `.xer` for Primavera. Those two never replace the file that
            was read.
        plan: The one that was solved, if it was changed after `read_plan`. The changes then go
            into `.xml` and `.xer` too, which otherwise take only the dates.

    Returns:
        The file written, which has another name if some program holds that one open.
    """
    require_own_name(Path(path))
    if original := result.instance.provenance.original:
        require_writable(Path(path), [Path(original.path)])
    with writing(Path(path)):
        return write_output(Path(path), content_of(result, str(path), plan))


def require_suffix(path: Path, suffixes: tuple[str, ...]) -> str:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"the extension must be one of {', '.join(suffixes)}", place=path)
    return path.suffix.lower()


def content_of(result: Result, file: str, edited: Plan | None = None) -> str | bytes:
    suffix = require_suffix(Path(file), RESULT_SUFFIXES)
    OUTPUTS.require(result.instance)
    if suffix == ".json":
        return format_json(result.to_dict())
    if suffix in (".csv", ".tsv"):
        return format_delimited(schedule_rows(result), "," if suffix == ".csv" else "\t")
    if suffix == ".xlsx":
        sheets = {"Schedule": schedule_rows(result)}
        sheets["Summary"] = [["result"], [result.summary()]]
        if duties := rows_by_person(result):
            sheets["People"] = [[*duties[0]], *([*duty.values()] for duty in duties)]
        return format_workbook(sheets)
    if suffix in TOOL_SUFFIXES:
        from mrcpsp_cp.formats.tools.writing import format_plan

        return format_plan(result, file, suffix, edited)
    if suffix == ".html":
        from mrcpsp_cp.report.page import html_page

        return html_page(result)
    from mrcpsp_cp.report.charts import gantt_chart

    return gantt_chart(result, suffix)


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
                    write_atomically(path, content_of(result, str(path)))
                self._saved = state
            # Writing takes the GIL from the search, so it gets a tenth of the time at most.
            self._next = began + 10 * (time.monotonic() - began)
