"""What every rule says about an instance."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.placement import Placement, Placements

if TYPE_CHECKING:
    from mrcpsp_cp.problem.instance import Instance


class Rule(ABC):
    """One family of an instance's constraints. Its check shares no code with a search."""

    def __init__(self, instance: "Instance") -> None:
        self.instance = instance

    @abstractmethod
    def faults(self) -> Iterator[str]:
        """What is wrong with the rule's data. It may assume nothing of the other rules' data."""

    @abstractmethod
    def features(self) -> Mapping[Feature, object]:
        """Each of the rule's features, with a value that is true if the instance has it."""

    @abstractmethod
    def digest(self) -> Mapping[str, object]:
        """All that decides which schedules keep the rule, as JSON. Empty values are dropped."""

    def objections(self, j: int, placement: Placement) -> Iterator[str]:
        """Why one placement makes no sense by itself. No rule then looks at it any further."""
        return iter(())

    def violations(self, placements: Placements) -> Iterator[str]:
        """Where some placements break the rule, in words."""
        return iter(())


def range_faults(owner: str, what: str, value: object, most: int, least: int = 0) -> Iterator[str]:
    """The fault of a value that is no whole number from `least` to `most`, if it has one."""
    if not isinstance(value, int) or not least <= value <= most:
        yield f"{owner}: {what} must be a whole number from {least:,} to {most:,}, not {value!r}"
