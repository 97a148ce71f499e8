"""Whether a row's dates or duration span those of other rows, as a summary's do."""

from collections.abc import Sequence
from typing import NamedTuple

from mrcpsp_cp.formats.tables.header.table import Row
from mrcpsp_cp.plans.cells.notation import Notation

_DAYS_OFF = 14  # in a row, at most


class Extent(NamedTuple):
    """A row's duration, and its first and last day as ordinals. What the row lacks is None."""

    minutes: int | None
    first: int | None
    last: int | None

    @classmethod
    def of(cls, row: Row, notation: Notation) -> "Extent":
        days = (row.hint(column, notation.day) for column in ("start", "finish"))
        first, last = (day.toordinal() if day else None for day in days)
        return cls(row.hint("duration", notation.minutes), first, last)

    @property
    def is_idle(self) -> bool:
        return self.minutes is None and self.last is None

    def is_consistent(self, minutes_per_day: int) -> bool:
        """Whether its dates are about as far apart as its duration and days off would put them."""
        if self.minutes is None or self.first is None or self.last is None:
            return True
        return 0 <= self.last - self.first <= 2 * self.minutes / minutes_per_day + _DAYS_OFF

    def holds(self, part: "Extent") -> bool:
        """Whether both rows have dates, and those of `part` lie within this one's."""
        if not (self.first and self.last and part.first and part.last):
            return False
        return self.first <= part.first and part.last <= self.last

    def has_the_dates_of(self, parts: Sequence["Extent"]) -> bool:
        """Whether this row begins with the first of `parts`, and ends with the last."""
        return (
            all(map(self.holds, parts))
            and any(part.first == self.first for part in parts)
            and any(part.last == self.last for part in parts)
        )

    def has_the_length_of(self, parts: Sequence["Extent"]) -> bool:
        """Whether this row's duration is between the longest of `parts` and their sum."""
        lengths = [part.minutes for part in parts if part.minutes is not None]
        if self.minutes is None or not lengths:
            return False
        return max(lengths) <= self.minutes <= sum(lengths)

    def sums_up(self, parts: Sequence["Extent"]) -> bool:
        return self.has_the_dates_of(parts) or self.has_the_length_of(parts)

    def covers(self, parts: Sequence["Extent"]) -> bool:
        """Whether this row could be the summary of `parts`, allowing for lags and waiting."""
        longest = max((part.minutes or 0 for part in parts), default=0)
        is_longer = self.minutes is not None and self.minutes >= longest
        return self.sums_up(parts) or (
            len(parts) > 1 and (is_longer or all(map(self.holds, parts)))
        )
