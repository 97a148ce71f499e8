"""Finds the task that a name in a cell means."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import suggestion

_MOST_SUGGESTIONS = 20
_WHOLE_NUMBER = re.compile(r"(\d+)\.0+")


def loose(id: str) -> str:
    text = key(id)
    return whole[1] if (whole := _WHOLE_NUMBER.fullmatch(text)) else text


class Directory:
    """Finds tasks by id: in their own project first, and elsewhere as `project:id` or if unique."""

    def __init__(
        self, tasks: Sequence[tuple[str, str]], aliases: Sequence[Mapping[int, str]] = ()
    ) -> None:
        """`tasks` holds each task's project and id. `aliases` are tried in turn after the ids."""
        self._tasks = tasks
        self._misses = 0
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._loose: list[dict[str, list[int]]] = [
            defaultdict(list) for _ in range(1 + len(aliases))
        ]
        for j, (project, id) in enumerate(tasks):
            for name in (id, f"{project}:{id}"):
                self._exact[name].append(j)
                self._loose[0][loose(name)].append(j)
        for index, names in zip(self._loose[1:], aliases, strict=True):
            for j, name in names.items():
                index[loose(name)].append(j)

    def candidates(self, name: str, project: str | None) -> list[int]:
        found = self._exact.get(name) or next(
            filter(None, (index.get(loose(name)) for index in self._loose)), []
        )
        return [j for j in found if self._tasks[j][0] == project] or found

    def find(self, name: str, project: str | None) -> int | None:
        found = self.candidates(name, project) if name else []
        if found[1:]:
            both = " or ".join(f'"{":".join(self._tasks[j])}"' for j in found[:2])
            raise InputError(f'several tasks are called "{name}". Write {both}')
        return found[0] if found else None

    def unknown(self, name: str) -> str:
        self._misses += 1  # a suggestion reads every id, so a file of misses would take minutes
        ids = (id for _, id in self._tasks if self._misses <= _MOST_SUGGESTIONS)
        return f'no task is called "{name}".{suggestion(name, ids)}'
