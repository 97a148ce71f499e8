"""Precedence links between activities, and the one place that says what each demands."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar

Span = Sequence[Any]
"""An activity's start and finish: numbers, or a solver's expressions."""


class LinkType(StrEnum):
    """Which end of the predecessor (first letter) holds back which end of the successor."""

    FS = "FS"
    SS = "SS"
    FF = "FF"
    SF = "SF"

    def __init__(self, letters: str) -> None:
        self.from_finish = letters[0] == "F"
        self.to_finish = letters[1] == "F"

    @classmethod
    def named(cls, text: object) -> "LinkType":
        if (letters := str(text).strip().upper()) not in cls.__members__:
            raise InputError(f'a link\'s type is FS, SS, FF or SF, not "{text}"')
        return cls(letters)


@dataclass(frozen=True, slots=True)
class Link:
    """A least, and perhaps a greatest, distance between an end of one activity and of another.

    The methods are about `lag`; `back` is about `max_lag`. They count every period: an instance's
    `timed_links` heed the calendars.

    Attributes:
        predecessor: The index of the activity that holds the other back.
        successor: The other's index.
        type: Which two ends it ties.
        lag: The least periods between them. It may be negative.
        max_lag: The most, if there is a limit.
        calendar: The time that both lags count, if not every period.
        is_soft: Whether it is dropped if no schedule meets all that is soft.
    """

    predecessor: int
    successor: int
    type: LinkType = LinkType.FS
    lag: int = 0
    max_lag: int | None = None
    calendar: WorkCalendar | None = None
    is_soft: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.type, LinkType):
            object.__setattr__(self, "type", LinkType.named(self.type))

    @property
    def is_sequential(self) -> bool:
        """Whether the successor always starts after the predecessor has finished."""
        return self.type is LinkType.FS and self.lag >= 0

    @property
    def back(self) -> "Link | None":
        """The maximal lag, as a link from the successor to the predecessor."""
        if self.max_lag is None:
            return None
        return Link(self.successor, self.predecessor, LinkType(self.type[::-1]), -self.max_lag)

    @property
    def least_lag(self) -> int:
        """The fewest periods that it ever demands between its ends."""
        return self.lag

    def longest_lag(self, *, once_steady: bool = False) -> int:
        """The most."""
        return self.lag

    @property
    def linear(self) -> "Link":
        """A link that counts every period, and that holds whenever this one does."""
        return self

    def slack(self, before: Span, after: Span) -> Any:
        """By how much the successor could come sooner. The link holds if this is not negative."""
        return after[self.type.to_finish] - before[self.type.from_finish] - self.lag

    def push(self, before: Span, after: list[int]) -> None:
        """Put off the successor's start or finish as far as the link demands."""
        after[self.type.to_finish] -= min(0, self.slack(before, after))

    def pull(self, before: list[int], after: Span) -> None:
        """Bring forward the predecessor's start or finish as far as the link demands."""
        before[self.type.from_finish] += min(0, self.slack(before, after))
