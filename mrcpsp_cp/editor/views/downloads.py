"""The files that the page offers. None is written here: the browser saves it."""

import re
from typing import NamedTuple

from mrcpsp_cp.editor.solving.outcomes import Solved
from mrcpsp_cp.editor.wording import in_the_editor
from mrcpsp_cp.formats.json.instances import format_instance_json
from mrcpsp_cp.plans.remarks import collected
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.report.saving import RESULT_SUFFIXES, content_of

THE_PLAN = "plan"


class Download(NamedTuple):
    name: str
    content: bytes
    warnings: list[str]


def download(solved: Solved, kind: str) -> Download:
    """A file to save, never under the source's name. `kind` is an extension, or the plan."""
    stem = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", solved.plan.name).strip(". ")[:100] or "plan"
    if kind == THE_PLAN:
        return Download(f"{stem}-plan.json", format_instance_json(solved.instance).encode(), [])
    if kind not in RESULT_SUFFIXES:
        raise InputError(f'the formats are {", ".join(RESULT_SUFFIXES)}, and not "{kind}"')
    name = f"{stem}-levelled{kind}"
    edited = solved.plan if solved.plan.is_edited else None
    with collected() as remarks:
        content = content_of(solved.result, name, edited)
    data = content.encode() if isinstance(content, str) else content
    return Download(
        name,
        data,
        [in_the_editor(warning, name) for warning in remarks.warnings],
    )
