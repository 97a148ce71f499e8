"""Serial schedule generation on packed profiles, forward and backward."""

import numpy as np

from mrcpsp_cp.heuristics.layout import LATE, SerialSGS, Solution
from mrcpsp_cp.native import vectors
from mrcpsp_cp.native.chance import below
from mrcpsp_cp.native.decorators import at, entry, index, inlined, kernel, whole
from mrcpsp_cp.native.records import Array

_WINDOW = 3 * vectors.WIDTH  # periods that are looked at together
_ALL_FREE = 2**_WINDOW - 1


@inlined
def ready_time(sgs: SerialSGS, slots: Array, j: int, duration: int) -> int:
    """The earliest start that node j's release date and predecessors allow (`Link.slack`)."""
    node = sgs.nodes[j]
    ready = node.release
    if sgs.state[0].is_plain:
        # Eight at a time, repeating the last: a loop of varying length would be mispredicted.
        for first in range(node.first_arc, node.end_arc, 8):
            for step in range(8):
                ready = max(
                    ready,
                    slots[sgs.arcs[at(min(first + step, whole(node.end_arc) - 1))].node].finish,
                )
        return ready
    for a in range(node.first_arc, node.end_arc):
        arc = sgs.arcs[a]
        cause = slots[arc.node].start if arc.from_start else slots[arc.node].finish
        ready = max(ready, cause + arc.lag - arc.to_finish * duration)
    return ready


@inlined
def _fit_in_row(profile: Array, load: Array, start: int, duration: int) -> int:
    row = load.row
    demands = load.demands
    guards = load.guards
    while duration <= 2 * vectors.WIDTH:
        free = _ALL_FREE
        length = 1
        for part in range(0, _WINDOW, vectors.WIDTH):
            free ^= vectors.borrows(profile, row + start + part, demands, guards) << part
        for _ in range(5):  # keep the periods from which ever longer spans are free
            step = min(length, duration - length)
            free = free & free >> step
            length = length + step
        if free:
            return start + vectors.lowest_bit(free)
        start += _WINDOW + 1 - duration
    # Scan from the end of the span: a conflict at t rules out every start up to t.
    t = start + duration - 1
    clear = start
    while t >= clear:
        # A lane that runs short borrows from its guard bit.
        if (profile[at(row + t)] - demands) & guards == guards:
            t -= 1
        else:
            clear = start + duration
            start = t + 1
            t = start + duration - 1
    return start


@inlined
def earliest_fit(sgs: SerialSGS, mode: Array, start: int) -> int:
    """The first time from `start` at which every renewable resource has room for a mode."""
    first = whole(mode.first_load)
    end = whole(mode.end_load)
    if end == first + 1:
        return _fit_in_row(sgs.profile, sgs.loads[at(first)], start, mode.duration)
    load = first
    agreed = 0
    while agreed < end - first:
        fit = _fit_in_row(sgs.profile, sgs.loads[at(load)], start, mode.duration)
        agreed = agreed + 1 if fit == start else 1
        start = fit
        load = load + 1 if load + 1 < end else first
    return start


@inlined
def occupy(sgs: SerialSGS, profile: Array, slot: Array) -> None:
    mode = sgs.modes[slot.mode]
    start = slot.start
    length = slot.finish - slot.start
    for load in range(mode.first_load, mode.end_load):
        first = sgs.loads[load].row + start
        demands = sgs.loads[load].demands
        for t in range(0, length, vectors.WIDTH):
            vectors.subtract(profile, first + t, length - t, demands)


@inlined
def vacate(sgs: SerialSGS, slot: Array) -> None:
    mode = sgs.modes[slot.mode]
    start = slot.start
    length = slot.finish - slot.start
    for load in range(mode.first_load, mode.end_load):
        first = sgs.loads[load].row + start
        demands = sgs.loads[load].demands
        for t in range(0, length, vectors.WIDTH):
            vectors.subtract(sgs.profile, first + t, length - t, ~demands + np.uint64(1))


@inlined
def place_after_predecessors(sgs: SerialSGS, slots: Array, j: int, not_before: int) -> int:
    """Start node j as early as it can in its mode, and return its finish."""
    fit_after_predecessors(sgs, slots, j, not_before)
    occupy(sgs, sgs.profile, slots[j])
    return slots[j].finish


