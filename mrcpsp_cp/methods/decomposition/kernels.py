"""Forward-backward improvement with Toffolo and others' third step (section 5.1)."""

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels.moves import NO_WORSE, attempt, change_if_affordable
from mrcpsp_cp.heuristics.layout import LATE, Scratch, SerialSGS, Solution
from mrcpsp_cp.native.decorators import entry, kernel


@kernel
def _justify_and_mark(sgs: SerialSGS, solution: Solution, scratch: Scratch) -> None:
    """Steps one and two. `times` gets the start of each node when right-justified."""
    trial = scratch.trial
    state = sgs.state[0]
    gen.copy_solution(solution, trial)
    gen.turn(sgs, trial)
    for j in solution.order:
        scratch.times[j] = state.mirror - trial.slots[j].finish
    if gen.turn(sgs, trial) <= solution.score[0]:
        gen.copy_solution(trial, solution)


@entry
def improve_forward_backward(
    sgs: SerialSGS, solution: Solution, scratch: Scratch, patience: int
) -> None:
    """Justify right and left, then try another mode for each job that neither pass moved.

    Ends after `patience` rounds in a row without a gain.
    """
    trial = scratch.trial
    state = sgs.state[0]
    idle = 0
    while solution.score[0] < LATE and idle < patience and state.schedules + 2 <= state.allowance:
        before = solution.score[0]
        _justify_and_mark(sgs, solution, scratch)
        gen.copy_solution(solution, trial)
        for j in solution.order:
            scratch.waiting[j] = scratch.times[j] <= solution.slots[j].start
        for p in range(len(solution.order)):
            j = solution.order[p]
            is_stationary = scratch.waiting[j] and gen.has_choice(sgs, j) and gen.may_go_on(sgs)
            if is_stationary and change_if_affordable(sgs, trial, j, gen.other_mode(sgs, trial, j)):
                attempt(sgs, solution, trial, p, NO_WORSE)
        idle = 0 if solution.score[0] < before - 1e-7 else idle + 1
