"""Serial schedule generation on packed profiles, forward and backward."""

import numpy as np

from mrcpsp_cp.heuristics.arrays import LATE, PLAN, SPACE, Array, Plan, Space
from mrcpsp_cp.heuristics.kernels.chance import below
from mrcpsp_cp.jit.decorators import at, entry, index, inlined, kernel, whole


@inlined
def ready_time(space: Space, slots: Array, j: int, duration: int) -> int:
    """The earliest start that node j's release date and predecessors allow."""
    node = space.nodes[j]
    ready = node.release
    if space.state[0].is_plain:
        for a in range(node.first_arc, node.end_arc):
            ready = max(ready, slots[space.arcs[a].node].finish)
        return ready
    for a in range(node.first_arc, node.end_arc):
        arc = space.arcs[a]
        cause = slots[arc.node].start if arc.from_start else slots[arc.node].finish
        ready = max(ready, cause + arc.lag - arc.to_finish * duration)
    return ready


@inlined
def _fit_in_row(profile: Array, load: Array, start: int, duration: int) -> int:
    row, demands, guards = load.row, load.demands, load.guards
    # Scan from the end of the span: a conflict at t rules out every start up to t.
    t, clear = start + duration - 1, start
    while t >= clear:
        # A lane that runs short borrows from its guard bit.
        if (profile[at(row + t)] - demands) & guards == guards:
            t -= 1
        else:
            clear, start = start + duration, t + 1
            t = start + duration - 1
    return start


@inlined
def earliest_fit(space: Space, mode: Array, start: int) -> int:
    """The first time from `start` at which every renewable resource has room for a mode."""
    first, end = whole(mode.first_load), whole(mode.end_load)
    load, agreed = first, 0
    while agreed < end - first:
        fit = _fit_in_row(space.profile, space.loads[at(load)], start, mode.duration)
        agreed = agreed + 1 if fit == start else 1
        start = fit
        load = load + 1 if load + 1 < end else first
    return start


@inlined
def occupy(space: Space, profile: Array, mode: Array, start: int) -> None:
    for load in range(mode.first_load, mode.end_load):
        first, demands = space.loads[load].row + start, space.loads[load].demands
        for t in range(mode.duration):
            profile[at(first + t)] -= demands


@inlined
def vacate(space: Space, mode: Array, start: int) -> None:
    for load in range(mode.first_load, mode.end_load):
        first, demands = space.loads[load].row + start, space.loads[load].demands
        for t in range(mode.duration):
            space.profile[at(first + t)] += demands


@inlined
def place(space: Space, slots: Array, j: int, not_before: int) -> int:
    """Start node j as early as it can in its mode, and return its finish."""
    slot = slots[j]
    mode = space.modes[slot.mode]
    start = earliest_fit(space, mode, max(not_before, ready_time(space, slots, j, mode.duration)))
    occupy(space, space.profile, mode, start)
    slot.start, slot.finish = start, start + mode.duration
    return start + mode.duration


@inlined
def finish_cost(node: Array, finish: int) -> float:
    """A plan's cost is the sum of this over its nodes."""
    return node.weight * finish + (
        LATE * (finish - node.deadline) if finish > node.deadline else 0.0
    )


@kernel
def clear_profile(space: Space, profile: Array, until: int) -> None:
    """Free all capacity before `until`, as seen in the current direction."""
    state, capacity = space.state[0], space.capacity
    mirror = state.mirror if state.steady else -1
    for row in range(0, len(profile), state.row_length):
        if mirror < 0:
            for t in range(until):
                profile[at(row + t)] = capacity[at(row + t)]
        else:
            for t in range(until):
                profile[at(row + t)] = capacity[
                    at(row + (mirror - 1 - t if t < mirror else state.steady))
                ]


@kernel
def begin_schedule(space: Space) -> None:
    state = space.state[0]
    clear_profile(space, space.profile, max(state.dirty, state.steady, state.mirror))
    state.dirty = max(state.mirror, 0)
    state.schedules += 1


@kernel
def decode_under(space: Space, plan: Plan, kept: int, cutoff: float) -> float:
    """Give times to all but the first `kept` nodes of a plan, and return its cost.

    Past the cutoff it gives up, at an infinite cost.
    """
    begin_schedule(space)
    cost, last = 0.0, space.state[0].dirty
    for p in range(len(plan.order)):
        j = plan.order[p]
        if p < kept:
            occupy(space, space.profile, space.modes[plan.slots[j].mode], plan.slots[j].start)
        else:
            place(space, plan.slots, j, whole(0))
        cost += finish_cost(space.nodes[j], plan.slots[j].finish)
        last = max(last, plan.slots[j].finish)
        if cost > cutoff:
            cost = np.inf
            break
    space.state[0].dirty, plan.cost[0] = last, cost
    keep_if_best(space, plan)
    return cost


@inlined
def decode_all(space: Space, plan: Plan) -> float:
    return decode_under(space, plan, whole(0), np.inf)


