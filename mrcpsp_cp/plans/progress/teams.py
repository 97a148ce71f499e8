"""Work under way keeps the people who were last chosen for it."""

from collections.abc import Mapping
from dataclasses import replace

from mrcpsp_cp.plans.parts import Placed
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.rules.skills import Skills


def with_kept_teams(instance: Instance, under_way: Mapping[int, Placed]) -> Instance:
    """The instance in which these activities ask for their old teams by name, if those fit."""
    people = instance.people
    old = {j: people.team_named(placed.team) for j, placed in under_way.items()}
    teams = {j: team for j, team in old.items() if team and Skills(instance).fits(j, 0, team)}
    if not teams:
        return instance
    activities = list(instance.activities)
    for j, team in teams.items():
        activities[j] = replace(activities[j], modes=(people.named(activities[j].modes[0], team),))
    marks = replace(instance.marks, teams=teams)
    return replace(instance, activities=tuple(activities), marks=marks)
