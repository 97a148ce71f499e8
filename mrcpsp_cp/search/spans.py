"""Subproblems that set part of a schedule free, for the methods that decompose."""

from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Window
from mrcpsp_cp.problem import Schedule


def time_window(
    network: Network, schedule: Schedule, start: int, end: int, *, keep_modes: bool = False
) -> Subproblem:
    """The activities that lie within a span, free to move inside it. No project ends later."""
    instance = network.instance
    ends, finishes = schedule.project_ends(instance), schedule.finishes(instance)
    free = {
        j: Window(
            (schedule.modes[j],) if keep_modes else network.modes[j],
            start,
            min(end, ends[activity.project]) if network.by_delay else end,
        )
        for j, activity in enumerate(instance.activities)
        if start <= schedule.starts[j] and finishes[j] <= end
    }
    return Subproblem.around(network, schedule, free)


def period(network: Network) -> float:
    """How many periods here stand for one of PSPLIB's, where durations average 5.5."""
    durations = [network.duration(j, m) for j, own in enumerate(network.modes) for m in own]
    return max(1.0, sum(durations) / max(len(durations), 1) / 5.5)
