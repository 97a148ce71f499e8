"""Precedence links between activities."""

from dataclasses import dataclass
from enum import StrEnum


class LinkType(StrEnum):
    """Which end of the predecessor (first letter) holds back which end of the successor."""

    FS = "FS"
    SS = "SS"
    FF = "FF"
    SF = "SF"

    def __init__(self, letters: str) -> None:
        self.from_finish = letters[0] == "F"
        self.to_finish = letters[1] == "F"


@dataclass(frozen=True, slots=True)
class Link:
    """The successor's end comes at least `lag` after the predecessor's; both are indices."""

    predecessor: int
    successor: int
    type: LinkType = LinkType.FS
    lag: int = 0

    @property
    def is_sequential(self) -> bool:
        """Whether the successor always starts after the predecessor has finished."""
        return self.type is LinkType.FS and self.lag >= 0
