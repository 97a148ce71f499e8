"""Working times as the kernels' tables."""

from collections.abc import Iterator

import numpy as np

from mrcpsp_cp.heuristics.layout import TICK
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.worked import worked_before
from mrcpsp_cp.problem.time.working_time import NEVER, WorkingTime


def edges(working: WorkingTime) -> Iterator[int]:
    """Times that a grid must divide, for each cell to be wholly on or wholly off."""
    if working.week.work < working.week.length:
        yield from (working.week.length, *(time for run in working.week.runs for time in run))
    for stretch in working.stretches:
        yield from (stretch.start, stretch.end % NEVER, stretch.shift)


def extent(working: WorkingTime, reach: int) -> int:
    """The time up to which a table is needed: past it nothing is off, or nothing is in time."""
    is_regular = working.week.work == working.week.length and working.is_on(working.steady)
    return min(reach, working.steady) if is_regular else reach


def clock(working: WorkingTime, grid: int, cells: int) -> Array:
    """`WorkingTime.worked` and `time_of` over some cells, after a tick that has their totals."""
    worked = worked_before(working, np.arange(cells + 1) * grid) // grid
    ticks = np.zeros(cells + 2, TICK)
    on = np.flatnonzero(np.diff(worked))
    ticks[0] = (len(on), cells)
    ticks["worked"][1:] = worked
    ticks["time"][1 : 1 + len(on)] = on
    return ticks
