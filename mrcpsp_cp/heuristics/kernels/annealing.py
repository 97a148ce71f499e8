"""Simulated annealing that sweeps along the schedule, turning round at each end.

The list is kept sorted by start. At each position the nodes before it stay in the profile,
so a move reschedules only what follows, and only until its effect has died out or it is
clearly bad.
"""

import math
from typing import NamedTuple

import numpy as np

from mrcpsp_cp.heuristics.kernels.chance import below, uniform
from mrcpsp_cp.heuristics.kernels.generation import (
    at,
    begin_schedule,
    clear_profile,
    copy_plan,
    decode,
    finish_cost,
    is_affordable,
    is_linked,
    justify,
    keep_if_best,
    may_go_on,
    occupy,
    place,
    set_mode,
    shift,
    sort_by_start,
    turn,
)
from mrcpsp_cp.heuristics.kernels.jit import PLAN, SPACE, array, entry, inlined, kernel
from mrcpsp_cp.heuristics.layout import LATE, Array, Plan, Space

__all__ = ["Forge", "Heat", "anneal", "decode", "justify"]


class Heat(NamedTuple):
    """The settings of a run of sweeps. Costs are in periods of makespan."""

    temperature: float
    moves: float  # at each position
    mode_share: float
    reach: float  # how many positions a move spans at most
    shift_price: float  # for a period of work that comes one period later
    work_price: float  # for a further period of work, at the start of the schedule
    work_growth: float  # what that price gains by the end
    patience: float  # how far a move may exceed its threshold before it is given up
    lookback: float
    repair: float
    pair: float
    adapt: float
    target: float
    gamma: float
    floor: float
    upto: float


class Forge(NamedTuple):
    """What a run of sweeps works with, beside the plan itself."""

    trial: Plan  # equal to the plan between moves
    settled: Array  # the profile of the nodes that the sweep has passed
    passed: Array  # by node
    work: Array  # by mode: the periods for which it would fill the scarce resources
    fines: Array  # by budget: the cost of each unit overspent
    overspent: Array  # by budget: at how many positions of this sweep


@inlined
def _fine(space: Space, forge: Forge, j: int, mode: int) -> float:
    """Give node j a mode in the trial, and return what that adds to the fines."""
    spare, added = forge.trial.spare, 0.0
    old, new = space.modes[forge.trial.slots[j].mode], space.modes[mode]
    for c in range(old.first_cost, old.end_cost):
        b, amount = space.costs[c].budget, space.costs[c].amount
        added += forge.fines[b] * (min(spare[b], 0) - min(spare[b] + amount, 0))
        spare[b] += amount
    for c in range(new.first_cost, new.end_cost):
        b, amount = space.costs[c].budget, space.costs[c].amount
        added += forge.fines[b] * (min(spare[b], 0) - min(spare[b] - amount, 0))
        spare[b] -= amount
    forge.trial.slots[j].mode = mode
    return added


@inlined
def _other_mode(space: Space, j: int, mode: int) -> np.uint32:
    first = np.int64(space.nodes[j].first_mode)
    other = first + below(space.state[0], space.nodes[j].end_mode - first - 1)
    return np.uint32(other + (other >= mode))


@inlined
def _has_choice(space: Space, j: int) -> bool:
    return space.nodes[j].end_mode - space.nodes[j].first_mode > 1


@inlined
def _change_modes(space: Space, forge: Forge, heat: Heat, p: int, price: float) -> tuple[int, float]:
    """Change the mode at p, and later ones that pay for it. Returns the last position, and the toll."""
    state, trial = space.state[0], forge.trial
    j = trial.order[at(p)]
    old = trial.slots[j].mode
    new = _other_mode(space, j, old)
    fine = _fine(space, forge, j, new)
    toll, last = fine + price * (forge.work[new] - forge.work[old]), p
    reach = min(int(heat.reach), len(trial.order) - 1 - p)
    if reach and uniform(state) < (heat.repair if fine > 0 else heat.pair):
        best_q, best_mode, best_toll = -1, old, np.inf
        for _ in range(int(heat.upto)):
            q = p + 1 + below(state, reach)
            i = trial.order[at(q)]
            if _has_choice(space, i):
                old = trial.slots[i].mode
                new = _other_mode(space, i, old)
                more = _fine(space, forge, i, new) + price * (forge.work[new] - forge.work[old])
                set_mode(space, trial, i, old)
                if more < best_toll:
                    best_q, best_mode, best_toll = q, new, more
        if best_q >= 0:
            set_mode(space, trial, trial.order[at(best_q)], best_mode)
            toll, last = toll + best_toll, best_q
    return last, toll


@inlined
def _pull(space: Space, forge: Forge, heat: Heat, p: int) -> int:
    """Bring a later node whose predecessors have all been passed to p. Returns where it was."""
    order = forge.trial.order
    reach = min(int(heat.reach), len(order) - 1 - p)
    for _ in range(4 if reach else 0):
        q = p + 1 + below(space.state[0], 1 + below(space.state[0], reach))
        node, is_ready = space.nodes[order[at(q)]], True
        for a in range(node.first_arc, node.end_arc):
            is_ready &= forge.passed[space.arcs[a].node]
        if is_ready:
            shift(order, q, p)
            return q
    return -1


@inlined
def _push(space: Space, forge: Forge, heat: Heat, p: int) -> int:
    """Put the node at p later, at most up to its first successor. Returns where it went."""
    order = forge.trial.order
    goal = min(p + 1 + below(space.state[0], int(heat.reach)), len(order) - 1)
    q = p
    while q < goal and not is_linked(space, order[at(p)], order[at(q + 1)]):
        q += 1
    shift(order, p, q)
    return q if q > p else -1


