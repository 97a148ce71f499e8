"""Turns people into the packed kernels' bit sets, and their teams back into a schedule's."""

from collections import Counter
from collections.abc import Mapping
from typing import cast

import numpy as np

from mrcpsp_cp.heuristics.layout import Solution
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.heuristics.team_layout import STAFF_STATE, Staff, StaffedSolution
from mrcpsp_cp.heuristics.tuning import suits_packed_kernel
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.staff_views import Views
from mrcpsp_cp.placing.people import Needs, PeopleBits
from mrcpsp_cp.presets import TEAMS
from mrcpsp_cp.problem import Instance, Mode, Schedule, Team
from mrcpsp_cp.problem.features import DESCRIPTIVE, TIME_WINDOWS, Feature, Support
from mrcpsp_cp.problem.rules.people import Shortfall

TEAM_KERNELS = Support(
    "the packed search for teams",
    DESCRIPTIVE | TIME_WINDOWS | {Feature.LAGS, Feature.SKILLS, Feature.COST},
)


def suits_packed_teams(views: Views) -> bool:
    """Whether annealing does better in these kernels than in the general one."""
    instance = views.instance
    is_small = len(instance.activities) <= TEAMS.most_to_pack
    return is_small and TEAM_KERNELS.covers(instance) and suits_packed_kernel(views.pooled)


class TeamArrays(SGSArrays):
    """Those of a `network` that is a relaxation of `instance`, and the people of that.

    Someone who is asked for by name is a need that only they can fill, and is then wholly taken.
    """

    def __init__(self, instance: Instance, network: Network) -> None:
        TEAM_KERNELS.require(instance)
        super().__init__(network)
        self.instance = instance
        self._bits = PeopleBits(instance)
        self._matching = self._bits.matching(
            [self._needs(j, m) for j, m in self.choices] + [{}] * (self.size - self.source)
        )

    def _needs(self, j: int, m: int) -> Needs:
        mode = self.instance.activities[j].modes[m]
        return dict([*mode.team_needs.items(), *self._named(mode).items()])

    def _named(self, mode: Mode) -> Counter[int]:
        people = self.instance.people
        named = {k: -(-n // people.unit(k)) for k, n in mode.demands.items() if k in people.heads}
        whole = {k: min(count, people.heads[k]) for k, count in named.items()}
        return Counter({k: count for k, count in whole.items() if count and mode.duration})

    def staff(self, seed: int) -> Staff:
        """Scratch arrays for one thread."""
        words = self._bits.words
        return Staff(
            matching=self._bits.for_a_thread(self._matching, seed),
            free=np.full(self.row_length * words, -1, np.int64),
            state=np.zeros(1, STAFF_STATE),
            best_teams=np.zeros(self.size * words, np.int64),
        )

    def staffed(
        self, solution: Solution, teams: Mapping[int, Team] | None = None
    ) -> StaffedSolution:
        """Still to be decoded. Valid `teams` are kept where they are free."""
        bits_of = self._bits.bits_of
        words = np.zeros((self.size, self._bits.words), np.int64)
        for j, team in (teams or {}).items():
            _, m = self.choices[solution.slots["mode"][j]]
            sent = Counter(k for _, k in team) + self._named(self.instance.activities[j].modes[m])
            if team and all(count <= len(bits_of[k]) for k, count in sent.items()):
                words[j] = self._bits.set_of(bit for k in sent for bit in bits_of[k][: sent[k]])
        return StaffedSolution(solution, words.ravel(), np.zeros(self.size, np.int64))

    def staffed_schedule(self, solution: Solution, teams: Array) -> Schedule | None:
        """As `schedule`, with the teams that a kernel chose."""
        schedule = self.schedule(solution)
        if schedule is None:
            return None
        words = teams.reshape(self.size, self._bits.words).tolist()
        modes = schedule.chosen_modes(self.instance)
        found = [self._team(mode, words[j]) for j, mode in enumerate(modes)]
        if any(isinstance(team, Shortfall) for team in found):
            return None
        return Schedule(
            schedule.modes,
            schedule.starts,
            cast(tuple[Team, ...], tuple(found)) if any(found) else (),
        )

    def _team(self, mode: Mode, words: list[int]) -> Team | Shortfall:
        if not mode.team_needs:
            return ()
        heads = self._bits.heads_in(words) - self._named(mode)
        return self.instance.people.team_from(mode.team_needs, heads)
