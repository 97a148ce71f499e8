"""Where each task has only a few different teams, they can simply be modes, for any method."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

from mrcpsp_cp.network.graph import Commitments
from mrcpsp_cp.problem import InputError, Instance, Mode, Placement, Placements, Schedule, Team
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.rules.people import People, Shortfall
from mrcpsp_cp.problem.variants.named_teams import barred, barring, with_modes

TEAMS_AS_MODES = Support("a choice of teams as modes", OF_PLANS | {Feature.SKILLS})


class TooManyTeams(InputError):
    """The message names a task, and leaves the way out to the caller."""


class TeamsAsModes:
    """`instance` has no skills. Its activities and resources keep their indices."""

    def __init__(self, given: Instance) -> None:
        TEAMS_AS_MODES.require(given)
        self._given = given
        self._choices = [self._choices_of(j) for j in range(len(given.activities))]
        modes = [
            [self._mode(activity.modes[m], team) for m, team in choices]
            for activity, choices in zip(given.activities, self._choices, strict=True)
        ]
        bars_any = any(team is None for choices in self._choices for _, team in choices)
        self.instance = with_modes(given, modes, [barring(given)] if bars_any else ())

    def _choices_of(self, j: int) -> list[tuple[int, Team | None]]:
        """None stands for the team of a mode that nobody can staff."""
        choices: list[tuple[int, Team | None]] = []
        for m, mode in enumerate(self._given.activities[j].modes):
            teams = list(islice(_teams(self._given.people, mode), Limit.MODES.most + 1))
            choices += [(m, team) for team in teams] or [(m, None)]
            if len(choices) > Limit.MODES.most:
                raise TooManyTeams(f"{self._given.label(j)} has over {Limit.MODES.most} teams")
        return choices

    def _mode(self, mode: Mode, team: Team | None) -> Mode:
        return barred(self._given, mode) if team is None else self._given.people.named(mode, team)

    def placements(self, given: Placements) -> dict[int, Placement]:
        """In the modes of their teams, or else of any team."""
        placements = {}
        for j, placement in given.items():
            people = sorted(k for _, k in placement.team)
            in_mode = [
                (sorted(k for _, k in team or ()) != people, c)
                for c, (m, team) in enumerate(self._choices[j])
                if m == placement.mode
            ]
            if in_mode:
                placements[j] = self.instance.placement(j, min(in_mode)[1], placement.start)
        return placements

    def commitments(self, given: Commitments) -> Commitments:
        for j, placement in given.started.items():
            teams = sum(m == placement.mode for m, _ in self._choices[j])
            if teams > 1 and not placement.team:
                raise TooManyTeams(f"{self._given.label(j)} has started, with a team that is open")
        return replace(given, started=self.placements(given.started))

    def schedule(self, found: Schedule, started: Placements) -> Schedule:
        """Of the given instance. The `started` keep who fills which skill."""
        placements = {}
        for j, (c, start) in enumerate(zip(found.modes, found.starts, strict=True)):
            m, team = self._choices[j][c]
            team = started[j].team or team if j in started else team
            placements[j] = self._given.placement(j, m, start, team or ())
        return Schedule.of(placements)


def _teams(people: People, mode: Mode) -> Iterator[Team]:
    """One for each different choice of people. Every branch leads to one, so none is in vain."""
    needs = mode.team_needs
    if not needs:
        yield ()
        return
    spare = people.spare_heads(mode)
    able = sorted({k for skill in needs for k in people.holders.get(skill, ()) if spare[k]})
    branches: list[tuple[int, Counter[int]]] = [(0, Counter())]
    while branches:
        decided, sent = branches.pop()
        undecided = {k: spare[k] for k in able[decided:]}
        if not _can_complete(people, needs, sent, undecided):
            continue
        if sent.total() == sum(needs.values()):
            team = people.team_from(needs, sent)
            assert not isinstance(team, Shortfall)
            yield team
            continue
        k = able[decided]
        most = min(spare[k], sum(needs.values()) - sent.total())
        branches += [(decided + 1, sent + Counter({k: count})) for count in range(most + 1)]


def _can_complete(
    people: People, needs: Mapping[str, int], sent: Counter[int], undecided: Mapping[int, int]
) -> bool:
    """Teams are the bases of a matroid: it is enough that one exists, and that the sent fit."""
    if isinstance(people.team_from(needs, {**sent, **undecided}), Shortfall):
        return False
    return people.most_seated(needs, sent) == sent.total()
