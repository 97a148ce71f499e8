"""A schedule as a table that can be edited in a spreadsheet and read back."""

from mrcpsp_cp.formats.saved import Entry, SavedSchedule
from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.predecessors import Directory
from mrcpsp_cp.formats.tables.sheets import Cell, Sheet
from mrcpsp_cp.formats.tables.table import Layout, Row, Table, key, warn
from mrcpsp_cp.formats.tables.tasks import IDENTITY
from mrcpsp_cp.formats.tables.writer import Rows
from mrcpsp_cp.problem import Activity, InputError, Instance, Result
from mrcpsp_cp.problem.errors import suggestion

SCHEDULE = Layout(
    "a schedule",
    IDENTITY
    | {
        "mode": "mode modename",
        "mode name": "modename",
        "start": "start starttime begin startdate",
        "start date": "startdate",
        "finish": "finish end finishtime endtime finishdate enddate",
        "finish date": "finishdate enddate",
    },
    required=("id", "start"),
)


def schedule_rows(result: Result) -> Rows:
    rows = result.rows()
    header = list(rows[0]) if rows else ["project", "id", "mode", "start", "finish"]
    return [[*header], *(list(row.values()) for row in rows)]


def parse_schedule(sheet: Sheet, instance: Instance) -> SavedSchedule:
    faults: list[str] = []
    table = Table(sheet, SCHEDULE, faults)
    if "start date" in table.columns and instance.calendar is None:
        warn(f"{sheet.place}: without --start-date the dates are ignored, and periods are read")
        del table.columns["start date"]
        table.columns.pop("finish date", None)
    times = "start", "start date", "finish", "finish date"
    cells = (row.cell(column) for row in table.rows for column in times)
    notation = Notation(cells, instance.calendar, commas_delimit=sheet.delimiter == ",")
    directory = Directory([(instance.projects[a.project].name, a.id) for a in instance.activities])

    entries = []
    for row in table.rows:
        project, id = row.text("project"), row.text("id")
        name = f"{project}:{id}" if project and len(instance.projects) > 1 else id
        j = row.required("id", lambda _, name=name: directory.find(name, None))  # type: ignore[misc]
        if j is None:
            entries.append(Entry(project or None, id, 1, 0))
        else:
            entries.append(_entry(row, instance, instance.activities[j], notation))
    if faults:
        raise InputError(*faults)
    return SavedSchedule(tuple(entries))


def _entry(row: Row, instance: Instance, activity: Activity, notation: Notation) -> Entry:
    mode = _mode(row, activity)
    is_milestone = 1 <= mode <= len(activity.modes) and not activity.modes[mode - 1].duration
    start = _time(row, "start", notation, at_end_of_day=is_milestone)
    if row.cell("start") == "" and row.cell("start date") == "":
        row.fault("start", "this cell is empty")
    finish = _time(row, "finish", notation, at_end_of_day=True)
    return Entry(instance.projects[activity.project].name, activity.id, mode, start or 0, finish)


def _mode(row: Row, activity: Activity) -> int:
    """The mode's number from 1, which a row gives as a number, as a name, or as both."""
    names = [key(mode.name) for mode in activity.modes]

    def named(cell: Cell) -> int:
        if key(cell) not in names:
            known = (mode.name for mode in activity.modes)
            raise InputError(
                f'task "{activity.id}" has no mode "{cell}".{suggestion(str(cell), known)}'
            )
        return names.index(key(cell)) + 1

    def numbered(cell: Cell) -> int:
        return (
            Notation((), None).periods(cell)
            if str(cell)[0].isdigit()
            and (key(cell) not in names or "mode name" in row.table.columns)
            else named(cell)
        )

    number, by_name = row.value("mode", numbered), row.value("mode name", named)
    if number and by_name and number <= len(names) and names[number - 1] != names[by_name - 1]:
        row.fault(
            "mode", f'mode {number} is not "{row.cell("mode name")}". Clear the one that is wrong'
        )
    if len(names) > 1 and row.cell("mode") == "" and row.cell("mode name") == "":
        row.fault(
            "id", f'task "{activity.id}" has {len(names)} modes. Say which in a column "mode"'
        )
    return (by_name or 1) if number is None else number


def _time(row: Row, column: str, notation: Notation, *, at_end_of_day: bool) -> int | None:
    """A time that a row gives as a period boundary, as a date, or as both."""

    def parse(cell: Cell) -> int:
        if str(cell).startswith("-"):  # too early is for the checker to say
            return -notation.periods(str(cell)[1:])
        return notation.ending(cell) if at_end_of_day else notation.beginning(cell)

    time, dated = row.value(column, parse), row.value(f"{column} date", parse)
    # A milestone at time 0 has no day before it, and shows the first day.
    if time is not None and dated is not None and dated != max(time, at_end_of_day):
        day = row.cell(f"{column} date")
        row.fault(column, f"{time} is not {day}, which is {dated}. Clear the one that is wrong")
    return dated if time is None else time
