"""The four moves of Fernandes and de Souza, section 4.3.2."""

from mrcpsp_cp.heuristics.arrays import PLAN, SCRATCH, SPACE, Plan, Scratch, Space
from mrcpsp_cp.heuristics.kernels.chance import below
from mrcpsp_cp.heuristics.kernels.generation import (
    copy_plan,
    decode,
    has_choice,
    may_go_on,
    other_mode,
)
from mrcpsp_cp.heuristics.kernels.moves import (
    BETTER,
    attempt,
    change_if_affordable,
    limits,
    shift_at_random,
    shuffle,
    try_modes,
)
from mrcpsp_cp.jit.decorators import entry

__all__ = ["change_mode", "decode", "improve_by_modes", "improve_by_swaps", "shift_job"]


@entry(SPACE, PLAN, SCRATCH)
def improve_by_swaps(space: Space, plan: Plan, scratch: Scratch) -> None:
    """NJ-SW: each job in random order takes the first swap within its limits that improves."""
    trial = scratch.trial
    copy_plan(plan, trial)
    shuffle(space, scratch.times)
    for p in scratch.times:
        first, last = limits(space, plan.order, p)
        for q in range(first, last + 1):
            if not may_go_on(space):
                return
            own_first, own_last = limits(space, plan.order, q)
            if q != p and own_first <= p <= own_last:
                trial.order[p], trial.order[q] = trial.order[q], trial.order[p]
                if attempt(space, plan, trial, min(p, q), BETTER):
                    break


@entry(SPACE, PLAN, SCRATCH)
def improve_by_modes(space: Space, plan: Plan, scratch: Scratch) -> None:
    """NM-CMF: each job in random order takes the first affordable mode that improves."""
    copy_plan(plan, scratch.trial)
    shuffle(space, scratch.times)
    for p in scratch.times:
        if may_go_on(space):
            try_modes(space, plan, scratch.trial, p)


@entry(SPACE, PLAN)
def shift_job(space: Space, plan: Plan) -> None:
    """NJ-SH: a random job moves to a random position within its limits."""
    shift_at_random(space, plan.order, below(space.state[0], len(plan.order)))


@entry(SPACE, PLAN)
def change_mode(space: Space, plan: Plan) -> None:
    """NM-CM: a random job takes another mode, if the budgets allow."""
    j = plan.order[below(space.state[0], len(plan.order))]
    if has_choice(space, j):
        change_if_affordable(space, plan, j, other_mode(space, plan, j))
