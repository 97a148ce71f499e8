"""A calendar, and times on it, from the words that a user types."""

import os
import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

from mrcpsp_cp.formats.files import read_text
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.problem import Calendar, InputError
from mrcpsp_cp.problem.errors import located


def parse_holidays(entries: Sequence[str]) -> tuple[date, ...]:
    """Each entry is a list of dates, a range as `first..last`, or a file."""
    return tuple(sorted({day for entry in entries for day in _holidays(entry)}))


def parse_time(text: str, calendar: Calendar | None, *, finishing: bool = False) -> int:
    """A period boundary, or the beginning or the end of a day."""
    notation = Notation((), calendar)
    return notation.ending(text.strip()) if finishing else notation.beginning(text.strip())


def day_or_length(text: str) -> date | str:
    """A date, or else the text of a length of time, which only a plan can give a meaning."""
    notation = Notation((), None)
    if day := notation.moment(text.strip()):
        return day
    notation.minutes(text.strip())  # refuses any other text
    return text.strip()


def parse_days(text: str) -> list[date]:
    """A list of dates, and of ranges as `first..last`."""
    return [day for part in re.split(r"[,;]", text) for day in _days(part)]


def parse_date(text: str) -> date:
    day = Notation((), None).day(text.strip())
    if day is None:
        raise InputError(f'"{text.strip()}" is not a date. Write it as 2027-03-01')
    return day


def _holidays(entry: str) -> Iterator[date]:
    if not os.path.isfile(entry):
        yield from parse_days(entry)
        return
    # In a file each line begins with a date, which a name may follow; a header has no digit.
    for number, line in enumerate(read_text(Path(entry)).split("\n"), 1):
        if re.search(r"\d", line) and not line.lstrip().startswith("#"):
            with located(f"{entry}, line {number}"):
                yield from _days(re.split(r"[,;\t#]", line)[0].strip('" '))


def _days(text: str) -> list[date]:
    first, _, last = text.partition("..")
    span = (parse_date(last or first) - parse_date(first)).days
    if span < 0:
        raise InputError(f"{text} ends before it begins")
    return [parse_date(first) + timedelta(days) for days in range(span + 1)]
