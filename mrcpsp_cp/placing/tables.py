"""Turns a network into the general kernel's arrays, and its solutions back into schedules."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import cast

import numpy as np

from mrcpsp_cp.native.chance import first_state
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing import layout
from mrcpsp_cp.placing.clock_tables import ClockNumbers
from mrcpsp_cp.placing.kernels.editing import begin
from mrcpsp_cp.placing.layout import ALWAYS, Board, Problem, Solution
from mrcpsp_cp.placing.people import PeopleBits
from mrcpsp_cp.problem import Link, Mode, Resource, Schedule, Team
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink
from mrcpsp_cp.problem.time.never import NEVER
from mrcpsp_cp.problem.time.working_periods import working_time

GENERAL_KERNEL = Support("the serial scheme", OF_PLANS | {Feature.SKILLS})

_FAR = 2**60  # beyond any time, and any amount


class Tables:
    """The arrays of one network, which all threads share. `network.derived(Tables)` keeps them."""

    def __init__(self, network: Network) -> None:
        GENERAL_KERNEL.require(network)
        self.network = network
        self._instance = network.instance
        self._modes = [network.needs[j][m] for j, m in network.choices]
        self._clocks = ClockNumbers()
        calendars = dict.fromkeys(mode.calendar for mode in self._modes)
        self._calendars = {calendar: column for column, calendar in enumerate(calendars)}
        self._people = PeopleBits(self._instance)
        self._matching = self._people.matching([mode.team_needs for mode in self._modes])
        self._teams: dict[tuple[object, ...], Team] = {}  # by the needs, and the people sent
        self.mode_rows = {choice: row for row, choice in enumerate(network.choices)}

        links = self._links()
        modes, demands, spending = self._modes_and_amounts()
        activities, self._hold_count = self._activities(links, modes)
        parts = np.array([part for mode in self._modes for part in mode.parts], layout.PART)
        resources, capacities, gaps = self._resources(demands, parts)
        counted = self._clocks[network.objective.counted]  # only a cost has one, and no parts
        groups = zip(network.objective.groups, network.objective.rates, strict=True)
        self.problem = Problem(
            activities=activities,
            precedence_order=np.array(self._instance.order, np.uint32),
            pinned=np.flatnonzero(activities["pin"] < NEVER).astype(np.uint32),
            links_in=links,
            links_out=links[np.argsort(links["predecessor"], kind="stable")],
            modes=modes,
            demands=demands,
            parts=parts,
            gaps=gaps,
            spending=spending,
            resources=resources,
            capacities=capacities,
            people=self._persons(),
            groups=np.array([(g.floor, g.due, rate, counted) for g, rate in groups], layout.GROUP),
            clocks=self._clocks.tables(),
            horizon=network.horizon,
            has_maximal_lags=bool(network.back_links),
        )

    # The problem

    def _links(self) -> Array:
        """All links and back links, by their successors."""
        links = [self._link(link, False) for link in chain(*self.network.links_into)]
        links += [self._link(link, True) for link in self.network.back_links]
        rows = np.array(links, layout.LINK)
        return rows[np.argsort(rows["successor"], kind="stable")]

    def _link(self, link: Link, is_back: bool) -> tuple[int, ...]:
        clocks = ALWAYS, ALWAYS
        if isinstance(link, CalendarLink):
            clocks = self._clocks[link.lag_time if link.lag else None], self._clocks[link.end_time]
        ends = link.type.from_finish, link.type.to_finish
        return link.predecessor, link.successor, link.lag, *clocks, *ends, is_back

    def _modes_and_amounts(self) -> tuple[Array, Array, Array]:
        """The modes, their demands for renewables, and what they spend of budgets."""
        budgets = set(self.network.nonrenewables)
        modes = []
        demands: list[tuple[int, int]] = []
        spending: list[tuple[int, int]] = []
        parts = 0
        for (j, m), mode in zip(self.network.choices, self._modes, strict=True):
            first_demand = len(demands)
            first_spending = len(spending)
            for k, amount in mode.demands.items():
                (spending if k in budgets else demands).append((k, amount))
            extra = self.network.objective.extra(j, m)
            clock = self._clocks[self._instance.working_time(j, m)]
            ranges = first_demand, len(demands), parts, parts + len(mode.parts)
            calendar = self._calendars[mode.calendar]
            modes.append(
                (mode.duration, extra, clock, calendar, *ranges, first_spending, len(spending))
            )
            parts += len(mode.parts)
        amounts = np.array(demands, layout.AMOUNT), np.array(spending, layout.AMOUNT)
        return np.array(modes, layout.MODE), *amounts

    def _activities(self, links: Array, modes: Array) -> tuple[Array, int]:
        """The activities, and the rows that they need in all for what they hold."""
        network = self.network
        count = len(network)
        rows = np.zeros(count, layout.ACTIVITY)
        mode_counts = np.array([*map(len, network.modes)], int)
        rows["first_mode"], rows["end_mode"] = _ranges(mode_counts)
        links_in = np.bincount(links["successor"], minlength=count)
        links_out = np.bincount(links["predecessor"], minlength=count)
        rows["first_link_in"], rows["end_link_in"] = _ranges(links_in)
        rows["first_link_out"], rows["end_link_out"] = _ranges(links_out)

        holds = modes["end_demand"] - modes["first_demand"] + self._matching.needs_of["size"]
        most_holds = np.zeros(count, int)
        np.maximum.at(most_holds, np.repeat(np.arange(count), mode_counts), holds)
        rows["first_hold"], _ = _ranges(most_holds)

        rows["group"] = network.objective.group_of
        rows["release"] = network.releases
        rows["deadline"] = network.deadlines
        rows["pin"] = NEVER
        for j, pin in self._pins().items():
            rows["pin"][j] = pin
            if j in self._instance.pausing_with_teams:  # the network's deadline knows no team
                deadline = self._instance.activities[j].deadline
                rows["deadline"][j] = min(network.horizon, _FAR if deadline is None else deadline)
        return rows, int(most_holds.sum())

    def _pins(self) -> dict[int, int]:
        """The start of each activity that has no other: by a pin, its progress, or its dates."""
        network = self.network
        pins = {}
        for j, (release, deadline) in enumerate(
            zip(network.releases, network.deadlines, strict=True)
        ):
            if deadline < network.horizon and j not in self._instance.pausing_with_teams:
                spans = (self._instance.first_span(j, m, release + 1) for m in network.modes[j])
                if all(finish > deadline for _, finish in spans):
                    pins[j] = release
        started = {j: placement.start for j, placement in network.commitments.started.items()}
        return pins | self._instance.pins | started

    def _resources(self, demands: Array, parts: Array) -> tuple[Array, Array, Array]:
        """The resources and then their shifts, the capacities, and the shifts' gaps.

        One that cannot bind has no steps, nor has one that has shifts.
        """
        resources = self._instance.resources
        shifts = [(k, shift) for k, each in self.network.shifts.items() for shift in each]
        owners = [*range(len(resources)), *(k for k, _ in shifts)]
        plain = set(self.network.renewables) - self.network.shifts.keys()
        capacities = [_steps(r) if k in plain else [] for k, r in enumerate(resources)]
        capacities += [_steps(resources[k]) for k, _ in shifts]
        given = np.array([*map(len, capacities)], int)
        users = np.bincount(demands["resource"], minlength=len(resources))
        for skill, count in Counter(chain(*(mode.team_needs for mode in self._modes))).items():
            users[self._instance.people.holders.get(skill, [])] += count
        users = users.clip(max=len(self.network))
        users += np.bincount(parts["resource"], minlength=len(resources))

        rows = np.zeros(len(owners), layout.RESOURCE)
        rows["first_capacity"], rows["end_capacity"] = _ranges(given)
        # Each user adds two steps at most, and as much room again lets a profile grow either way.
        rows["first_step"], rows["end_step"] = _ranges(given + 4 * users[owners] + 2)
        for k in self._people.bits_of:
            rows["unit"][k] = self._instance.people.unit(k)
            working = working_time(self._instance.calendar, None, [resources[k]])
            rows["clock"][k] = self._clocks[working]
        gaps: list[int] = []
        for row, (k, shift) in enumerate(shifts, len(resources)):
            rows["first_shift"][k] = rows["first_shift"][k] or row
            rows["end_shift"][k] = row + 1
            rows["clock"][row] = self._clocks[shift.periods]
            rows["first_gap"][row] = len(gaps)
            gaps += [shift.gaps.get(calendar, layout.OFF) for calendar in self._calendars]
        return rows, np.array([*chain(*capacities)], layout.STEP), np.array(gaps, np.int64)

    def _persons(self) -> Array:
        rows = np.zeros(64 * self._people.words, layout.PERSON)
        for k, bits in self._people.bits_of.items():
            rows["resource"][bits] = k
            rows["ordinal"][bits] = range(len(bits))
        return rows

    # Solutions

    def board(self, seed: int = 0) -> Board:
        """One thread's arrays, which the kernel `begin` makes ready."""
        problem = self.problem
        count = len(self.network)
        state = np.zeros(1, layout.STATE)
        state["random"] = first_state(seed)
        most_holds = np.diff(problem.activities["first_hold"], append=self._hold_count).max(
            initial=0
        )
        return Board(
            problem=problem,
            solution=self.solution(),
            marks=np.zeros(count, layout.MARK),
            profiles=np.zeros(len(problem.resources), layout.PROFILE),
            steps=np.zeros(problem.resources["end_step"].max(initial=0), layout.STEP),
            evicted=np.zeros(count, np.uint32),
            ends=np.zeros(len(problem.groups), np.int64),
            matching=self._people.for_a_thread(self._matching, seed),
            free_from=np.zeros(len(problem.people), np.int64),
            best_slot=np.zeros(1, layout.SLOT),
            best_holds=np.zeros(most_holds, layout.AMOUNT),
            state=state,
        )

    def solution(self) -> Solution:
        """An empty solution, whose merit is worse than that of any real one."""
        slots = np.zeros(len(self.network), layout.SLOT)
        slots["mode"] = self.problem.activities["first_mode"]
        spare = np.zeros(len(self.problem.resources), np.int64)
        merit = np.array([(_FAR, 0, np.inf)], layout.MERIT)
        return Solution(slots, np.zeros(self._hold_count, layout.AMOUNT), spare, merit)

    def set_modes_and_teams(
        self, board: Board, modes: Sequence[int], teams: Sequence[Team] = ()
    ) -> None:
        """Clear a board, and give each activity a mode, and any team that suits that."""
        self._set_modes(board.solution, modes)
        begin(board, np.zeros(0, np.uint32))
        for j, team in enumerate(teams):
            if team:
                self._set_team(board.solution, j, team)

    def _set_modes(self, solution: Solution, modes: Sequence[int]) -> None:
        rows = [self.mode_rows[choice] for choice in enumerate(modes)]
        solution.slots["mode"] = rows
        resources = self._instance.resources
        solution.spare[: len(resources)] = [resource.capacity for resource in resources]
        is_chosen = np.zeros(len(self._modes), bool)
        is_chosen[rows] = True
        counts = self.problem.modes["end_spending"] - self.problem.modes["first_spending"]
        spent = self.problem.spending[np.repeat(is_chosen, counts)]
        np.subtract.at(solution.spare, spent["resource"], spent["amount"])

    def _set_team(self, solution: Solution, j: int, team: Team) -> None:
        slot = solution.slots[j]
        demands = self._instance.people.named(self._modes[slot["mode"]], team).demands
        holds = [(k, n) for k, n in demands.items() if self._instance.resources[k].renewable]
        first = self.problem.activities["first_hold"][j]
        slot["end_hold"] = first + len(holds)
        slot["has_team"] = True
        solution.holds[first : slot["end_hold"]] = holds

    def schedule(self, solution: Solution) -> Schedule:
        """A solution in which every activity is placed."""
        rows = solution.slots["mode"].tolist()
        modes = tuple(self.network.choices[row][1] for row in rows)
        starts = tuple(solution.slots["start"].tolist())
        if not solution.slots["has_team"].any():
            return Schedule(modes, starts)
        holds = solution.holds.tolist()
        firsts = self.problem.activities["first_hold"].tolist()
        ranges = zip(rows, firsts, solution.slots["end_hold"].tolist(), strict=True)
        teams = (self._team(self._modes[row], holds[first:end]) for row, first, end in ranges)
        return Schedule(modes, starts, tuple(teams))

    def _team(self, mode: Mode, holds: list[tuple[int, int]]) -> Team:
        if not mode.team_needs:
            return ()
        people = self._instance.people
        sent = ((k, amount - mode.demands.get(k, 0)) for k, amount in holds)
        heads = {k: amount // people.unit(k) for k, amount in sent if amount}
        key = *mode.team_needs.items(), *sorted(heads.items())
        if key not in self._teams:
            self._teams[key] = cast(Team, people.team_from(mode.team_needs, heads))
        return self._teams[key]


def _ranges(counts: Array) -> tuple[Array, Array]:
    """The first and the end row of each of some runs of rows that lie one after the other."""
    ends = np.cumsum(counts)
    return ends - counts, ends


def _steps(resource: Resource) -> list[tuple[int, int]]:
    """Its capacity: at its peak before time 0, and without limit beyond NEVER either way."""
    return [(-_FAR, _FAR), (-NEVER, resource.peak), *resource.steps, (NEVER, _FAR), (_FAR, 0)]
