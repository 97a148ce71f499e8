"""A bound on lateness from work that cannot be done in time, in each calendar's periods.

Lateness is the sum, over all times, of the weights of the parts that are overdue just then. So take
a time, the parts that could have ended by it, and the work that they wait for. If that is more than
a resource can have done, some of them are still open. A knapsack gives their least weight.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_table import Ints
from mrcpsp_cp.network.windows import Windows, earliest_ends
from mrcpsp_cp.problem import Link
from mrcpsp_cp.problem.features import FOR_THE_MAKESPAN, HOLDS, LATENESS, Support
from mrcpsp_cp.proofs.loads import Load, furthest_end, loads_until
from mrcpsp_cp.stop import Stop

BACKLOG_BOUND = Support("the bound from backlogs", FOR_THE_MAKESPAN | HOLDS | LATENESS)

_TIMES = 1000  # that are looked at
_HEADS = 100  # times that are tried for the beginning of a backlog
_LOADS_OF_A_RESOURCE = 3  # the most overloaded, at each time
_NO_PART = -1


class _Backlog(NamedTuple):
    """A load's work by the parts that wait for it, and where it is most overloaded at each time."""

    load: Load
    parts: Ints  # by user, as are the next two
    heads: Ints  # in the load's periods
    work: Ints
    firsts: Ints  # by time: the head from which the work is most in excess
    periods: Ints  # and the periods that this excess would take


def has_backlog_bound(network: Network) -> bool:
    return BACKLOG_BOUND.covers(network) and bool(network.objective.parts)


def backlog_bound(network: Network, windows: Windows, end: int, stop: Stop) -> int:
    """A bound on the score, from the lateness up to any `end`."""
    BACKLOG_BOUND.require(network)
    objective = network.objective
    earliest = earliest_ends(network, windows)
    ends = np.array(earliest[:-1])
    weights = np.array([part.weight for part in objective.parts])
    end = min(end, furthest_end(network))
    times = np.unique(np.linspace(min(ends.min(), end), end, _TIMES).astype(int))
    owners = _owners(network, windows, earliest)
    starts = np.array([windows[j].earliest_start for j in range(len(network))])
    loads = loads_until(network, end, stop)
    backlogs = [_backlog(load, owners, starts, ends, times) for load in loads]
    backlogs = [backlog for backlog in backlogs if backlog.periods.any()]

    lateness = 0
    for position, (time, next_time) in enumerate(pairwise(times.tolist())):
        if stop.is_due:
            break
        weight = _weight_overdue(backlogs, position, next_time - 1, weights * (ends <= time))
        lateness += weight * (next_time - time)
    return objective.score(earliest) + objective.unit * lateness


def _owners(network: Network, windows: Windows, ends: list[int]) -> Ints:
    """For each activity, a part that cannot end before it does: the first that could end."""
    whole = len(network.objective.parts)
    owners = [_NO_PART if g == whole else g for g in network.objective.group_of]
    lead = [0] * len(network)  # the least time from its finish to its owner's end
    for j in reversed(network.instance.order):
        if owners[j] == _NO_PART:
            claims = [
                (ends[owners[link.successor]], -time, owners[link.successor])
                for link in network.constraints_from[j]
                if owners[link.successor] != _NO_PART
                and (time := lead[link.successor] + _least_gap(network, windows, link)) >= 0
            ]
            if claims:
                _, time, owners[j] = min(claims)
                lead[j] = -time
    return np.array(owners)


def _least_gap(network: Network, windows: Windows, link: Link) -> int:
    """The least time from the predecessor's finish to the successor's."""
    gap = link.least_lag
    if not link.type.from_finish:
        gap -= network.instance.longest[link.predecessor]
    if not link.type.to_finish:
        gap += min(network.duration(link.successor, m) for m in windows[link.successor].modes)
    return gap


def _backlog(load: Load, owners: Ints, starts: Ints, ends: Ints, times: Ints) -> _Backlog:
    is_awaited = (owners[load.users] != _NO_PART) & (starts[load.users] <= times[-1])
    users = load.users[is_awaited]
    parts = owners[users]
    heads = load.worked[starts[users]]
    work = load.work[is_awaited]

    firsts = np.unique(np.quantile([0, *heads], np.linspace(0, 1, _HEADS), method="lower"))
    rows = np.searchsorted(firsts, heads, "right") - 1
    columns = np.searchsorted(times, ends[parts])
    shape = len(firsts), len(times) + 1
    due = np.bincount(rows * shape[1] + columns, work, shape[0] * shape[1]).reshape(shape)
    due = due[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)[:, :-2]
    excess = due / load.capacity - np.maximum(load.worked[times[1:] - 1] - firsts[:, None], 0)
    worst = excess.argmax(axis=0)
    return _Backlog(load, parts, heads, work, firsts[worst], excess.max(axis=0).clip(0))


def _weight_overdue(backlogs: list[_Backlog], position: int, time: int, weights: Ints) -> int:
    """The least of the `weights` that are open at a time. No part counts for two resources."""
    by_resource: dict[int, list[_Backlog]] = {}
    overloaded = (backlog for backlog in backlogs if backlog.periods[position])
    for backlog in sorted(overloaded, key=lambda backlog: -backlog.periods[position]):
        by_resource.setdefault(backlog.load.resource, []).append(backlog)
    total = 0
    for candidates in by_resource.values():
        found = (_least_open(b, position, time, weights) for b in candidates[:_LOADS_OF_A_RESOURCE])
        weight, parts = max(found, key=lambda each: each[0])
        if weight:
            total += weight
            weights[parts] = 0
    return total


def _least_open(backlog: _Backlog, position: int, time: int, weights: Ints) -> tuple[int, Ints]:
    """The least weight of parts whose work covers an excess, and the parts that it chose among."""
    load = backlog.load
    first = backlog.firsts[position]
    counts = (backlog.heads >= first) & (weights[backlog.parts] > 0)
    parts, numbers = np.unique(backlog.parts[counts], return_inverse=True)
    work = np.bincount(numbers, backlog.work[counts]).astype(int)
    excess = int(work.sum()) - load.capacity * max(int(load.worked[time] - first), 0)
    if excess <= 0:
        return 0, parts
    # Any price of work gives a bound. The best is that of the last part that a greedy choice takes.
    weight = weights[parts]
    greedy = np.argsort(weight / work)
    last = greedy[np.searchsorted(work[greedy].cumsum(), excess)]
    surplus = np.maximum(weight[last] * work - weight * work[last], 0).sum()
    return max(-((surplus - weight[last] * excess) // work[last]), weight.min()).item(), parts
