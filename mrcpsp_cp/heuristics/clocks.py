"""Working times as the kernels' tables."""

from collections.abc import Iterator

import numpy as np

from mrcpsp_cp.heuristics.arrays import TICK, Array
from mrcpsp_cp.problem.working_time import NEVER, WorkingTime


def edges(working: WorkingTime) -> Iterator[int]:
    """Times that a grid must divide, for each cell to be wholly on or wholly off."""
    if working.week.work < working.week.length:
        yield from (working.week.length, *(time for run in working.week.runs for time in run))
    for stretch in working.stretches:
        yield from (stretch.start, stretch.end % NEVER, stretch.shift)


def clock(working: WorkingTime, grid: int, horizon: int, length: int) -> Array:
    """`WorkingTime.worked` and `time_of`, in cells. Past the horizon nothing is off."""
    times, worked, week = np.arange(horizon + 1) * grid, np.zeros(length, int), working.week
    if working.stretches:
        starts, ends, shifts, _, skipped = np.array(working.stretches).T
        own = np.maximum(np.searchsorted(starts, times, "right") - 1, 0)
        weeks, rest = np.divmod(times.clip(starts[own], ends[own]) + shifts[own], week.length)
        periods = weeks * week.work + sum((rest - a).clip(0, b - a) for a, b in week.runs)
        worked[: horizon + 1] = (periods - skipped[own]) // grid
    worked[horizon:] = worked[horizon] + np.arange(length - horizon)
    ticks, on = np.zeros(length, TICK), np.flatnonzero(np.diff(worked))
    ticks["worked"], ticks["time"][: len(on)] = worked, on
    return ticks
