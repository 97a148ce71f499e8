"""The projects of a portfolio."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Project:
    """A group of activities. Its delay is its end less `release + critical_path`.

    Attributes:
        name: What outputs call it.
        release: None of its activities starts before this time.
        critical_path: Left as None, it is computed from the links and release dates.
    """

    name: str = "1"
    release: int = 0
    critical_path: int | None = None
