"""Activities that are no ordinary free work. The instance's rules already hold them in place."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mrcpsp_cp.problem.placement import Team


@dataclass(frozen=True)
class Marks:
    """What repairs, risk and charts need to know of some activities, by their indices.

    Attributes:
        worked: For each that has started, the periods of its duration that lie behind it.
        reported: Those that have started only if `worked` says so, whatever an old schedule does.
        remainders: Those that are what is left of work under way.
        fixed: Those whose dates leave them one place.
        teams: Of work under way whose people are known. Its mode asks for them by name.
        junctions: The milestones that stand for a link between large groups.
        unlevelled_releases: The releases that hold instead when resources are ignored.
    """

    worked: Mapping[int, int] = field(default_factory=dict)
    reported: frozenset[int] = frozenset()
    remainders: frozenset[int] = frozenset()
    fixed: frozenset[int] = frozenset()
    teams: Mapping[int, Team] = field(default_factory=dict)
    junctions: frozenset[int] = frozenset()
    unlevelled_releases: Mapping[int, int] = field(default_factory=dict)

    @property
    def staying(self) -> frozenset[int]:
        """The activities that have started or are fixed."""
        return self.fixed.union(self.worked)
