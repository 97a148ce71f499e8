"""Simulated annealing under maximal lags.

A valid schedule is swept forward and back, as in `annealing`. It keeps its times and not just its
list, since placing that again may end elsewhere. Until one is found, moves aim at what is broken.
"""

import math

import numpy as np

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels.penalties import adapt_penalties, change_mode
from mrcpsp_cp.heuristics.kernels.unscheduling import rebuild, slack, true_score
from mrcpsp_cp.heuristics.layout import (
    LATE,
    AnnealingState,
    Rebuilding,
    SerialSGS,
    Solution,
    SweepSettings,
)
from mrcpsp_cp.native.chance import below, uniform
from mrcpsp_cp.native.decorators import at, entry, inlined, kernel, whole

_REPAIRS_IN_A_ROUND = 20
_REPAIR_TEMPERATURE = 2.0  # periods of broken lag


@inlined
def _must_follow(sgs: SerialSGS, i: int, j: int) -> bool:
    """Whether an arc keeps node j from starting before node i."""
    for a in range(sgs.nodes[j].first_arc, sgs.nodes[j].end_arc):
        arc = sgs.arcs[a]
        if arc.node == i and arc.lag >= 0 and not arc.to_finish:
            return True
    return False


@kernel
def _vary(
    sgs: SerialSGS, annealing: AnnealingState, settings: SweepSettings, p: int
) -> tuple[int, float]:
    """Change the trial's mode or node at p. Returns the last position changed, and the price."""
    state = sgs.state[0]
    trial = annealing.trial
    j = trial.order[at(p)]
    q = p
    if gen.has_choice(sgs, j) and uniform(state) < settings.mode_share:
        extra = sgs.modes[trial.slots[j].mode].extra
        price = change_mode(sgs, annealing, settings, p)
        return p, price + sgs.modes[trial.slots[j].mode].extra - extra
    goal = min(p + 1 + below(state, 1 + below(state, settings.reach)), len(trial.order) - 1)
    if below(state, 2):
        while q < goal and not _must_follow(sgs, j, trial.order[at(q + 1)]):
            q += 1
        gen.shift(trial.order, p, q)
        return q, 0.0
    # Of a later node and what it must follow, the first comes to p.
    for position in range(goal - 1, p - 1, -1):
        if _must_follow(sgs, trial.order[at(position)], trial.order[at(goal)]):
            goal = position
    gen.shift(trial.order, goal, p)
    return goal, 0.0


@kernel
def _begin(sgs: SerialSGS, solution: Solution, work: Rebuilding) -> None:
    gen.begin_schedule(sgs)
    sgs.state[0].schedules -= 1  # rebuilding counts
    for mark in work.marks:
        mark.is_placed = False
        mark.hold = 0
        mark.called = 0
    gen.copy_solution(solution, work.trial)


@kernel
def _sort(solution: Solution, first: int, end: int) -> None:
    for position in range(first + 1, end):
        p = position
        start = solution.slots[solution.order[position]].start
        while p > first and solution.slots[solution.order[at(p - 1)]].start > start:
            p -= 1
        gen.shift(solution.order, position, p)


@kernel
def _try(
    sgs: SerialSGS,
    solution: Solution,
    work: Rebuilding,
    p: int,
    last: int,
    give: int,
    room: float,
    patience: float,
) -> None:
    """Take the trial if its price fits in `room`. The profile keeps the nodes before p."""
    trial = work.trial
    marks = work.marks
    first, end, price = rebuild(sgs, solution, work, p, last, give, room + patience)
    for j in trial.order[first:end]:
        if marks[j].is_placed:
            gen.vacate(sgs, trial.slots[j])
        marks[j].is_placed = False
        marks[j].hold = 0
    if price <= room:
        for j in trial.order[first:end]:
            old = solution.slots[j]
            new = trial.slots[j]
            node = sgs.nodes[j]
            solution.score[0] += gen.finish_score(node, new.finish) + sgs.modes[new.mode].extra
            solution.score[0] -= gen.finish_score(node, old.finish) + sgs.modes[old.mode].extra
        _sort(trial, p, end)
        gen.copy_part(sgs, trial, solution, first, end)
        gen.keep_if_best(sgs, solution)
    else:
        gen.copy_part(sgs, solution, trial, first, max(end, last + 1))
    for j in solution.order[first:p]:
        gen.occupy(sgs, sgs.profile, solution.slots[j])
        marks[j].is_placed = True


