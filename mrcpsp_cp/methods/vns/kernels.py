"""Geiger's construction, four neighbourhoods and perturbation (sections 3.3 and 3.4)."""

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels import moves
from mrcpsp_cp.heuristics.layout import Scratch, SerialSGS, Solution
from mrcpsp_cp.native.chance import below
from mrcpsp_cp.native.decorators import at, entry, index, kernel, whole

EX, INV, SMC, TMC = range(4)


@entry
def construct(
    sgs: SerialSGS, solution: Solution, scratch: Scratch, repairs: int, shortlist: int
) -> None:
    """Algorithm 1: random modes, then one of the first few of each conflict set in turn."""
    moves.draw_modes(sgs, solution, scratch.trial, repairs)
    slots = solution.slots
    state = sgs.state[0]
    gen.begin_schedule(sgs)
    count = moves.open_list(sgs, scratch)
    for p in range(len(solution.order)):
        if gen.is_halted(sgs):
            gen.copy_solution(sgs.best, solution)
            return
        soonest_end = 2**62
        for e in range(count):
            slot = slots[scratch.eligible[e]]
            mode = sgs.modes[slot.mode]
            scratch.times[e] = gen.ready_time(sgs, slots, scratch.eligible[e], mode.duration)
            slot.start = gen.earliest_fit(sgs, mode, scratch.times[e])
            soonest_end = min(soonest_end, slot.start + max(mode.duration, 1))
        choice = 0
        for _ in range(1 + below(state, shortlist)):
            least = 2**62
            for e in range(count):
                if slots[scratch.eligible[e]].start < soonest_end and scratch.times[e] < least:
                    choice = e
                    least = scratch.times[e]
            scratch.times[choice] = 2**62
        solution.order[p] = scratch.eligible[choice]
        state.dirty = max(
            state.dirty, gen.place_after_predecessors(sgs, slots, solution.order[p], whole(0))
        )
        count = moves.take(sgs, scratch, choice, count)
    state.schedules -= 1  # the decoding below only prices the schedule that was just made
    gen.decode(sgs, solution)


@kernel
def _restore_precedence(sgs: SerialSGS, scratch: Scratch, first: int, last: int) -> None:
    """Rewrite part of the trial's list by always taking its first node that is eligible."""
    order = scratch.trial.order
    wanted = scratch.eligible
    position = scratch.times
    waiting = scratch.waiting
    for p in range(len(order)):
        position[order[p]] = p
        wanted[p] = order[p]
    for p in range(first, last + 1):
        node = sgs.forward[order[at(p)]]
        waiting[at(p)] = 0
        for a in range(node.first_arc, node.end_arc):
            waiting[at(p)] += position[sgs.arcs[a].node] >= first
    cursor = first
    for p in range(first, last + 1):
        while waiting[at(cursor)] != 0:
            cursor += 1
        order[at(p)] = wanted[at(cursor)]
        waiting[at(cursor)] = -1
        node = sgs.backward[order[at(p)]]
        for a in range(node.first_arc, node.end_arc):
            q = position[sgs.arcs[a].node]
            if q <= last:
                waiting[at(q)] -= 1
                if waiting[at(q)] == 0:
                    cursor = min(cursor, q)


@kernel
def _reorder(
    sgs: SerialSGS, solution: Solution, scratch: Scratch, p: int, q: int, inverts: bool
) -> None:
    order = scratch.trial.order
    for step in range((q - p + 1) // 2 if inverts else 1):
        order[p + step], order[q - step] = order[q - step], order[p + step]
    _restore_precedence(sgs, scratch, p, q)
    while p <= q and order[p] == solution.order[p]:
        p += 1
    if p <= q:
        moves.attempt(sgs, solution, scratch.trial, p, moves.BETTER)


@kernel
def _change_two_modes(sgs: SerialSGS, solution: Solution, trial: Solution, p: int, q: int) -> None:
    i = solution.order[p]
    j = solution.order[q]
    for first in range(sgs.nodes[i].first_mode, sgs.nodes[i].end_mode):
        for second in range(sgs.nodes[j].first_mode, sgs.nodes[j].end_mode):
            if first != solution.slots[i].mode and second != solution.slots[j].mode:
                gen.set_mode(sgs, trial, i, index(first))
                gen.set_mode(sgs, trial, j, index(second))
                if gen.is_affordable(trial) and moves.attempt(
                    sgs, solution, trial, p, moves.NO_WORSE
                ):
                    return
                gen.set_mode(sgs, trial, i, solution.slots[i].mode)
                gen.set_mode(sgs, trial, j, solution.slots[j].mode)


@entry
def explore(
    sgs: SerialSGS,
    solution: Solution,
    scratch: Scratch,
    kind: int,
    first: int,
    end: int,
    stride: int,
) -> None:
    """Try a slice of a neighbourhood, keeping what improves.

    Moves are numbered by their one or two positions. A stride coprime to the count of those
    numbers visits them all in a scattered order.
    """
    size = len(solution.order)
    count = size if kind == SMC else size * size
    gen.copy_solution(solution, scratch.trial)
    for step in range(first, end):
        q, p = divmod(step * stride % count, size)
        if not gen.may_go_on(sgs):
            break
        if kind == SMC:
            moves.try_modes(sgs, solution, scratch.trial, p)
        elif p < q and kind == TMC:
            _change_two_modes(sgs, solution, scratch.trial, p, q)
        elif p < q:
            _reorder(sgs, solution, scratch, p, q, kind == INV)


@entry
def perturb(sgs: SerialSGS, solution: Solution, scratch: Scratch, repairs: int) -> None:
    """Change one mode and repair the budgets. With no mode to change, exchange two activities."""
    trial = scratch.trial
    state = sgs.state[0]
    size = len(solution.order)
    for _ in range(50):
        gen.copy_solution(solution, trial)
        j = solution.order[below(state, size)]
        if gen.has_choice(sgs, j):
            gen.set_mode(sgs, trial, j, gen.other_mode(sgs, trial, j))
            if moves.repair_modes(sgs, trial, repairs):
                break
    else:
        gen.copy_solution(solution, trial)
        p = below(state, size)
        q = below(state, size)
        trial.order[p], trial.order[q] = trial.order[q], trial.order[p]
        _restore_precedence(sgs, scratch, min(p, q), max(p, q))
    if gen.may_go_on(sgs):
        gen.copy_solution(trial, solution)
        gen.decode(sgs, solution)
