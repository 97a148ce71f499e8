"""Makes names unique: planning tools let two things share one, and an instance does not."""

from collections.abc import Hashable


class DistinctNames:
    def __init__(self) -> None:
        self._taken: set[tuple[Hashable, str]] = set()

    def take(self, name: str, among: Hashable) -> str:
        """Reserve and return a name, as "name (2)" if it is in use `among` the same things."""
        distinct = name
        count = 1
        while (among, distinct) in self._taken:
            count += 1
            distinct = f"{name} ({count})"
        self._taken.add((among, distinct))
        return distinct
