"""The problem of repairing a schedule so that it moves little."""

from dataclasses import replace

from mrcpsp_cp.problem.activity import Activity
from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.objectives.names import Objective
from mrcpsp_cp.problem.placement import Baseline
from mrcpsp_cp.problem.ways_out import Way


def with_least_change(instance: Instance, baseline: Baseline) -> Instance:
    """The problem of repairing a schedule: nothing starts sooner, and finishes slip least.

    One that has started, or is pinned or fixed, goes where it must.
    """
    if not baseline:
        raise InputError("the least change needs dates to keep to", way=Way.GIVE_OLD_DATES)
    staying = instance.marks.staying.union(instance.pins)

    def held(j: int, activity: Activity) -> Activity:
        if j not in baseline:
            return activity
        start, finish = baseline[j]
        release = activity.release if j in staying else max(activity.release, start)
        return replace(activity, release=release, old_finish=max(finish, 0))

    activities = tuple(held(j, activity) for j, activity in enumerate(instance.activities))
    return replace(instance, activities=activities, objective=Objective.SLIP)
