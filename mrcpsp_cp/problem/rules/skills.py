"""Each activity has a team of people with the skills that its mode asks for."""

from collections import Counter
from collections.abc import Iterator, Mapping

from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.placement import Placement, Team
from mrcpsp_cp.problem.rules.base import Rule, range_faults


class Skills(Rule):
    """Each team is what its mode asks for. Other rules count its people as if named."""

    def faults(self) -> Iterator[str]:
        resources = self.instance.resources
        people = [resource for resource in resources if resource.skills]
        skills = {skill for person in people for skill in person.skills}
        for activity in self.instance.activities:
            for skill, count in (pair for mode in activity.modes for pair in mode.skills.items()):
                skills.add(skill)
                what = f"the number of people with {skill}"
                yield from range_faults(f"activity {activity.id}", what, count, Limit.PEOPLE.most)
        for person in people:
            if not person.renewable or isinstance(person.skills, str):
                owner = f"resource {person.name}"
                yield f"{owner}: only people, who are renewable, have a list of skills"
            if person.person is not None:
                yield from range_faults(
                    f"resource {person.name}", "one person", person.person, Limit.AMOUNT.most, 1
                )
        for name in sorted(skills.intersection(resource.name for resource in resources)):
            yield f'"{name}" is both a skill and a resource. Rename one of them'
        Limit.SKILLS.enforce(len(skills))
        is_whole = all(isinstance(p.capacity, int) and isinstance(p.decimals, int) for p in people)
        if is_whole and all(0 <= person.decimals <= 12 for person in people):
            Limit.PEOPLE.enforce(sum(person.peak // 10**person.decimals for person in people))

    def features(self) -> Mapping[Feature, object]:
        instance = self.instance
        modes = (mode for activity in instance.activities for mode in activity.modes)
        return {
            Feature.SKILLS: instance.needs_teams,
            Feature.PEOPLE: instance.people.holders or any(mode.skills for mode in modes),
        }

    def digest(self) -> Mapping[str, object]:
        instance = self.instance
        if not instance.needs_teams:
            return {}
        modes = (mode for activity in instance.activities for mode in activity.modes)
        return {
            "needs": [sorted(mode.team_needs.items()) for mode in modes],
            "people": {r.name: sorted(r.skills) for r in instance.resources if r.skills},
            "part-timers": {r.name: r.person for r in instance.resources if r.person},
        }

    def objections(self, j: int, placement: Placement) -> Iterator[str]:
        return self.team_faults(j, placement.mode, placement.team)

    def fits(self, j: int, m: int, team: Team) -> bool:
        """Whether a team is just what a mode of an activity asks for."""
        return not any(self.team_faults(j, m, team))

    def team_faults(self, j: int, m: int, team: Team) -> Iterator[str]:
        mode = self.instance.activities[j].modes[m]
        if not (team or mode.skills):
            return
        label = self.instance.label(j)
        if j in self.instance.marks.teams:
            yield f"{label} is under way with another team"
            return
        resources = self.instance.resources
        for skill, k in team:
            if k not in range(len(resources)):
                yield f"the team of {label} has the resource {k}, which is not there"
            elif skill not in resources[k].skills:
                yield f"{resources[k].name} fills {skill} for {label}, but lacks it"
        filled = Counter(skill for skill, _ in team)
        for skill in sorted({*filled, *mode.skills}):
            needed = mode.skills.get(skill, 0) if mode.duration else 0
            if filled[skill] != needed:
                yield f"{label} needs {needed} with {skill}, but its team has {filled[skill]}"
