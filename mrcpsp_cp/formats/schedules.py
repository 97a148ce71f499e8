"""Reads a saved or edited schedule in whichever format its content shows."""

from os import PathLike
from pathlib import Path

from mrcpsp_cp.formats.files import InputFile, read_file
from mrcpsp_cp.formats.saved_schedule import SavedSchedule
from mrcpsp_cp.formats.tables.header.table import find_sheet, sheets_in
from mrcpsp_cp.formats.tables.schedule import SCHEDULE, parse_schedule
from mrcpsp_cp.formats.tables.sheets import is_workbook
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.results.result import Result


def read_result(path: str | PathLike[str], instance: Instance) -> Result:
    """Read a saved result or an edited schedule, and check it.

    Args:
        path: The file.
        instance: The problem that it is a schedule of.

    Returns:
        A result with that schedule.

    Raises:
        InputError: If the file cannot be read, or the schedule breaks any rule.
    """
    saved = read_schedule(path, instance)
    with located(str(path)):
        return saved.result(instance)


def read_schedule(path: str | PathLike[str], instance: Instance) -> SavedSchedule:
    return schedule_in(read_file(Path(path)), instance)


def schedule_in(file: InputFile, instance: Instance) -> SavedSchedule:
    if saved := result_if_json(file):
        return saved
    return parse_schedule(find_sheet(sheets_in(file, SCHEDULE), SCHEDULE, file.name), instance)


def result_if_json(file: InputFile) -> SavedSchedule | None:
    """The saved result in a JSON file, or None for a table, which needs its instance to be read."""
    if is_workbook(file.data) or not file.text.lstrip().startswith("{"):
        return None
    from mrcpsp_cp.formats.json.documents import parse_json
    from mrcpsp_cp.formats.json.results import parse_result

    return parse_result(parse_json(file.text, file.name), file.name)
