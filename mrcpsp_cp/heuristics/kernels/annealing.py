"""Simulated annealing that sweeps along the schedule, turning round at each end.

The list is kept sorted by start. At each position the nodes before it stay in the profile,
so a move reschedules only what follows, and only until its effect has died out or it is
clearly bad. The objective alone is a plateau, so a move also pays for the work that it adds
or puts later. Budgets may be overspent, at penalties that adapt, and what is left earns a refund.
"""

import math

import numpy as np

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels.penalties import adapt_penalties, change_mode
from mrcpsp_cp.heuristics.layout import LATE, AnnealingState, SerialSGS, Solution, SweepSettings
from mrcpsp_cp.native import vectors
from mrcpsp_cp.native.chance import below, uniform
from mrcpsp_cp.native.decorators import at, entry, inlined, kernel, whole


@inlined
def _pull(sgs: SerialSGS, annealing: AnnealingState, settings: SweepSettings, p: int) -> int:
    """Bring to p a later node whose predecessors have all been passed. Returns where it was."""
    state = sgs.state[0]
    order = annealing.trial.order
    reach = min(settings.reach, len(order) - 1 - p)
    for _ in range(4 if reach else 0):
        q = p + 1 + below(state, 1 + below(state, reach))
        node = sgs.nodes[order[at(q)]]
        is_ready = True
        for a in range(node.first_arc, node.end_arc):
            is_ready &= annealing.passed[sgs.arcs[a].node]
        if is_ready:
            gen.shift(order, q, p)
            return q
    return p


@inlined
def _push(sgs: SerialSGS, annealing: AnnealingState, settings: SweepSettings, p: int) -> int:
    """Put the node at p later, at most up to its first successor. Returns where it went."""
    order = annealing.trial.order
    q = p
    goal = min(p + 1 + below(sgs.state[0], settings.reach), len(order) - 1)
    while q < goal and not gen.is_linked(sgs, order[at(p)], order[at(q + 1)]):
        q += 1
    gen.shift(order, p, q)
    return q


@inlined
def _reschedule(
    sgs: SerialSGS,
    solution: Solution,
    annealing: AnnealingState,
    settings: SweepSettings,
    p: int,
    last: int,
    room: float,
    patience: float,
    scale: float,
) -> tuple[int, float]:
    """Place the trial's nodes from p to `last`, and on until nothing more is disturbed.

    Returns the position reached and the change in score. That is infinite if, scaled and with
    the price of the work that shifts, it does not fit in `room`.
    """
    state = sgs.state[0]
    trial = annealing.trial
    floor = 0
    lag = state.row_length
    if state.is_sequential:
        front = min(
            solution.slots[solution.order[at(max(p - 1, 0))]].start,
            solution.slots[solution.order[at(p)]].start,
        )
        floor = max(0, front - settings.lookback)
        lag = state.longest_lag
    # While deadlines are missed, the gain from a move may come only at its very end.
    give_up = room + patience if solution.score[0] < LATE else np.inf
    behind = max(solution.score[0] - sgs.best.score[0], 0) + 1  # periods from a new record
    change = 0.0
    delay_price = 0.0
    disturbed = -1
    latest = floor
    q = p
    while q < len(solution.order) and change * scale + delay_price <= give_up:
        j = trial.order[at(q)]
        before = solution.slots[j]
        after = trial.slots[j]
        if q > last and before.start > disturbed:
            break
        finish = gen.place_after_predecessors(sgs, trial.slots, j, floor)
        latest = max(latest, finish)
        q = q + 1
        node = sgs.nodes[j]
        due = annealing.due[j]
        is_changed = (finish != before.finish) | (after.mode != before.mode)
        disturbed = max(disturbed, is_changed * (max(finish, before.finish) + lag + 1) - 1)
        shift = after.start - before.start + finish - before.finish
        delay_price += annealing.delay_price[j] * shift
        delay_price += settings.urgency * (max(finish, due) - max(before.finish, due))
        if q > last and settings.path_price * (finish - due - behind) > give_up:
            change = np.inf  # the end would come too late, so there is no need to go there
        if (node.weight > 0) | (max(finish, before.finish) > node.deadline):
            change += gen.finish_score(node, finish) - gen.finish_score(node, before.finish)
    state.dirty = max(state.dirty, latest)
    state.schedules += 1
    for row in range(0, len(sgs.profile), state.row_length):
        for t in range(row + floor, row + latest, vectors.WIDTH):
            vectors.copy(annealing.settled, sgs.profile, t)
    return q, change if change * scale + delay_price <= room else np.inf


