"""Simulated annealing by whole passes.

A step shakes the order of the activities, places them all backward in that order, and then forward
in the order that this gives. Only that last pass need be a schedule.
"""

import math

from mrcpsp_cp.native.chance import uniform
from mrcpsp_cp.native.decorators import entry, flag, inlined, kernel, whole
from mrcpsp_cp.placing.kernels.clocks import first_span, last_span, worked
from mrcpsp_cp.placing.kernels.holding import clear, lift, mode_of, put
from mrcpsp_cp.placing.kernels.links import due_times, ready_times
from mrcpsp_cp.placing.kernels.lists import list_for_backward, list_for_forward
from mrcpsp_cp.placing.kernels.modes import choose_mode
from mrcpsp_cp.placing.kernels.passes import begin_forward, fit_late, lateness, place_early
from mrcpsp_cp.placing.kernels.shaking import shake
from mrcpsp_cp.placing.layout import Board, Solution
from mrcpsp_cp.placing.search_layout import Annealing, Settings

PASSES_IN_A_STEP = 3  # at the most


@kernel
def _copy(source: Solution, target: Solution) -> None:
    for j in range(len(source.slots)):
        target.slots[j] = source.slots[j]
    for row in range(len(source.holds)):
        target.holds[row] = source.holds[row]
    for k in range(len(source.spare)):
        target.spare[k] = source.spare[k]
    target.merit[0] = source.merit[0]


@kernel
def _find_ends(board: Board) -> None:
    """When each of the objective's groups ends. The last is the whole."""
    for g, group in enumerate(board.problem.groups):
        board.ends[g] = group.floor
    last = 0
    for j, slot in enumerate(board.solution.slots):
        g = board.problem.activities[j].group
        finish = min(slot.finish, board.problem.horizon)
        board.ends[g] = max(board.ends[g], finish)
        last = max(last, finish)
    board.ends[-1] = last


@kernel
def _judge(board: Board, annealing: Annealing, settings: Settings) -> None:
    """Give the solution on the board its merit, and keep it if it is the best."""
    merit = board.solution.merit[0]
    merit.lateness = lateness(board, board.problem.precedence_order)
    extras = 0
    delayed_work = 0.0
    for slot in board.solution.slots:
        extras += board.problem.modes[slot.mode].extra
        delayed_work += annealing.mode_prices[slot.mode].work * slot.finish
    merit.score = extras
    merit.energy = settings.cost_price * extras + settings.work_price * delayed_work
    _find_ends(board)
    for g, group in enumerate(board.problem.groups):
        periods = worked(board.problem.clocks, group.clock, board.ends[g]) - group.due
        merit.score += group.rate * periods
        merit.energy += annealing.end_prices[g] * periods

    best = annealing.best.merit[0]
    if (merit.lateness, merit.score) < (best.lateness, best.score):
        _copy(board.solution, annealing.best)


@inlined
def _key_by_start(board: Board, annealing: Annealing) -> None:
    for j, slot in enumerate(board.solution.slots):
        annealing.lists.keys[j] = slot.start


@inlined
def _key_by_finish(board: Board, annealing: Annealing) -> None:
    for j, slot in enumerate(board.solution.slots):
        annealing.lists.keys[j] = slot.finish


@kernel
def _forward(board: Board, annealing: Annealing, settings: Settings, may_choose: bool) -> None:
    """Place every activity as early as it can be, in the order of the keys."""
    board.state[0].schedules += 1
    list_for_forward(board.problem, annealing.lists)
    begin_forward(board)
    for j in annealing.lists.order:
        if may_choose and annealing.guides[j].is_choosing:
            annealing.guides[j].is_choosing = False
            if board.marks[j].is_reserved:
                lift(board, j)
            choose_mode(board, annealing, settings, j)
        place_early(board, j, whole(0))


@inlined
def _end_for(board: Board, j: int) -> int:
    """The time by which an activity must finish, for no end that counts to be later."""
    return min(board.ends[board.problem.activities[j].group], board.ends[-1])


@kernel
def _backward(board: Board, annealing: Annealing) -> None:
    """Place each activity as late as it can be, from the highest key, and key it by its start."""
    board.state[0].schedules += 1
    list_for_backward(board.problem, annealing.lists)
    clear(board)
    for j in annealing.lists.order[::-1]:
        fit_late(board, j, _end_for(board, j))
        put(board, j)
    _key_by_start(board, annealing)


@kernel
def _find_guides(board: Board, annealing: Annealing) -> None:
    """Each activity's earliest start and latest finish, by passes in which nothing is held."""
    clocks = board.problem.clocks
    clear(board)
    for j in board.problem.precedence_order:
        slot = board.solution.slots[j]
        start, finish = ready_times(board, j, whole(0))
        slot.start, slot.finish = first_span(clocks, mode_of(board, j), start, finish)
        board.marks[j].is_placed = True
        annealing.guides[j].earliest_start = slot.start
    _find_ends(board)
    clear(board)
    for j in board.problem.precedence_order[::-1]:
        slot = board.solution.slots[j]
        start, finish = due_times(board, j, _end_for(board, j))
        slot.start, slot.finish = last_span(clocks, mode_of(board, j), start, finish)
        board.marks[j].is_placed = True
        annealing.guides[j].latest_finish = slot.finish


@kernel
def _step(board: Board, annealing: Annealing, settings: Settings) -> bool:
    """Make a trial of the solution on the board. Returns False if nothing comes of it."""
    kind = uniform(board.state[0])
    _find_ends(board)
    if kind < settings.backward_share:
        _key_by_finish(board, annealing)
        shake(board, annealing, settings, flag(False))
        _backward(board, annealing)
    else:
        _key_by_start(board, annealing)
        if not shake(board, annealing, settings, flag(True)):
            return False
        if kind < 1 - settings.direct_share:
            _forward(board, annealing, settings, flag(False))
            _find_ends(board)
            _key_by_finish(board, annealing)
            _backward(board, annealing)
    _forward(board, annealing, settings, flag(True))
    _judge(board, annealing, settings)
    return True


@inlined
def _is_accepted(board: Board, annealing: Annealing, settings: Settings) -> bool:
    """Until the dates are met, nothing else counts."""
    trial = board.solution.merit[0]
    current = annealing.current.merit[0]
    room = -settings.temperature * math.log(uniform(board.state[0]))
    if current.lateness:
        return trial.lateness <= current.lateness + room
    return not trial.lateness and trial.energy <= current.energy + room


@entry
def adopt(board: Board, annealing: Annealing, settings: Settings) -> None:
    """Go on from the modes and teams on the board, placed in the order of the keys."""
    _find_guides(board, annealing)
    _forward(board, annealing, settings, flag(False))
    _judge(board, annealing, settings)
    _copy(board.solution, annealing.current)


@entry
def anneal(board: Board, annealing: Annealing, settings: Settings, steps: int) -> None:
    """Take some steps at one temperature."""
    state = board.state[0]
    for _ in range(steps):
        if state.schedules + PASSES_IN_A_STEP > state.allowance:
            return
        _copy(annealing.current, board.solution)
        if _step(board, annealing, settings) and _is_accepted(board, annealing, settings):
            _copy(board.solution, annealing.current)
