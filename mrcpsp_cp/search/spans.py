"""Subproblems that set part of a schedule free, for the methods that decompose."""

from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Window
from mrcpsp_cp.problem import Schedule


def time_window(
    network: Network, schedule: Schedule, start: int, end: int, *, keep_modes: bool = False
) -> Subproblem:
    """The activities that lie within a span, free to move inside it.

    A group may end later only if others make up for it.
    """
    objective = network.objective
    finishes = schedule.finishes(network.instance)
    outside = {
        j: time for j, time in enumerate(finishes) if schedule.starts[j] < start or time > end
    }
    score = objective.score(schedule.ends(network.instance))
    latest = objective.latest_finishes(score, objective.ends(outside))
    free = {
        j: Window((m,) if keep_modes else network.modes[j], start, min(end, latest[j]))
        for j, m in enumerate(schedule.modes)
        if j not in outside
    }
    return Subproblem.around(network, schedule, free)


def period(network: Network) -> float:
    """How many periods here stand for one of PSPLIB's, where durations average 5.5."""
    durations = [network.duration(j, m) for j, m in network.choices]
    return max(1.0, sum(durations) / max(len(durations), 1) / 5.5)
