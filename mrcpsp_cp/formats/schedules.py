"""Reads a saved or edited schedule in whichever format its content shows."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from mrcpsp_cp.formats.files import InputFile, read_file
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.saved_schedule import SavedSchedule
from mrcpsp_cp.formats.streams import Readable, source_of
from mrcpsp_cp.formats.tables.header.table import Table, find_sheet, sheets_in
from mrcpsp_cp.formats.tables.loading import stated_plan
from mrcpsp_cp.formats.tables.schedule import SCHEDULE, parse_schedule
from mrcpsp_cp.formats.tables.settings.sheet import find_settings
from mrcpsp_cp.formats.tables.sheets import holds_sheets, is_workbook
from mrcpsp_cp.formats.tables.tasks import TASKS
from mrcpsp_cp.formats.tools.recognition import is_tool_file
from mrcpsp_cp.plans.plan import Plan, instance_of
from mrcpsp_cp.plans.remarks import silenced
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.results.result import Result


def read_result(path: Readable, instance: Plan | Instance) -> Result:
    """Read a saved result or an edited schedule, and check it.

    Args:
        path: The file, an open stream or a data frame. A saved plan gives its dates.
        instance: The plan or the instance that it is a schedule of.

    Returns:
        A result with that schedule.

    Raises:
        InputError: If the file cannot be read, or the schedule breaks any rule.
    """
    instance = instance_of(instance)
    file = read_file(source_of(path, "schedule"))
    saved = schedule_in(file, instance)
    with located(file.name):
        return saved.result(instance)


def read_schedule(path: Readable, instance: Instance) -> SavedSchedule:
    return schedule_in(read_file(source_of(path, "schedule")), instance)


def schedule_in(file: InputFile, instance: Instance) -> SavedSchedule:
    if saved := whole_schedule(file):
        return saved
    return parse_schedule(find_sheet(sheets_in(file, SCHEDULE), SCHEDULE, file.name), instance)


def is_a_schedule(file: InputFile, others: Callable[[], Instance]) -> bool:
    """Whether a file is a schedule of the plan that the `others` make, and no further project."""
    if is_tool_file(file.data):
        return False
    saved = whole_schedule(file)
    if saved is None:
        with silenced():
            sheet = find_sheet(sheets_in(file, SCHEDULE), SCHEDULE, file.name)
            return "duration" not in Table(sheet, replace(TASKS, required=()), []).columns
    if saved.plan_name is None or not saved.entries:
        return saved.plan_name is None
    with silenced():
        instance = others()
    if saved.plan_name == instance.name:
        return True
    if {entry.id for entry in saved.entries} <= {activity.id for activity in instance.activities}:
        cause = (
            "this could be a schedule of the other files, or one more project. Give it alone, or "
            "save the portfolio as one plan first"
        )
        raise InputError(cause, place=file)
    return False


@lru_cache(1)  # a command first asks for its calendar and goal
def whole_schedule(file: InputFile) -> SavedSchedule | None:
    """That of a saved result or plan. None for a bare table, which needs an instance to be read."""
    if holds_sheets(file):
        sheets = sheets_in(file, SCHEDULE) if is_workbook(file.data) else []
        if not find_settings(sheets):
            return None
        with silenced():
            return SavedSchedule.of_plan(stated_plan(sheets, file.name, Options()))
    if not file.text.lstrip().startswith("{"):
        return None
    from mrcpsp_cp.formats.json.documents import is_a_plan, parse_json
    from mrcpsp_cp.formats.json.plans import parse_plan_json
    from mrcpsp_cp.formats.json.results import parse_result

    content = parse_json(file.text, file.name)
    if is_a_plan(content):
        return SavedSchedule.of_plan(parse_plan_json(content, file.name))
    return parse_result(content, file.name)
