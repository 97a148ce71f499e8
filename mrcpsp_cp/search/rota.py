"""The one rule by which a free core chooses what to do next."""

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence

from mrcpsp_cp.stop import Stop

_IDLE_SECONDS = 0.02


class Strategy(ABC):
    """Something that a core can do, in turns."""

    spent = 0.0

    @abstractmethod
    def promise(self) -> float:
        """Its claim on the core's time, beside the others'. 0 passes, and infinity goes first."""

    @abstractmethod
    def take_turn(self) -> None: ...


def take_turns(strategies: Sequence[Strategy], stop: Stop) -> None:
    """Give each turn to the strategy that has had the least time for its promise."""
    while not stop.is_due:
        claims = {s: s.spent / promise for s in strategies if (promise := s.promise())}
        if not claims:
            time.sleep(_IDLE_SECONDS)
            continue
        strategy, began = min(claims, key=claims.__getitem__), time.perf_counter()
        strategy.take_turn()
        strategy.spent += time.perf_counter() - began
