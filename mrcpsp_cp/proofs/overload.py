"""A bound on the makespan from work that must fit between two times, in each calendar's periods.

Under a cutoff, each activity has an earliest start and a latest finish. Take a resource, a calendar
and two times. The activities that lie between those times hold the resource in at least so many of
the calendar's periods, and all that must fit. If it does not, the cutoff is refuted.
"""

from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_table import Ints
from mrcpsp_cp.network.windows import time_windows
from mrcpsp_cp.network.worked import worked_before
from mrcpsp_cp.problem.features import FOR_THE_MAKESPAN, Support
from mrcpsp_cp.problem.time.working_time import WorkingTime
from mrcpsp_cp.stop import Stop

OVERLOAD_BOUND = Support("the bound from overloads", FOR_THE_MAKESPAN)

# numpy sums work as floats. With these two, the sums of the most activities are still exact.
_LONGEST = 2_000_000  # periods
_FINEST = 10_000  # parts of a capacity

_MOST_CELLS = 10_000_000  # periods times calendars, in the tables
_MOST_SHARES = 10  # the largest k of the dual feasible functions
_GRID = 24  # times tried for each end of a span, before the best is refined


class _Load(NamedTuple):
    """One resource in one calendar. `worked` counts the calendar's periods before each time."""

    worked: Ints
    capacity: int
    users: Ints
    work: Ints  # the least of each user


def overload_bounds(network: Network, known: int, reached: int, stop: Stop) -> Iterator[int]:
    """Ever higher bounds above a `known` one, and up to a makespan that is `reached`.

    The next cutoff is where the overload suggests. Where that keeps falling short, or has gone
    too far, the strides grow, so that few cutoffs are tried.
    """
    OVERLOAD_BOUND.require(network)
    calendars = 1 + len(network.instance.working_times)
    ceiling = min(reached, _LONGEST, _MOST_CELLS // calendars)  # no cutoff from here is refuted
    loads = list(_loads(network, ceiling, stop)) if known < ceiling and all(network.modes) else []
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
    network: Network, loads: list[_Load], cutoff: int, stop: Stop
) -> tuple[list[_Load], int]:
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


def _greatest_excess(load: _Load, heads: Ints, dues: Ints) -> int:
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


def _loads(network: Network, end: int, stop: Stop) -> Iterator[_Load]:
    """Each renewable, in each calendar of its modes, and with each way to round its demands."""
    instance = network.instance
    modes = [network.options[j][m] for j, m in network.choices]
    lengths = [instance.length(j, m) for j, m in network.choices]
    first_modes = np.cumsum([0, *map(len, network.modes)])[:-1]
    needs: dict[int, dict[int, int]] = {k: {} for k in network.renewables}  # by position in `modes`
    for position, mode in enumerate(modes):
        for k in mode.demands.keys() & needs.keys():
            needs[k][position] = mode.demands[k]
    periods = _Periods(end)

    for k, by_position in needs.items():
        positions = list(by_position)
        roundings = list(_roundings(list(by_position.values()), instance.resources[k].peak))
        for calendar in dict.fromkeys(lengths[p].working for p in positions):
            in_time = takewhile(lambda _: not stop.is_due, positions)
            held = np.array([periods.fewest_spanned(*lengths[p], calendar) for p in in_time])
            if stop.is_due:
                return
            for demands, capacity in roundings:
                by_mode = np.zeros(len(modes), int)
                by_mode[positions] = held * demands
                work = np.minimum.reduceat(by_mode, first_modes)
                if len(users := np.flatnonzero(work)):
                    yield _Load(periods.worked(calendar), capacity, users, work[users])


def _roundings(demands: list[int], capacity: int) -> Iterator[tuple[Ints, int]]:
    """Other demands and capacities, under which whatever could overlap still can.

    After the plain ones come the dual feasible functions of Fekete and Schepers (2001). For
    example, with k = 1 a demand of over half counts as all, and one of under half as nothing.
    Each is scaled by k(k + 1) to whole numbers, and is of use only if it raises some share.
    """
    parts = min(capacity, _FINEST)
    plain = np.array([demand * parts // capacity for demand in demands])
    yield plain, parts
    for k in range(1, _MOST_SHARES + 1):
        shares = (divmod((k + 1) * demand, capacity) for demand in demands)
        rounded = np.array([whole * (k + 1 if rest else k) for whole, rest in shares])
        if (rounded * parts > plain * k * (k + 1)).any():
            yield rounded, k * (k + 1)


class _Periods:
    """Tables of the calendars' periods up to an end. None is the calendar of every period."""

    def __init__(self, end: int) -> None:
        self._end = end
        self.worked = cache(self._worked)
        self.fewest_spanned = cache(self._fewest_spanned)
        self._times = cache(lambda calendar: np.flatnonzero(np.diff(self.worked(calendar))))

    def _worked(self, calendar: WorkingTime | None) -> Ints:
        """How many of its periods lie before each time."""
        times = np.arange(self._end + 1)
        return times if calendar is None else worked_before(calendar, times)

    def _fewest_spanned(
        self, duration: int, own: WorkingTime | None, calendar: WorkingTime | None
    ) -> int:
        """The fewest periods of a calendar between the start and finish of work in its `own`."""
        times = self._times(own)
        if not 0 < duration <= len(times):  # a milestone, or work that cannot end in time
            return 0
        if own == calendar:
            return duration
        worked = self.worked(calendar)
        return int(
            (worked[times[duration - 1 :] + 1] - worked[times[: len(times) - duration + 1]]).min()
        )
