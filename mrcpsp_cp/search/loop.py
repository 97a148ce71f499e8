"""The one loop, by which a free core chooses what to do next."""

from collections.abc import Callable, Mapping
from functools import partial

from mrcpsp_cp.search.core import Core, Shared, StrategyClass

Shares = Mapping[StrategyClass, float]
Policy = Callable[[Core], Shares]
"""Shares out a core's time. A share of 0 passes, and an infinite one goes first."""


def take_turns(core: Core, policy: Policy) -> None:
    """Give each turn to the strategy that has had the least time for its share.

    Of two that are equally due, the one listed first goes. If none can, this core is done.
    """
    stop = core.search.stop
    with core.resources:
        while not stop.is_due:
            shares = policy(core)
            usage = {k: core.spent[k] / shares[k] for k in shares if shares[k] and core.can_run(k)}
            if not usage:
                return
            core.give_turn(min(usage, key=usage.__getitem__))


def take_turns_on_each_core(shared: Shared, policy: Policy) -> None:
    search = shared.search
    cores = [Core(shared, shared.role(index)) for index in range(search.limits.workers)]
    search.threads.side_by_side([partial(take_turns, core, policy) for core in cores])
