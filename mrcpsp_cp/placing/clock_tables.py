"""Working times as the general kernel's clocks."""

from itertools import accumulate

import numpy as np

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.layout import ALWAYS, CLOCK, STRETCH, TICK, Clocks
from mrcpsp_cp.problem.time.never import NEVER
from mrcpsp_cp.problem.time.working_time import Stretch, Week, WorkingTime

_NO_WORK = Stretch(0, 0, 0, 0, 0)


class ClockNumbers(dict[WorkingTime | None, int]):
    """Gives each working time the number of a clock, when it is first looked up."""

    def __init__(self) -> None:
        super().__init__({None: ALWAYS})

    def __missing__(self, working: WorkingTime) -> int:
        return self.setdefault(working, len(self))

    def tables(self) -> Clocks:
        working_times = list(filter(None, self))
        weeks = list(dict.fromkeys([Week(), *(working.week for working in working_times)]))
        first_ticks = dict(
            zip(weeks, accumulate((w.length for w in weeks), initial=0), strict=False)
        )
        clocks = [(0, 0, 0, 1, 1, NEVER)]
        stretches: list[Stretch] = []
        for working in working_times:
            first = len(stretches)
            stretches += working.stretches or [_NO_WORK]
            week = working.week
            pattern = first_ticks[week], week.length, week.work
            clocks.append((first, len(stretches), *pattern, working.worked(NEVER)))
        ticks = np.concatenate([_ticks(week) for week in weeks], dtype=TICK)
        return Clocks(
            np.array(clocks, CLOCK),
            np.array(stretches, STRETCH),
            ticks,
            max(w.length for w in weeks),
        )


def _ticks(week: Week) -> Array:
    ticks = np.zeros(week.length, TICK)
    for start, end in week.runs:
        ticks["run"][start:end] = NEVER if week.work == week.length else range(end - start, 0, -1)
        ticks["since"][start:end] = NEVER if week.work == week.length else range(end - start)
    is_on = ticks["run"] > 0
    ticks["worked"] = np.cumsum(is_on) - is_on
    ticks["time"][: week.work] = np.flatnonzero(is_on)
    return ticks
