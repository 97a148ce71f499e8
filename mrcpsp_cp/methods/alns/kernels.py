"""The inner loops of Muller's adaptive large neighbourhood search (sections 5 and 6)."""

from typing import Annotated

import numpy as np

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.layout import (
    FlagsByNode,
    FloatsByNode,
    Nodes,
    Scratch,
    SerialSGS,
    Solution,
)
from mrcpsp_cp.native.chance import below, uniform
from mrcpsp_cp.native.decorators import entry, flag, index, kernel, whole
from mrcpsp_cp.native.records import Array


@entry
def remove_clusters(
    sgs: SerialSGS,
    solution: Solution,
    candidates: Nodes,
    both_sides: bool,
    count: int,
    removed: FlagsByNode,
) -> None:
    """Mark `count` nodes: candidates in turn, each with what is linked to it or abuts it."""
    slots = solution.slots
    for j in candidates:
        if count and not removed[j]:
            removed[j] = True
            count = count - 1
        offset = below(sgs.state[0], len(slots))
        for step in range(len(slots) if count and not gen.is_halted(sgs) else 0):
            i = (offset + step) % len(slots)
            is_near = slots[i].finish == slots[j].start or gen.is_linked(sgs, i, j)
            if both_sides:
                is_near = is_near or slots[i].start == slots[j].finish or gen.is_linked(sgs, j, i)
            if is_near and count and not removed[i]:
                removed[i] = True
                count = count - 1


@kernel
def _limit(
    sgs: SerialSGS, solution: Solution, keys: Array, reached: Array, j: int, is_left: bool
) -> float:
    """The key of node j's nearest listed relative on one side, even one behind removed nodes."""
    nodes = sgs.forward if is_left else sgs.backward
    size = len(keys)
    sign = 1.0 if is_left else -1.0
    for step in range(size):
        i = solution.order[step if is_left else size - 1 - step]
        if np.isnan(keys[i]):
            reached[i] = -1.0 if is_left else -float(size)
            for a in range(nodes[i].first_arc, nodes[i].end_arc):
                reached[i] = max(reached[i], reached[sgs.arcs[a].node])
        else:
            reached[i] = sign * keys[i]
        if i == j:
            break
    return sign * reached[j]


@entry
def reinsert(
    sgs: SerialSGS, solution: Solution, removed: Nodes, keys: FloatsByNode, reached: FloatsByNode
) -> None:
    """Put the removed nodes back in turn, each at random between its limits.

    The new list is the old one stably sorted by `keys`, unless the search was halted.
    """
    for p in range(len(keys)):
        keys[solution.order[p]] = p
    for j in removed:
        keys[j] = np.nan
    for j in removed:
        if gen.is_halted(sgs):
            break
        left = _limit(sgs, solution, keys, reached, j, flag(True))
        right = _limit(sgs, solution, keys, reached, j, flag(False))
        keys[j] = min(left + (right - left) * uniform(sgs.state[0]), right)


@kernel
def _bound(sgs: SerialSGS, trial: Solution, loads: Array) -> float:
    """LB1 and LB2 for the trial's modes. `loads` gives each mode's periods on each resource."""
    bound = 0.0
    for j in trial.order:
        slot = trial.slots[j]
        duration = sgs.modes[slot.mode].duration
        slot.start = gen.ready_time(sgs, trial.slots, j, duration)
        slot.finish = slot.start + duration
        bound += gen.finish_score(sgs.nodes[j], slot.finish) + sgs.modes[slot.mode].extra
    for k in range(len(loads)):
        work = 0.0
        for j in trial.order:
            work += loads[k, trial.slots[j].mode]
        bound = max(bound, work)
    return bound


@entry
def change_modes(
    sgs: SerialSGS,
    solution: Solution,
    scratch: Scratch,
    loads: Annotated[Array, np.float64, ..., "modes"],
    cutoff: float,
    triples: int,
    wanders: bool,
) -> bool:
    """Algorithm 2: change the modes of random triples until the bound is within the cutoff.

    If it `wanders`, as in the paper, an affordable change stays even when the bound is too high.
    """
    trial = scratch.trial
    state = sgs.state[0]
    gen.copy_solution(solution, trial)
    for _ in range(triples):
        if gen.is_halted(sgs):
            break
        for _ in range(3):
            j = solution.order[below(state, len(solution.order))]
            node = sgs.nodes[j]
            mode = index(node.first_mode + below(state, whole(node.end_mode - node.first_mode)))
            gen.set_mode(sgs, trial, j, mode)
        if not gen.is_affordable(trial):
            gen.copy_solution(solution, trial)
        elif _bound(sgs, trial, loads) <= cutoff:
            gen.copy_solution(trial, solution)
            return True
        elif wanders:
            gen.copy_solution(trial, solution)
        else:
            gen.copy_solution(solution, trial)
    return False
