"""A working week in the words that a user types."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.time.hours import MIDNIGHT, WHOLE_DAY, Hours, merged

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_DASH = r"\s*(?:[-\u2013\u2014]|\bto\b)\s*"
_TIME = r"(\d{1,2})(?:[:.](\d\d))?"
_SHIFT = re.compile(f"{_TIME}{_DASH}{_TIME}", re.IGNORECASE)
_SO_MANY_DAYS = re.compile(r"([1-7])[- ]?(d|days?)( ?(a |per |work ?)?week)?", re.IGNORECASE)
_ALWAYS = re.compile(r"24 ?(h|hrs?|hours?|[/x]7)|elapsed", re.IGNORECASE)
_AFTER_HOURS = re.compile(r"(?<=\d)[\s,;]+(?=[^\W\d])(?!to\b|and\b)|;", re.IGNORECASE)


def parse_weekdays(text: str) -> tuple[int, ...]:
    """Read `Mon-Fri` or `Mon,Wed` as numbers, from 0 for Monday. Names may be in full."""
    text = re.sub(_DASH, "-", text.strip(), flags=re.IGNORECASE)
    parts = re.split(r"(?:[,;/&\s]|\band\b)+", text.strip(",; "), flags=re.IGNORECASE)
    return tuple(sorted({day for part in parts for day in _weekdays(part)}))


def weekdays_in_words(weekdays: Iterable[int]) -> str:
    """Such as `Mon-Thu, Sat`."""
    runs = groupby(enumerate(sorted(set(weekdays))), lambda pair: pair[1] - pair[0])
    names = ([WEEKDAYS[day] for _, day in run] for _, run in runs)
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else run[0] for run in names)


def _weekdays(part: str) -> Iterator[int]:
    names = [name[:3].title() for name in part.split("-")]
    if len(names) > 2 or not set(names) <= set(WEEKDAYS):
        raise InputError(f'"{part}" is not a weekday or a range. Write Mon-Fri, or Mon,Wed,Sat')
    first = WEEKDAYS.index(names[0])
    last = WEEKDAYS.index(names[-1])
    return ((first + step) % 7 for step in range((last - first) % 7 + 1))


def parse_week(text: str, usual: Hours) -> tuple[Hours, ...]:
    """Read a working week as each weekday's hours. A night shift runs into the next day."""
    text = text.strip()
    if _ALWAYS.fullmatch(text):
        return (WHOLE_DAY,) * 7
    if so_many := _SO_MANY_DAYS.fullmatch(text):
        return tuple(usual if day < int(so_many[1]) else () for day in range(7))
    shifts: dict[int, Hours] = {}
    for part in filter(str.strip, _AFTER_HOURS.split(text)):
        days = re.sub(r"(\W|\band\b)+$", "", _SHIFT.sub("", part))
        hours = tuple(map(_shift, _SHIFT.finditer(part))) or usual
        shifts |= dict.fromkeys(parse_weekdays(days), hours)
    return tuple(_with_the_night_before(shifts, day) for day in range(7))


def _shift(times: re.Match[str]) -> tuple[int, int]:
    hour, minute, last_hour, last_minute = (int(number or 0) for number in times.groups())
    start = 60 * hour + minute
    end = 60 * last_hour + last_minute
    if start >= MIDNIGHT or end > MIDNIGHT or max(minute, last_minute) >= 60:
        raise InputError(f'"{times[0]}" are not hours of a day. Write them as 8:00-16:30')
    return start, end if end > start else end + MIDNIGHT


def _with_the_night_before(shifts: dict[int, Hours], day: int) -> Hours:
    today = [(start, min(end, MIDNIGHT)) for start, end in shifts.get(day, ())]
    overnight = [(0, end - MIDNIGHT) for _, end in shifts.get((day - 1) % 7, ())]
    return merged([*today, *overnight])
