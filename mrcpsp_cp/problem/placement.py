"""How, when and by whom one activity is done."""

from collections.abc import Mapping
from typing import NamedTuple


class Member(NamedTuple):
    """One person of a team: the `skill` that they fill, and the index of their `resource`."""

    skill: str
    resource: int


Team = tuple[Member, ...]
"""Its members, sorted. A resource of several people alike stands in it once for each it sends."""


class Placement(NamedTuple):
    """An activity's mode, times and team. `Instance.placement` makes one, and finds its finish.

    Attributes:
        mode: An index, from 0, into the activity's modes.
        start: In periods from 0.
        finish: The same, with its pauses counted.
        team: The people chosen for its skills.
    """

    mode: int
    start: int
    finish: int
    team: Team = ()

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.finish


Placements = Mapping[int, Placement]
"""Part or all of a schedule, by activity index."""

Baseline = Mapping[int, tuple[int, int]]
"""The start and finish of some activities in an earlier schedule."""
