"""What each strategy has earned here: how much of the gap it closed, from either side."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Generic

from mrcpsp_cp.presets import EARNINGS
from mrcpsp_cp.results.data import Progress
from mrcpsp_cp.search.turns import Name, Turn


class Earnings(Generic[Name]):
    """Turns grow longer each time, so a gain in the last one says what the next may bring.

    `recent` has no entry for a strategy that has not had a turn.
    """

    def __init__(self, history: Callable[[], Sequence[Progress]]) -> None:
        self._history = history
        self.recent: dict[Name, float] = {}

    def counting(self, name: Name, turn: Turn, source: str) -> Turn:
        """The turn, credited with the gains that carry its `source`."""

        def counted(spent: float) -> None:
            first = max(0, len(self._history()) - 1)
            turn(spent)
            steps = pairwise(self._history()[first:])
            gain = sum(_share_closed(old, new) for old, new in steps if new.source == source)
            self.recent[name] = EARNINGS.memory * self.recent.get(name, 0.0) + gain

        return counted


def _share_closed(old: Progress, new: Progress) -> float:
    """A first schedule closes all of an unknown gap."""
    if new.value is None or new.lower_bound is None or old.lower_bound is None:
        return 0.0
    if old.value is None:
        return 1.0
    gap = old.value - old.lower_bound
    return 1 - (new.value - new.lower_bound) / gap if gap else 0.0
