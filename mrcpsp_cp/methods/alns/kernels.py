"""The inner loops of Muller's adaptive large neighbourhood search (sections 5 and 6)."""

import numpy as np

from mrcpsp_cp.heuristics.arrays import (
    FLAGS,
    FLOATS,
    PLAN,
    SCRATCH,
    SPACE,
    Array,
    Plan,
    Scratch,
    Space,
    array,
)
from mrcpsp_cp.heuristics.kernels.chance import below, uniform
from mrcpsp_cp.heuristics.kernels.generation import (
    copy_plan,
    decode,
    finish_cost,
    is_affordable,
    is_halted,
    is_linked,
    justify,
    ready_time,
    set_mode,
)
from mrcpsp_cp.jit.decorators import entry, flag, index, kernel, whole
from mrcpsp_cp.methods.alns.flipping_kernels import flip_modes

__all__ = ["change_modes", "decode", "flip_modes", "justify", "reinsert", "remove_clusters"]

_NODES = array(np.int64)


@entry(SPACE, PLAN, _NODES, True, 0, FLAGS)
def remove_clusters(
    space: Space, plan: Plan, candidates: Array, both_sides: bool, count: int, removed: Array
) -> None:
    """Mark `count` nodes: candidates in turn, each with what is linked to it or abuts it."""
    slots = plan.slots
    for j in candidates:
        if count and not removed[j]:
            removed[j], count = True, count - 1
        offset = below(space.state[0], len(slots))
        for step in range(len(slots) if count and not is_halted(space) else 0):
            i = (offset + step) % len(slots)
            is_near = slots[i].finish == slots[j].start or is_linked(space, i, j)
            if both_sides:
                is_near = is_near or slots[i].start == slots[j].finish or is_linked(space, j, i)
            if is_near and count and not removed[i]:
                removed[i], count = True, count - 1


@kernel
def _limit(space: Space, plan: Plan, keys: Array, reached: Array, j: int, is_left: bool) -> float:
    """The key of node j's nearest listed relative on one side, even one behind removed nodes."""
    nodes, size = space.forward if is_left else space.backward, len(keys)
    sign = 1.0 if is_left else -1.0
    for step in range(size):
        i = plan.order[step if is_left else size - 1 - step]
        if np.isnan(keys[i]):
            reached[i] = -1.0 if is_left else -float(size)
            for a in range(nodes[i].first_arc, nodes[i].end_arc):
                reached[i] = max(reached[i], reached[space.arcs[a].node])
        else:
            reached[i] = sign * keys[i]
        if i == j:
            break
    return sign * reached[j]


@entry(SPACE, PLAN, _NODES, FLOATS, FLOATS)
def reinsert(space: Space, plan: Plan, removed: Array, keys: Array, reached: Array) -> None:
    """Put the removed nodes back in turn, each at random between its limits.

    The new list is the old one stably sorted by `keys`, unless the search was halted.
    """
    for p in range(len(keys)):
        keys[plan.order[p]] = p
    for j in removed:
        keys[j] = np.nan
    for j in removed:
        if is_halted(space):
            break
        left = _limit(space, plan, keys, reached, j, flag(True))
        right = _limit(space, plan, keys, reached, j, flag(False))
        keys[j] = min(left + (right - left) * uniform(space.state[0]), right)


@kernel
def _bound(space: Space, trial: Plan, loads: Array) -> float:
    """LB1 and LB2 for the trial's modes. `loads` gives each mode's periods on each resource."""
    bound = 0.0
    for j in trial.order:
        slot = trial.slots[j]
        duration = space.modes[slot.mode].duration
        slot.start = ready_time(space, trial.slots, j, duration)
        slot.finish = slot.start + duration
        bound += finish_cost(space.nodes[j], slot.finish)
    for k in range(len(loads)):
        work = 0.0
        for j in trial.order:
            work += loads[k, trial.slots[j].mode]
        bound = max(bound, work)
    return bound


@entry(SPACE, PLAN, SCRATCH, np.zeros((0, 0)), 0.0, 0, True)
def change_modes(
    space: Space,
    plan: Plan,
    scratch: Scratch,
    loads: Array,
    cutoff: float,
    triples: int,
    wanders: bool,
) -> bool:
    """Algorithm 2: change the modes of random triples until the bound is within the cutoff.

    If it `wanders`, as in the paper, an affordable change stays even when the bound is too high.
    """
    trial, state = scratch.trial, space.state[0]
    copy_plan(plan, trial)
    for _ in range(triples):
        if is_halted(space):
            break
        for _ in range(3):
            j = plan.order[below(state, len(plan.order))]
            node = space.nodes[j]
            mode = index(node.first_mode + below(state, whole(node.end_mode - node.first_mode)))
            set_mode(space, trial, j, mode)
        if not is_affordable(trial):
            copy_plan(plan, trial)
        elif _bound(space, trial, loads) <= cutoff:
            copy_plan(trial, plan)
            return True
        elif wanders:
            copy_plan(trial, plan)
        else:
            copy_plan(plan, trial)
    return False
