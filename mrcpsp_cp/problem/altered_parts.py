"""The parts of an instance's variants, which have other deadlines, releases or resources."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace

from mrcpsp_cp.problem.activity import Activity, Mode
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.rules.resources import Resource

Activities = tuple[Activity, ...]
Resources = tuple[Resource, ...]


def finishing_by(activities: Activities, time: int, which: Container[int]) -> Activities:
    def limited(activity: Activity) -> Activity:
        activity = activity.relaxed()
        deadline = time if activity.deadline is None else min(time, activity.deadline)
        return replace(activity, deadline=deadline, is_deadline_soft=False)

    return tuple(limited(a) if j in which else a for j, a in enumerate(activities))


def without_limits(
    activities: Activities, resources: Resources, cost: int | None
) -> tuple[Activities, Resources]:
    """The parts with no resource but the budget with the index `cost`, which loses its limit."""
    kept = [] if cost is None else [cost]

    def freed(mode: Mode) -> Mode:
        demands = {i: mode.demands[k] for i, k in enumerate(kept) if k in mode.demands}
        return replace(mode, demands=demands, skills={}, parts=())

    return (
        tuple(replace(a, modes=tuple(map(freed, a.modes))) for a in activities),
        tuple(replace(resources[k], capacity=Limit.AMOUNT.most) for k in kept),
    )


def unpinned(activities: Activities, which: Iterable[int]) -> Activities:
    changed = list(activities)
    for j in which:
        changed[j] = replace(changed[j], pin=None)
    return tuple(changed)


def released_at(activities: Activities, releases: Mapping[int, int]) -> Activities:
    return tuple(
        replace(activity, release=releases[j]) if j in releases else activity
        for j, activity in enumerate(activities)
    )


def with_due_dates(projects: Sequence[Project], due_dates: Sequence[int]) -> tuple[Project, ...]:
    """The projects with their critical paths stated, so that each is due at such a date."""
    pairs = zip(projects, due_dates, strict=True)
    return tuple(replace(project, critical_path=due - project.release) for project, due in pairs)
