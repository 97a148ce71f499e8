"""The files that a batch's summary is written to."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mrcpsp_cp._version import __version__
from mrcpsp_cp.bench.record import Run, Settings
from mrcpsp_cp.bench.summary import Summary
from mrcpsp_cp.formats.benchmarks.ghent import format_solutions
from mrcpsp_cp.formats.files import write_output
from mrcpsp_cp.formats.tables.sheets import format_delimited
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.report.saving import PICTURE_SUFFIXES
from mrcpsp_cp.report.text import markdown_table

SUMMARY_SUFFIXES = (".csv", ".md", *PICTURE_SUFFIXES)


def save_summary(summary: Summary, path: Path) -> Path:
    """The table as CSV or Markdown, or the gap and the proofs over time as a picture."""
    suffix = path.suffix.lower()
    if suffix == ".csv":
        return write_output(path, format_delimited(summary.rows()))
    if suffix == ".md":
        return write_output(path, markdown_table(summary.rows()) + "\n")
    from mrcpsp_cp.report.charts import line_charts

    panels = {
        "mean primal gap, %": summary.gap_over_time(),
        "runs proved": summary.proofs_over_time(),
    }
    return write_output(path, line_charts(panels, "seconds", suffix))


def require_ghent_ids(names: Iterable[str], ids: Mapping[str, int]) -> None:
    if missing := [name for name in names if name not in ids]:
        raise InputError(
            f"--ghent needs the ID of {missing[0]}. Name its bounds file with --reference"
        )


def save_ghent_solutions(
    runs: list[Run], ids: Mapping[str, int], settings: Settings, path: Path
) -> Path:
    """The best schedule of each instance."""
    solved = [(run, run.result) for run in runs if run.result and run.result["value"] is not None]
    solved.sort(key=lambda pair: (pair[1]["value"], pair[1]["status"] != "optimal"), reverse=True)
    best: dict[int, Mapping[str, Any]] = {ids[run.instance]: result for run, result in solved}
    processors = sorted({run.environment.get("processor", "") for run, _ in solved})
    limits = {
        "s": settings.time_limit,
        "schedules": settings.max_schedules,
        "workers": settings.workers,
    }
    notes = {
        "Author(s)": "",
        "Reference": "",
        "Hardware / software": ", ".join([*processors, f"mrcpsp-cp {__version__}"]),
        "Stop criteria": ", ".join(f"{limit:g} {unit}" for unit, limit in limits.items() if limit),
    }
    return write_output(path, format_solutions(best, notes))
