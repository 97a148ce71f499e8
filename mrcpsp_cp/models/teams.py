"""The interval model with teams: how many people of each kind fill each skill of a task.

It builds on the model of a relaxation, whose pools of people are then implied constraints.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mrcpsp_cp.models.holding import Use
from mrcpsp_cp.models.interval import IntervalFormulation
from mrcpsp_cp.models.pauses import paused_modes
from mrcpsp_cp.models.scope import Scope
from mrcpsp_cp.models.team_pauses import TeamPauses
from mrcpsp_cp.models.toolkit import Expression, Interval, Toolkit, Valuation
from mrcpsp_cp.problem import Instance, Member, Placement, Placements
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.problem.profile import Profile
from mrcpsp_cp.problem.rules.people import team_of
from mrcpsp_cp.problem.time.shifts import shifts_of
from mrcpsp_cp.stop import Stop

TEAM_MODEL = Support("the exact model with teams", OF_PLANS | {Feature.SKILLS})


class TeamFormulation(IntervalFormulation):
    """Of the whole of `instance`, given the scope of its relaxation with all its modes.

    People whom nothing tells apart are one kind, which goes by the index of the first of them.
    """

    def __init__(self, instance: Instance, scope: Scope, kit: Toolkit, stop: Stop) -> None:
        TEAM_MODEL.require(instance)
        self._instance = instance
        self._people = instance.people
        self._kinds = kinds_of_people(instance)
        self._filling: dict[int, dict[int, dict[str, Expression]]] = {}  # by activity and kind
        super().__init__(self._with_room_to_pause(scope), kit, stop)

    def _with_room_to_pause(self, scope: Scope) -> Scope:
        """The relaxation's latest finishes do not allow for a team's breaks."""
        network = scope.subproblem.network
        cutoff = scope.subproblem.cutoff
        latest = [network.horizon] * len(network)
        if cutoff is not None:
            latest = network.objective.latest_finishes(cutoff, scope.ends)
        windows = dict(scope.windows)
        for j in self._instance.pausing_with_teams:
            deadline = self._instance.activities[j].deadline
            finish = min(
                latest[j], network.horizon, network.horizon if deadline is None else deadline
            )
            windows[j] = windows[j]._replace(latest_finish=max(finish, windows[j].earliest_finish))
        return replace(scope, windows=windows)

    def _build(self) -> None:
        self._choose_modes_and_times()
        for j in self._in_time(self.scope.windows):
            self._fill_skills(j)
        for j in self._in_time(self._instance.pausing_with_teams):
            self._pause_with_the_team(j)
        self._respect_links()
        self._respect_links_to_paused_finishes()
        self._limit_renewables()
        self._limit_people()
        self._limit_nonrenewables()
        self._end_groups()
        self._make_room_for_work()
        self._minimise_score()

    def _may_pause(self, j: int) -> bool:
        return j in self._instance.pausing_with_teams or super()._may_pause(j)

    def _longest_span(self, j: int) -> int:
        return self._instance.longest[j]

    def _pause_over_breaks(self, j: int, hint: Placement | None) -> None:
        if j not in self._instance.pausing_with_teams:
            super()._pause_over_breaks(j, hint)

    def _heads(self, kind: int) -> int:
        return sum(self._people.heads[k] for k in self._kinds[kind])

    def _fill_skills(self, j: int) -> None:
        modes = self._instance.activities[j].modes
        needs = {m: modes[m].team_needs for m in self.chosen[j]}
        filling = self._filling.setdefault(j, {})
        for s, skill in enumerate(sorted({skill for each in needs.values() for skill in each})):
            most = max(each.get(skill, 0) for each in needs.values())
            counts = []
            for kind in filter(self._kinds.__contains__, self._people.holders[skill]):
                count = self.kit.integer(
                    0, min(most, self._heads(kind)), f"fill_{j}_{s}_{kind}", None
                )
                filling.setdefault(kind, {})[skill] = count
                counts.append(count)
            needed = ((each.get(skill, 0), self.chosen[j][m]) for m, each in needs.items())
            self.kit.require(self.kit.total(counts) == self.kit.weighted_sum(needed))

    def _pause_with_the_team(self, j: int) -> None:
        kit = self.kit
        is_on_team = {}
        for kind, counts in self._filling[j].items():
            if self._instance.resources[kind].has_breaks:
                is_on_team[kind] = literal = kit.boolean(f"on_team_{j}_{kind}", None)
                kit.require(literal <= kit.total(counts.values()))
                kit.require(kit.total(counts.values()) <= self._heads(kind) * literal)

        window = self.scope.windows[j]
        within = range(window.earliest_start, window.latest_finish)
        pauses = TeamPauses(kit, self._instance, j, self._span(j), within, is_on_team)
        modes = self._instance.activities[j].modes
        plain = {m: terms for m, terms in self._modes(j).items() if not modes[m].team_needs}
        for m, constraints in paused_modes(
            kit, str(j), plain, self._span(j), within
        ).constraints.items():
            for constraint in constraints:
                kit.require_when(self.chosen[j][m], constraint)
        for m in self.chosen[j].keys() - plain.keys():
            pauses.count_work(m, self.chosen[j][m])

    def _respect_links_to_paused_finishes(self) -> None:
        """The relaxation lacks them."""
        for j in self._instance.order if self._instance.pausing_with_teams else ():
            kept = self.network.instance.constraints_into[j]
            for link in self._instance.constraints_into[j]:
                if link not in kept:
                    self._respect(link)

    def _limit_people(self) -> None:
        instance = self._instance
        in_parts = {k for a in instance.activities for mode in a.modes for k, *_ in mode.parts}
        for kind in self._in_time(self._kinds):
            is_alone = len(self._kinds[kind]) == 1
            unit = self._people.unit(kind) if is_alone else 1
            profile = Profile(self._instance.resources[kind])
            peak = max(profile.free) if is_alone else self._heads(kind)
            usage = dict(self._usage_of(kind, unit, peak))
            if kind in instance.shared_by_shifts or kind in in_parts:
                self._limit_holds_of(kind, usage, peak)
                continue
            if not usage:
                continue
            taken = [
                (
                    self.kit.interval(Interval(start, end - start, end), f"away_{kind}_{start}"),
                    peak - free,
                )
                for start, end, free in profile.between(*self.scope.span(list(usage)))
                if is_alone and free < peak
            ]
            self.kit.cumulative([*usage.values(), *taken], peak)

    def _limit_holds_of(self, k: int, usage: dict[int, tuple[Any, Any]], peak: int) -> None:
        instance = self._instance
        modes = [activity.modes for activity in instance.activities]
        uses = list(self._uses_for_parts(k, modes))
        for j, (interval, amount) in usage.items():
            calendars = dict.fromkeys(modes[j][m].calendar for m in self.chosen[j])
            for c, calendar in enumerate(calendars):
                others = (x for m, x in self.chosen[j].items() if modes[j][m].calendar != calendar)
                held = self.kit.integer(0, peak, f"people_{j}_{k}_{c}", None)
                self.kit.require(held >= amount - peak * self.kit.total(others))
                uses.append(Use(interval, held, peak, calendar))
        users = instance.shared_by_shifts.get(k)
        self._limit_uses(k, uses, shifts_of(instance.calendar, users) if users else ())

    def _usage_of(self, kind: int, unit: int, peak: int) -> Iterator[tuple[int, tuple[Any, Any]]]:
        """For each activity, its interval and what it takes by skill and by name."""
        for j, filling in self._filling.items():
            modes = self._instance.activities[j].modes
            terms = [(unit, count) for count in filling.get(kind, {}).values()]
            for m, chosen in self.chosen[j].items():
                if modes[m].duration and modes[m].demands.get(kind):
                    terms.append((modes[m].demands[kind], chosen))
            if terms:
                amount = self.kit.integer(0, peak, f"people_{j}_{kind}", None)
                self.kit.require(amount == self.kit.weighted_sum(terms))
                yield j, (self.intervals[j], amount)

    def _read(self, value: Valuation) -> Placements:
        """Within a kind, anyone who is free at a task's start will do."""
        placements = dict(super()._read(value))
        free_from = {
            kind: [[0, k] for k in members for _ in range(self._people.heads[k])]
            for kind, members in self._kinds.items()
        }
        for j in sorted(placements, key=lambda j: placements[j].start):
            members = []
            for kind, counts in self._filling[j].items():
                for skill in (s for s, count in counts.items() for _ in range(value(count))):
                    person = min(free_from[kind])
                    person[0] = value(self.finish[j])
                    members.append(Member(skill, person[1]))
            placements[j] = placements[j]._replace(
                finish=value(self.finish[j]), team=team_of(members)
            )
        return placements


def kinds_of_people(instance: Instance) -> dict[int, list[int]]:
    """Those with the same useful skills, unless they have dates or shifts, or are named."""
    modes = [mode for activity in instance.activities for mode in activity.modes]
    named = {k for mode in modes for k, amount in mode.peaks.items() if amount}
    named |= instance.shared_by_shifts.keys()
    wanted = {skill for mode in modes for skill in mode.team_needs}
    kinds: dict[object, list[int]] = {}
    for k, heads in instance.people.heads.items():
        person = instance.resources[k]
        skills = frozenset(wanted.intersection(person.skills))
        is_apart = k in named or person.has_breaks or len(person.steps) > 1
        if heads and skills:
            kinds.setdefault(k if is_apart else skills, []).append(k)
    return {members[0]: members for members in kinds.values()}
