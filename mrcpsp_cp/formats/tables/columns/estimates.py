"""Three estimates of a duration, in columns of their own or in one cell."""

import re
from functools import partial

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.header.wordings import ESTIMATES
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.units import ANY_UNIT
from mrcpsp_cp.problem import Estimates

_SEPARATORS = r"\s*[/;|]\s*", r"\s*(?:\.\.|-|\u2013)\s*", r",\s+", r",", r"\s+(?=\d)"
_ESTIMATE = re.compile(rf"(\d+(?:[.,]\d+)?)\s*({ANY_UNIT})?", re.IGNORECASE)
_THOUSANDS = re.compile(r"\d{1,3}[, ]\d{2,3}[, ]\d{3}")


def spread_estimates(table: Table) -> None:
    """Give each row's estimates their own cells. The likeliest stands in for its duration."""
    if "most likely" in table.columns:
        table.columns.setdefault("duration", table.columns["most likely"])
    for row in table.rows:
        if three := _three_in(row.text("duration")):
            for meaning, text in zip(ESTIMATES, three, strict=True):
                row.put(meaning, text)
            row.put("duration", three[1])
        elif table.is_stated and row.cell("effort") != "":
            continue
        elif row.cell("duration") == "" and row.cell("most likely") != "":
            row.put("duration", row.cell("most likely"))


def _three_in(text: str) -> list[str] | None:
    """The three estimates in a text such as 2/4/9, (2, 4, 9) or 2-4-9 days, or else None.

    A time such as 1w 2d 4h is one duration.
    """
    if len(text) < len("1/2/3") or _THOUSANDS.fullmatch(text):
        return None
    text = re.sub(r"[()\[\]{}]", "", text)
    for separator in _SEPARATORS:
        matches = [_ESTIMATE.fullmatch(part) for part in re.split(separator, text)]
        found = list(filter(None, matches))
        if len(found) == len(matches) == len(ESTIMATES):
            if len({match[2].lower().rstrip("s") for match in found if match[2]}) > 1:
                return None
            return [f"{match[1]} {found[-1][2] or ''}".strip() for match in found]
    return None


def read_estimates(row: Row, notation: Notation, minutes: int) -> Estimates | None:
    """A row's three estimates in minutes, or None if it has no optimistic or pessimistic one.

    An empty one equals the likeliest, and an empty likeliest equals the duration, `minutes`.
    """
    if row.cell("optimistic") == "" and row.cell("pessimistic") == "":
        return None
    table = row.table

    def read(meaning: str, otherwise: int) -> int:
        parse = partial(
            notation.duration,
            unit=table.unit_of(meaning),
            is_elapsed=table.is_elapsed(meaning) or table.is_elapsed("duration"),
        )
        duration = row.value(meaning, parse)
        return otherwise if duration is None else duration.minutes

    likeliest = read("most likely", minutes)
    estimates = Estimates(read("optimistic", likeliest), likeliest, read("pessimistic", likeliest))
    if list(estimates) != sorted(estimates):
        row.warn(
            "duration", "its estimates are not in the order optimistic, likeliest, pessimistic"
        )
    return estimates
