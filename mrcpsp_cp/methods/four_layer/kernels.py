"""The inner loops of Zamani's sampling, local search and genetic algorithm (section 3)."""

import numpy as np

from mrcpsp_cp.heuristics.arrays import FLOATS, PLAN, SCRATCH, SPACE, Array, Plan, Scratch, Space
from mrcpsp_cp.heuristics.kernels.chance import below, uniform
from mrcpsp_cp.heuristics.kernels.generation import (
    begin_schedule,
    copy_plan,
    decode,
    decode_all,
    decode_under,
    earliest_fit,
    has_choice,
    is_halted,
    is_linked,
    justify_within,
    may_go_on,
    other_mode,
    place,
    ready_time,
    set_mode,
    shift,
)
from mrcpsp_cp.heuristics.kernels.moves import (
    BETTER,
    attempt,
    change_if_affordable,
    draw_modes,
    limits,
    open_list,
    repair_modes,
    shift_at_random,
    shuffle,
    take,
    try_modes,
)
from mrcpsp_cp.jit.decorators import entry, index, kernel

__all__ = ["cross", "decode", "develop", "improve_modes", "improve_order", "mutate", "sample"]


@entry(SPACE, PLAN, SCRATCH, FLOATS)
def sample(space: Space, plan: Plan, scratch: Scratch, latest_finish: Array) -> None:
    """Random modes, and a list drawn with a bias to what would most regret being put off."""
    draw_modes(space, plan, scratch.trial, 10 * len(plan.order))
    count = open_list(space, scratch)
    for p in range(len(plan.order)):
        laziest, total, choice = -np.inf, 0.0, 0
        for e in range(count):
            laziest = max(laziest, latest_finish[scratch.eligible[e]])
        for e in range(count):
            regret = laziest - latest_finish[scratch.eligible[e]] + 1
            total += regret
            if uniform(space.state[0]) * total < regret:
                choice = e
        plan.order[p] = scratch.eligible[choice]
        count = take(space, scratch, choice, count)
    decode_all(space, plan)


@kernel
def _slide(space: Space, plan: Plan, trial: Plan, p: int, goal: int, swap_rate: float) -> bool:
    """Figure 6: move the node at p toward `goal` a step at a time, up to the first improvement."""
    step, state = 1 if goal > p else -1, space.state[0]
    for q in range(p + step, goal + step, step):
        shift(trial.order, p, q)
        first = min(p, q)
        if uniform(state) < swap_rate:
            r = below(state, len(plan.order) - 1)
            if not is_linked(space, trial.order[r], trial.order[r + 1]):
                shift(trial.order, r, r + 1)
                first = min(first, r)
        if attempt(space, plan, trial, first, BETTER):
            return True
    return False


@entry(SPACE, PLAN, SCRATCH, 0, 0.0)
def improve_order(
    space: Space, plan: Plan, scratch: Scratch, radius: int, swap_rate: float
) -> bool:
    """One round of right and left shifts. Returns whether any improved."""
    improved = False
    copy_plan(plan, scratch.trial)
    for p in range(len(plan.order)):
        if not may_go_on(space):
            break
        first, last = limits(space, plan.order, p)
        for goal in (min(last, p + radius), max(first, p - radius)):
            if goal != p and _slide(space, plan, scratch.trial, p, goal, swap_rate):
                improved = True
                break
    return improved


@entry(SPACE, PLAN, SCRATCH)
def improve_modes(space: Space, plan: Plan, scratch: Scratch) -> bool:
    """One round of single changes of mode. Returns whether any improved."""
    improved = False
    copy_plan(plan, scratch.trial)
    for p in range(len(plan.order)):
        if may_go_on(space):
            improved |= try_modes(space, plan, scratch.trial, p)
    return improved


@entry(SPACE, PLAN, PLAN, PLAN, SCRATCH)
def cross(space: Space, mother: Plan, father: Plan, child: Plan, scratch: Scratch) -> None:
    """Two-point crossover of the lists, and uniform crossover of the modes within the budgets."""
    state, size, is_taken = space.state[0], len(child.order), scratch.waiting
    copy_plan(mother, child)
    one, other = below(state, size), below(state, size)
    first, p = min(one, other), min(one, other)
    for q in range(size):
        is_taken[mother.order[q]] = q < first
    for parent, end in ((father, max(one, other)), (mother, size)):
        for j in parent.order:
            if p < end and not is_taken[j]:
                child.order[p], is_taken[j], p = j, True, p + 1

    shuffle(space, scratch.times)
    for gene in scratch.times:
        if father.slots[gene].mode != child.slots[gene].mode and below(state, 2):
            change_if_affordable(space, child, index(gene), father.slots[gene].mode)


@entry(SPACE, PLAN, SCRATCH, 0.0, True)
def mutate(space: Space, plan: Plan, scratch: Scratch, rate: float, repairs: bool) -> None:
    """Shift each activity, and change each mode, with a small chance."""
    state, trial = space.state[0], scratch.trial
    for p in range(len(plan.order)):
        if uniform(state) < rate:
            shift_at_random(space, plan.order, p)
        j = plan.order[p]
        if uniform(state) < rate and has_choice(space, j):
            mode = other_mode(space, plan, j)
            if not change_if_affordable(space, plan, j, mode) and repairs:
                copy_plan(plan, trial)
                set_mode(space, trial, j, mode)
                if repair_modes(space, trial, 4 * len(plan.order)):
                    copy_plan(trial, plan)


@kernel
def _decode_in_parallel(space: Space, plan: Plan, scratch: Scratch) -> None:
    """Parallel schedule generation: as time advances, start what can, in the order of the list."""
    rank, slots, state, now = scratch.times, plan.slots, space.state[0], 0
    for p in range(len(plan.order)):
        rank[plan.order[p]] = p
    begin_schedule(space)
    count = open_list(space, scratch)
    for p in range(len(plan.order)):
        choice, best = 0, (2**62, 0)
        for e in range(1 if is_halted(space) else count):
            j = scratch.eligible[e]
            mode = space.modes[slots[j].mode]
            start = earliest_fit(space, mode, max(now, ready_time(space, slots, j, mode.duration)))
            if (start, rank[j]) < best:
                choice, best = e, (start, rank[j])
        plan.order[p], now = scratch.eligible[choice], best[0]
        state.dirty = max(state.dirty, place(space, slots, plan.order[p], now))
        count = take(space, scratch, choice, count)
    state.schedules -= 1  # the decoding below only prices the schedule that was just made
    decode_under(space, plan, len(plan.order), np.inf)


@entry(SPACE, PLAN, SCRATCH, True)
def develop(space: Space, plan: Plan, scratch: Scratch, in_parallel: bool) -> float:
    """Decode a genome by either scheme, and justify it. Returns its cost."""
    if in_parallel:
        _decode_in_parallel(space, plan, scratch)
    else:
        decode_all(space, plan)
    return justify_within(space, plan, scratch.trial)
