"""Projects, and the objectives that judge their ends."""

from dataclasses import dataclass
from enum import StrEnum


class Objective(StrEnum):
    """What to minimise. Under total project delay, the makespan breaks ties."""

    MAKESPAN = "makespan"
    TOTAL_PROJECT_DELAY = "total_project_delay"

    @property
    def words(self) -> str:
        return self.value.replace("_", " ")


@dataclass(frozen=True, slots=True)
class Project:
    """A group of activities, none of which starts before `release`.

    Its delay is its end less `release + critical_path`. Left as None, the critical path is
    computed from the links and release dates.
    """

    name: str = "1"
    release: int = 0
    critical_path: int | None = None