@kernel
def is_affordable(plan: Plan) -> bool:
    for spare in plan.spare:  # noqa: SIM110 (numba has no generator expressions)
        if spare < 0:
            return False
    return True


@kernel
def keep_if_best(space: Space, plan: Plan) -> None:
    if (
        plan.cost[0] < space.best.cost[0] - 1e-9
        and space.state[0].mirror < 0
        and is_affordable(plan)
    ):
        copy_plan(plan, space.best)


@kernel
def copy_plan(source: Plan, target: Plan) -> None:
    for j in range(len(source.order)):
        target.order[j], target.slots[j] = source.order[j], source.slots[j]
    for b in range(len(source.spare)):
        target.spare[b] = source.spare[b]
    target.cost[0] = source.cost[0]


@inlined
def is_linked(space: Space, i: int, j: int) -> bool:
    """Whether node i is a direct predecessor of node j in the current direction."""
    for a in range(space.nodes[j].first_arc, space.nodes[j].end_arc):
        if space.arcs[a].node == i:
            return True
    return False


@kernel
def sort_by_start(space: Space, plan: Plan, first: int, end: int) -> None:
    """Sort part of a nearly sorted list, never moving a node ahead of a predecessor."""
    order, slots, is_sequential = plan.order, plan.slots, space.state[0].is_sequential
    for position in range(first + 1, end):
        j, p = order[at(position)], position
        while p > first and slots[order[at(p - 1)]].start > slots[j].start:
            if not is_sequential and is_linked(space, order[at(p - 1)], j):
                break
            order[at(p)] = order[at(p - 1)]
            p -= 1
        order[at(p)] = j


@kernel
def turn(space: Space, plan: Plan) -> float:
    """Justify a decoded plan toward its other end, and go on working in that direction.

    Going backward, project ends stay where they are, and release dates become deadlines.
    """
    state, size, last = space.state[0], len(plan.order), 0
    for j in range(size):
        last = max(last, plan.slots[j].finish)
    going_back = state.mirror < 0
    state.mirror = last if going_back else -1
    for j in range(size):
        slot, ahead = plan.slots[j], space.forward[j]
        space.nodes[j] = space.backward[j] if going_back else ahead
        if going_back and not state.is_symmetric:
            space.nodes[j].release = max(
                0, last - (slot.finish if ahead.weight else ahead.deadline)
            )
            space.nodes[j].deadline = last - ahead.release
        slot.start = last - slot.finish
    for p in range(size // 2):
        plan.order[p], plan.order[size - 1 - p] = plan.order[size - 1 - p], plan.order[p]
    sort_by_start(space, plan, whole(0), size)
    return decode_all(space, plan)


@entry(SPACE, PLAN)
def decode(space: Space, plan: Plan) -> float:
    """Give a plan its times, and return its cost."""
    return decode_all(space, plan)


@entry(SPACE, PLAN, PLAN)
def justify(space: Space, plan: Plan, scratch: Plan) -> float:
    """Double justification of a decoded plan: right, then left. A worse result is dropped."""
    return justify_within(space, plan, scratch)


@kernel
def justify_within(space: Space, plan: Plan, scratch: Plan) -> float:
    # Kernels call this and not the entry, so that no cached function is linked into another.
    if plan.cost[0] < LATE and space.state[0].schedules + 2 <= space.state[0].allowance:
        copy_plan(plan, scratch)
        turn(space, scratch)
        if turn(space, scratch) <= plan.cost[0]:
            copy_plan(scratch, plan)
    return plan.cost[0]


@inlined
def set_mode(space: Space, plan: Plan, j: int, mode: int) -> None:
    """Change node j's mode and the budgets left. Its times are stale until the next decoding."""
    old, new = space.modes[plan.slots[j].mode], space.modes[mode]
    for c in range(old.first_cost, old.end_cost):
        plan.spare[space.costs[c].budget] += space.costs[c].amount
    for c in range(new.first_cost, new.end_cost):
        plan.spare[space.costs[c].budget] -= space.costs[c].amount
    plan.slots[j].mode = mode


@inlined
def has_choice(space: Space, j: int) -> bool:
    return space.nodes[j].end_mode - space.nodes[j].first_mode > 1


@inlined
def other_mode(space: Space, plan: Plan, j: int) -> int:
    """A random mode of node j other than the one that it has."""
    first = whole(space.nodes[j].first_mode)
    other = first + below(space.state[0], space.nodes[j].end_mode - first - 1)
    return index(other + (other >= plan.slots[j].mode))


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
def may_go_on(space: Space) -> bool:
    """Whether another schedule is allowed. Other threads stop a kernel by ending that."""
    return space.state[0].schedules < space.state[0].allowance


@inlined
def is_halted(space: Space) -> bool:
    """Whether to drop even the schedule in hand, in steps that take more than linear time."""
    return space.state[0].allowance == 0
