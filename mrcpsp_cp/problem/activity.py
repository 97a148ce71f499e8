"""Activities and the modes in which they can run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

GROUP_SEPARATOR = " > "  # between the titles of an outline, where they stand in one cell


@dataclass(frozen=True, slots=True)
class Mode:
    """One way to carry out an activity.

    Attributes:
        duration: Its periods of work.
        demands: Amounts by a resource's index: in each period of a renewable, in all of a budget.
        name: What outputs call it.
    """

    duration: int
    demands: Mapping[int, int] = field(default_factory=dict)
    name: str = ""


@dataclass(frozen=True, slots=True)
class Activity:
    """Work that runs in one of its modes, and pauses only while a resource of that mode is off.

    Attributes:
        id: What the user calls it. It is unique within its project.
        modes: The ways to do it, of which a schedule chooses one.
        project: An index into the instance's projects.
        name: What outputs show beside its id.
        release: It starts at or after this time.
        deadline: It finishes at or before this time.
        target: When it should finish. It may be later.
        weight: What each period past its target adds to the tardiness.
        priority: Among equally good schedules, a higher one starts sooner.
        outline: The titles of the groups that it is in, from the outermost.
    """

    id: str
    modes: tuple[Mode, ...]
    project: int = 0
    name: str = ""
    release: int = 0
    deadline: int | None = None
    target: int | None = None
    weight: int = 1
    priority: int = 0
    outline: tuple[str, ...] = ()

    def lateness(self, finish: int) -> int | None:
        """The periods by which this finish misses its target, or None if it has no target."""
        return None if self.target is None else max(0, finish - self.target)


def has_targets(activities: Iterable[Activity]) -> bool:
    return any(activity.target is not None or activity.weight != 1 for activity in activities)
