"""What a planning tool's file says of its own schedule, by the indices of an instance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal


@dataclass(frozen=True)
class Original:
    """A planning tool's file, for comparing a schedule with it and for writing one into it."""

    path: str
    content: bytes = field(repr=False)
    project: int  # its position among the file's projects
    project_key: int | None
    keys: tuple[int, ...]  # each activity's number in the file
    resource_keys: tuple[int, ...]
    is_edited: bool  # the plan differs from the file
    started: frozenset[int]  # the activities that stay where they are
    done: frozenset[int]
    remainders: frozenset[int]  # they are what is left of work under way
    fixed: frozenset[int]
    releases: tuple[int, ...]  # as the tool has them
    finish: datetime | None
    overloaded: tuple[str, ...]  # the levelled resources that its own dates overload
    overloaded_unlevelled: tuple[str, ...]  # and those that are not levelled
    # Where one task needed too much: the share of a need that is left, and the new capacities.
    capped: Mapping[tuple[int, int], float] = field(default_factory=dict)
    raised: Mapping[int, Decimal] = field(default_factory=dict)
    # Of the activities that have dates in the file, those whose dates we do not get.
    compared: int = 0
    differing: tuple[int, ...] = ()

    @property
    def agreement(self) -> str:
        agreeing = self.compared - len(self.differing)
        return (
            f"Without resources, {agreeing:,} of {self.compared:,} unfinished tasks get the dates "
            "that the file has"
        )
