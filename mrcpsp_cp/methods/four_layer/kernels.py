"""The inner loops of Zamani's sampling, local search and genetic algorithm (section 3)."""

import numpy as np

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels import moves
from mrcpsp_cp.heuristics.layout import FloatsByNode, Scratch, SerialSGS, Solution
from mrcpsp_cp.native.chance import below, uniform
from mrcpsp_cp.native.decorators import entry, index, kernel


@entry
def sample(
    sgs: SerialSGS, solution: Solution, scratch: Scratch, latest_finish: FloatsByNode
) -> None:
    """Random modes, and a list drawn with a bias to what would most regret being put off."""
    moves.draw_modes(sgs, solution, scratch.trial, 10 * len(solution.order))
    count = moves.open_list(sgs, scratch)
    for p in range(len(solution.order)):
        laziest = -np.inf
        total = 0.0
        choice = 0
        for e in range(count):
            laziest = max(laziest, latest_finish[scratch.eligible[e]])
        for e in range(count):
            regret = laziest - latest_finish[scratch.eligible[e]] + 1
            total += regret
            if uniform(sgs.state[0]) * total < regret:
                choice = e
        solution.order[p] = scratch.eligible[choice]
        count = moves.take(sgs, scratch, choice, count)
    gen.decode(sgs, solution)


@kernel
def _slide(
    sgs: SerialSGS, solution: Solution, trial: Solution, p: int, goal: int, swap_rate: float
) -> bool:
    """Figure 6: move the node at p toward `goal` a step at a time, up to the first improvement."""
    step = 1 if goal > p else -1
    state = sgs.state[0]
    for q in range(p + step, goal + step, step):
        gen.shift(trial.order, p, q)
        first = min(p, q)
        if uniform(state) < swap_rate:
            r = below(state, len(solution.order) - 1)
            if not gen.is_linked(sgs, trial.order[r], trial.order[r + 1]):
                gen.shift(trial.order, r, r + 1)
                first = min(first, r)
        if moves.attempt(sgs, solution, trial, first, moves.BETTER):
            return True
    return False


@entry
def improve_order(
    sgs: SerialSGS, solution: Solution, scratch: Scratch, radius: int, swap_rate: float
) -> bool:
    """One round of right and left shifts. Returns whether any improved."""
    improved = False
    gen.copy_solution(solution, scratch.trial)
    for p in range(len(solution.order)):
        if not gen.may_go_on(sgs):
            break
        first, last = moves.limits(sgs, solution.order, p)
        for goal in (min(last, p + radius), max(first, p - radius)):
            if goal != p and _slide(sgs, solution, scratch.trial, p, goal, swap_rate):
                improved = True
                break
    return improved


@entry
def improve_modes(sgs: SerialSGS, solution: Solution, scratch: Scratch) -> bool:
    """One round of single changes of mode. Returns whether any improved."""
    improved = False
    gen.copy_solution(solution, scratch.trial)
    for p in range(len(solution.order)):
        if gen.may_go_on(sgs):
            improved |= moves.try_modes(sgs, solution, scratch.trial, p)
    return improved


@entry
def cross(
    sgs: SerialSGS, mother: Solution, father: Solution, child: Solution, scratch: Scratch
) -> None:
    """Two-point crossover of the lists, and uniform crossover of the modes within the budgets."""
    state = sgs.state[0]
    size = len(child.order)
    is_taken = scratch.waiting
    gen.copy_solution(mother, child)
    one = below(state, size)
    other = below(state, size)
    first = min(one, other)
    p = min(one, other)
    for q in range(size):
        is_taken[mother.order[q]] = q < first
    for parent, end in ((father, max(one, other)), (mother, size)):
        for j in parent.order:
            if p < end and not is_taken[j]:
                child.order[p] = j
                is_taken[j] = True
                p = p + 1

    moves.shuffle(sgs, scratch.times)
    for gene in scratch.times:
        if father.slots[gene].mode != child.slots[gene].mode and below(state, 2):
            moves.change_if_affordable(sgs, child, index(gene), father.slots[gene].mode)


@entry
def mutate(
    sgs: SerialSGS, solution: Solution, scratch: Scratch, rate: float, repairs: bool
) -> None:
    """Shift each activity, and change each mode, with a small chance."""
    state = sgs.state[0]
    trial = scratch.trial
    for p in range(len(solution.order)):
        if uniform(state) < rate:
            moves.shift_at_random(sgs, solution.order, p)
        j = solution.order[p]
        if uniform(state) < rate and gen.has_choice(sgs, j):
            mode = gen.other_mode(sgs, solution, j)
            if not moves.change_if_affordable(sgs, solution, j, mode) and repairs:
                gen.copy_solution(solution, trial)
                gen.set_mode(sgs, trial, j, mode)
                if moves.repair_modes(sgs, trial, 4 * len(solution.order)):
                    gen.copy_solution(trial, solution)


@kernel
def _decode_in_parallel(sgs: SerialSGS, solution: Solution, scratch: Scratch) -> None:
    """Parallel schedule generation: as time advances, start what can, in the order of the list."""
    rank = scratch.times
    slots = solution.slots
    state = sgs.state[0]
    now = 0
    for p in range(len(solution.order)):
        rank[solution.order[p]] = p
    gen.begin_schedule(sgs)
    count = moves.open_list(sgs, scratch)
    for p in range(len(solution.order)):
        choice = 0
        best = (2**62, 0)
        for e in range(1 if gen.is_halted(sgs) else count):
            j = scratch.eligible[e]
            mode = sgs.modes[slots[j].mode]
            ready = max(now, gen.ready_time(sgs, slots, j, mode.duration))
            start = gen.earliest_fit(sgs, mode, ready)
            if (start, rank[j]) < best:
                choice = e
                best = (start, rank[j])
        solution.order[p] = scratch.eligible[choice]
        now = best[0]
        state.dirty = max(
            state.dirty, gen.place_after_predecessors(sgs, slots, solution.order[p], now)
        )
        count = moves.take(sgs, scratch, choice, count)
    state.schedules -= 1  # the decoding below only prices the schedule that was just made
    gen.decode_under(sgs, solution, len(solution.order), np.inf)


@entry
def develop(
    sgs: SerialSGS, solution: Solution, scratch: Scratch, in_parallel: bool, limit: float
) -> None:
    """Decode a genome by either scheme, and justify it unless it scores over `limit`."""
    if in_parallel:
        _decode_in_parallel(sgs, solution, scratch)
    else:
        gen.decode(sgs, solution)
    if solution.score[0] <= limit:
        gen.justify(sgs, solution, scratch.trial)