@inlined
def fit_after_predecessors(sgs: SerialSGS, slots: Array, j: int, not_before: int) -> None:
    """Give node j its earliest times, without taking its resources yet."""
    slot = slots[j]
    duration = whole(sgs.modes[slot.mode].duration)
    fit(sgs, slot, max(not_before, ready_time(sgs, slots, j, duration)))


@inlined
def fit(sgs: SerialSGS, slot: Array, ready: int) -> None:
    """Give a slot its first times from `ready` on."""
    mode = sgs.modes[slot.mode]
    start = earliest_fit(sgs, mode, ready)
    slot.start = start
    slot.finish = start + mode.duration


@inlined
def finish_score(node: Array, finish: int) -> float:
    """A solution's score is the sum of this over its nodes, and of its modes' extras."""
    return node.weight * max(0, finish - node.due) + LATE * max(0, finish - node.deadline)


@kernel
def clear_profile(sgs: SerialSGS, profile: Array, until: int) -> None:
    """Free all capacity before `until`, as seen in the current direction."""
    state = sgs.state[0]
    capacity = sgs.capacity
    mirror = state.mirror if state.steady else -1
    for row in range(0, len(profile), state.row_length):
        if mirror < 0:
            for t in range(until):
                profile[at(row + t)] = capacity[at(row + t)]
        else:
            for t in range(until):
                source = mirror - 1 - t if t < mirror else state.steady
                profile[at(row + t)] = capacity[at(row + source)]


@kernel
def begin_schedule(sgs: SerialSGS) -> None:
    state = sgs.state[0]
    clear_profile(sgs, sgs.profile, max(state.dirty, state.steady, state.mirror))
    state.dirty = max(state.mirror, 0)
    state.schedules += 1


@kernel
def decode_under(sgs: SerialSGS, solution: Solution, kept: int, cutoff: float) -> float:
    """Give times to all but the first `kept` nodes of a solution, and return its score.

    Past the cutoff it gives up, at an infinite score.
    """
    begin_schedule(sgs)
    score = 0.0
    last = sgs.state[0].dirty
    for p in range(len(solution.order)):
        j = solution.order[p]
        if p < kept:
            occupy(sgs, sgs.profile, solution.slots[j])
        else:
            place_after_predecessors(sgs, solution.slots, j, whole(0))
        score += finish_score(sgs.nodes[j], solution.slots[j].finish)
        score += sgs.modes[solution.slots[j].mode].extra
        last = max(last, solution.slots[j].finish)
        if score > cutoff:
            score = np.inf
            break
    sgs.state[0].dirty = last
    solution.score[0] = score
    keep_if_best(sgs, solution)
    return score


@entry
def decode(sgs: SerialSGS, solution: Solution) -> float:
    """Give a solution its times, and return its score."""
    return decode_under(sgs, solution, whole(0), np.inf)


@kernel
def is_affordable(solution: Solution) -> bool:
    for spare in solution.spare:  # noqa: SIM110 (numba has no generator expressions)
        if spare < 0:
            return False
    return True


@kernel
def keep_if_best(sgs: SerialSGS, solution: Solution) -> None:
    if (
        solution.score[0] < sgs.best.score[0] - 1e-9
        and sgs.state[0].mirror < 0
        and is_affordable(solution)
    ):
        copy_solution(solution, sgs.best)


@kernel
def copy_solution(source: Solution, target: Solution) -> None:
    for j in range(len(source.order)):
        target.order[j] = source.order[j]
        target.slots[j] = source.slots[j]
    for b in range(len(source.spare)):
        target.spare[b] = source.spare[b]
    target.score[0] = source.score[0]


@inlined
def copy_part(sgs: SerialSGS, source: Solution, target: Solution, first: int, end: int) -> None:
    for q in range(first, end):
        j = source.order[at(q)]
        if target.slots[j].mode != source.slots[j].mode:
            set_mode(sgs, target, j, source.slots[j].mode)
        target.order[at(q)] = j
        target.slots[j] = source.slots[j]


@inlined
def is_linked(sgs: SerialSGS, i: int, j: int) -> bool:
    """Whether node i is a direct predecessor of node j in the current direction."""
    for a in range(sgs.nodes[j].first_arc, sgs.nodes[j].end_arc):  # noqa: SIM110
        if sgs.arcs[a].node == i:
            return True
    return False


