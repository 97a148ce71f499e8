"""A bound on the makespan from work that must fit between two times, in each calendar's periods.

Under a cutoff, each activity has an earliest start and a latest finish. Take a resource, a calendar
and two times. The activities that lie between those times hold the resource in at least so many of
the calendar's periods, and all that must fit. If it does not, the cutoff is refuted.
"""

from collections.abc import Iterator

import numpy as np

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_table import Ints
from mrcpsp_cp.network.windows import time_windows
from mrcpsp_cp.problem.features import FOR_THE_MAKESPAN, HOLDS, Support
from mrcpsp_cp.proofs.loads import Load, furthest_end, loads_until
from mrcpsp_cp.stop import Stop

OVERLOAD_BOUND = Support("the bound from overloads", FOR_THE_MAKESPAN | HOLDS)

_GRID = 24  # times tried for each end of a span, before the best is refined


def overload_bounds(network: Network, known: int, reached: int, stop: Stop) -> Iterator[int]:
    """Ever higher bounds above a `known` one, and up to a makespan that is `reached`.

    The next cutoff is where the overload suggests. Where that keeps falling short, or has gone
    too far, the strides grow, so that few cutoffs are tried.
    """
    OVERLOAD_BOUND.require(network)
    ceiling = min(reached, furthest_end(network))  # no cutoff from here is refuted
    loads = (
        list(loads_until(network, ceiling, stop)) if known < ceiling and all(network.modes) else []
    )
    cutoff = known
    advance = retreat = 1
    while loads and known < ceiling and not stop.is_due:
        overloaded, guess = _overloaded(network, loads, cutoff, stop)
        if overloaded:
            known = cutoff + 1
            yield known
            loads = overloaded  # a higher cutoff only gives the others more room
            cutoff = max(cutoff + advance, guess - 1)
            cutoff = cutoff if cutoff < ceiling else (known + ceiling) // 2
            advance *= 2
        else:
            ceiling = cutoff
            cutoff = max(ceiling - retreat, (known + ceiling) // 2)
            retreat *= 4


def _overloaded(
    network: Network, loads: list[Load], cutoff: int, stop: Stop
) -> tuple[list[Load], int]:
    """The loads that do not fit under a cutoff, worst first, and a guess at the makespan."""
    windows = time_windows(network, cutoff)
    if windows is None:
        return loads, 0  # the links alone refute it
    starts = np.array([windows[j].earliest_start for j in range(len(network))])
    finishes = np.array([windows[j].latest_finish for j in range(len(network))])
    needed: dict[int, int] = {}  # the makespan, by the load's position
    for position, load in enumerate(loads):
        heads = load.worked[starts[load.users]]
        dues = load.worked[finishes[load.users]]
        if (excess := _greatest_excess(load, heads, dues)) > 0:
            periods = load.worked[cutoff] + -(-excess // load.capacity)
            needed[position] = int(np.searchsorted(load.worked, periods))
        if stop.is_due:
            break
    worst_first = sorted(needed, key=needed.__getitem__, reverse=True)
    return [loads[position] for position in worst_first], max(needed.values(), default=0)


def _greatest_excess(load: Load, heads: Ints, dues: Ints) -> int:
    """The most work too much that we find in any span: on a coarse grid, and then at each end."""

    def worst(firsts: Ints, lasts: Ints) -> tuple[int, Ints, Ints]:
        row = np.searchsorted(firsts, heads, "right") - 1
        column = np.searchsorted(lasts, dues)
        is_within = (row >= 0) & (column < len(lasts))
        cells = (row * len(lasts) + column)[is_within]
        work = np.bincount(cells, load.work[is_within], len(firsts) * len(lasts))
        within = work.reshape(len(firsts), -1)[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
        room = load.capacity * np.maximum(lasts - firsts[:, None], 0)
        excess = np.where(within > 0, within - room, -np.inf)
        r, c = divmod(int(excess.argmax()), len(lasts))
        return int(excess[r, c]), firsts[[r]], lasts[[c]]

    every_head = np.unique(heads)
    every_due = np.unique(dues)
    _, _, last = worst(_spread(every_head), _spread(every_due))
    _, first, _ = worst(every_head, last)
    return worst(first, every_due)[0]


def _spread(times: Ints) -> Ints:
    """A few of some sorted times, with the first and the last."""
    return np.unique(times[np.linspace(0, len(times) - 1, _GRID).round().astype(int)])
