"""How far each activity of a schedule could slip."""

from mrcpsp_cp.heuristics.serial import priority_order
from mrcpsp_cp.heuristics.ties import finishes_at_no_cost
from mrcpsp_cp.heuristics.timetable import Timetable
from mrcpsp_cp.network.graph import Commitments, Network
from mrcpsp_cp.problem import Instance, Placement, Schedule


def slacks(instance: Instance, schedule: Schedule, now: int = 0) -> list[int]:
    """With all that follows it slipping too, and with no overload and no later end."""
    horizon = max(instance.horizon + now, schedule.makespan(instance))
    commitments = Commitments(now, schedule.started_before(now))
    network = Network.of(instance, commitments, keep_inefficient=True, horizon=horizon)
    timetable = Timetable(network, schedule.placements())
    latest = finishes_at_no_cost(network, schedule)
    for j in reversed(priority_order(network, schedule.finishes(instance))):
        m, start = timetable.remove(j)
        timetable.place(j, Placement(m, timetable.latest(j, m, latest[j], start) or start))
    return [timetable.spans[j][0] - start for j, start in enumerate(schedule.starts)]
