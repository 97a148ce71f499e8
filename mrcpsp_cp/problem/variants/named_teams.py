"""Instances in which some or all teams are settled, so that code without skills can take them.

Activities, modes and resources keep their indices, and every schedule keeps its value.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mrcpsp_cp.problem.activity import Mode
from mrcpsp_cp.problem.altered_parts import with_due_dates
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.placement import Placements
from mrcpsp_cp.problem.rules.resources import Resource, ResourceKind
from mrcpsp_cp.problem.schedule import Schedule, once_for_each_schedule


def with_modes(
    instance: Instance,
    modes: Sequence[Sequence[Mode]],
    further: Sequence[Resource] = (),
    **changes: Any,
) -> Instance:
    """The instance with other modes and `further` resources, but the same objective."""
    objective = instance.objective_function
    projects = instance.projects
    if objective.counts_due_dates:
        projects = with_due_dates(projects, instance.due_dates)
    activities = zip(instance.activities, modes, strict=True)
    return replace(
        instance,
        activities=tuple(replace(activity, modes=tuple(each)) for activity, each in activities),
        resources=(*instance.resources, *further),
        projects=projects,
        cost=instance.cost
        if objective.budget is None
        else instance.resources[objective.budget].name,
        **changes,
    )


def unused_name(instance: Instance, name: str) -> str:
    taken = {*(resource.name for resource in instance.resources), *instance.people.holders}
    while name in taken:
        name += "'"
    return name


def barring(instance: Instance) -> Resource:
    """An empty budget, to be added after the resources. A mode that needs it cannot run."""
    return Resource(unused_name(instance, "no team"), 0, ResourceKind.NONRENEWABLE)


def barred(instance: Instance, mode: Mode) -> Mode:
    return replace(mode, demands={**mode.demands, len(instance.resources): 1}, skills={})


def with_teams(instance: Instance, placements: Placements) -> Instance:
    """The instance in which these activities name their teams, and take no other with skills."""
    if not (instance.needs_teams and placements):
        return instance
    modes = [list(activity.modes) for activity in instance.activities]
    bars_any = False
    for j, placement in placements.items():
        for m, mode in enumerate(modes[j]):
            if m == placement.mode:
                modes[j][m] = instance.people.named(mode, placement.team)
            elif mode.team_needs:
                modes[j][m] = barred(instance, mode)
                bars_any = True
    return with_modes(instance, modes, [barring(instance)] if bars_any else ())


@once_for_each_schedule
def staffed(instance: Instance, schedule: Schedule) -> tuple[Instance, Schedule]:
    """An instance without skills in which every team is named, and the schedule in it."""
    if not instance.needs_teams:
        return instance, schedule
    return with_teams(instance, schedule.placements(instance)), replace(schedule, teams=())


def with_teams_of(schedule: Schedule, chosen: Placements) -> Schedule:
    """The schedule with the teams of the `chosen` placements, wherever the mode is the same."""
    teams = [schedule.team(j) for j in range(len(schedule.modes))]
    for j, placement in chosen.items():
        if placement.team and placement.mode == schedule.modes[j]:
            teams[j] = placement.team
    return replace(schedule, teams=tuple(teams) if any(teams) else ())
