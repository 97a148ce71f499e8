"""Turns a network into the kernels' arrays, and their solutions back into schedules."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, chain
from statistics import fmean
from typing import NamedTuple

import numpy as np

from mrcpsp_cp.heuristics import layout, serial
from mrcpsp_cp.heuristics.clocks import clock, edges, extent
from mrcpsp_cp.heuristics.layout import LATE, SerialSGS, Solution
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Link, Schedule
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Support
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink
from mrcpsp_cp.problem.time.working_time import WorkingTime

KERNELS = Support("the compiled search", FOR_ANY_GOAL)

_MOST_WORDS = 6_000_000
_MOST_TICKS = 12_000_000
_REACH = 1.5  # makespans
_LONGEST_MEAN_DURATION = 48
_COST_SPREAD = 4  # cells, between the cheapest and the dearest mode; flat from 3 to 8 on MMLIB
_DEAREST = LATE / 100  # what modes may cost in all


class _Lane(NamedTuple):
    row: int
    shift: int
    guard: int


class SGSArrays:
    """The arrays of one network, which all threads share.

    Where durations run to hundreds of periods, kernels work on a coarser grid. Their solutions
    then supply only the order and the modes, and exact times come from `serial.generate`.
    """

    def __init__(
        self,
        network: Network,
        known: Schedule | None = None,
        further_times: Sequence[int] = (),
        further_rows: int = 0,
        *,
        in_periods: bool = False,
    ) -> None:
        """The grid also suits `further_times`, and leaves memory for `further_rows` of words.

        `in_periods` keeps it at one period, whatever that takes.
        """
        KERNELS.require(network)
        self.network = network
        self.source = len(network)
        groups = range(len(network.objective.groups))
        whole = len(network.objective.parts)
        self.size = self.source + 1 + len(groups)
        self.group_of = np.array([*network.objective.group_of, whole, *groups])
        self._lanes = self._assign_lanes()
        self.rows = 1 + max((lane.row for lane in self._lanes.values()), default=0)
        self._reach, self._extents = self._clock_extents(known)
        self.grid, self.is_exact = self._choose_grid(further_times, further_rows)
        if in_periods:
            self.grid = 1
            self.is_exact = True
        self.horizon = self._cells(network.horizon)
        if not self.is_exact:
            self.horizon += 2 * len(network)  # each duration and lag may be rounded up
        # Past the horizon capacity is at its peak, so even a solution that is late finds room.
        self.row_length = 2 * self.horizon + 128
        self.choices = network.choices
        self._mode_index = {choice: index for index, choice in enumerate(self.choices)}
        clocks = [clock(w, self.grid, self._cells(time)) for w, time in self._extents.items()]
        self.clocks = np.concatenate([np.zeros(1, layout.TICK), *clocks])
        self._first_tick = dict(
            zip(self._extents, accumulate(map(len, clocks), initial=1), strict=False)
        )
        self.modes, self.loads, self.spending = self._pack_modes()
        self._timings = {(0, 0): 0}
        self.forward, self.backward, self.arcs = self._pack_links()
        self.timings = np.array(list(self._timings), layout.TIMING)
        self.capacity, self._steady = self._pack_capacity()

    def _cells(self, periods: int) -> int:
        return -(-periods // self.grid)

    def _assign_lanes(self) -> dict[int, _Lane]:
        lanes = {}
        row = 0
        shift = 0
        for k in self.network.renewables:
            bits = self.network.instance.resources[k].peak.bit_length()
            if shift + bits >= 64:
                row = row + 1
                shift = 0
            lanes[k] = _Lane(row, shift, 1 << shift + bits)
            shift += bits + 1
        return lanes

    def _clock_extents(self, known: Schedule | None) -> tuple[int, dict[WorkingTime, int]]:
        """Tables of working time that would be large reach only some way past a schedule."""
        instance = self.network.instance
        reach = self.network.horizon
        working_times = instance.working_times
        if known and sum(extent(working, reach) for working in working_times) > _MOST_TICKS:
            reach = min(reach, round(_REACH * known.makespan(instance)))
        return reach, {working: extent(working, reach) for working in working_times}

    def _choose_grid(self, further_times: Sequence[int], further_rows: int) -> tuple[int, bool]:
        network = self.network
        instance = self.network.instance
        durations = [network.duration(j, m) for j, m in network.choices]
        steps = [time for k in network.renewables for time, _ in instance.resources[k].steps]
        dates = [*network.releases, *(group.floor for group in network.objective.parts)]
        dates += [time for working in self._extents for time in edges(working)]
        common = (
            math.gcd(
                *durations,
                *steps,
                *dates,
                *further_times,
                *(link.lag for link in instance.links + instance.back_links),
            )
            or 1
        )
        needed = max(
            sum(durations) // (max(len(durations), 1) * _LONGEST_MEAN_DURATION),
            2 * network.horizon * (self.rows + further_rows) // _MOST_WORDS,
            sum(self._extents.values()) // _MOST_TICKS,
        )
        if needed < common:
            return common, not network.open_pins  # the kernels know only deadlines
        return needed + 1, False

    @cached_property
    def _unit(self) -> float:
        """The value that counts as 1 in the kernels, whose temperatures suit a cell of makespan."""
        objective = self.network.objective
        unit = self.grid * fmean(group.weight for group in objective.scored)
        if dearest := objective.least_cost + objective.most_extra:
            spreads = [
                np.ptp([objective.extra(j, m) for m in modes])
                for j, modes in enumerate(self.network.modes)
                if len(modes) > 1
            ]
            unit = max(unit, fmean(spreads or [0]) / _COST_SPREAD, dearest / _DEAREST)
        return unit or 1

    @cached_property
    def score_when_due(self) -> float:
        """What the kernels' score counts beyond the value: projects' ends up to their due dates."""
        parts = [part for part in self.network.objective.parts if not part.is_target]
        return sum(part.weight * part.due for part in parts) / self._unit

    def _pack_modes(self) -> tuple[Array, Array, Array]:
        budget_of = {k: b for b, k in enumerate(self.network.nonrenewables)}
        modes: list[tuple[float, ...]] = []
        loads: list[tuple[int, int, int]] = []
        spending: list[tuple[int, int]] = []
        for j, m in self.choices:
            mode = self.network.options[j][m]
            first_load = len(loads)
            first_spending = len(spending)
            words: dict[int, tuple[int, int]] = {}
            for k, amount in mode.demands.items():
                if k in budget_of:
                    spending.append((budget_of[k], amount))
                else:
                    row, shift, guard = self._lanes[k]
                    demands, guards = words.get(row, (0, 0))
                    words[row] = demands | amount << shift, guards | guard
            loads += [(row * self.row_length, *word) for row, word in words.items()]
            drawn = [budget for budget, _ in spending[first_spending:]]
            ranges = first_load, len(loads), first_spending, len(spending)
            budgets = min(drawn, default=len(budget_of)), max(drawn, default=-1) + 1
            ticks = self._clock(self.network.instance.working_time(j, m))
            extra = self.network.objective.extra(j, m) / self._unit
            modes.append((self._cells(mode.duration), *ranges, *budgets, ticks, extra))
        modes += [(0,) * len(layout.MODE.names or ())] * (self.size - self.source)
        return (
            np.array(modes, layout.MODE),
            np.array(loads, layout.LOAD),
            np.array(spending, layout.SPENDING),
        )

    def _clock(self, working: WorkingTime | None) -> int:
        return self._first_tick[working] if working else 0

    def _timing(self, link: Link) -> int:
        if not isinstance(link, CalendarLink):
            return 0
        clocks = self._clock(link.lag_time), self._clock(link.end_time)
        return self._timings.setdefault(clocks, len(self._timings))

    def _links(self) -> list[Link]:
        """The network's links, and those that tie its activities to the source and the ends."""
        network = self.network
        sink = self.size - 1
        end_of = [self.source + 1 + g for g in network.objective.group_of]
        links = [link for into in network.constraints_into for link in into]
        sequential = [
            (link.predecessor, link.successor)
            for link in chain(*network.links_into)
            if link.is_sequential
        ]
        led = {self.source, *(j for _, j in sequential)}
        followed = {i for i, j in sequential if end_of[i] == end_of[j]}
        links += [Link(self.source, j) for j in range(self.size) if j not in led]
        links += [Link(j, end) for j, end in enumerate(end_of) if j not in followed]
        return links + [Link(end, sink) for end in range(self.source + 1, sink)]

    def _pack_links(self) -> tuple[Array, Array, Array]:
        network = self.network
        n = self.source
        into: list[list[tuple[int, ...]]] = [[] for _ in range(2 * self.size)]
        back_links = set(network.back_links)
        for link in self._links():
            i = link.predecessor
            j = link.successor
            kind = link.type
            timing = self._timing(link)
            lag = self._cells(link.lag)
            lag = link.lag // self.grid if link in back_links else lag  # no range may vanish
            into[j].append((i, lag, not kind.from_finish, kind.to_finish, timing))
            into[self.size + i].append((j, lag, kind.to_finish, not kind.from_finish, timing))
        nodes = np.zeros(2 * self.size, layout.NODE)
        nodes["end_arc"] = np.cumsum([len(arcs) for arcs in into])
        nodes["first_arc"][1:] = nodes["end_arc"][:-1]
        nodes["deadline"] = self.row_length
        forward = nodes[: self.size]
        backward = nodes[self.size :]
        counts = [*map(len, network.modes), *[1] * (self.size - n)]
        for way in (forward, backward):
            way["end_mode"] = np.cumsum(counts)
            way["first_mode"] = way["end_mode"] - counts
        forward["release"][:n] = [self._cells(release) for release in network.releases]
        forward["deadline"][:n] = [
            self.horizon if deadline == network.horizon else deadline // self.grid
            for deadline in network.deadlines
        ]
        if self._reach < network.horizon:
            forward["deadline"][:n] = forward["deadline"][:n].clip(max=self._reach // self.grid)
        backward["weight"][n] = 1
        groups = network.objective.groups
        for end, group in zip(forward[n + 1 :], groups, strict=True):
            # A target must not hold back the sink, whose time breaks ties.
            field = "due" if group.is_target else "release"
            end[field] = min(self._cells(group.floor), self.horizon)
        weights = np.array([group.weight for group in groups]) * self.grid / self._unit
        if network.objective.parts or not weights[-1]:
            weights[-1] = 1 / self.row_length  # breaks ties
        forward["weight"][n + 1 :] = weights
        return forward, backward, np.array([arc for arcs in into for arc in arcs], layout.ARC)

    def _pack_capacity(self) -> tuple[Array, int]:
        capacity = np.zeros((self.rows, self.row_length), np.uint64)
        steady = 0
        for k, (row, shift, guard) in self._lanes.items():
            resource = self.network.instance.resources[k]
            in_cells = ((self._cells(time), level) for time, level in resource.steps)
            steps = [(cell, level) for cell, level in in_cells if cell < self.horizon]
            steps.append((self.horizon, resource.peak))
            ends = [time for time, _ in steps[1:]] + [self.row_length]
            for (start, level), end in zip(steps, ends, strict=True):
                capacity[row, start:end] |= np.uint64(guard | level << shift)
                if level < resource.peak:
                    steady = max(steady, end)
        return capacity.ravel(), steady

    @cached_property
    def work(self) -> tuple[Array, Array, Array]:
        """Entries of a mode, a renewable resource, and the cells for which it would be full."""
        resources = self.network.instance.resources
        entries = [
            (index, k, self._cells(mode.duration) * amount / resources[k].peak)
            for index, mode in enumerate(self.network.options[j][m] for j, m in self.choices)
            for k, amount in mode.demands.items()
            if k in self._lanes
        ]
        modes, renewables, cells = np.array(entries).reshape(-1, 3).T
        return modes.astype(int), renewables.astype(int), cells

    @cached_property
    def _longest_lag(self) -> int:
        lags = (link.longest_lag() for into in self.network.constraints_into for link in into)
        return self._cells(max([0, *lags]))

    def sgs(self, seed: int) -> SerialSGS:
        """Scratch arrays for one thread, with its own random numbers."""
        network = self.network
        capacity = self.capacity
        state = np.zeros(1, layout.STATE)
        state["random"] = np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64)
        state["row_length"] = self.row_length
        state["steady"] = self._steady
        state["mirror"] = -1
        state["horizon"] = self.horizon
        state["longest_lag"] = self._longest_lag
        state["is_sequential"] = network.is_sequential
        state["is_plain"] = network.is_sequential and not self.arcs["lag"].any()
        state["is_symmetric"] = (
            network.is_sequential
            and network.objective.is_makespan
            and not (self._steady or self._extents or any(network.releases))
            and all(deadline == network.horizon for deadline in network.deadlines)
        )
        best = self.solution(network.instance.order, [modes[0] for modes in network.modes])
        shared = self.forward, self.backward, self.arcs, self.modes, self.loads, self.spending
        tables = self.clocks, self.timings
        return SerialSGS(
            self.forward.copy(), *shared, *tables, capacity, capacity.copy(), state, best
        )

    def solution(self, order: Sequence[int], modes: Sequence[int]) -> Solution:
        """A solution, still to be decoded, of activities in precedence order and their modes."""
        slots = np.zeros(self.size, layout.SLOT)
        slots["mode"] = self.forward["first_mode"]
        slots["mode"][: self.source] = [self._mode_index[choice] for choice in enumerate(modes)]
        nodes = np.array([self.source, *order, *range(self.source + 1, self.size)], np.uint32)
        return Solution(nodes, slots, self.spare(slots["mode"]), np.array([math.inf]))

    def spare(self, modes: Array) -> Array:
        """What these modes, by their running indices, leave of each budget."""
        resources = self.network.instance.resources
        spare = np.array([resources[k].capacity for k in self.network.nonrenewables], np.int64)
        is_chosen = np.zeros(len(self.modes), bool)
        is_chosen[modes] = True
        counts = self.modes["end_spending"] - self.modes["first_spending"]
        charged = self.spending[np.repeat(is_chosen, counts)]
        np.subtract.at(spare, charged["budget"], charged["amount"])
        return spare

    def solution_of(self, schedule: Schedule) -> Solution:
        solution = self.solution(
            serial.priority_order(self.network, schedule.starts), schedule.modes
        )
        solution.slots["start"][: self.source] = np.array(schedule.starts, int) // self.grid
        return solution

    def first_solution(self, modes: Sequence[int], given: Schedule | None = None) -> Solution:
        """That of a given schedule, or else the most urgent activities first, in these modes."""
        if given:
            return self.solution_of(given)
        order = serial.urgent_first(self.network, modes)
        if self.network.back_links:
            order = [*chain(*serial.by_units(self.network, order))]
        return self.solution(order, modes)

    def activity_list(self, solution: Solution) -> list[int]:
        return solution.order[solution.order < self.source].tolist()

    def mode_list(self, solution: Solution) -> list[int]:
        return [self.choices[index][1] for index in solution.slots["mode"][: self.source].tolist()]

    def schedule(self, solution: Solution) -> Schedule | None:
        """A decoded forward solution as a schedule, unless it misses a deadline or overspends."""
        if (solution.spare < 0).any() or math.isinf(solution.score[0]):
            return None
        modes = self.mode_list(solution)
        starts = solution.slots["start"][: self.source].tolist()
        if not self.is_exact:
            return serial.generate(self.network, serial.priority_order(self.network, starts), modes)
        if solution.score[0] >= LATE:
            return None
        return Schedule(tuple(modes), tuple(start * self.grid for start in starts))


def clone(solution: Solution) -> Solution:
    return Solution(*(array.copy() for array in solution))
