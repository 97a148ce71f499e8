"""The files that a command writes of a result."""

from collections.abc import Mapping
from pathlib import Path

from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import tell, write_each
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.results.result import Result

Outputs = Mapping[Path, str | None]
"""Each file, with its project if it is about just one."""


def files_to_write_back(
    instance: Instance, folder: Path | None, inputs: o.Inputs
) -> dict[Path, str | None]:
    """A file for each one that a portfolio was read from, or the one file of any other plan."""
    from mrcpsp_cp.formats.files import writing
    from mrcpsp_cp.formats.own_files import own_files
    from mrcpsp_cp.plans.origin import origin_of
    from mrcpsp_cp.report.saving import RESULT_SUFFIXES

    if folder is None:
        return {}
    if (origin := origin_of(instance)) is None:
        raise InputError("--write-back is for plans, and this is an instance", place=inputs.file)
    files = {folder / name: file.project for name, file in own_files(origin.plan).items()}
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    o.require_outputs(list(files), RESULT_SUFFIXES, inputs.paths)
    return files


def write_outputs(result: Result, outputs: Outputs) -> None:
    """Without a schedule, only the formats that can say so are written."""
    from mrcpsp_cp.report.saving import save

    possible = [p for p in outputs if result.schedule or p.suffix.lower() in (".json", ".html")]
    for path in outputs:
        if path not in possible:
            tell(f"Did not write {path}: there is no schedule")
    write_each(possible, lambda path: save(result, path, project=outputs[path]))
