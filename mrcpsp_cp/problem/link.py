"""Precedence links between activities."""

from dataclasses import dataclass
from enum import StrEnum

from mrcpsp_cp.problem.errors import InputError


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
    """The successor's end comes at least `lag` after the predecessor's; both are indices."""

    predecessor: int
    successor: int
    type: LinkType = LinkType.FS
    lag: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.type, LinkType):
            object.__setattr__(self, "type", LinkType.named(self.type))

    @property
    def is_sequential(self) -> bool:
        """Whether the successor always starts after the predecessor has finished."""
        return self.type is LinkType.FS and self.lag >= 0
