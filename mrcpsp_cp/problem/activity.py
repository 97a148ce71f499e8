"""Activities and the modes in which they can run."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Mode:
    """One way to carry out an activity. `demands` maps a resource's index to an amount."""

    duration: int
    demands: Mapping[int, int] = field(default_factory=dict)
    name: str = ""


@dataclass(frozen=True, slots=True)
class Activity:
    """Work that runs without interruption, in one of its modes.

    It starts at or after `release` and finishes at or before `deadline`. `project` is an index
    into the instance's projects, and `id` is unique within that project.
    """

    id: str
    modes: tuple[Mode, ...]
    project: int = 0
    name: str = ""
    release: int = 0
    deadline: int | None = None
