"""What an activity holds: the renewables of its mode and its team, and its part of the budgets."""

from mrcpsp_cp.native.decorators import inlined, kernel, view, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.kernels import profiles, shifts
from mrcpsp_cp.placing.kernels.clocks import time_of, worked
from mrcpsp_cp.placing.layout import Board, Problem
from mrcpsp_cp.problem.time.never import NEVER


@inlined
def mode_of(board: Board, j: int) -> Array:
    return board.problem.modes[board.solution.slots[j].mode]


@view
def holds_of(board: Board, j: int) -> Array:
    first = board.problem.activities[j].first_hold
    return board.solution.holds[first : board.solution.slots[j].end_hold]


@view
def spending_of(problem: Problem, m: int) -> Array:
    return problem.spending[problem.modes[m].first_spending : problem.modes[m].end_spending]


@inlined
def dismiss_team(board: Board, j: int) -> None:
    """Leave an activity, which is not placed, with the demands of its mode alone."""
    slot = board.solution.slots[j]
    mode = mode_of(board, j)
    slot.has_team = False
    slot.end_hold = board.problem.activities[j].first_hold
    for demand in board.problem.demands[mode.first_demand : mode.end_demand]:
        board.solution.holds[slot.end_hold] = demand
        slot.end_hold += 1


@kernel
def set_mode(board: Board, j: int, m: int) -> None:
    """Give an activity, which is not placed, a mode and no team."""
    slot = board.solution.slots[j]
    for spent in spending_of(board.problem, slot.mode):
        board.solution.spare[spent.resource] += spent.amount
    for spent in spending_of(board.problem, m):
        board.solution.spare[spent.resource] -= spent.amount
    slot.mode = m
    dismiss_team(board, j)


@view
def parts_of(board: Board, j: int) -> Array:
    return board.problem.parts[mode_of(board, j).first_part : mode_of(board, j).end_part]


@inlined
def has_parts(board: Board, j: int) -> bool:
    return mode_of(board, j).first_part < mode_of(board, j).end_part


@inlined
def span_of_part(board: Board, j: int, part: Array, start: int) -> tuple[int, int]:
    """It is empty if a run of `risk` has made the activity too short to get that far."""
    clocks = board.problem.clocks
    mode = mode_of(board, j)
    number = worked(clocks, mode.clock, start)
    last = number + min(part.end, mode.duration) - 1
    return time_of(clocks, mode.clock, number + part.first), time_of(clocks, mode.clock, last) + 1


@inlined
def amount_held(board: Board, j: int, k: int) -> int:
    """What an activity holds of a resource throughout."""
    for hold in holds_of(board, j):
        if hold.resource == k:
            return hold.amount
    return 0


@kernel
def _take_parts(board: Board, j: int, times: int) -> None:
    for part in parts_of(board, j):
        start, finish = span_of_part(board, j, part, board.solution.slots[j].start)
        if start < finish:
            shifts.take(board, j, part.resource, times * part.amount, start, finish)


@inlined
def _take(board: Board, j: int, times: int) -> None:
    slot = board.solution.slots[j]
    if slot.start < slot.finish < NEVER:
        for hold in holds_of(board, j):
            shifts.take(board, j, hold.resource, times * hold.amount, slot.start, slot.finish)
        if has_parts(board, j):
            _take_parts(board, j, whole(times))


@inlined
def put(board: Board, j: int) -> None:
    """Place an activity at the times in its slot."""
    _take(board, j, 1)
    board.marks[j].is_placed = True


@kernel
def lift(board: Board, j: int) -> None:
    """Take an activity off the board. Its slot stays as it is."""
    _take(board, j, -1)
    board.marks[j].is_placed = False
    board.marks[j].is_reserved = False


@kernel
def clear(board: Board) -> None:
    """Take every activity off the board."""
    for k in range(len(board.profiles)):
        profiles.reset(board, k)
    for mark in board.marks:
        mark.is_placed = False
        mark.is_reserved = False
