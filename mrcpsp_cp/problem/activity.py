"""Activities and the modes in which they can run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

GROUP_SEPARATOR = " > "  # between the titles of an outline, where they stand in one cell


@dataclass(frozen=True, slots=True)
class Mode:
    """One way to carry out an activity. `demands` maps a resource's index to an amount."""

    duration: int
    demands: Mapping[int, int] = field(default_factory=dict)
    name: str = ""


@dataclass(frozen=True, slots=True)
class Activity:
    """Work that runs in one of its modes, and pauses only while a resource of that is off.

    It starts at or after `release` and finishes at or before `deadline`. `project` is an index
    into the instance's projects, and `id` is unique within that project. It may finish after its
    `target`, and each period late then adds `weight` to the tardiness. Among equally good
    schedules, one with a higher `priority` starts sooner. `outline` holds the titles of the groups
    that it is in, from the outermost.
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
