"""How a file was read. None of it bears on which schedules are valid."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True)
class Original:
    """A planning tool's file, and what it says of its own schedule."""

    path: str
    content: bytes = field(repr=False)
    project: int  # its position among the file's projects
    keys: tuple[int, ...]  # each activity's number in the file
    started: frozenset[int]  # the activities that stay where they are
    done: frozenset[int]
    finish: datetime | None
    overloaded: tuple[str, ...]


@dataclass(frozen=True)
class Provenance:
    """`notes` say what became what, and `warnings` what may not be as its author meant."""

    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    original: Original | None = None
