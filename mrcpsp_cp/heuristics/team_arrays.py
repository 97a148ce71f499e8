"""Turns people into the kernels' bit sets, and the kernels' teams back into a schedule's."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics import team_layout as layout
from mrcpsp_cp.heuristics.clocks import clock, edges
from mrcpsp_cp.heuristics.layout import LATE, Solution
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.heuristics.team_layout import PEOPLE_IN_A_WORD, Staff, StaffedSolution
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import TEAMS
from mrcpsp_cp.problem import Instance, Mode, Schedule, Team
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Feature, Support
from mrcpsp_cp.problem.rules.people import Shortfall
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.variants.named_teams import with_teams, with_teams_of

TEAM_KERNELS = Support("the compiled search for teams", FOR_ANY_GOAL | {Feature.SKILLS})

_TABLES = 3  # of a set of people for each period


class TeamArrays(SGSArrays):
    """Those of a `network` that is a relaxation of `instance`, and the people of that.

    Someone who is asked for by name is a need that only they can fill, and is then wholly taken.
    """

    def __init__(self, instance: Instance, network: Network) -> None:
        TEAM_KERNELS.require(instance)
        self.instance = instance
        self._people = people = instance.people
        seats = [k for k, heads in people.heads.items() for _ in range(heads)]
        self._resource_of = {_number(position): k for position, k in enumerate(seats)}
        self._numbers: dict[int, list[int]] = {k: [] for k in people.heads}
        for number, k in self._resource_of.items():
            self._numbers[k].append(number)
        self.words = max(1, -(-len(seats) // PEOPLE_IN_A_WORD))

        resources = instance.resources
        resting = {k: working_time(instance.calendar, None, [resources[k]]) for k in people.heads}
        self._resting = {k: working for k, working in resting.items() if working}
        times = [time for k in people.heads for time, _ in resources[k].steps]
        times += [time for working in self._resting.values() for time in edges(working)]
        super().__init__(network, None, times, _TABLES * self.words)
        self.is_exact &= not instance.back_links
        self._needs, self._needs_of, self._holders = self._pack_needs()
        self._present = self._pack_presence()
        self._on = self._pack_breaks()

    def _bits(self, numbers: Iterable[int]) -> Array:
        words = [0] * self.words
        for number in numbers:
            words[number >> 6] |= 1 << (number & 63)
        return np.array(words, np.int64)

    def _named(self, mode: Mode) -> dict[int, int]:
        people = self._people
        named = {k: -(-n // people.unit(k)) for k, n in mode.demands.items() if k in people.heads}
        whole = {k: min(count, people.heads[k]) for k, count in named.items()}
        return {k: count for k, count in whole.items() if count and mode.duration}

    def _pack_needs(self) -> tuple[Array, Array, Array]:
        rows: dict[str | int, int] = {}
        needs: list[tuple[int, int]] = []
        needs_of = np.zeros(len(self.modes), layout.NEEDS)
        for position, (j, m) in enumerate(self.choices):
            mode = self.instance.activities[j].modes[m]
            wanted: dict[str | int, int] = {**mode.team_needs, **self._named(mode)}  # type: ignore[dict-item]
            needs_of[position] = len(needs), len(needs) + len(wanted), sum(wanted.values())
            needs += [(self.words * rows.setdefault(w, len(rows)), n) for w, n in wanted.items()]
        holders = [self._people.holders[w] if isinstance(w, str) else [w] for w in rows]
        sets = [self._bits(n for k in each for n in self._numbers[k]) for each in [*holders, []]]
        return np.array(needs, layout.NEED), needs_of, np.concatenate(sets)

    def _pack_presence(self) -> Array:
        """Past the horizon everyone is there, so that even a solution that is late finds a team."""
        present = np.tile(self._bits(self._resource_of), (self.row_length, 1))
        for k, numbers in self._numbers.items():
            steps = self.instance.resources[k].steps
            ends = [*(self._cells(time) for time, _ in steps[1:]), self.horizon]
            for (time, level), end in zip(steps, ends, strict=True):
                if away := numbers[level // self._people.unit(k) :]:
                    present[self._cells(time) : min(end, self.horizon)] &= ~self._bits(away)
        return present.ravel()

    def _pack_breaks(self) -> Array:
        on = np.full((self.row_length, self.words), -1, np.int64)
        for k, working in self._resting.items():
            worked = clock(working, self.grid, self.horizon)["worked"][1:]
            on[np.flatnonzero(np.diff(worked) == 0)] &= ~self._bits(self._numbers[k])
        return on.ravel()

    def _preferences(self, seed: int) -> Array:
        """A person's price is the scarcity of their skills. All rows but the first add noise."""
        work: Counter[str] = Counter()
        for j, m in self.choices:
            mode = self.instance.activities[j].modes[m]
            work.update({skill: count * mode.duration for skill, count in mode.team_needs.items()})
        heads = self._people.heads
        scarcity = {
            skill: work[skill] / max(1, sum(heads[k] for k in holders))
            for skill, holders in self._people.holders.items()
        }
        skills = (self.instance.resources[k].skills for k in self._resource_of.values())
        prices = np.array([sum(scarcity[skill] for skill in each) for each in skills], float)
        noise = np.random.default_rng(seed % 2**64).normal(size=(TEAMS.tastes, len(prices)))
        spread = (
            np.linspace(0, TEAMS.noise, TEAMS.tastes)[:, None] * prices.sum() / max(len(prices), 1)
        )
        numbers = np.array(list(self._resource_of), np.uint16)
        return np.ascontiguousarray(numbers[np.argsort(prices + spread * noise, kind="stable")])

    def staff(self, seed: int) -> Staff:
        """Scratch arrays for one thread."""
        state = np.zeros(1, layout.STAFF_STATE)
        state["words"] = self.words
        state["has_breaks"] = bool(self._resting)
        is_changing = any(len(self.instance.resources[k].steps) > 1 for k in self._numbers)
        state["is_steady"] = not (self._resting or is_changing)
        most_needs = int((self._needs_of["end"] - self._needs_of["first"]).max())
        return Staff(
            needs=self._needs,
            needs_of=self._needs_of,
            holders=self._holders,
            preferences=self._preferences(seed),
            present=self._present,
            on=self._on,
            free=self._present.copy(),
            candidates=np.zeros(self.words, np.int64),
            team=np.zeros(self.words, np.int64),
            pausing_team=np.zeros(self.words, np.int64),
            members=np.zeros(most_needs * self.words, np.int64),
            seats=np.zeros(most_needs, layout.SEATS),
            state=state,
            best_teams=np.zeros(self.size * self.words, np.int64),
        )

    def staffed(
        self, solution: Solution, teams: Mapping[int, Team] | None = None
    ) -> StaffedSolution:
        """Still to be decoded. Valid `teams` are kept where they are free."""
        words = np.zeros((self.size, self.words), np.int64)
        for j, team in (teams or {}).items():
            _, m = self.choices[solution.slots["mode"][j]]
            sent = Counter(k for _, k in team) + Counter(
                self._named(self.instance.activities[j].modes[m])
            )
            if team and all(count <= len(self._numbers[k]) for k, count in sent.items()):
                words[j] = self._bits(n for k in sent for n in self._numbers[k][: sent[k]])
        return StaffedSolution(solution, words.ravel(), np.zeros(self.size, np.int64))

    def staffed_schedule(self, solution: Solution, teams: Array) -> Schedule | None:
        """As `schedule`. Where the kernel's times are not exact, it gives the order and teams."""
        if (solution.spare < 0).any() or (self.is_exact and solution.score[0] >= LATE):
            return None
        starts = solution.slots["start"][: self.source].tolist()
        words = teams.reshape(self.size, self.words).tolist()
        placements = {}
        for j, m in enumerate(self.mode_list(solution)):
            team = self._team(self.instance.activities[j].modes[m], words[j])
            if isinstance(team, Shortfall):
                return None
            placements[j] = self.instance.placement(j, m, starts[j] * self.grid, team)
        rough = Schedule.of(placements)
        if self.is_exact:
            return rough
        commitments = self.network.commitments
        plain = with_teams(self.instance, placements)
        network = Network.of(
            plain, commitments, keep_inefficient=True, horizon=self.network.horizon
        )
        exact = serial.generate(network, serial.priority_order(network, starts), rough.modes)
        return exact and with_teams_of(exact, placements)

    def _team(self, mode: Mode, words: list[int]) -> Team | Shortfall:
        if not mode.team_needs:
            return ()
        heads = Counter(self._resource_of[number] for number in _numbers_in(words))
        return self._people.team_from(mode.team_needs, heads - Counter(self._named(mode)))


def _number(position: int) -> int:
    word, bit = divmod(position, PEOPLE_IN_A_WORD)
    return 64 * word + bit


def _numbers_in(words: list[int]) -> Iterator[int]:
    for w, word in enumerate(words):
        while word:
            yield 64 * w + (word & -word).bit_length() - 1
            word &= word - 1
