"""Geiger's construction, four neighbourhoods and perturbation (sections 3.3 and 3.4)."""

from mrcpsp_cp.heuristics.arrays import PLAN, SCRATCH, SPACE, Plan, Scratch, Space
from mrcpsp_cp.heuristics.kernels.chance import below
from mrcpsp_cp.heuristics.kernels.generation import (
    begin_schedule,
    copy_plan,
    decode,
    decode_all,
    earliest_fit,
    has_choice,
    is_affordable,
    is_halted,
    may_go_on,
    other_mode,
    place,
    ready_time,
    set_mode,
)
from mrcpsp_cp.heuristics.kernels.moves import (
    BETTER,
    NO_WORSE,
    attempt,
    draw_modes,
    open_list,
    repair_modes,
    take,
    try_modes,
)
from mrcpsp_cp.jit.decorators import at, entry, index, kernel, whole

__all__ = ["construct", "decode", "explore", "perturb"]

EX, INV, SMC, TMC = range(4)


@entry(SPACE, PLAN, SCRATCH, 0, 0)
def construct(space: Space, plan: Plan, scratch: Scratch, repairs: int, shortlist: int) -> None:
    """Algorithm 1: random modes, then one of the first few of each conflict set in turn."""
    draw_modes(space, plan, scratch.trial, repairs)
    slots, state = plan.slots, space.state[0]
    begin_schedule(space)
    count = open_list(space, scratch)
    for p in range(len(plan.order)):
        if is_halted(space):
            copy_plan(space.best, plan)
            return
        soonest_end = 2**62
        for e in range(count):
            slot = slots[scratch.eligible[e]]
            mode = space.modes[slot.mode]
            scratch.times[e] = ready_time(space, slots, scratch.eligible[e], mode.duration)
            slot.start = earliest_fit(space, mode, scratch.times[e])
            soonest_end = min(soonest_end, slot.start + max(mode.duration, 1))
        choice = 0
        for _ in range(1 + below(state, shortlist)):
            least = 2**62
            for e in range(count):
                if slots[scratch.eligible[e]].start < soonest_end and scratch.times[e] < least:
                    choice, least = e, scratch.times[e]
            scratch.times[choice] = 2**62
        plan.order[p] = scratch.eligible[choice]
        state.dirty = max(state.dirty, place(space, slots, plan.order[p], whole(0)))
        count = take(space, scratch, choice, count)
    state.schedules -= 1  # the decoding below only prices the schedule that was just made
    decode_all(space, plan)


@kernel
def _restore_precedence(space: Space, scratch: Scratch, first: int, last: int) -> None:
    """Rewrite part of the trial's list by always taking its first node that is eligible."""
    order, wanted, position, waiting = (
        scratch.trial.order,
        scratch.eligible,
        scratch.times,
        scratch.waiting,
    )
    for p in range(len(order)):
        position[order[p]], wanted[p] = p, order[p]
    for p in range(first, last + 1):
        node = space.forward[order[at(p)]]
        waiting[at(p)] = 0
        for a in range(node.first_arc, node.end_arc):
            waiting[at(p)] += position[space.arcs[a].node] >= first
    cursor = first
    for p in range(first, last + 1):
        while waiting[at(cursor)] != 0:
            cursor += 1
        order[at(p)], waiting[at(cursor)] = wanted[at(cursor)], -1
        node = space.backward[order[at(p)]]
        for a in range(node.first_arc, node.end_arc):
            q = position[space.arcs[a].node]
            if q <= last:
                waiting[at(q)] -= 1
                if waiting[at(q)] == 0:
                    cursor = min(cursor, q)


@kernel
def _reorder(space: Space, plan: Plan, scratch: Scratch, p: int, q: int, inverts: bool) -> None:
    order = scratch.trial.order
    for step in range((q - p + 1) // 2 if inverts else 1):
        order[p + step], order[q - step] = order[q - step], order[p + step]
    _restore_precedence(space, scratch, p, q)
    while p <= q and order[p] == plan.order[p]:
        p += 1
    if p <= q:
        attempt(space, plan, scratch.trial, p, BETTER)


@kernel
def _change_two_modes(space: Space, plan: Plan, trial: Plan, p: int, q: int) -> None:
    i, j = plan.order[p], plan.order[q]
    for first in range(space.nodes[i].first_mode, space.nodes[i].end_mode):
        for second in range(space.nodes[j].first_mode, space.nodes[j].end_mode):
            if first != plan.slots[i].mode and second != plan.slots[j].mode:
                set_mode(space, trial, i, index(first))
                set_mode(space, trial, j, index(second))
                if is_affordable(trial) and attempt(space, plan, trial, p, NO_WORSE):
                    return
                set_mode(space, trial, i, plan.slots[i].mode)
                set_mode(space, trial, j, plan.slots[j].mode)


@entry(SPACE, PLAN, SCRATCH, 0, 0, 0, 0)
def explore(
    space: Space, plan: Plan, scratch: Scratch, kind: int, first: int, end: int, stride: int
) -> None:
    """Try a slice of a neighbourhood, keeping what improves.

    Moves are numbered by their one or two positions. A stride coprime to the count of those
    numbers visits them all in a scattered order.
    """
    size = len(plan.order)
    count = size if kind == SMC else size * size
    copy_plan(plan, scratch.trial)
    for step in range(first, end):
        q, p = divmod(step * stride % count, size)
        if not may_go_on(space):
            break
        if kind == SMC:
            try_modes(space, plan, scratch.trial, p)
        elif p < q and kind == TMC:
            _change_two_modes(space, plan, scratch.trial, p, q)
        elif p < q:
            _reorder(space, plan, scratch, p, q, kind == INV)


@entry(SPACE, PLAN, SCRATCH, 0)
def perturb(space: Space, plan: Plan, scratch: Scratch, repairs: int) -> None:
    """Change one mode and repair the budgets. With no mode to change, exchange two activities."""
    trial, state, size = scratch.trial, space.state[0], len(plan.order)
    for _ in range(50):
        copy_plan(plan, trial)
        j = plan.order[below(state, size)]
        if has_choice(space, j):
            set_mode(space, trial, j, other_mode(space, trial, j))
            if repair_modes(space, trial, repairs):
                break
    else:
        copy_plan(plan, trial)
        p, q = below(state, size), below(state, size)
        trial.order[p], trial.order[q] = trial.order[q], trial.order[p]
        _restore_precedence(space, scratch, min(p, q), max(p, q))
    if may_go_on(space):
        copy_plan(trial, plan)
        decode_all(space, plan)
