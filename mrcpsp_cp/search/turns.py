"""The one rule by which a free core chooses what to do next."""

import time
from collections.abc import Callable, Mapping
from typing import TypeVar

from mrcpsp_cp.stop import Stop

Name = TypeVar("Name")

Turn = Callable[[float], object]
"""One turn of a strategy. It is told the seconds that it has had so far."""


def take_turns(
    turns: Mapping[Name, Turn],
    policy: Callable[[Mapping[Name, float]], Mapping[Name, float]],
    stop: Stop,
    head_start: Mapping[Name, float] | None = None,
    clock: Callable[[], float] = time.perf_counter,
) -> None:
    """Give each turn to the strategy that has had the least time for its share.

    The `policy` turns the seconds that each has had into shares. A share of 0 passes, and an
    infinite one goes first. Of two that are equally due, the one listed first goes.
    """
    spent = dict.fromkeys(turns, 0.0) | dict(head_start or {})
    while not stop.is_due:
        usage = {name: spent[name] / share for name, share in policy(spent).items() if share}
        chosen = min(usage, key=usage.__getitem__)
        began = clock()
        turns[chosen](spent[chosen])
        spent[chosen] += clock() - began
