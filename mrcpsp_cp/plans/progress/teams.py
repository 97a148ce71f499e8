"""Work under way keeps the people who were last chosen for it."""

from collections.abc import Mapping
from dataclasses import replace

from mrcpsp_cp.plans.parts import Placed
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.rules.skills import Skills


def with_kept_teams(instance: Instance, under_way: Mapping[int, Placed]) -> Instance:
    """The instance in which these activities ask for their old teams by name, if those fit."""
    skills = Skills(instance)
    activities = list(instance.activities)
    teams = {}
    for j, placed in under_way.items():
        old = {m: instance.team_named(j, m, placed.team) for m in range(len(activities[j].modes))}
        if fitting := [m for m, team in old.items() if team and skills.fits(j, m, team)]:
            teams[j] = old[fitting[0]]
            modes = (instance.people.named(activities[j].modes[m], teams[j]) for m in fitting)
            activities[j] = replace(activities[j], modes=tuple(modes))
    if not teams:
        return instance
    return replace(
        instance, activities=tuple(activities), marks=replace(instance.marks, teams=teams)
    )
