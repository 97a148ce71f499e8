"""What each strategy has earned here: how much of the gap it closed, from either side."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Generic, TypeVar

from mrcpsp_cp.presets import EARNINGS
from mrcpsp_cp.results.data import Progress

Name = TypeVar("Name")


class Earnings(Generic[Name]):
    """Turns grow longer each time, so a gain in the last one says what the next may bring.

    `recent` has no entry for a strategy that has not had a turn.
    """

    def __init__(self, history: Callable[[], Sequence[Progress]]) -> None:
        self._history = history
        self.recent: dict[Name, float] = {}

    @contextmanager
    def counting(self, name: Name, source: str) -> Iterator[None]:
        """Credit a turn with the gains that carry its `source`."""
        first = max(0, len(self._history()) - 1)
        yield
        steps = pairwise(self._history()[first:])
        gain = sum(_share_closed(old, new) for old, new in steps if new.source == source)
        self.recent[name] = EARNINGS.memory * self.recent.get(name, 0.0) + gain


def _share_closed(old: Progress, new: Progress) -> float:
    """A first schedule closes all of an unknown gap."""
    if new.value is None or new.lower_bound is None or old.lower_bound is None:
        return 0.0
    if old.value is None:
        return 1.0
    gap = old.value - old.lower_bound
    return 1 - (new.value - new.lower_bound) / gap if gap else 0.0
