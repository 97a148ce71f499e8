"""The four moves of Fernandes and de Souza, section 4.3.2."""

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels import moves
from mrcpsp_cp.heuristics.layout import Scratch, SerialSGS, Solution
from mrcpsp_cp.native.chance import below
from mrcpsp_cp.native.decorators import entry


@entry
def improve_by_swaps(sgs: SerialSGS, solution: Solution, scratch: Scratch) -> None:
    """NJ-SW: each job in random order takes the first swap within its limits that improves."""
    trial = scratch.trial
    gen.copy_solution(solution, trial)
    moves.shuffle(sgs, scratch.times)
    for p in scratch.times:
        first, last = moves.limits(sgs, solution.order, p)
        for q in range(first, last + 1):
            if not gen.may_go_on(sgs):
                return
            own_first, own_last = moves.limits(sgs, solution.order, q)
            if q != p and own_first <= p <= own_last:
                trial.order[p], trial.order[q] = trial.order[q], trial.order[p]
                if moves.attempt(sgs, solution, trial, min(p, q), moves.BETTER):
                    break


@entry
def improve_by_modes(sgs: SerialSGS, solution: Solution, scratch: Scratch) -> None:
    """NM-CMF: each job in random order takes the first affordable mode that improves."""
    gen.copy_solution(solution, scratch.trial)
    moves.shuffle(sgs, scratch.times)
    for p in scratch.times:
        if gen.may_go_on(sgs):
            moves.try_modes(sgs, solution, scratch.trial, p)


@entry
def shift_job(sgs: SerialSGS, solution: Solution) -> None:
    """NJ-SH: a random job moves to a random position within its limits."""
    moves.shift_at_random(sgs, solution.order, below(sgs.state[0], len(solution.order)))


@entry
def change_mode(sgs: SerialSGS, solution: Solution) -> None:
    """NM-CM: a random job takes another mode, if the budgets allow."""
    j = solution.order[below(sgs.state[0], len(solution.order))]
    if gen.has_choice(sgs, j):
        moves.change_if_affordable(sgs, solution, j, gen.other_mode(sgs, solution, j))
