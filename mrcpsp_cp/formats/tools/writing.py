"""Writes a schedule for MS Project or Primavera: into the file that was read, or as a new one."""

from mrcpsp_cp.formats.tools.export.new_file import export, in_another_format
from mrcpsp_cp.formats.tools.recognition import is_ganttproject, is_ms_project_xml, is_primavera_xml
from mrcpsp_cp.formats.tools.revision.plan import revised_source
from mrcpsp_cp.formats.tools.text.xer import is_xer
from mrcpsp_cp.formats.tools.writing_back.moves import moves_of
from mrcpsp_cp.formats.tools.writing_back.ms_project import edit_ms_project
from mrcpsp_cp.formats.tools.writing_back.primavera import edit_primavera
from mrcpsp_cp.plans.origin import original_of
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.results.result import Result

TOOL_FILES = Support("a planning tool's file", OF_PLANS | {Feature.SKILLS})


def format_plan(result: Result, file: str, suffix: str) -> bytes:
    """Warns of whatever the new file lacks."""
    instance = result.instance
    TOOL_FILES.require(instance)
    schedule = result.schedule
    original = original_of(instance)
    losses = Losses()
    if schedule is None:
        raise InputError("there is no schedule to write", place=file)
    if original and len(original.keys) != len(instance.activities):
        raise InputError("its tasks are no longer those of the plan", place=original.path)
    if original and original.is_edited:
        original = revised_source(instance, schedule, file, losses)

    source = original and _to_edit(original, file, suffix, losses)
    if original and source:
        for_ms_project = is_ms_project_xml(source)
        edit = edit_ms_project if for_ms_project else edit_primavera
        moves = moves_of(instance, schedule, original, lateness_pushes=for_ms_project)
        with located(original.path):
            data = edit(source, moves, original, losses)
    else:
        data = export(instance, schedule, original, file, suffix, losses)
    losses.tell(file)
    return data


def _to_edit(original: Original, file: str, suffix: str, losses: Losses) -> bytes | None:
    """The source in the format wanted, or None if that is another tool's."""
    content = original.content
    if is_ganttproject(content):
        return None
    if is_xer(content):
        return content if suffix == ".xer" else None
    if is_primavera_xml(content):
        return content if suffix == ".xml" else in_another_format(original, file, suffix, losses)
    if suffix != ".xml":
        return None
    return (
        content if is_ms_project_xml(content) else in_another_format(original, file, suffix, losses)
    )
