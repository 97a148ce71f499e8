"""Makes names unique: planning tools let two things share one, and an instance does not."""

from collections.abc import Callable, Hashable


class DistinctNames:
    """Two names are the same if their `spelling` is."""

    def __init__(self, spelling: Callable[[str], str] = str) -> None:
        self._spelling = spelling
        self._taken: set[tuple[Hashable, str]] = set()

    def take(self, name: str, among: Hashable = None) -> str:
        """Reserve and return a name, as "name (2)" if it is in use `among` the same things."""
        distinct = name
        count = 1
        while (among, self._spelling(distinct)) in self._taken:
            count += 1
            distinct = f"{name} ({count})"
        self._taken.add((among, self._spelling(distinct)))
        return distinct
