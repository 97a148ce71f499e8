"""The times and lengths, in minutes, that a period must divide so that nothing is rounded."""

from collections.abc import Collection, Container, Iterable, Iterator, Sequence

from mrcpsp_cp.plans.conversion.resources import Resources
from mrcpsp_cp.problem import Activity, Link, Resource


def times_of_work(
    activities: Sequence[Activity], done: Container[int], of_tools: Container[int]
) -> Iterator[int]:
    """Those of unfinished work.

    A tool's latest dates are left out: a finish is on time if it is by the boundary before.
    """
    for j, activity in enumerate(activities):
        if j in done:
            continue
        yield activity.release
        for mode in activity.modes:
            yield mode.duration
            yield from (time for part in mode.parts for time in (part.first, part.end))
        yield activity.target or 0
        if j not in of_tools:
            yield activity.deadline or 0


def times_of_history(
    activities: Sequence[Activity],
    done: Collection[int],
    anchors: Container[int],
    resources: Resources,
) -> Iterator[int]:
    """Those of finished work that a link, a resource or the objective still counts from."""
    project_ends: dict[int, int] = {}
    for j in done:
        activity = activities[j]
        finish = activity.release + activity.modes[0].duration
        project_ends[activity.project] = max(finish, project_ends.get(activity.project, 0))
        if j in anchors or resources.renewables(activity.modes[0].demands):
            yield from (activity.release, finish)
        if activity.target is not None:
            yield from (activity.target, finish)
    for j, activity in enumerate(activities):
        if j not in done and activity.release >= project_ends.get(activity.project, 0):
            project_ends.pop(activity.project, None)
    yield from project_ends.values()


def times_of_rules(links: Iterable[Link], resources: Iterable[Resource]) -> Iterator[int]:
    """Lags, changes of capacity, and breaks."""
    for link in links:
        yield from (link.lag, link.max_lag or 0)
    for resource in resources:
        yield from (time for time, _ in resource.steps)
        yield from (time or 0 for span in resource.breaks for time in span)
