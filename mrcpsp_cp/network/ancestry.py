"""Which activities come before which, as a bit for each pair."""

from collections.abc import Iterable

MOST_ACTIVITIES = 20_000  # their bits take 25 MB


def ancestry(count: int, arcs: Iterable[tuple[int, int]]) -> list[int]:
    """For each node, a bit for all that lead to it. Arcs into a node come before those out."""
    ancestors = [0] * count
    for i, j in arcs:
        ancestors[j] |= ancestors[i] | 1 << i
    return ancestors
