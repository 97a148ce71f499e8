"""Muller's opportunistic mode-flipping: other modes that fit where the activities already are."""

import numpy as np

from mrcpsp_cp.heuristics.arrays import LATE, PLAN, SPACE, Plan, Space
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
def _latest_finish(space: Space, plan: Plan, j: int) -> int:
    """The latest finish that moves no successor."""
    latest = whole(space.forward[j].deadline)
    for a in range(space.backward[j].first_arc, space.backward[j].end_arc):
        arc = space.arcs[a]
        if not arc.to_finish:  # backward arcs swap the ends, so this link leaves j's finish
            after = plan.slots[arc.node]
            latest = min(latest, (after.finish if arc.from_start else after.start) - arc.lag)
    return latest


@entry(SPACE, PLAN, True)
def flip_modes(space: Space, plan: Plan, only_shorter: bool) -> None:
    """In list order, give each activity the shortest other mode that disturbs nothing."""
    if plan.cost[0] >= LATE or not may_go_on(space):
        return
    decode_under(space, plan, len(plan.order), np.inf)  # fills the profile, and counts the pass
    for j in plan.order:
        slot, latest = plan.slots[j], _latest_finish(space, plan, j)
        old = slot.mode
        vacate(space, space.modes[old], slot.start)
        longest = min(latest, slot.finish - 1 if only_shorter else latest) - slot.start
        for other in range(space.nodes[j].first_mode, space.nodes[j].end_mode):
            mode = space.modes[other]
            if (
                other != old
                and mode.duration <= longest
                and ready_time(space, plan.slots, j, mode.duration) <= slot.start
                and earliest_fit(space, mode, whole(slot.start)) == slot.start
                and change_if_affordable(space, plan, j, index(other))
            ):
                longest = mode.duration - 1
        slot.finish = slot.start + space.modes[slot.mode].duration
        occupy(space, space.profile, space.modes[slot.mode], slot.start)
