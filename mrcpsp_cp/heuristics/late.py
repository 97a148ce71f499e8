"""The last step of a search: activities that ask for it move as late as they can."""

from mrcpsp_cp.heuristics.serial import priority_order
from mrcpsp_cp.heuristics.ties import finishes_at_no_cost
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.timetable import Timetable
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.problem.features import OF_PLANS, Support
from mrcpsp_cp.problem.variants.junctions import with_junctions

LATE_SHIFT = Support("the shift to the latest start", OF_PLANS)


def as_late_as_asked(network: Network, schedule: Schedule) -> Schedule:
    """No other activity moves, and no end that counts."""
    instance = network.instance
    late = {j for j, activity in enumerate(instance.activities) if activity.as_late_as_possible}
    if not late or not LATE_SHIFT.covers(network):
        return schedule
    # The polish may have chosen modes that the search had no need of.
    network = Network.of(instance, network.commitments, keep_inefficient=True)
    shifted = shifted_right(network, schedule, late | instance.marks.junctions)
    return Schedule.of(with_junctions(instance, shifted.placements(instance)))


def shifted_right(network: Network, schedule: Schedule, movable: set[int]) -> Schedule:
    """From the last back, each as late as its successors and the resources allow."""
    timetable = Timetable.of(network, schedule)
    latest = finishes_at_no_cost(network, schedule)
    for j in reversed(priority_order(network, schedule.finishes(network.instance))):
        if j in movable:
            old = timetable.remove(j)
            start = timetable.latest(j, old.mode, latest[j], old.start)
            timetable.start(j, old.mode, start or old.start)
    return timetable.schedule or schedule
