"""Planning tools let two things share a name, and an instance does not."""

from collections.abc import Hashable


class DistinctNames:
    def __init__(self) -> None:
        self._taken: set[tuple[Hashable, str]] = set()

    def take(self, name: str, among: Hashable) -> str:
        """The name, with a number if it has been taken among the same things before."""
        distinct = name
        count = 1
        while (among, distinct) in self._taken:
            count += 1
            distinct = f"{name} ({count})"
        self._taken.add((among, distinct))
        return distinct
