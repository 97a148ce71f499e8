"""Simulated annealing that sweeps along the schedule, turning round at each end.

The list is kept sorted by start. At each position the nodes before it stay in the profile,
so a move reschedules only what follows, and only until its effect has died out or it is
clearly bad. The objective alone is a plateau, so a move also pays for the work that it adds
or puts later. Budgets may be overspent, at fines that adapt.
"""

import math

import numpy as np

from mrcpsp_cp.heuristics.arrays import FINE, LATE, PLAN, SPACE, Forge, Heat, Plan, Space, array
from mrcpsp_cp.heuristics.kernels.chance import below, uniform
from mrcpsp_cp.heuristics.kernels.generation import (
    begin_schedule,
    clear_profile,
    copy_plan,
    decode,
    decode_all,
    finish_cost,
    has_choice,
    is_affordable,
    is_linked,
    justify,
    keep_if_best,
    may_go_on,
    occupy,
    other_mode,
    place,
    ready_time,
    set_mode,
    shift,
    sort_by_start,
    turn,
)
from mrcpsp_cp.jit.decorators import at, entry, inlined, kernel, whole

__all__ = ["anneal", "decode", "justify"]

_FINE_STEP = 0.05


@inlined
def _fines_on(space: Space, forge: Forge, old: int, new: int) -> float:
    """The trial's fines on the budgets that either of two modes draws on."""
    total = 0.0
    for budget in range(
        min(space.modes[old].first_budget, space.modes[new].first_budget),
        max(space.modes[old].end_budget, space.modes[new].end_budget),
    ):
        total -= forge.fines[budget].rate * min(forge.trial.spare[budget], 0)
    return total


@inlined
def _change_mode(space: Space, forge: Forge, heat: Heat, p: int) -> float:
    """Give the node at p another mode. Returns its toll: the price of its work, and the fines."""
    trial = forge.trial
    j = trial.order[at(p)]
    old, new = trial.slots[j].mode, other_mode(space, trial, j)
    fines = _fines_on(space, forge, old, new)
    set_mode(space, trial, j, new)
    price = heat.work_price + heat.work_price_rise * p / len(trial.order)
    return price * (forge.work[new] - forge.work[old]) + _fines_on(space, forge, old, new) - fines


@inlined
def _pull(space: Space, forge: Forge, heat: Heat, p: int) -> int:
    """Bring to p a later node whose predecessors have all been passed. Returns where it was."""
    state, order = space.state[0], forge.trial.order
    reach = min(heat.reach, len(order) - 1 - p)
    for _ in range(4 if reach else 0):
        q = p + 1 + below(state, 1 + below(state, reach))
        node, is_ready = space.nodes[order[at(q)]], True
        for a in range(node.first_arc, node.end_arc):
            is_ready &= forge.passed[space.arcs[a].node]
        if is_ready:
            shift(order, q, p)
            return q
    return p


@inlined
def _push(space: Space, forge: Forge, heat: Heat, p: int) -> int:
    """Put the node at p later, at most up to its first successor. Returns where it went."""
    order, q = forge.trial.order, p
    goal = min(p + 1 + below(space.state[0], heat.reach), len(order) - 1)
    while q < goal and not is_linked(space, order[at(p)], order[at(q + 1)]):
        q += 1
    shift(order, p, q)
    return q


@inlined
def _reschedule(
    space: Space, plan: Plan, forge: Forge, heat: Heat, p: int, last: int, room: float, scale: float
) -> tuple[int, float]:
    """Place the trial's nodes from p to `last`, and on until nothing more is disturbed.

    Returns the position reached and the change in cost. That is infinite if, scaled and with
    the price of the work that shifts, it does not fit in `room`.
    """
    state, trial = space.state[0], forge.trial
    floor, lag = 0, state.row_length
    if state.is_sequential:
        front = min(
            plan.slots[plan.order[at(max(p - 1, 0))]].start, plan.slots[plan.order[at(p)]].start
        )
        floor, lag = max(0, front - heat.lookback), state.longest_lag
    # While deadlines are missed, the gain from a move may come only at its very end.
    give_up = room + heat.patience if plan.cost[0] < LATE else np.inf
    change, drag, disturbed, latest, q = 0.0, 0.0, -1, floor, p
    while q < len(plan.order) and change * scale + drag <= give_up:
        j = trial.order[at(q)]
        before, after = plan.slots[j], trial.slots[j]
        if q > last and before.start > disturbed:
            break
        finish = place(space, trial.slots, j, floor)
        latest, q = max(latest, finish), q + 1
        if finish != before.finish or after.mode != before.mode:
            disturbed = max(disturbed, max(finish, before.finish) + lag)
            change += finish_cost(space.nodes[j], finish) - finish_cost(
                space.nodes[j], before.finish
            )
            drag += forge.drag[j] * (after.start - before.start + finish - before.finish)
            drag += heat.urgency * (max(finish, forge.due[j]) - max(before.finish, forge.due[j]))

    state.dirty = max(state.dirty, latest)
    state.schedules += 1
    for row in range(0, len(space.profile), state.row_length):
        for t in range(row + floor, row + latest):
            space.profile[at(t)] = forge.settled[at(t)]
    return q, change if change * scale + drag <= room else np.inf


