"""Gives a repaired schedule the teams of the old one, wherever those are still free."""

from collections import Counter

from mrcpsp_cp.problem import Instance, Placements, Schedule, Team
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.problem.profile import Profile
from mrcpsp_cp.problem.rules.people import Shortfall
from mrcpsp_cp.problem.rules.skills import Skills

OLD_TEAMS = Support("the return to old teams", OF_PLANS | {Feature.SKILLS})

_MOST_ROUNDS = 20


def with_old_teams(instance: Instance, schedule: Schedule, old: Placements) -> Schedule:
    """No activity changes its mode, start or finish.

    Where the old teams leave nobody for an activity, it keeps its new team, and we try again.
    """
    has_teams = schedule.teams and any(placement.team for placement in old.values())
    if not has_teams or not OLD_TEAMS.covers(instance):
        return schedule
    staying: list[int] = []
    for _ in range(_MOST_ROUNDS):
        roster = _Roster(instance, schedule)
        for j in staying:
            roster.assign(j, schedule.team(j))
        for j in roster.unstaffed():
            if j in old:
                roster.assign(j, old[j].team)
        for j in roster.unstaffed():
            if not roster.assign(j, schedule.team(j)):
                roster.assign(j, roster.free_team(j))
        if not roster.unstaffed():
            teams = tuple(roster.teams.get(j, ()) for j in range(len(schedule.modes)))
            return Schedule(schedule.modes, schedule.starts, teams)
        staying += roster.unstaffed()
    return schedule


class _Roster:
    """Who is on which activity of a schedule whose times are settled."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance = instance
        self._schedule = schedule
        self._people = instance.people
        self._modes = [a.modes[m] for a, m in zip(instance.activities, schedule.modes, strict=True)]
        self._spans = list(zip(schedule.starts, schedule.finishes(instance), strict=True))
        self._free = {k: Profile(instance.resources[k]) for k in self._people.heads}
        self.teams: dict[int, Team] = {}
        for mode, span in zip(self._modes, self._spans, strict=True):
            for k in mode.demands.keys() & self._free.keys():
                self._free[k].occupy(*span, mode.demands[k])

    def unstaffed(self) -> list[int]:
        """The activities that still need a team, from the first to start."""
        waiting = (j for j, mode in enumerate(self._modes) if mode.team_needs)
        return sorted((j for j in waiting if j not in self.teams), key=self._spans.__getitem__)

    def assign(self, j: int, team: Team) -> bool:
        """Put a team on an activity if it suits, is free, and finishes at the same time."""
        start, finish = self._spans[j]
        sent = Counter(k for _, k in team)
        m = self._schedule.modes[j]
        if (
            not Skills(self._instance).fits(j, m, team)
            or any(self._free_heads(k, j) < count for k, count in sent.items())
            or self._instance.length(j, m, team).earliest(start) != (start, finish)
        ):
            return False
        for k, count in sent.items():
            self._free[k].occupy(start, finish, count * self._people.unit(k))
        self.teams[j] = team
        return True

    def free_team(self, j: int) -> Team:
        """Any team of those who are free throughout an activity. It is empty if there is none."""
        heads = {k: self._free_heads(k, j) for k in self._free}
        team = self._people.team_from(self._modes[j].team_needs, heads)
        return () if isinstance(team, Shortfall) else team

    def _free_heads(self, k: int, j: int) -> int:
        least = min(free for *_, free in self._free[k].between(*self._spans[j]))
        return least // self._people.unit(k)
