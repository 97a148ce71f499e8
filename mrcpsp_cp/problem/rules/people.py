"""People with skills, and the teams that they can form."""

from collections import Counter, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from mrcpsp_cp.problem.activity import Mode
from mrcpsp_cp.problem.placement import Member, Team
from mrcpsp_cp.problem.rules.resources import Resource


class Shortfall(NamedTuple):
    """Some `skills` together need more people than have any of them."""

    skills: tuple[str, ...]
    needed: int
    available: int

    def __str__(self) -> str:
        people = f"{self.needed:,} {'person' if self.needed == 1 else 'people'}"
        if not self.available:
            return f"{people} with {' or '.join(self.skills)}, and there is none"
        verb = "is" if self.available == 1 else "are"
        return f"{people} with {' or '.join(self.skills)}, and there {verb} {self.available:,}"


class People:
    """The resources that have skills. One person is `unit` of such a resource's amounts."""

    def __init__(self, resources: Sequence[Resource]) -> None:
        self._resources = resources
        self.holders: dict[str, list[int]] = {}
        self.heads: dict[int, int] = {}  # at the most
        # Large plans have the same needs again and again.
        self._resting_for: dict[tuple[str, ...], list[int]] = {}
        self._shortfalls: dict[tuple[object, ...], Shortfall | None] = {}
        for k, resource in enumerate(resources):
            for skill in dict.fromkeys(resource.skills):
                self.holders.setdefault(skill, []).append(k)
                self.heads[k] = resource.peak // self.unit(k)

    def unit(self, k: int) -> int:
        return self._resources[k].person or int(10 ** self._resources[k].decimals)

    @cached_property
    def by_name(self) -> dict[str, int]:
        return {self._resources[k].name: k for k in self.heads}

    def team_named(self, names: Mapping[str, Sequence[str]] | None) -> Team:
        """The team of these names by skill, without anyone who is not here."""
        listed = ((skill, name) for skill, each in (names or {}).items() for name in each)
        return team_of(Member(skill, self.by_name[n]) for skill, n in listed if n in self.by_name)

    def names_by_skill(self, team: Team) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {}
        for skill, k in team:
            names.setdefault(skill, []).append(self._resources[k].name)
        return names

    @cached_property
    def _resting(self) -> dict[str, list[int]]:
        return {
            skill: [k for k in holders if self._resources[k].has_breaks]
            for skill, holders in self.holders.items()
        }

    def resting(self, mode: Mode) -> list[int]:
        """The people who could be on a mode's team and have time off, so that it would pause."""
        skills = tuple(mode.team_needs)
        if skills not in self._resting_for:
            resting = {k for skill in skills for k in self._resting.get(skill, ())}
            self._resting_for[skills] = sorted(resting)
        return self._resting_for[skills]

    def named(self, mode: Mode, team: Team) -> Mode:
        """The mode as if it had asked for this team by name."""
        if not (team or mode.skills):
            return mode
        demands = dict(mode.demands)
        for _, k in team:
            demands[k] = demands.get(k, 0) + self.unit(k)
        return replace(mode, demands=demands, skills={})

    def spare_heads(self, mode: Mode) -> dict[int, int]:
        """How many people of each resource a mode's team could have, beside those it names."""
        spare = dict(self.heads)
        for k in mode.demands.keys() & spare.keys():
            spare[k] = max(0, (self._resources[k].peak - mode.demands[k]) // self.unit(k))
        return spare

    def shortfall(self, mode: Mode) -> Shortfall | None:
        """Why no team can ever staff a mode, if none can."""
        named = (pair for pair in mode.demands.items() if pair[0] in self.heads)
        needs = *mode.team_needs.items(), *named
        if needs not in self._shortfalls:
            found = self.team_from(mode.team_needs, self.spare_heads(mode))
            self._shortfalls[needs] = found if isinstance(found, Shortfall) else None
        return self._shortfalls[needs]

    def team_from(self, needs: Mapping[str, int], heads: Mapping[int, int]) -> Team | Shortfall:
        """A team of some of these people, by augmenting paths."""
        filling: dict[int, Counter[str]] = {}
        for skill, count in needs.items():
            for _ in range(count):
                if stuck := self._seat_one(skill, heads, filling):
                    holders = {k for each in stuck for k in self.holders.get(each, ())}
                    available = sum(heads.get(k, 0) for k in holders)
                    return Shortfall(stuck, sum(needs[each] for each in stuck), available)
        return team_of(Member(skill, k) for k in filling for skill in filling[k].elements())

    def most_seated(self, needs: Mapping[str, int], heads: Mapping[int, int]) -> int:
        """How many of these people could be on one team together."""
        filling: dict[int, Counter[str]] = {}
        for skill, count in needs.items():
            for _ in range(count):
                if self._seat_one(skill, heads, filling):
                    break
        return sum(skills.total() for skills in filling.values())

    def _seat_one(
        self, wanted: str, heads: Mapping[int, int], filling: dict[int, Counter[str]]
    ) -> tuple[str, ...]:
        """Fill one more place, perhaps by moving others. On failure, return the skills tried."""
        gives_way: dict[str, Member | None] = {wanted: None}  # to whom, for which skill
        queue = deque([wanted])
        while queue:
            skill = queue.popleft()
            for k in filter(heads.get, self.holders.get(skill, ())):
                taken = filling.setdefault(k, Counter())
                if taken.total() < heads[k]:
                    taken[skill] += 1
                    while move := gives_way[skill]:
                        filling[move.resource][skill] -= 1
                        filling[move.resource][move.skill] += 1
                        skill = move.skill
                    return ()
                for other, count in taken.items():
                    if count and other not in gives_way:
                        gives_way[other] = Member(skill, k)
                        queue.append(other)
        return tuple(sorted(gives_way))


def team_of(members: Iterable[Member]) -> Team:
    return tuple(sorted(members))
