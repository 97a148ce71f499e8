"""A schedule as a table that can be edited in a spreadsheet and read back."""

from functools import partial
from itertools import product

from mrcpsp_cp.formats.saved_schedule import Entry, SavedSchedule
from mrcpsp_cp.formats.tables.columns.chosen_dates import team_in
from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.formats.tables.rewriting.serial_dates import unmask_dates
from mrcpsp_cp.formats.tables.sheets import Cell, Rows, Sheet
from mrcpsp_cp.formats.tables.tasks import IDENTITY
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.cells.task_names import Directory
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.problem import Activity, InputError, Instance, Mode
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.shown import placement_shown
from mrcpsp_cp.problem.ways_out import Way
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.rows import for_a_table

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
        "team": "team",
    },
    required=("id", "start"),
)


def schedule_rows(result: Result) -> Rows:
    rows = [for_a_table(row) for row in result.rows()]
    header = list(rows[0]) if rows else ["project", "id", "mode", "start", "finish"]
    return [[*header], *(list(row.values()) for row in rows)]


def parse_schedule(sheet: Sheet, instance: Instance) -> SavedSchedule:
    faults: list[str] = []
    table = Table(sheet, SCHEDULE, faults)
    if "start date" in table.columns and instance.calendar is None:
        warn(
            "the plan has no first day, so the dates are ignored, and periods are read",
            place=sheet.place,
            way=Way.GIVE_A_FIRST_DAY,
        )
        del table.columns["start date"]
        table.columns.pop("finish date", None)
    times = "start", "start date", "finish", "finish date"
    unmask_dates(list(product(table.rows, times)), instance.calendar, lambda: instance.horizon)
    cells = (row.cell(column) for row in table.rows for column in times)
    notation = Notation(cells, instance.calendar, commas_delimit=sheet.delimiter == ",")
    directory = Directory([(instance.projects[a.project].name, a.id) for a in instance.activities])

    entries = []
    for row in table.rows:
        project = row.text("project")
        id = row.text("id")
        name = f"{project}:{id}" if project and len(instance.projects) > 1 else id
        j = row.required("id", lambda _, name=name: directory.find(name, None))  # type: ignore[misc]
        if j is None:
            entries.append(Entry(project or None, id, 1, 0))
        else:
            entries.append(_entry(row, instance, j, notation))
    if faults:
        raise InputError(*faults)
    return SavedSchedule(tuple(entries))


def _entry(row: Row, instance: Instance, j: int, notation: Notation) -> Entry:
    """A row's entry. Its mode may be a number or a name, and its times periods or dates.

    Where two of a kind differ, the one that still fits the rest of the row is the one left
    unedited. If that does not tell, the row is refused.
    """
    activity = instance.activities[j]
    durations = {m: mode.duration for m, mode in enumerate(activity.modes, 1)}
    modes = _modes(row, activity)
    mode = activity.modes[modes[0] - 1] if modes[0] in durations else Mode(1)
    at_start, at_finish = mode.dated_by_work_before
    starts = _times(row, "start", notation, at_end_of_day=at_start)
    finishes = _times(row, "finish", notation, at_end_of_day=at_finish)
    if started := instance.marks.started.get(j):
        starts = [started.start] if starts and abs(starts[0] - started.start) <= 1 else starts
        finishes = [] if started.is_done else finishes
    elif j in instance.marks.not_before:  # its date may be that of the next period
        starts = _as_shown(instance, j, starts)
        finishes = _as_shown(instance, j, finishes)
    if row.cell("start") == "" and row.cell("start date") == "":
        row.fault("start", "this cell is empty")
    readings = {"mode": modes, "start": starts or [0], "finish": finishes}
    parse_team = partial(team_in, instance.people.holders, instance.people.by_name)
    names = row.value("team", parse_team) if instance.needs_teams or instance.marks.teams else None
    fitting = [
        (m, s, f)
        for m, s, f in product(*readings.values())
        if m in durations
        and placement_shown(instance, j, m - 1, s, f, instance.team_named(j, m - 1, names)).finish
        == f
    ]
    for position, (column, values) in enumerate(readings.items()):
        if len(values) > 1:
            both = f"{column} {values[0]} and {column} {values[1]}"
            if len(fitting) == 1:
                values.remove(fitting[0][position])
                row.warn(column, f"the row gives both {both}; {values[0]} is taken as the edit")
            else:
                row.fault(column, f"the row gives both {both}. Clear the cell that is wrong")
    project = instance.projects[activity.project].name
    finish = next(iter(finishes), None)
    return Entry(project, activity.id, modes[0], readings["start"][0], finish, team=names)


def _as_shown(instance: Instance, j: int, times: list[int]) -> list[int]:
    """A milestone's times, without the end of the day on whose morning it is shown."""
    axis = instance.calendar
    least = instance.marks.not_before[j]
    is_its_morning = (
        axis
        and times[1:]
        and times == [axis.boundary_before(least), axis.boundary_after(least.date())]
    )
    return times[:1] if is_its_morning else times


def _modes(row: Row, activity: Activity) -> list[int]:
    """The different mode numbers, from 1, that a row gives."""
    names = [key(mode.name) for mode in activity.modes]

    def named(cell: Cell) -> int:
        if key(cell) not in names:
            nearest = suggestion(str(cell), (mode.name for mode in activity.modes))
            raise InputError(f'task "{activity.id}" has no mode "{cell}".{nearest}')
        return names.index(key(cell)) + 1

    def numbered(cell: Cell) -> int:
        is_name = key(cell) in names and "mode name" not in row.table.columns
        return (
            named(cell)
            if is_name or not str(cell)[0].isdigit()
            else Notation((), None).periods(cell)
        )

    number = row.value("mode", numbered)
    by_name = row.value("mode name", named)
    if len(names) > 1 and row.cell("mode") == "" and row.cell("mode name") == "":
        row.fault("id", f'task "{activity.id}" has several modes. Say which in a column "mode"')
    if number and by_name and names[number - 1 : number] == [names[by_name - 1]]:
        return [number]  # modes may share a name
    return [m for m in (number, by_name) if m is not None] or [1]


def _times(row: Row, column: str, notation: Notation, *, at_end_of_day: bool) -> list[int]:
    """The different period boundaries that a row gives, by number and by date."""

    def parse(cell: Cell) -> int:
        if str(cell).startswith("-"):  # too early is for the checker to say
            return -notation.periods(str(cell)[1:])
        return notation.ending(cell) if at_end_of_day else notation.beginning(cell)

    time = row.value(column, parse)
    dated = row.value(f"{column} date", parse)
    # A milestone at time 0 has no day before it, and shows the first day.
    if time is not None and dated == max(time, at_end_of_day):
        return [time]
    return [t for t in (time, dated) if t is not None]
