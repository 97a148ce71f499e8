"""`WorkingTime.worked` for many times at once, as the kernels' tables and the bounds need it."""

import numpy as np

from mrcpsp_cp.network.mode_table import Ints
from mrcpsp_cp.problem.time.working_time import WorkingTime


def worked_before(working: WorkingTime, times: Ints) -> Ints:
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
