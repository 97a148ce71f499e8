"""Moves that the published methods share. All work forward, on a plan and a trial copy of it."""

from mrcpsp_cp.heuristics.arrays import Array, Plan, Scratch, Space
from mrcpsp_cp.heuristics.kernels.chance import below
from mrcpsp_cp.heuristics.kernels.generation import (
    copy_plan,
    decode_under,
    has_choice,
    is_affordable,
    is_linked,
    may_go_on,
    other_mode,
    set_mode,
    shift,
)
from mrcpsp_cp.jit.decorators import at, index, inlined, kernel, whole

BETTER, NO_WORSE = -1e-7, 1e-7
"""What a trial may cost beyond the plan, and still replace it."""


@kernel
def attempt(space: Space, plan: Plan, trial: Plan, first: int, margin: float) -> bool:
    """Decode a trial that differs from the plan from position `first` on, and keep one of the two.

    Both are equal afterwards. Returns whether the trial won.
    """
    cutoff = plan.cost[0] + margin * max(1.0, plan.cost[0] * 1e-8)
    wins = (
        may_go_on(space)
        and is_affordable(trial)
        and decode_under(space, trial, first, cutoff) <= cutoff
    )
    if wins:
        copy_plan(trial, plan)
    else:
        copy_plan(plan, trial)
    return wins


@kernel
def limits(space: Space, order: Array, p: int) -> tuple[int, int]:
    """The first and last position that the node at p could take, between its nearest relatives."""
    first = last = p
    while first > 0 and not is_linked(space, order[at(first - 1)], order[at(p)]):
        first -= 1
    while last + 1 < len(order) and not is_linked(space, order[at(p)], order[at(last + 1)]):
        last += 1
    return first, last


@kernel
def shift_at_random(space: Space, order: Array, p: int) -> None:
    """Move the node at p to another position within its limits."""
    first, last = limits(space, order, p)
    if last > first:
        target = first + below(space.state[0], last - first)
        shift(order, p, target + (target >= p))


@kernel
def change_if_affordable(space: Space, plan: Plan, j: int, mode: int) -> bool:
    old = plan.slots[j].mode
    set_mode(space, plan, j, mode)
    if is_affordable(plan):
        return True
    set_mode(space, plan, j, old)
    return False


@kernel
def try_modes(space: Space, plan: Plan, trial: Plan, p: int) -> bool:
    """Give the node at p the first of its other modes that improves the plan."""
    j = plan.order[at(p)]
    for mode in range(space.nodes[j].first_mode, space.nodes[j].end_mode):
        is_open = mode != plan.slots[j].mode and change_if_affordable(space, trial, j, index(mode))
        if is_open and attempt(space, plan, trial, p, BETTER):
            return True
    return False


@kernel
def shuffle(space: Space, values: Array) -> None:
    """Fill an array with its own indices in random order."""
    for i in range(len(values)):
        other = below(space.state[0], i + 1)
        values[i] = values[other]
        values[other] = i


@inlined
def _excess(plan: Plan) -> int:
    total = 0
    for spare in plan.spare:
        total -= min(spare, 0)
    return total


@kernel
def repair_modes(space: Space, plan: Plan, attempts: int) -> bool:
    """Change random modes, each only if it cuts the overspending, until there is none."""
    excess = _excess(plan)
    for _ in range(attempts):
        if excess == 0:
            break
        j = index(below(space.state[0], len(plan.order)))
        if has_choice(space, j):
            old = plan.slots[j].mode
            set_mode(space, plan, j, other_mode(space, plan, j))
            if _excess(plan) < excess:
                excess = _excess(plan)
            else:
                set_mode(space, plan, j, old)
    return excess == 0


@kernel
def draw_modes(space: Space, plan: Plan, trial: Plan, repairs: int) -> None:
    """Give an affordable plan random modes that are affordable too, if a few draws find any."""
    copy_plan(plan, trial)
    for _ in range(20):
        for j in plan.order:
            node = space.nodes[j]
            mode = node.first_mode + below(space.state[0], whole(node.end_mode - node.first_mode))
            set_mode(space, trial, j, index(mode))
        if repair_modes(space, trial, repairs):
            copy_plan(trial, plan)
            break


@kernel
def open_list(space: Space, scratch: Scratch) -> int:
    """Begin to build a list in precedence order. Returns how many nodes are eligible."""
    count = 0
    for j in range(len(space.forward)):
        scratch.waiting[j] = space.forward[j].end_arc - space.forward[j].first_arc
        if scratch.waiting[j] == 0:
            scratch.eligible[count] = j
            count += 1
    return count


@kernel
def take(space: Space, scratch: Scratch, choice: int, count: int) -> int:
    """Take one of the `count` eligible nodes. Returns how many are eligible after it."""
    node, count = space.backward[scratch.eligible[choice]], count - 1
    scratch.eligible[choice] = scratch.eligible[count]
    for a in range(node.first_arc, node.end_arc):
        successor = space.arcs[a].node
        scratch.waiting[successor] -= 1
        if scratch.waiting[successor] == 0:
            scratch.eligible[count] = successor
            count += 1
    return count