@kernel
def sort_by_start(sgs: SerialSGS, solution: Solution, first: int, end: int) -> None:
    """Sort part of a nearly sorted list, never moving a node ahead of a predecessor."""
    order = solution.order
    slots = solution.slots
    is_sequential = sgs.state[0].is_sequential
    for position in range(first + 1, end):
        j = order[at(position)]
        p = position
        while p > first and slots[order[at(p - 1)]].start > slots[j].start:
            if not is_sequential and is_linked(sgs, order[at(p - 1)], j):
                break
            order[at(p)] = order[at(p - 1)]
            p -= 1
        order[at(p)] = j


@inlined
def last_finish(solution: Solution) -> int:
    last = 0
    for slot in solution.slots:
        last = max(last, slot.finish)
    return last


@kernel
def reflect(sgs: SerialSGS, solution: Solution, last: int) -> None:
    """Count time from `last` the other way, and go on working in that direction.

    Going backward, project ends stay where they are, and release dates become deadlines.
    """
    state = sgs.state[0]
    size = len(solution.order)
    going_back = state.mirror < 0
    state.mirror = last if going_back else -1
    for j in range(size):
        slot = solution.slots[j]
        ahead = sgs.forward[j]
        sgs.nodes[j] = sgs.backward[j] if going_back else ahead
        if going_back and not state.is_symmetric:
            latest = max(slot.finish, ahead.due) if ahead.weight else ahead.deadline
            sgs.nodes[j].release, sgs.nodes[j].deadline = (
                max(0, last - latest),
                last - ahead.release,
            )
        slot.start, slot.finish = last - slot.finish, last - slot.start
    order = solution.order
    for p in range(size // 2):
        order[p], order[size - 1 - p] = order[size - 1 - p], order[p]


@kernel
def turn(sgs: SerialSGS, solution: Solution) -> float:
    """Justify a decoded solution toward its other end."""
    reflect(sgs, solution, last_finish(solution))
    sort_by_start(sgs, solution, whole(0), len(solution.order))
    return decode(sgs, solution)


@entry
def justify(sgs: SerialSGS, solution: Solution, scratch: Solution) -> float:
    """Double justification of a decoded solution: right, then left. A worse result is dropped."""
    if solution.score[0] < LATE and sgs.state[0].schedules + 2 <= sgs.state[0].allowance:
        copy_solution(solution, scratch)
        turn(sgs, scratch)
        if turn(sgs, scratch) <= solution.score[0]:
            copy_solution(scratch, solution)
    return solution.score[0]


@inlined
def set_mode(sgs: SerialSGS, solution: Solution, j: int, mode: int) -> None:
    """Change node j's mode and the budgets left. Its times are stale until the next decoding."""
    old = sgs.modes[solution.slots[j].mode]
    new = sgs.modes[mode]
    for c in range(old.first_spending, old.end_spending):
        solution.spare[sgs.spending[c].budget] += sgs.spending[c].amount
    for c in range(new.first_spending, new.end_spending):
        solution.spare[sgs.spending[c].budget] -= sgs.spending[c].amount
    solution.slots[j].mode = mode


@inlined
def has_choice(sgs: SerialSGS, j: int) -> bool:
    return sgs.nodes[j].end_mode - sgs.nodes[j].first_mode > 1


@inlined
def other_mode(sgs: SerialSGS, solution: Solution, j: int) -> int:
    """A random mode of node j other than the one that it has."""
    first = whole(sgs.nodes[j].first_mode)
    other = first + below(sgs.state[0], sgs.nodes[j].end_mode - first - 1)
    return index(other + (other >= solution.slots[j].mode))


@inlined
def shift(order: Array, source: int, target: int) -> None:
    """Move the node at one position of a list to another."""
    j = order[at(source)]
    for p in range(source, target):
        order[at(p)] = order[at(p + 1)]
    for p in range(source, target, -1):
        order[at(p)] = order[at(p - 1)]
    order[at(target)] = j


@inlined
def may_go_on(sgs: SerialSGS) -> bool:
    """Whether another schedule is allowed. Other threads stop a kernel by ending that."""
    return sgs.state[0].schedules < sgs.state[0].allowance


@inlined
def is_halted(sgs: SerialSGS) -> bool:
    """Whether to drop even the schedule in hand, in steps that take more than linear time."""
    return sgs.state[0].allowance == 0