@inlined
def _copy_part(space: Space, source: Plan, target: Plan, first: int, end: int) -> None:
    for q in range(first, end):
        j = source.order[at(q)]
        if target.slots[j].mode != source.slots[j].mode:
            set_mode(space, target, j, source.slots[j].mode)
        target.order[at(q)], target.slots[j] = j, source.slots[j]


@inlined
def _try_move(space: Space, plan: Plan, forge: Forge, heat: Heat, p: int, scale: float) -> bool:
    state, trial = space.state[0], forge.trial
    room, last = -heat.temperature * math.log(uniform(state)), p
    changes_mode = has_choice(space, trial.order[at(p)]) and uniform(state) < heat.mode_share
    if changes_mode:
        room -= _change_mode(space, forge, heat, p)
    is_hopeful = room + heat.patience > 0 or plan.cost[0] >= LATE
    if is_hopeful and (not changes_mode or uniform(state) < heat.both_share):
        pushes = changes_mode or below(state, 2)
        last = _push(space, forge, heat, p) if pushes else _pull(space, forge, heat, p)

    end, change = p, np.inf
    if is_hopeful and (changes_mode or last > p):
        end, change = _reschedule(space, plan, forge, heat, p, last, room, scale)
    if change == np.inf:
        _copy_part(space, plan, trial, p, max(end, last + 1))
        return False
    sort_by_start(space, trial, p, end)
    _copy_part(space, trial, plan, p, end)
    plan.cost[0] += change
    return True


@kernel
def _sweep(space: Space, plan: Plan, forge: Forge, heat: Heat) -> None:
    state, size = space.state[0], len(plan.order)
    sort_by_start(space, plan, whole(0), size)
    copy_plan(plan, forge.trial)
    extent = max(state.dirty, state.steady, state.mirror)
    begin_schedule(space)
    clear_profile(space, forge.settled, extent)
    state.dirty, pending = extent, 0.0
    for j in range(size):
        forge.passed[j] = False
        pending += space.nodes[j].weight

    for p in range(size):
        # A delay here holds up every project that is still to end; judge it as if for one.
        scale = max(pending, 1.0) ** -heat.levelling
        for _ in range(heat.moves):
            if may_go_on(space) and _try_move(space, plan, forge, heat, p, scale):
                keep_if_best(space, plan)
        j = plan.order[p]
        mode, start = space.modes[plan.slots[j].mode], plan.slots[j].start
        occupy(space, space.profile, mode, start)
        occupy(space, forge.settled, mode, start)
        forge.passed[j] = True
        pending -= space.nodes[j].weight
        is_record = plan.cost[0] < space.best.cost[0] and state.mirror >= 0 and state.is_symmetric
        if not may_go_on(space) or (is_record and is_affordable(plan)):
            break  # only a forward plan can be kept, so turn round at once

    mirror, state.mirror = state.mirror, -1
    clear_profile(space, forge.settled, state.dirty)
    state.mirror = mirror
    for budget in range(len(plan.spare)):
        fine = forge.fines[budget]
        fine.rate *= math.exp(_FINE_STEP * ((plan.spare[budget] < 0) - heat.overspent_share))
        fine.rate = min(max(fine.rate, fine.usual / 100), fine.usual * 1e4)


@kernel
def _turn(space: Space, plan: Plan, forge: Forge) -> float:
    """Turn round, and return the share of the makespan that the critical path took.

    The longest path up to an activity must now fit after it, which sets when it is due.
    """
    record, unhindered = min(space.best.cost[0], plan.cost[0]) - 1, forge.trial.slots
    longest, makespan = 0, 1
    for j in plan.order:
        duration = plan.slots[j].finish - plan.slots[j].start
        start = ready_time(space, unhindered, j, duration)
        unhindered[j].start, unhindered[j].finish = start, start + duration
        forge.due[j] = record - start
        longest, makespan = max(longest, start + duration), max(makespan, plan.slots[j].finish)
    turn(space, plan)
    return longest / makespan


_FORGE = Forge(PLAN, *map(array, (np.uint64, np.bool_, np.float64, np.float64, np.float64, FINE)))


@entry(SPACE, PLAN, _FORGE, Heat(), 0)
def anneal(space: Space, plan: Plan, forge: Forge, heat: Heat, rounds: int) -> float:
    """Sweep forward and back over a decoded plan, at one temperature.

    Returns the mean share of the makespan that the critical path took, in the chosen modes.
    """
    state, tightness = space.state[0], 0.0
    for _ in range(rounds):
        if may_go_on(space):
            _sweep(space, plan, forge, heat)
        if state.is_sequential and plan.cost[0] < LATE and state.schedules + 3 <= state.allowance:
            tightness += _turn(space, plan, forge)
            state.schedules += 1  # the way back is paid for first
            _sweep(space, plan, forge, heat)
            state.schedules -= 1
            tightness += _turn(space, plan, forge)
        elif may_go_on(space):
            decode_all(space, plan)
    return tightness / (2 * rounds)
