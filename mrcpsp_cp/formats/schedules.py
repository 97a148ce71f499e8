"""Reads a saved or edited schedule in whichever format its content shows."""

from os import PathLike
from pathlib import Path

from mrcpsp_cp.formats.files import decode, read_bytes
from mrcpsp_cp.formats.saved_schedule import SavedSchedule
from mrcpsp_cp.formats.tables.header.table import find_sheet, sheets_of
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
    if saved := read_if_json(path):
        return saved
    sheets = sheets_of(read_bytes(Path(path)), str(path), SCHEDULE)
    return parse_schedule(find_sheet(sheets, SCHEDULE, str(path)), instance)


def read_if_json(path: str | PathLike[str]) -> SavedSchedule | None:
    """A result document, which unlike a table can be read without its instance."""
    data = read_bytes(Path(path))
    text = "" if is_workbook(data) else decode(data, str(path))
    if not text.lstrip().startswith("{"):
        return None
    from mrcpsp_cp.formats.json.documents import parse_json
    from mrcpsp_cp.formats.json.results import parse_result

    return parse_result(parse_json(text, str(path)), str(path))
