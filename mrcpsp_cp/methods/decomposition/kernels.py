"""Forward-backward improvement with Toffolo and others' third step (section 5.1)."""

from mrcpsp_cp.heuristics.arrays import LATE, PLAN, SCRATCH, SPACE, Plan, Scratch, Space
from mrcpsp_cp.heuristics.kernels.generation import (
    copy_plan,
    decode,
    has_choice,
    may_go_on,
    other_mode,
    turn,
)
from mrcpsp_cp.heuristics.kernels.moves import NO_WORSE, attempt, change_if_affordable
from mrcpsp_cp.jit.decorators import entry, kernel

__all__ = ["decode", "improve_forward_backward"]


@kernel
def _justify_and_mark(space: Space, plan: Plan, scratch: Scratch) -> None:
    """Steps one and two. `times` gets the start of each node when right-justified."""
    trial, state = scratch.trial, space.state[0]
    copy_plan(plan, trial)
    turn(space, trial)
    for j in plan.order:
        scratch.times[j] = state.mirror - trial.slots[j].finish
    if turn(space, trial) <= plan.cost[0]:
        copy_plan(trial, plan)


@entry(SPACE, PLAN, SCRATCH)
def improve_forward_backward(space: Space, plan: Plan, scratch: Scratch) -> None:
    """Justify right and left, then try another mode for each job that neither pass moved."""
    trial, state, before = scratch.trial, space.state[0], LATE
    while plan.cost[0] < before - 1e-7 and state.schedules + 2 <= state.allowance:
        before = plan.cost[0]
        _justify_and_mark(space, plan, scratch)
        copy_plan(plan, trial)
        for j in plan.order:
            scratch.waiting[j] = scratch.times[j] <= plan.slots[j].start
        for p in range(len(plan.order)):
            j = plan.order[p]
            is_stationary = scratch.waiting[j] and has_choice(space, j) and may_go_on(space)
            if is_stationary and change_if_affordable(space, trial, j, other_mode(space, trial, j)):
                attempt(space, plan, trial, p, NO_WORSE)