@kernel
def _sweep(
    sgs: SerialSGS,
    solution: Solution,
    annealing: AnnealingState,
    work: Rebuilding,
    settings: SweepSettings,
) -> None:
    state = sgs.state[0]
    size = len(solution.order)
    _sort(solution, whole(0), size)
    solution.score[0] = true_score(sgs, solution)
    _begin(sgs, solution, work)
    gen.keep_if_best(sgs, solution)
    # What the last sweep gained lies idle at this end. Then comes justification.
    idle = state.row_length
    for slot in solution.slots:
        idle = min(idle, slot.start) if slot.finish > slot.start else idle
    for give in (whole(idle), state.row_length):
        if give and gen.may_go_on(sgs):
            _try(sgs, solution, work, whole(0), size - 1, give, 0.0, LATE / 2)
    for p in range(size):
        for _ in range(settings.moves):
            if gen.may_go_on(sgs):
                last, price = _vary(sgs, annealing, settings, p)
                room = -settings.temperature * math.log(uniform(state)) - price
                give = settings.lookback << below(state, 7)
                _try(sgs, solution, work, p, last, give, room, settings.patience)
        gen.occupy(sgs, sgs.profile, solution.slots[solution.order[p]])
        work.marks[solution.order[p]].is_placed = True
        state.dirty = max(state.dirty, solution.slots[solution.order[p]].finish)
    adapt_penalties(solution, annealing, settings)


@kernel
def _trouble(sgs: SerialSGS, solution: Solution) -> int:
    """A random position among the nodes that run while a random broken constraint does."""
    state = sgs.state[0]
    slots = solution.slots
    count = 0
    begin = 0
    end = 0
    for j in range(len(slots)):
        node = sgs.nodes[j]
        slot = slots[j]
        if slot.finish > node.deadline:
            count += 1
            if not below(state, count):
                begin = 0
                end = slot.finish
        for a in range(node.first_arc, node.end_arc):
            cause = slots[sgs.arcs[a].node]
            if slack(sgs.arcs[a], cause, slot) < 0:
                count += 1
                if not below(state, count):
                    begin = min(cause.start, slot.start)
                    end = max(cause.start, slot.start)
    count = 0
    position = 0
    for p in range(len(slots)):
        slot = slots[solution.order[p]]
        if begin <= slot.finish and slot.start <= end:
            count += 1
            position = position if below(state, count) else p
    return position


@kernel
def _decode(sgs: SerialSGS, solution: Solution, work: Rebuilding, give: int) -> float:
    """The trial's score, with all its nodes placed."""
    rebuild(sgs, solution, work, whole(0), len(solution.order) - 1, give, np.inf)
    work.trial.score[0] = true_score(sgs, work.trial)
    gen.keep_if_best(sgs, work.trial)
    return work.trial.score[0]


@entry
def decode(sgs: SerialSGS, solution: Solution, work: Rebuilding) -> float:
    """Give a solution times no sooner than those that it has, and return its score."""
    for slot in solution.slots:
        slot.finish = slot.start + 1  # so that even milestones are held
    _begin(sgs, solution, work)
    _decode(sgs, solution, work, whole(0))
    gen.copy_solution(work.trial, solution)
    return solution.score[0]


@entry
def anneal(
    sgs: SerialSGS,
    solution: Solution,
    annealing: AnnealingState,
    work: Rebuilding,
    settings: SweepSettings,
    rounds: int,
) -> None:
    """Sweep forward and back over a decoded solution at one temperature, or else repair it."""
    state = sgs.state[0]
    for _ in range(rounds):
        for _ in range(_REPAIRS_IN_A_ROUND):
            if solution.score[0] >= LATE and gen.may_go_on(sgs):
                _begin(sgs, solution, work)
                _vary(sgs, annealing, settings, _trouble(sgs, solution))
                room = -LATE * _REPAIR_TEMPERATURE * math.log(uniform(state))
                if _decode(sgs, solution, work, state.row_length) <= solution.score[0] + room:
                    gen.copy_solution(work.trial, solution)
        if solution.score[0] < LATE and gen.may_go_on(sgs):
            _sweep(sgs, solution, annealing, work, settings)
            end = gen.last_finish(solution)
            gen.reflect(sgs, solution, end)
            _sweep(sgs, solution, annealing, work, settings)
            gen.reflect(sgs, solution, end)
            solution.score[0] = true_score(sgs, solution)
