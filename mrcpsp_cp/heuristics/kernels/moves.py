"""Moves that the published methods share. All work forward, on a solution and a trial copy."""

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.layout import Scratch, SerialSGS, Solution
from mrcpsp_cp.native.chance import below
from mrcpsp_cp.native.decorators import at, index, inlined, kernel, whole
from mrcpsp_cp.native.records import Array

BETTER = -1e-7
NO_WORSE = 1e-7
"""What a trial may score above the solution, and still replace it."""


@kernel
def attempt(sgs: SerialSGS, solution: Solution, trial: Solution, first: int, margin: float) -> bool:
    """Decode a trial that differs from the solution from position `first` on, and keep one.

    Both are equal afterwards. Returns whether the trial won.
    """
    cutoff = solution.score[0] + margin * max(1.0, solution.score[0] * 1e-8)
    wins = (
        gen.may_go_on(sgs)
        and gen.is_affordable(trial)
        and gen.decode_under(sgs, trial, first, cutoff) <= cutoff
    )
    if wins:
        gen.copy_solution(trial, solution)
    else:
        gen.copy_solution(solution, trial)
    return wins


@kernel
def limits(sgs: SerialSGS, order: Array, p: int) -> tuple[int, int]:
    """The first and last position that the node at p could take, between its nearest relatives."""
    first = last = p
    while first > 0 and not gen.is_linked(sgs, order[at(first - 1)], order[at(p)]):
        first -= 1
    while last + 1 < len(order) and not gen.is_linked(sgs, order[at(p)], order[at(last + 1)]):
        last += 1
    return first, last


@kernel
def shift_at_random(sgs: SerialSGS, order: Array, p: int) -> None:
    """Move the node at p to another position within its limits."""
    first, last = limits(sgs, order, p)
    if last > first:
        target = first + below(sgs.state[0], last - first)
        gen.shift(order, p, target + (target >= p))


@kernel
def change_if_affordable(sgs: SerialSGS, solution: Solution, j: int, mode: int) -> bool:
    old = solution.slots[j].mode
    gen.set_mode(sgs, solution, j, mode)
    if gen.is_affordable(solution):
        return True
    gen.set_mode(sgs, solution, j, old)
    return False


@kernel
def try_modes(sgs: SerialSGS, solution: Solution, trial: Solution, p: int) -> bool:
    """Give the node at p the first of its other modes that improves the solution."""
    j = solution.order[at(p)]
    for mode in range(sgs.nodes[j].first_mode, sgs.nodes[j].end_mode):
        is_other = mode != solution.slots[j].mode
        is_open = is_other and change_if_affordable(sgs, trial, j, index(mode))
        if is_open and attempt(sgs, solution, trial, p, BETTER):
            return True
    return False


@kernel
def shuffle(sgs: SerialSGS, values: Array) -> None:
    """Fill an array with its own indices in random order."""
    for i in range(len(values)):
        other = below(sgs.state[0], i + 1)
        values[i] = values[other]
        values[other] = i


@inlined
def _excess(solution: Solution) -> int:
    total = 0
    for spare in solution.spare:
        total -= min(spare, 0)
    return total


@kernel
def repair_modes(sgs: SerialSGS, solution: Solution, attempts: int) -> bool:
    """Change random modes, each only if it cuts the overspending, until there is none."""
    excess = _excess(solution)
    for _ in range(attempts):
        if excess == 0:
            break
        j = index(below(sgs.state[0], len(solution.order)))
        if gen.has_choice(sgs, j):
            old = solution.slots[j].mode
            gen.set_mode(sgs, solution, j, gen.other_mode(sgs, solution, j))
            if _excess(solution) < excess:
                excess = _excess(solution)
            else:
                gen.set_mode(sgs, solution, j, old)
    return excess == 0


@kernel
def draw_modes(sgs: SerialSGS, solution: Solution, trial: Solution, repairs: int) -> None:
    """Give an affordable solution random modes that are affordable too, if a few draws find any."""
    gen.copy_solution(solution, trial)
    for _ in range(20):
        for j in solution.order:
            node = sgs.nodes[j]
            mode = node.first_mode + below(sgs.state[0], whole(node.end_mode - node.first_mode))
            gen.set_mode(sgs, trial, j, index(mode))
        if repair_modes(sgs, trial, repairs):
            gen.copy_solution(trial, solution)
            break


@kernel
def open_list(sgs: SerialSGS, scratch: Scratch) -> int:
    """Begin to build a list in precedence order. Returns how many nodes are eligible."""
    count = 0
    for j in range(len(sgs.forward)):
        scratch.waiting[j] = sgs.forward[j].end_arc - sgs.forward[j].first_arc
        if scratch.waiting[j] == 0:
            scratch.eligible[count] = j
            count += 1
    return count


@kernel
def take(sgs: SerialSGS, scratch: Scratch, choice: int, count: int) -> int:
    """Take one of the `count` eligible nodes. Returns how many are eligible after it."""
    node = sgs.backward[scratch.eligible[choice]]
    count = count - 1
    scratch.eligible[choice] = scratch.eligible[count]
    for a in range(node.first_arc, node.end_arc):
        successor = sgs.arcs[a].node
        scratch.waiting[successor] -= 1
        if scratch.waiting[successor] == 0:
            scratch.eligible[count] = successor
            count += 1
    return count
