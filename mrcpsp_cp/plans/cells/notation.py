"""Parses numbers, durations and dates as people write them, and refuses ambiguous ones."""

import re
from collections.abc import Callable, Iterable
from copy import copy
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from mrcpsp_cp.plans.cells.dates import DateReader
from mrcpsp_cp.plans.cells.units import (
    ELAPSED_MINUTES,
    TERM,
    unit_named,
    working_minutes_in,
)
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.parts import Cell, When
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar, InputError, WorkCalendar
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.ways_out import Way

_CURRENCY = (
    r"[$€£¥￥₹₽元円]|zł|\u0440\u0443\u0431\.?|R\$|US\$"
    r"|USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|INR"
)
_MONEY = re.compile(rf"^(?:{_CURRENCY})\s*|\s*(?:{_CURRENCY})$", re.IGNORECASE)
_WITH_DECIMAL_MARK = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{2,3}})*[{group} '\u2019]\d{{3}})"
        rf"(?:[{mark}](\d*))?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_TIME_OF_DAY = re.compile(r"\d[ T](\d\d?):(\d\d)$")
_SLIGHT = Decimal("0.05")  # minutes


class Duration(NamedTuple):
    minutes: int
    is_elapsed: bool = False


class _Term(NamedTuple):
    number: Decimal
    unit: str
    is_elapsed: bool = False
    is_bare: bool = False


class Notation:
    """Parses a plan's cells. Its clear cells settle the decimal mark and date order of the rest."""

    def __init__(
        self,
        cells: Iterable[Cell],
        calendar: Calendar | None,
        commas_delimit: bool = False,
        dates_begin_with: str | None = None,
    ) -> None:
        self._commas_delimit = commas_delimit
        self.units = Units.of(calendar)
        texts = {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}
        marks: set[str] = set()
        for text in texts:
            if len(numbers := _numbers(re.sub(r"\s*[a-z%?]+$", "", _MONEY.sub("", text)))) == 1:
                marks.update(numbers)
        self._mark = marks.pop() if len(marks) == 1 else None
        dates = DateReader(texts, dates_begin_with)
        times = (_TIME_OF_DAY.search(text) for text in texts)
        self._has_times = any(time and int(time[1]) + int(time[2]) for time in times)
        self.day = dates.day
        self.moment = dates.moment

    @property
    def calendar(self) -> Calendar | None:
        return self.units.calendar

    def share(self, cell: Cell) -> Decimal:
        """Parse a number or a percentage, where 100% is 1."""
        is_percentage = isinstance(cell, str) and cell.endswith("%")
        return self.amount(str(cell)[:-1].strip()) / 100 if is_percentage else self.amount(cell)

    def amount(self, cell: Cell) -> Decimal:
        """Parse a number that is not negative, perhaps with a currency and thousands separators."""
        if isinstance(cell, date):
            raise InputError(f"expected a number, not the date {cell}")
        number = cell if isinstance(cell, Decimal) else self._number(cell)
        if not number.is_finite() or number > Limit.AMOUNT.most:
            raise InputError(f"{cell} is more than the limit of {Limit.AMOUNT.most:,}")
        if number < 0:
            raise InputError(f"{cell} is negative")
        return number

    def _number(self, text: str) -> Decimal:
        if len(text) < 20 and text.isdecimal():
            return Decimal(text)
        if re.fullmatch(r"\d(\.\d+)?e[+-]?\d\d?", text, re.IGNORECASE | re.ASCII):
            return Decimal(text)
        bare = _MONEY.sub("", text).removeprefix("+")
        if bare in ("-", "\u2013", "\u2014"):  # how accounts show zero
            return Decimal(0)
        if bare.startswith(("-", "\u2212")):
            raise InputError(f"{text} is negative")
        numbers = _numbers(bare)
        if len(set(numbers.values())) == 1:
            return next(iter(numbers.values()))
        if not numbers:
            raise InputError(f'"{text}" is not a number')
        # Where the comma is the decimal mark, spreadsheets do not also delimit with it.
        mark = self._mark or ("." if self._commas_delimit and "," in bare else None)
        if mark is None:
            small, large = sorted(numbers.values())
            raise InputError(f'"{text}" could mean {large} or {small}. Write {large} or {small}0')
        return numbers[mark]

    def in_calendar(self, calendar: WorkCalendar | None) -> "Notation":
        """This notation, but with days and weeks as long as those of a task's own calendar."""
        if calendar is None or self.calendar is None:
            return self
        days = _days_of(calendar, self.calendar.start)
        notation = copy(self)
        day = days.minutes_per_day
        notation.units = Units(days, day, self.units.default, day)
        return notation

    def duration(
        self,
        cell: Cell,
        unit: str | None = None,
        doubt: Callable[[str], object] = len,
        *,
        is_elapsed: bool = False,
    ) -> Duration:
        """Parse a length of working time or, if the plan has a first day, elapsed time (2 edays).

        `is_elapsed` says which of the two a number without a unit is.
        """
        terms = self._terms(cell, unit)
        if self.calendar is None or not any(
            t.is_elapsed or (is_elapsed and t.is_bare) for t in terms
        ):
            return Duration(self.minutes(cell, unit, doubt))
        total = sum((term.number * ELAPSED_MINUTES[term.unit] for term in terms), Decimal(0))
        minutes = self._whole_minutes(total, cell, doubt)
        return Duration(minutes, is_elapsed=minutes > 0)

    def minutes(
        self, cell: Cell, unit: str | None = None, doubt: Callable[[str], object] = len
    ) -> int:
        """Parse 3, 2 wks, 1.5 days? or 1h 30m into working minutes. Warnings go to `doubt`."""
        total = Decimal(0)
        for term in self._terms(cell, unit):
            if term.is_elapsed:
                total += (minutes := working_minutes_in(term.number, term.unit, self.units))
                days = minutes // self.units.day
                cause = f"{cell} counts days off too, and is read as {days} working days"
                doubt(Message(cause, way=None if self.calendar else Way.GIVE_A_FIRST_DAY))
            else:
                total += term.number * self.units.minutes[term.unit]
        return self._whole_minutes(total, cell, doubt)

    def _terms(self, cell: Cell, unit: str | None) -> list[_Term]:
        text = re.sub(r"(?<=\d)\s*\?$|(?<=[^\W\d])\?$", "", str(cell))
        found = list(TERM.finditer(text)) if isinstance(cell, str) and not text.isdecimal() else []
        if "".join(term[0] for term in found) != text:
            if isinstance(cell, str) and re.fullmatch(r"[\d.,]+\s*[^\W\d]+\.?", text):
                raise InputError(f'"{cell}" is not in minutes, hours, days, weeks or months')
            number = self.amount(text if isinstance(cell, str) else cell)
            return [_Term(number, unit or self.units.default, is_bare=True)]
        return [
            _Term(
                self.amount(term["number"].strip()),
                unit_named(term["unit"]) or ("day" if term["elapsed"] else self.units.default),
                is_elapsed=bool(term["elapsed"]),
            )
            for term in found
        ]

    def _whole_minutes(self, total: Decimal, cell: Cell, doubt: Callable[[str], object]) -> int:
        minutes = max(round(total), total > 0)
        if abs(total - minutes) > _SLIGHT:
            doubt(f"{cell} is rounded to {minutes:,} minutes")
        Limit.HORIZON.enforce(
            minutes // max(self.units.minutes[self.units.default], self.units.period)
        )
        return int(minutes)

    def periods(self, cell: Cell, unit: str | None = None) -> int:
        """Parse a length of time into periods, and refuse one that is no whole number of them."""
        periods, rest = divmod(self.minutes(cell, unit), self.units.period)
        if rest:
            raise InputError(f"{cell} is not a whole number of the plan's periods. Round it")
        return periods

    def beginning(self, cell: Cell, unit: str | None = None) -> int:
        """The period boundary that a cell gives, where a date means the beginning of that day."""
        day = self._on_grid(cell)
        return self.periods(cell, unit) if day is None else self._dated(cell).boundary_before(day)

    def ending(self, cell: Cell, unit: str | None = None) -> int:
        """The period boundary that a cell gives, where a date means the end of that day."""
        day = self._on_grid(cell)
        return self.periods(cell, unit) if day is None else self._dated(cell).boundary_after(day)

    def time(self, cell: Cell, unit: str | None = None) -> When:
        """Parse a day, a time of day, or so many minutes into the plan."""
        if self.day(cell) is None:
            return self.minutes(cell, unit)
        self._dated(cell)
        moment = self.moment(cell) or date.min
        # Programs write any date as midnight with its seconds, and spreadsheets as "0:00".
        is_typed = self._has_times and _TIME_OF_DAY.search(str(cell)) and isinstance(cell, str)
        return instant(moment) if is_typed else moment

    def _on_grid(self, cell: Cell) -> date | None:
        return self.moment(cell) if self.units.period < self.units.day else self.day(cell)

    def _dated(self, cell: Cell) -> Calendar:
        if self.calendar is None:
            raise InputError(
                f"{cell} is a date, so the plan needs a first day", way=Way.GIVE_A_FIRST_DAY
            )
        return self.calendar


@lru_cache
def _days_of(calendar: WorkCalendar, start: date) -> Calendar:
    holidays = tuple(day for day, hours in calendar.exceptions if not hours)
    return Calendar(start, calendar.weekdays, holidays, hours=calendar.usual_hours)


def parse_amount(text: str) -> Decimal:
    """Parse a number that is in no table, such as the value of an option."""
    return Notation((), None).amount(text.strip())


def _numbers(text: str) -> dict[str, Decimal]:
    """The numbers that a text could mean, by whether its decimal mark is a point or a comma."""
    if len(text) > 40 or not any(map(str.isdigit, text)):
        return {}
    matches = {mark: pattern.fullmatch(text) for mark, pattern in _WITH_DECIMAL_MARK.items()}
    return {
        mark: Decimal("0" + re.sub(r"\D", "", match[1]) + (f".{match[2]}" if match[2] else ""))
        for mark, match in matches.items()
        if match
    }
