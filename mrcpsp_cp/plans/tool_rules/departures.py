"""Resources that are available only until some date, which levelling may not be able to meet."""

from dataclasses import replace

from mrcpsp_cp.problem import Activity, CapacitySpan, Instance


def with_soft_departures(instance: Instance, staying: frozenset[int]) -> Instance:
    """The instance in which a resource that leaves stays on, and its work is due by that date.

    While those dates are met that is the same problem. If they give way, the plan is late where it
    would have been infeasible. The activities that are `staying` cannot move in any case.
    """
    resources = list(instance.resources)
    departures = {}
    for k, resource in enumerate(resources):
        time, level = resource.steps[-1]
        if resource.renewable and resource.peak and not level:
            departures[k] = time
            resources[k] = replace(
                resource, spans=(*resource.spans, CapacitySpan(time, None, resource.peak))
            )
    if not departures or any(len(activity.modes) > 1 for activity in instance.activities):
        return instance

    def in_time(activity: Activity) -> Activity:
        (mode,) = activity.modes
        dates = [time for k, time in departures.items() if mode.duration and mode.peaks.get(k)]
        if activity.deadline is not None:
            dates.append(activity.deadline)
        return replace(activity, deadline=min(dates, default=None))

    activities = (a if j in staying else in_time(a) for j, a in enumerate(instance.activities))
    return replace(instance, activities=tuple(activities), resources=tuple(resources))
