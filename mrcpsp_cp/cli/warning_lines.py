"""Warnings as a terminal shows them. The result keeps them all."""

from collections import Counter

from mrcpsp_cp.cli.console import tell
from mrcpsp_cp.problem.errors import kind_of

_MOST_OF_A_KIND = 3
_MOST_CHARACTERS = 2600  # with the last line, a screen


class WarningLines:
    """It shows the first few of each kind."""

    def __init__(self) -> None:
        self._kinds: Counter[str] = Counter()
        self._characters = 0
        self._held_back = 0

    def show(self, message: object) -> None:
        line = f"warning: {message}"
        kind = kind_of(line)
        self._kinds[kind] += 1
        has_room = not self._characters or self._characters + len(line) <= _MOST_CHARACTERS
        if self._kinds[kind] <= _MOST_OF_A_KIND and has_room:
            self._characters += len(line) + 1
            tell(line)
        else:
            self._held_back += 1

    def finish(self) -> None:
        if self._held_back:
            tell(f"and {self._held_back:,} more warnings. A result as .json or .html has them all")