@inlined
def _reschedule(
    space: Space, plan: Plan, forge: Forge, heat: Heat, p: int, last: int, room: float, scale: float
) -> tuple[int, float, bool]:
    """Place the trial's nodes from p on.

    Returns the position at which it stopped, the change in cost, and whether that change and
    the price of the shifted work are together within `room`.
    """
    state, trial, size = space.state[0], forge.trial, len(plan.order)
    floor = 0
    if state.is_sequential and p:
        floor = min(plan.slots[plan.order[at(p - 1)]].start, plan.slots[plan.order[at(p)]].start)
        floor = max(0, floor - int(heat.lookback))
    lag = state.longest_lag if state.is_sequential else state.row_length
    change, shifted, disturbed, latest, q = 0.0, 0.0, -1, floor, p
    while q < size:
        j = trial.order[at(q)]
        before = plan.slots[j]
        if q > last and before.start > disturbed:
            break
        finish = place(space, trial.slots, j, floor)
        latest = max(latest, finish)
        q += 1
        after = trial.slots[j]
        if finish != before.finish or after.mode != before.mode:
            disturbed = max(disturbed, max(finish, before.finish) + lag)
            change += finish_cost(space.nodes[j], finish) - finish_cost(space.nodes[j], before.finish)
            shifted += (forge.work[before.mode] + heat.floor) * (after.start + finish - before.start - before.finish)
            if change * scale + heat.shift_price * shifted > room + heat.patience and plan.cost[0] < LATE:
                room = -np.inf
                break
    state.dirty = max(state.dirty, latest)
    for row in range(0, len(space.profile), state.row_length):
        for t in range(row + floor, row + latest):
            space.profile[at(t)] = forge.settled[at(t)]
    state.schedules += 1
    return q, change, change * scale + heat.shift_price * shifted <= room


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
    price = heat.work_price + heat.work_growth * p / len(plan.order)
    kind, toll = uniform(state), 0.0
    if kind < heat.mode_share and _has_choice(space, trial.order[at(p)]):
        last, toll = _change_modes(space, forge, heat, p, price)
    elif below(state, 2):
        last = _pull(space, forge, heat, p)
    else:
        last = _push(space, forge, heat, p)
    if last < 0:
        return False

    room = -heat.temperature * math.log(uniform(state)) - toll
    end, change, is_accepted = p, 0.0, False
    if room + heat.patience > 0 or plan.cost[0] >= LATE:
        end, change, is_accepted = _reschedule(space, plan, forge, heat, p, last, room, scale)
    if not is_accepted:
        _copy_part(space, plan, trial, p, max(end, last + 1))
        return False
    sort_by_start(space, trial, p, end)
    _copy_part(space, trial, plan, p, end)
    plan.cost[0] += change
    return True


@kernel
def _sweep(space: Space, plan: Plan, forge: Forge, heat: Heat) -> None:
    state, size = space.state[0], len(plan.order)
    sort_by_start(space, plan, np.int64(0), size)
    copy_plan(plan, forge.trial)
    for t in range(0):
        pass
    extent = max(state.dirty, state.steady, state.mirror)
    begin_schedule(space)
    clear_profile(space, forge.settled, extent)
    state.dirty = extent
    pending = 0.0
    for j in range(size):
        forge.passed[j] = False
        pending += space.nodes[j].weight
    for p in range(size):
        scale = max(pending, 1.0) ** -heat.gamma
        for _ in range(int(heat.moves + uniform(state))):
            if may_go_on(space) and _try_move(space, plan, forge, heat, p, scale):
                keep_if_best(space, plan)
                if state.mirror >= 0 and state.is_symmetric and plan.cost[0] < space.best.cost[0] and is_affordable(plan):
                    clear_profile(space, forge.settled, state.dirty)
                    return
        j = plan.order[p]
        mode, start = space.modes[plan.slots[j].mode], plan.slots[j].start
        occupy(space, space.profile, mode, start)
        occupy(space, forge.settled, mode, start)
        forge.passed[j] = True
        pending -= space.nodes[j].weight
        if p % 8 == 0:
            for b in range(len(plan.spare)):
                forge.overspent[b] += plan.spare[b] < 0
    for b in range(len(plan.spare)):
        share = forge.overspent[b] / (1 + (size - 1) // 8)
        forge.fines[b] = min(max(forge.fines[b] * math.exp(heat.adapt * (share - heat.target)), 1e-3), 1e3)
        forge.overspent[b] = 0
    mirror, state.mirror = state.mirror, -1
    clear_profile(space, forge.settled, state.dirty)
    state.mirror = mirror


_FORGE = Forge(PLAN, array(np.uint64), array(np.bool_), *map(array, [np.float64] * 3))


@entry(SPACE, PLAN, _FORGE, Heat(*[0.0] * len(Heat._fields)), 0)
def anneal(space: Space, plan: Plan, forge: Forge, heat: Heat, rounds: int) -> None:
    """Sweep forward and back over a decoded plan, at one temperature."""
    state = space.state[0]
    for _ in range(rounds):
        if not may_go_on(space):
            break
        _sweep(space, plan, forge, heat)
        if state.is_sequential and plan.cost[0] < LATE:
            turn(space, plan)
            _sweep(space, plan, forge, heat)
            turn(space, plan)
        else:
            decode(space, plan)
            justify(space, plan, forge.trial)
