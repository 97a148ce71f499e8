"""The sheet of calendars: a row for each run of weekdays, and of dates with other hours."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from itertools import groupby

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.formats.tables.sheets import Rows, Sheet
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.time.hours import OFFICE_HOURS, Hours, hours_in_words
from mrcpsp_cp.problem.time.weeks import parse_week, parse_weekdays, weekdays_in_words

_TITLES = "calendar", "days", "to", "hours"
_LAYOUT = Layout("a table of calendars", {t: t for t in _TITLES}, ("calendar", "days"))
_OFF = "off"
_DAY = timedelta(1)
_LONGEST_RUN = 100 * 366  # days


@dataclass
class Listed:
    """A calendar as the sheet has it. Unlike a `WorkCalendar`, it keeps a holiday on a day off."""

    name: str
    week: tuple[Hours, ...] = ((),) * 7
    dates: dict[date, Hours] = field(default_factory=dict)

    @classmethod
    def of(cls, calendar: WorkCalendar, name: str) -> "Listed":
        return cls(name, calendar.week, dict(calendar.by_date))

    @property
    def calendar(self) -> WorkCalendar:
        return WorkCalendar(self.name, self.week, tuple(self.dates.items()))

    def days_from(self, first: date) -> Calendar:
        """Its working days, each with its usual hours."""
        calendar = self.calendar
        holidays = tuple(sorted(day for day, hours in self.dates.items() if not hours))
        extra = tuple(day for day, hours in calendar.exceptions if not self.week[day.weekday()])
        return Calendar(first, calendar.weekdays, holidays, 1, calendar.usual_hours, extra)


def calendar_rows(calendars: list[Listed]) -> Rows:
    rows: Rows = [list(_TITLES)]
    for calendar in calendars:
        for hours in dict.fromkeys(filter(None, calendar.week)):
            weekdays = [day for day in range(7) if calendar.week[day] == hours]
            rows.append([calendar.name, weekdays_in_words(weekdays), "", hours_in_words(hours)])
        for first, last, hours in _runs(calendar.dates):
            to = "" if last == first else last
            rows.append([calendar.name, first, to, hours_in_words(hours) or _OFF])
    return rows


def _runs(dates: Mapping[date, Hours]) -> Iterator[tuple[date, date, Hours]]:
    numbered = enumerate(sorted(dates))
    for (_, hours), run in groupby(numbered, lambda p: (p[1].toordinal() - p[0], dates[p[1]])):
        days = [day for _, day in run]
        yield days[0], days[-1], hours


def read_calendars(sheet: Sheet) -> dict[str, Listed]:
    """The calendars by the keys of their names. A row without a name continues the one above."""
    faults: list[str] = []
    table = Table(sheet, _LAYOUT, faults)
    notation = Notation((row.cell(c) for row in table.rows for c in ("days", "to")), None)
    calendars: dict[str, Listed] = {}
    weeks: dict[str, list[str]] = {}
    name = ""
    for row in table.rows:
        name = row.text("calendar") or name
        calendar = calendars.setdefault(key(name), Listed(name))
        if first := row.hint("days", notation.day):
            last = row.value("to", partial(_date, notation))
            calendar.dates |= _dates(row, first, last or first)
        elif row.required("days", lambda cell: notation.day(cell) or parse_weekdays(str(cell))):
            row.value("hours", _shifts)
            if key(row.cell("hours")) != _OFF:
                weeks.setdefault(key(name), []).append(f"{row.text('days')} {row.text('hours')}")
    table.warn_of_others((), lambda _: "")
    if faults:
        raise InputError(*faults)
    with located(sheet.place):
        for name, calendar in calendars.items():
            calendar.week = parse_week("; ".join(weeks.get(name, ())), OFFICE_HOURS)
            _ = calendar.calendar  # it must work on some weekday
    return calendars


def _date(notation: Notation, cell: Cell) -> date:
    if day := notation.day(cell):
        return day
    raise InputError(f'"{cell}" is not a date. Write it as 2027-03-01')


def _dates(row: Row, first: date, last: date) -> dict[date, Hours]:
    """A date without hours is a day off."""
    hours, overnight = row.value("hours", _shifts) or ((), ())
    count = (last - first).days + 1
    if overnight:
        row.fault("hours", "a date's hours end at 24:00. Give the rest to the next date")
    if not 0 < count <= _LONGEST_RUN:
        row.fault("to", f"{last} is before {first}, or over a century after it")
        return {}
    return {first + days * _DAY: hours for days in range(count)}


def _shifts(cell: Cell) -> tuple[Hours, ...]:
    """The hours in a cell: those of the day itself, and those that run into the next."""
    if key(cell) == _OFF:
        return (), ()
    try:
        return parse_week(f"Mon {cell}", ())[:2]
    except InputError:
        raise InputError(f'"{cell}" are no hours. Write 8:00-12:00 13:00-17:00, or off') from None
