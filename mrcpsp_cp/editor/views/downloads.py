"""The files that the page offers. None is written here: the browser saves it."""

import io
import zipfile
from dataclasses import replace
from typing import NamedTuple

from mrcpsp_cp.editor.solving.outcomes import Solved
from mrcpsp_cp.editor.versions.history import Version
from mrcpsp_cp.editor.wording import in_the_editor
from mrcpsp_cp.formats.files import PLAN_SUFFIX, file_name
from mrcpsp_cp.formats.own_files import own_files
from mrcpsp_cp.formats.writing import content_of_problem
from mrcpsp_cp.plans.remarks import collected
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.report.saving import RESULT_SUFFIXES, content_of

EACH_PROJECT = ".zip"


class Download(NamedTuple):
    name: str
    content: bytes
    warnings: list[str]


def download(version: Version, solved: Solved | None, suffix: str) -> Download:
    """A file to save. The plan itself can be saved even while it has no schedule."""
    if suffix not in (*RESULT_SUFFIXES, EACH_PROJECT):
        raise InputError(f'the formats are {", ".join(RESULT_SUFFIXES)}, and not "{suffix}"')
    stem = file_name(version.plan.name)
    name = f"{stem}{suffix}" if suffix == PLAN_SUFFIX or not solved else f"{stem}-levelled{suffix}"
    with collected() as remarks:
        if solved and suffix == EACH_PROJECT:
            content: str | bytes = _each_project(solved)
        elif solved:
            content = content_of(solved.result, name, suffix)
        elif suffix in (PLAN_SUFFIX, ".xlsx"):
            keys = {task.key for task in version.plan.work}
            dates = {key: placed for key, placed in version.dates.items() if key in keys}
            content = content_of_problem(replace(version.plan, dates=dates), name, suffix)
        else:
            raise InputError("the plan has no schedule")
    data = content.encode() if isinstance(content, str) else content
    return Download(name, data, [in_the_editor(warning, name) for warning in remarks.warnings])


def _each_project(solved: Solved) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, (suffix, project) in own_files(solved.plan).items():
            archive.writestr(name, content_of(solved.result, name, suffix, project))
    return stream.getvalue()
