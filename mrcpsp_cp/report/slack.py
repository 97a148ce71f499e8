"""How far each activity of a schedule could slip."""

from mrcpsp_cp.heuristics.late import shifted_right
from mrcpsp_cp.network.graph import Commitments, Network
from mrcpsp_cp.problem import Instance, Schedule
from mrcpsp_cp.problem.variants.named_teams import staffed


def slacks(instance: Instance, schedule: Schedule, now: int = 0) -> list[int]:
    """With all that follows it slipping too, and with no overload and no later end."""
    instance, schedule = staffed(instance, schedule)
    horizon = max(instance.horizon + now, schedule.makespan(instance))
    commitments = Commitments(now, schedule.started_before(instance, now))
    network = Network.of(instance, commitments, keep_inefficient=True, horizon=horizon)
    latest = shifted_right(network, schedule, set(range(len(network))))
    return [late - start for late, start in zip(latest.starts, schedule.starts, strict=True)]
