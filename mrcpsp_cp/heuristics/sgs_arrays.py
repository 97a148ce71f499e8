"""Turns a network into the packed kernels' arrays, and their solutions back into schedules."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from statistics import fmean
from typing import NamedTuple

import numpy as np

from mrcpsp_cp.heuristics import layout, serial
from mrcpsp_cp.heuristics.layout import LATE, SerialSGS, Solution
from mrcpsp_cp.native.chance import first_state
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Link, Schedule
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Support

KERNELS = Support("the compiled search", FOR_ANY_GOAL)

_MOST_WORDS = 6_000_000
_LONGEST_MEAN_DURATION = 48
_COST_SPREAD = 4  # cells, between the cheapest and the dearest mode; flat from 3 to 8 on MMLIB
_DEAREST = LATE / 100  # what modes may cost in all


class _Lane(NamedTuple):
    row: int
    shift: int
    guard: int


def exact_grid(network: Network) -> int | None:
    """The longest cell in which the packed kernels' times are exact, unless that is too fine."""
    instance = network.instance
    if instance.working_times or network.open_pins:  # they know no pauses, and only deadlines
        return None
    steps = [time for k in network.renewables for time, _ in instance.resources[k].steps]
    dates = [*network.releases, *(group.floor for group in network.objective.parts)]
    lags = [link.lag for link in instance.links + instance.back_links]
    common = math.gcd(*_durations(network), *steps, *dates, *lags) or 1
    return common if common >= _least_grid(network) else None


def _least_grid(network: Network) -> int:
    """The shortest cell that keeps the durations short, and the profile small."""
    durations = _durations(network)
    by_speed = sum(durations) // (max(len(durations), 1) * _LONGEST_MEAN_DURATION)
    by_memory = 2 * network.horizon * _row_count(_lanes(network)) // _MOST_WORDS
    return max(by_speed, by_memory) + 1


def _durations(network: Network) -> list[int]:
    return [network.duration(j, m) for j, m in network.choices]


def _lanes(network: Network) -> dict[int, _Lane]:
    lanes = {}
    row = 0
    shift = 0
    for k in network.renewables:
        bits = network.instance.resources[k].peak.bit_length()
        if shift + bits >= 64:
            row = row + 1
            shift = 0
        lanes[k] = _Lane(row, shift, 1 << shift + bits)
        shift += bits + 1
    return lanes


def _row_count(lanes: dict[int, _Lane]) -> int:
    return 1 + max((lane.row for lane in lanes.values()), default=0)


class SGSArrays:
    """The arrays of one network, which all threads share.

    The published methods use them even where there is no `exact_grid`. The kernels then work on a
    coarse one, without pauses, and supply only the order and the modes for the general kernel.
    """

    def __init__(self, network: Network) -> None:
        KERNELS.require(network)
        self.network = network
        self.source = len(network)
        groups = range(len(network.objective.groups))
        whole = len(network.objective.parts)
        self.size = self.source + 1 + len(groups)
        self.group_of = np.array([*network.objective.group_of, whole, *groups])
        self._lanes = _lanes(network)
        self.rows = _row_count(self._lanes)
        grid = exact_grid(network)
        self.is_exact = grid is not None
        self.grid = grid or _least_grid(network)
        self.horizon = self._cells(network.horizon)
        if not self.is_exact:
            self.horizon += 2 * len(network)  # each duration and lag may be rounded up
        # Past the horizon capacity is at its peak, so even a solution that is late finds room.
        self.row_length = 2 * self.horizon + 128
        self.choices = network.choices
        self._mode_index = {choice: index for index, choice in enumerate(self.choices)}
        self.modes, self.loads, self.spending = self._pack_modes()
        self.forward, self.backward, self.arcs = self._pack_links()
        self.capacity, self._steady = self._pack_capacity()

    def _cells(self, periods: int) -> int:
        return -(-periods // self.grid)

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
            extra = self.network.objective.extra(j, m) / self._unit
            modes.append((self._cells(mode.duration), *ranges, *budgets, extra))
        modes += [(0,) * len(layout.MODE.names or ())] * (self.size - self.source)
        return (
            np.array(modes, layout.MODE),
            np.array(loads, layout.LOAD),
            np.array(spending, layout.SPENDING),
        )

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
            lag = self._cells(link.lag)
            lag = link.lag // self.grid if link in back_links else lag  # no range may vanish
            into[j].append((i, lag, not kind.from_finish, kind.to_finish))
            into[self.size + i].append((j, lag, kind.to_finish, not kind.from_finish))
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
        lags = (link.lag for into in self.network.constraints_into for link in into)
        return self._cells(max([0, *lags]))

    def sgs(self, seed: int) -> SerialSGS:
        """Scratch arrays for one thread, with its own random numbers."""
        network = self.network
        capacity = self.capacity
        state = np.zeros(1, layout.STATE)
        state["random"] = first_state(seed)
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
            and not (self._steady or any(network.releases))
            and all(deadline == network.horizon for deadline in network.deadlines)
        )
        best = self.solution(network.instance.order, [modes[0] for modes in network.modes])
        shared = self.forward, self.backward, self.arcs, self.modes, self.loads, self.spending
        return SerialSGS(self.forward.copy(), *shared, capacity, capacity.copy(), state, best)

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
