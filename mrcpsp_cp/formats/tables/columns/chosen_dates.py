"""The schedule beside a plan that we wrote: each task's dates, in the row of its chosen mode."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import partial

from mrcpsp_cp.formats.tables.columns.modes import RowMode
from mrcpsp_cp.formats.tables.header.table import Row
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.clock import instant, on_the_day
from mrcpsp_cp.plans.parts import Cell, Moment, Placed
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import InputError, WorkCalendar
from mrcpsp_cp.problem.errors import suggestion

_OF_PROGRESS = "progress", "status", "actual start", "actual finish", "remaining"


def read_chosen_dates(
    plan: Plan, rows: Sequence[TaskRows], modes: Sequence[Sequence[RowMode]], notation: Notation
) -> None:
    """Where a finish is empty, the task's dates get its start for one."""
    people = [resource for resource in plan.resources if resource.skills]
    skills = [skill for person in people for skill in person.skills]
    parse_team = partial(team_in, skills, [person.name for person in people])
    calendars = Cells(plan).calendars
    for task, given, its_modes in zip(plan.tasks, rows, modes, strict=True):
        dated = [row for row in given.rows if row.cell("start") != ""]
        if task.is_group or not dated:
            continue
        row = dated[0]
        if dated[1:]:
            dated[1].warn("start", f"the mode of row {row.number} has dates too, and those count")
        m = next((m for m, mode in enumerate(its_modes) if mode.row == row.number), 0)
        ends_its_day = task.modes[m].minutes == 0 and not task.is_start_milestone
        moment = partial(_moment, notation, calendars.of_its_days(task, task.modes[m]))
        start = row.value("start", partial(moment, finishing=ends_its_day))
        finish = row.value("finish", partial(moment, finishing=True))
        if start is not None:
            team = _team(row, parse_team)
            is_instant = finish is None or task.modes[m].minutes == 0
            plan.dates[task.key] = Placed(m, start, start if is_instant else finish or start, team)


def move_progress_to_chosen_modes(tasks: Sequence[TaskRows]) -> None:
    """Progress in a task's first row, which has its name, is about the mode that has the dates."""
    for task in tasks:
        first = task.rows[0]
        chosen = next((row for row in task.rows if row.cell("start") != ""), first)
        for column in _OF_PROGRESS:
            if first.cell(column) != "" and chosen.cell(column) == "":
                chosen.put(column, first.cell(column))
                first.put(column, "")


def _team(row: Row, parse: Callable[[Cell], dict[str, list[str]]]) -> dict[str, list[str]]:
    """A team that cannot be read is no fault of the plan, whose people may have changed."""
    try:
        return parse(row.cell("team")) if row.cell("team") != "" else {}
    except InputError as error:
        row.warn("team", error.problems[0])
        return {}


def _moment(
    notation: Notation, calendar: WorkCalendar | None, cell: Cell, *, finishing: bool
) -> Moment:
    when = notation.time(cell)
    if isinstance(when, date) and calendar:
        return on_the_day(calendar, when, finishing=finishing)
    if isinstance(when, date):
        return instant(when, finishing=finishing)
    days = notation.calendar
    return days.in_minutes(days.start).clock_time(when, finishing=finishing) if days else when


def team_in(skills: Iterable[str], people: Iterable[str], cell: Cell) -> dict[str, list[str]]:
    """The team in "Fit: Bob; Weld: Ann, Cy", by skill."""
    skills_by_key = {key(skill): skill for skill in skills}
    people_by_key = {key(name): name for name in people}
    team: dict[str, list[str]] = {}
    skill = None
    for word, mark in _words([*skills_by_key, *people_by_key], cell):
        names = skills_by_key if mark == ":" else people_by_key
        if word not in names:
            what = "skill" if mark == ":" else "person"
            raise InputError(f'no {what} is called "{word}".{suggestion(word, names.values())}')
        if mark == ":":
            skill = names[word]
        elif skill is None:
            raise InputError(f'say which skill {names[word]} fills, as in "Weld: Ann; Fit: Bob"')
        else:
            team.setdefault(skill, []).append(names[word])
    return team


def _words(known: list[str], cell: Cell) -> Iterator[tuple[str, str]]:
    """Each name with the mark after it. Known names go first, since they may hold commas."""
    names = "|".join(map(re.escape, sorted(known, key=len, reverse=True)))
    return iter(re.findall(rf" ?({names}|[^:;, ][^:;,]*?) ?([:;,]|$)", key(cell)))
