"""Dates as people write them. One that could be either of two days is refused."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.problem import InputError

_NUMERIC_DATE = re.compile(r"(\d{1,4})([./-])(\d{1,2})\2(\d{1,4})", re.ASCII)
_WEEKDAYS = "mon", "tue", "wed", "thu", "fri", "sat", "sun"
_WEEKDAY = re.compile(rf"^({'|'.join(_WEEKDAYS)})[a-z]*\.?,?\s+", re.IGNORECASE)
_CLOCK = re.compile(
    r"[ T](?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)(:\d\d(\.\d+)?)?\s*(?P<half>[AP]M|Z)?$",
    re.IGNORECASE,
)
_FIRST_LIKELY_YEAR = 1950  # a spreadsheet shows the number 12 as 12 January 1900
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


class DateReader:
    """Reads dates, settling from all of a plan's `texts` whether day, month or year comes first.

    Where they leave it open, the order is the `usual` one of their language, if that is known.
    """

    def __init__(self, texts: Iterable[str], usual: str | None = None) -> None:
        dated = {text: days for text in texts if (days := _numeric_dates(text))}
        by_weekdays = _order_by_weekdays(dated)
        by_numbers = _order_by_numbers(dated.values())
        self._order = by_numbers or by_weekdays or usual
        is_always_possible = all("year" in days for days in dated.values())
        is_proved = by_weekdays == "year" and len(dated) > 1
        if is_always_possible and (is_proved or (usual == "year" and by_weekdays != "day")):
            self._order = "year"

    def day(self, cell: Cell) -> date | None:
        """The date in a cell, or None if it does not look like one."""
        if isinstance(cell, date) and cell.year < _FIRST_LIKELY_YEAR:
            raise InputError(f"{cell} looks like a number formatted as a date. Change the format")
        if isinstance(cell, date):
            return date(cell.year, cell.month, cell.day)
        if isinstance(cell, Decimal):
            return None
        if not _NUMERIC_DATE.fullmatch(_date_part(cell)):
            return _spelt_date(_date_part(cell))

        days = _numeric_dates(cell)
        if self._order in days:
            return days[self._order]
        if not re.match(r"\d{4}", _date_part(cell)):
            days = _with_the_year_last(days)
        if not days:
            raise InputError(f"there is no such date as {cell}")
        if len(set(days.values())) > 1:
            raise InputError(
                f"{cell} could be {days['day']:%d %B} or {days['month']:%d %B}. "
                f"Write {days['day']} or {days['month']}"
            )
        return next(iter(days.values()))

    def moment(self, cell: Cell) -> date | None:
        """The date in a cell, with its time of day if it has one other than midnight."""
        day = self.day(cell)
        clock = _CLOCK.search(str(cell))
        if not (day and clock):
            return day
        hour = int(clock["hour"])
        minute = int(clock["minute"])
        half = (clock["half"] or "").upper()
        if half in ("AM", "PM"):
            hour = hour % 12 + 12 * (half == "PM")
        if not (hour or minute):
            return day
        return datetime.combine(day, time()) + timedelta(hours=hour, minutes=minute)


def _with_the_year_last(days: dict[str, date]) -> dict[str, date]:
    return {order: day for order, day in days.items() if order != "year"}


def _order_by_numbers(readings: Iterable[dict[str, date]]) -> str | None:
    """Whether "day" or "month" comes first, if dates such as 13/01/27 allow only one of them."""
    possible = map(_with_the_year_last, readings)
    orders = {order for days in possible if len(days) == 1 for order in days}
    return orders.pop() if len(orders) == 1 else None


def _order_by_weekdays(dated: dict[str, dict[str, date]]) -> str | None:
    """The one order of day, month and year that fits the weekdays in dates like "Mon 3/1/27"."""
    orders = {"day", "month", "year"}
    for text, days in dated.items():
        if named := _WEEKDAY.match(text):
            weekday = _WEEKDAYS.index(named[1].lower())
            orders &= {order for order, day in days.items() if day.weekday() == weekday}
    return orders.pop() if len(orders) == 1 else None


def _date_part(text: str) -> str:
    return _CLOCK.sub("", _WEEKDAY.sub("", text))


def _numeric_dates(text: str) -> dict[str, date]:
    """The dates that a text could mean, by whether the year, the day or the month comes first."""
    match = _NUMERIC_DATE.fullmatch(_date_part(text))
    if match is None:
        return {}
    first, _, middle, last = match.groups()
    orders = {}
    if len(first) < 4:
        orders["day"] = _year(last), int(middle), int(first)
        orders["month"] = _year(last), int(first), int(middle)
    if len(first) == 4 or (len(first) == 2 and len(last) <= 2 and int(first) > 12):
        orders["year"] = _year(first), int(middle), int(last)
    days = {order: _existing(*parts) for order, parts in orders.items()}
    return {order: day for order, day in days.items() if day}


def _year(digits: str) -> int:
    return int(digits) + 2000 if len(digits) == 2 else int(digits)


def _spelt_date(text: str) -> date | None:
    """A date such as 5 March 2027, Mar 5th, 2027 or 05-Mar-27."""
    months = [m for m, month in enumerate(_MONTHS, 1) if month in text.lower()]
    numbers = re.findall(r"[0-9]{1,4}", text)
    if len(months) != 1 or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    if found := _existing(_year(year), months[0], int(day)):
        return found
    raise InputError(f"there is no such date as {text}")


def _existing(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if year >= 1900 else None
    except ValueError:
        return None