@inlined
def _try_move(
    sgs: SerialSGS,
    solution: Solution,
    annealing: AnnealingState,
    settings: SweepSettings,
    p: int,
    scale: float,
) -> bool:
    state = sgs.state[0]
    trial = annealing.trial
    room = -settings.temperature * math.log(uniform(state))
    last = p
    j = trial.order[at(p)]
    extra = 0.0
    patience = settings.patience
    changes_mode = gen.has_choice(sgs, j) and uniform(state) < settings.mode_share
    if changes_mode:
        room -= change_mode(sgs, annealing, settings, p)
        old = sgs.modes[solution.slots[j].mode]
        new = sgs.modes[trial.slots[j].mode]
        extra = new.extra - old.extra
        room -= extra
        # A quicker mode pays its price at once, and earns only as its successors move up.
        lateness = solution.slots[j].finish - annealing.due[j]
        patience += settings.optimism * max(0, min(old.duration - new.duration, lateness))
    is_hopeful = room + patience > 0 or solution.score[0] >= LATE
    if is_hopeful and (not changes_mode or uniform(state) < settings.both_share):
        pushes = changes_mode or below(state, whole(2))
        last = _push(sgs, annealing, settings, p) if pushes else _pull(sgs, annealing, settings, p)

    end = p
    change = np.inf
    if is_hopeful and (changes_mode or last > p):
        end, change = _reschedule(
            sgs, solution, annealing, settings, p, last, room, patience, scale
        )
    if change == np.inf:
        gen.copy_part(sgs, solution, trial, p, max(end, last + 1))
        return False
    gen.sort_by_start(sgs, trial, p, end)
    gen.copy_part(sgs, trial, solution, p, end)
    solution.score[0] += change + extra
    return True


@kernel
def _sweep(
    sgs: SerialSGS, solution: Solution, annealing: AnnealingState, settings: SweepSettings
) -> None:
    state = sgs.state[0]
    size = len(solution.order)
    gen.sort_by_start(sgs, solution, whole(0), size)
    gen.copy_solution(solution, annealing.trial)
    extent = max(state.dirty, state.steady, state.mirror)
    gen.begin_schedule(sgs)
    gen.clear_profile(sgs, annealing.settled, extent)
    state.dirty = extent
    pending = 0.0
    for j in range(size):
        annealing.passed[j] = False
        pending += sgs.nodes[j].weight

    for p in range(size):
        # A delay here holds up every project that is still to end; judge it as if for one.
        scale = max(pending, 1.0) ** -settings.levelling
        for _ in range(settings.moves):
            if gen.may_go_on(sgs) and _try_move(sgs, solution, annealing, settings, p, scale):
                gen.keep_if_best(sgs, solution)
        j = solution.order[p]
        gen.occupy(sgs, sgs.profile, solution.slots[j])
        gen.occupy(sgs, annealing.settled, solution.slots[j])
        annealing.passed[j] = True
        pending -= sgs.nodes[j].weight
        is_record = (
            solution.score[0] < sgs.best.score[0] and state.mirror >= 0 and state.is_symmetric
        )
        if not gen.may_go_on(sgs) or (is_record and gen.is_affordable(solution)):
            break  # only a forward solution can be kept, so turn round at once

    mirror = state.mirror
    state.mirror = -1
    gen.clear_profile(sgs, annealing.settled, state.dirty)
    state.mirror = mirror
    adapt_penalties(solution, annealing, settings)


@kernel
def _turn(sgs: SerialSGS, solution: Solution, annealing: AnnealingState) -> float:
    """Turn round, and return the share of the makespan that the critical path took.

    The longest path up to an activity must now fit after it, which sets when it is due.
    """
    record = min(sgs.best.score[0], solution.score[0]) - 1
    unhindered = annealing.trial.slots
    longest = 0
    makespan = 1
    for j in solution.order:
        duration = solution.slots[j].finish - solution.slots[j].start
        start = gen.ready_time(sgs, unhindered, j, duration)
        unhindered[j].start = start
        unhindered[j].finish = start + duration
        annealing.due[j] = record - start
        longest = max(longest, start + duration)
        makespan = max(makespan, solution.slots[j].finish)
    gen.turn(sgs, solution)
    return longest / makespan


@entry
def anneal(
    sgs: SerialSGS,
    solution: Solution,
    annealing: AnnealingState,
    settings: SweepSettings,
    rounds: int,
) -> float:
    """Sweep forward and back over a decoded solution, at one temperature.

    Returns the mean share of the makespan that the critical path took, in the chosen modes.
    """
    state = sgs.state[0]
    tightness = 0.0
    for _ in range(rounds):
        if gen.may_go_on(sgs):
            _sweep(sgs, solution, annealing, settings)
        if (
            state.is_sequential
            and solution.score[0] < LATE
            and state.schedules + 3 <= state.allowance
        ):
            tightness += _turn(sgs, solution, annealing)
            state.schedules += 1  # the way back is paid for first
            _sweep(sgs, solution, annealing, settings)
            state.schedules -= 1
            tightness += _turn(sgs, solution, annealing)
        elif gen.may_go_on(sgs):
            gen.decode(sgs, solution)
    return tightness / (2 * rounds)
