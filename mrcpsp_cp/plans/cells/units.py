"""Units of time, as people spell them."""

import math
import re
from decimal import Decimal

from mrcpsp_cp.plans.units import Units

_SPELLINGS = {
    "minute": "m min mins minute minutes",
    "hour": "h hr hrs hour hours",
    "day": "d dy dys wd day days workday workdays",
    "week": "w wk wks week weeks",
    "month": "mo mos mon mons mth mths month months",
}
_UNITS = {word: unit for unit, spellings in _SPELLINGS.items() for word in spellings.split()}
ELAPSED_MINUTES = {"minute": 1, "hour": 60, "day": 1440, "week": 7 * 1440, "month": 30 * 1440}

UNIT = (
    r"(?:(?:work(?:ing)?|business|person|man)[\s-]*|(?P<elapsed>e|elapsed\s*|calendar\s*))?"
    rf"(?P<unit>{'|'.join(sorted([*_UNITS, 'periods', 'period'], key=len, reverse=True))})\.?"
)
ANY_UNIT = re.sub(r"\?P<\w+>", "?:", UNIT)
TERM = re.compile(rf"(?P<number>[\d.,][\d.,' ]*?)\s*{UNIT}(?![^\W\d])[\s,]*", re.IGNORECASE)


def unit_named(word: str) -> str | None:
    return _UNITS.get(word.lower())


def working_minutes_in(number: Decimal, unit: str, units: Units) -> int:
    """The working minutes that an elapsed time holds on average, rounded up to whole days."""
    days = number * ELAPSED_MINUTES[unit] / ELAPSED_MINUTES["day"]
    return math.ceil(days * units.minutes["week"] / units.day / 7) * units.day
