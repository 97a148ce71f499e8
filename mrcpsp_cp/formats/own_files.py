"""The files into which a plan is written back: one for each that it was read from."""

from typing import NamedTuple

from mrcpsp_cp.formats.files import file_name
from mrcpsp_cp.formats.tools.recognition import suffix_for
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames


class OwnFile(NamedTuple):
    suffix: str
    project: str | None  # one of those in it, unless it has the whole plan


def own_files(plan: PlanContents) -> dict[str, OwnFile]:
    """By their names. A tool's file stays one for its tool, and any other becomes a workbook."""
    if not plan.parts:
        return {file_name(plan.name) + _suffix(plan): OwnFile(_suffix(plan), None)}
    firsts = {id(plan.terms_of(task)): task for task in reversed(plan.tasks)}
    sources = {id(part): part.source for part in plan.parts}
    names = DistinctNames(str.casefold)
    files = {}
    for part, task in reversed(firsts.items()):
        source = sources.get(part)
        suffix = _suffix(source)
        stem = names.take(file_name(source.name if source else task.project), among=suffix)
        files[stem + suffix] = OwnFile(suffix, task.project)
    return files


def _suffix(source: PlanContents | None) -> str:
    return suffix_for(source.file.content) if source and source.file else ".xlsx"
