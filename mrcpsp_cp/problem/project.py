"""The projects of a portfolio."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Project:
    """A group of activities, none of which starts before `release`.

    Its delay is its end less `release + critical_path`. Left as None, the critical path is
    computed from the links and release dates.
    """

    name: str = "1"
    release: int = 0
    critical_path: int | None = None
