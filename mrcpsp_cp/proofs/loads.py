"""The least work that each activity puts on a resource, counted in one calendar's periods."""

from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_table import Ints
from mrcpsp_cp.problem.time.working_time import WorkingTime
from mrcpsp_cp.stop import Stop

# numpy sums work as floats. With these two, the sums of the most activities are still exact.
_LONGEST = 2_000_000  # periods
_FINEST = 10_000  # parts of a capacity

_MOST_CELLS = 10_000_000  # periods times calendars, in the tables
_MOST_SHARES = 10  # the largest k of the dual feasible functions


class Load(NamedTuple):
    """One resource in one calendar. `worked` counts the calendar's periods before each time."""

    resource: int
    worked: Ints
    capacity: int
    users: Ints
    work: Ints  # the least of each user


class _Need(NamedTuple):
    """An amount for so long. It is worked in `working`, and in between held in `held_in`."""

    mode: int  # its position among all modes
    amount: int
    duration: int
    working: WorkingTime | None
    held_in: WorkingTime | None


def furthest_end(network: Network) -> int:
    """The latest time up to which loads can be made."""
    return min(_LONGEST, _MOST_CELLS // (1 + len(network.instance.working_times)))


def loads_until(network: Network, end: int, stop: Stop) -> Iterator[Load]:
    """Each renewable, in each calendar of its modes, and with each way to round its demands.

    They hold for the activities that finish by the `end`.
    """
    instance = network.instance
    modes = [network.needs[j][m] for j, m in network.choices]
    working = [instance.working_time(j, m) for j, m in network.choices]
    first_modes = np.cumsum([0, *map(len, network.modes)])[:-1]
    needs: dict[int, list[_Need]] = {k: [] for k in network.renewables}
    for position, mode in enumerate(modes):
        whole = ((k, amount, 0, mode.duration) for k, amount in mode.demands.items() if k in needs)
        for k, amount, first, last in (*whole, *mode.parts):
            held_in = network.periods_of(mode) if k in network.shifts else None
            needs[k].append(_Need(position, amount, last - first, working[position], held_in))

    periods = _Periods(end)
    for k, its_needs in needs.items():
        positions = [need.mode for need in its_needs]
        roundings = list(
            _roundings([need.amount for need in its_needs], instance.resources[k].peak)
        )
        any_calendar = [network.working_times.get(k)] if k in network.shifts else []
        for calendar in dict.fromkeys([*(need.working for need in its_needs), *any_calendar]):
            in_time = takewhile(lambda _: not stop.is_due, its_needs)
            held = np.array([periods.fewest_held(*need[2:], calendar) for need in in_time])
            if stop.is_due:
                return
            for demands, capacity in roundings if its_needs else ():
                by_mode = np.zeros(len(modes), int)
                np.add.at(by_mode, positions, held * demands)
                work = np.minimum.reduceat(by_mode, first_modes)
                if len(users := np.flatnonzero(work)):
                    yield Load(k, periods.worked(calendar), capacity, users, work[users])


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
        self.fewest_held = cache(self._fewest_held)
        self._both = cache(self._in_both)
        self._times = cache(lambda calendar: np.flatnonzero(np.diff(self.worked(calendar))))

    def _worked(self, calendar: WorkingTime | None) -> Ints:
        """How many of its periods lie before each time."""
        times = np.arange(self._end + 1)
        return times if calendar is None else _worked_before(calendar, times)

    def _in_both(self, one: WorkingTime | None, other: WorkingTime | None) -> Ints:
        if one is None:
            return self.worked(other)
        return np.cumsum(
            np.diff(self.worked(one), prepend=0) * np.diff(self.worked(other), prepend=0)
        )

    def _fewest_held(
        self,
        duration: int,
        own: WorkingTime | None,
        held_in: WorkingTime | None,
        calendar: WorkingTime | None,
    ) -> int:
        """The fewest periods of a calendar in which work in its `own` holds a resource."""
        times = self._times(own)
        if not 0 < duration <= len(times):  # a milestone, or work that cannot end in time
            return 0
        if own == calendar:
            return duration
        worked = self._both(held_in, calendar)
        return int(
            (worked[times[duration - 1 :] + 1] - worked[times[: len(times) - duration + 1]]).min()
        )


def _worked_before(working: WorkingTime, times: Ints) -> Ints:
    """How many working periods lie before each of some times."""
    if not working.stretches:
        return np.zeros(len(times), int)
    week = working.week
    starts, ends, shifts, _, skipped = np.array(working.stretches).T
    stretch = np.maximum(np.searchsorted(starts, times, "right") - 1, 0)
    in_pattern = times.clip(starts[stretch], ends[stretch]) + shifts[stretch]
    weeks, rest = np.divmod(in_pattern, week.length)
    periods = weeks * week.work + sum((rest - a).clip(0, b - a) for a, b in week.runs)
    return periods - skipped[stretch]
