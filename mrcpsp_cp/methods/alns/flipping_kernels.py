"""Muller's opportunistic mode-flipping: other modes that fit where the activities already are."""

import numpy as np

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels.moves import change_if_affordable
from mrcpsp_cp.heuristics.layout import LATE, SerialSGS, Solution
from mrcpsp_cp.native.decorators import entry, index, kernel, whole
from mrcpsp_cp.native.records import Array


@kernel
def _moves_a_successor(sgs: SerialSGS, slots: Array, j: int, finish: int) -> bool:
    kept = slots[j].finish
    slots[j].finish = finish
    moves = False
    for a in range(sgs.backward[j].first_arc, sgs.backward[j].end_arc):
        i = sgs.arcs[a].node
        moves |= gen.ready_time(sgs, slots, i, slots[i].finish - slots[i].start) > slots[i].start
    slots[j].finish = kept
    return moves


@entry
def flip_modes(sgs: SerialSGS, solution: Solution, only_shorter: bool) -> None:
    """In list order, give each activity the shortest other mode that disturbs nothing."""
    if solution.score[0] >= LATE or not gen.may_go_on(sgs):
        return
    gen.decode_under(sgs, solution, len(solution.order), np.inf)  # fills the profile, and counts
    for j in solution.order:
        slot = solution.slots[j]
        latest = whole(sgs.forward[j].deadline)
        old = slot.mode
        gen.vacate(sgs, slot)
        longest = min(latest, slot.finish - 1 if only_shorter else latest) - slot.start
        for other in range(sgs.nodes[j].first_mode, sgs.nodes[j].end_mode):
            mode = sgs.modes[other]
            if (
                other != old
                and mode.duration <= longest
                and mode.extra <= sgs.modes[old].extra
                and gen.ready_time(sgs, solution.slots, j, mode.duration) <= slot.start
                and not _moves_a_successor(sgs, solution.slots, j, slot.start + mode.duration)
                and gen.earliest_fit(sgs, mode, whole(slot.start)) == slot.start
                and change_if_affordable(sgs, solution, j, index(other))
            ):
                longest = mode.duration - 1
        solution.score[0] += sgs.modes[slot.mode].extra - sgs.modes[old].extra
        slot.finish = slot.start + sgs.modes[slot.mode].duration
        gen.occupy(sgs, sgs.profile, slot)
