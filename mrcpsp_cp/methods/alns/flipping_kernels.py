"""Muller's opportunistic mode-flipping: other modes that fit where the activities already are."""

import numpy as np

from mrcpsp_cp.heuristics.arrays import LATE, SGS, SOLUTION, SerialSGS, Solution
from mrcpsp_cp.heuristics.kernels.generation import (
    decode_under,
    earliest_fit,
    may_go_on,
    occupy,
    ready_time,
    vacate,
)
from mrcpsp_cp.heuristics.kernels.moves import change_if_affordable
from mrcpsp_cp.jit.decorators import entry, index, kernel, whole


@kernel
def _latest_finish(sgs: SerialSGS, solution: Solution, j: int) -> int:
    """The latest finish that moves no successor."""
    latest = whole(sgs.forward[j].deadline)
    for a in range(sgs.backward[j].first_arc, sgs.backward[j].end_arc):
        arc = sgs.arcs[a]
        if not arc.to_finish:  # backward arcs swap the ends, so this link leaves j's finish
            after = solution.slots[arc.node]
            latest = min(latest, (after.finish if arc.from_start else after.start) - arc.lag)
    return latest


@entry(SGS, SOLUTION, True)
def flip_modes(sgs: SerialSGS, solution: Solution, only_shorter: bool) -> None:
    """In list order, give each activity the shortest other mode that disturbs nothing."""
    if solution.cost[0] >= LATE or not may_go_on(sgs):
        return
    decode_under(
        sgs, solution, len(solution.order), np.inf
    )  # fills the profile, and counts the pass
    for j in solution.order:
        slot, latest = solution.slots[j], _latest_finish(sgs, solution, j)
        old = slot.mode
        vacate(sgs, sgs.modes[old], slot.start)
        longest = min(latest, slot.finish - 1 if only_shorter else latest) - slot.start
        for other in range(sgs.nodes[j].first_mode, sgs.nodes[j].end_mode):
            mode = sgs.modes[other]
            if (
                other != old
                and mode.duration <= longest
                and ready_time(sgs, solution.slots, j, mode.duration) <= slot.start
                and earliest_fit(sgs, mode, whole(slot.start)) == slot.start
                and change_if_affordable(sgs, solution, j, index(other))
            ):
                longest = mode.duration - 1
        slot.finish = slot.start + sgs.modes[slot.mode].duration
        occupy(sgs, sgs.profile, sgs.modes[slot.mode], slot.start)
