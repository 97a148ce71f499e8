"""What work that cannot move leaves of the resources."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

from mrcpsp_cp.problem.holds import Hold
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.placement import Member, Placement, Team
from mrcpsp_cp.problem.profile import Profile
from mrcpsp_cp.problem.rules.people import Shortfall
from mrcpsp_cp.problem.time.never import NEVER


class Bookings:
    """Takes a few activities, one at a time, with no heed of links."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._profile = cache(lambda k: Profile(instance.resources[k]))

    def book(self, hold: Hold) -> None:
        for run in hold.runs():
            self._profile(hold.resource).occupy(*run, hold.amount)

    def add(self, j: int, placement: Placement) -> None:
        for hold in self._instance.holds(j, placement):
            self.book(hold)

    def spare(self, hold: Hold) -> int:
        """How much of a hold's amount is free throughout."""
        return max(0, min([hold.amount, *(free for *_, free in self._steps(hold))]))

    def _steps(self, hold: Hold) -> Iterator[tuple[int, int, int]]:
        return (step for run in hold.runs() for step in self._profile(hold.resource).between(*run))

    def first(self, j: int, time: int) -> Placement | None:
        """The first place of an activity from a time on, in any mode and with any team."""
        modes = range(len(self._instance.activities[j].modes))
        found = filter(None, (self._with_any_team(j, m, time) for m in modes))
        return min(found, key=lambda placement: placement.span, default=None)

    def _with_any_team(self, j: int, m: int, time: int) -> Placement | None:
        people = self._instance.people
        needs = self._instance.activities[j].modes[m].team_needs
        if not needs:
            return self._with_team(j, m, time, ())
        holders = {k: Member(skill, k) for skill in needs for k in people.holders.get(skill, ())}
        seats = sum(needs.values())
        while time <= self._instance.horizon:
            free_from = [
                (placement.start, k)
                for k, member in holders.items()
                for count in range(1, min(seats, people.heads[k]) + 1)
                if (placement := self._with_team(j, m, time, (member,) * count))
            ]
            if len(free_from) < seats:
                break
            start = sorted(free_from)[seats - 1][0]
            team = people.team_from(needs, Counter(k for t, k in free_from if t == time))
            if not isinstance(team, Shortfall):
                placement = self._with_team(j, m, time, team)
                if placement and placement.start == time:
                    return placement
            time = max(time + 1, start)
        return None

    def _with_team(self, j: int, m: int, time: int, team: Team) -> Placement | None:
        instance = self._instance
        length = instance.length(j, m, team)
        while True:
            start, finish = length.earliest(time)
            if finish >= NEVER:
                return None
            placement = Placement(m, start, finish, team)
            time = max(self._next_tries(j, placement), default=start)
            if time == start:
                return placement

    def _next_tries(self, j: int, placement: Placement) -> Iterator[int]:
        """For each hold that does not fit, a start before which it never will."""
        mode = self._instance.mode_with_team(j, placement)
        for hold in self._instance.holds(j, placement):
            is_a_part = (
                hold.amount != mode.demands.get(hold.resource) or hold[2:4] != placement.span
            )
            amount = hold.amount + mode.demands.get(hold.resource, 0) * is_a_part
            profile = self._profile(hold.resource)
            for start, end, free in self._steps(hold):
                if free < amount and start >= profile.times[-1] and hold.start >= profile.times[-1]:
                    yield NEVER
                elif free < amount:
                    yield placement.start + 1 if is_a_part else end
