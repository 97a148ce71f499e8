"""The first and the last times at which all that an activity holds is free.

Each rule is asked in turn how far the activity must move, until all agree.
"""

from mrcpsp_cp.native.decorators import inlined, kernel
from mrcpsp_cp.placing.kernels.clocks import first_span, last_span, time_of, worked
from mrcpsp_cp.placing.kernels.holding import (
    amount_held,
    has_parts,
    holds_of,
    mode_of,
    parts_of,
    span_of_part,
)
from mrcpsp_cp.placing.kernels.shifts import first_room, last_room
from mrcpsp_cp.placing.layout import Board
from mrcpsp_cp.problem.time.never import NEVER


@kernel
def _next_start_for_parts(board: Board, j: int, start: int) -> int:
    clocks = board.problem.clocks
    mode = mode_of(board, j)
    for part in parts_of(board, j):
        first, end = span_of_part(board, j, part, start)
        amount = part.amount + amount_held(board, j, part.resource)
        length = min(part.end, mode.duration) - part.first
        room = first_room(board, j, part.resource, amount, first, end, length) if length > 0 else 0
        if room >= NEVER:
            return room
        if room > first:
            return time_of(clocks, mode.clock, worked(clocks, mode.clock, room) - part.first)
    return start


@kernel
def _previous_finish_for_parts(board: Board, j: int, start: int, finish: int) -> int:
    clocks = board.problem.clocks
    mode = mode_of(board, j)
    for part in parts_of(board, j):
        first, end = span_of_part(board, j, part, start)
        amount = part.amount + amount_held(board, j, part.resource)
        room = last_room(board, j, part.resource, amount, first, end, part.end - part.first)
        if room < end:
            last = worked(clocks, mode.clock, room) + mode.duration - part.end - 1
            return time_of(clocks, mode.clock, last) + 1
    return finish


@inlined
def next_start(board: Board, j: int, start: int, finish: int) -> int:
    """`start` if an activity fits between these times, and else the next that is worth a try."""
    duration = mode_of(board, j).duration
    for hold in holds_of(board, j):
        room = first_room(board, j, hold.resource, hold.amount, start, finish, duration)
        if room > start:
            return room
    return _next_start_for_parts(board, j, start) if has_parts(board, j) else start


@inlined
def _previous_finish(board: Board, j: int, start: int, finish: int) -> int:
    """`finish` if an activity fits between these times, and else the next to try, going back."""
    duration = mode_of(board, j).duration
    for hold in holds_of(board, j):
        room = last_room(board, j, hold.resource, hold.amount, start, finish, duration)
        if room < finish:
            return room
    return _previous_finish_for_parts(board, j, start, finish) if has_parts(board, j) else finish


@inlined
def fit_first(board: Board, j: int, least_start: int, least_finish: int) -> None:
    """Give an activity the first times that are no sooner than these, or else NEVER."""
    slot = board.solution.slots[j]
    while True:
        start, finish = first_span(
            board.problem.clocks, mode_of(board, j), least_start, least_finish
        )
        if finish >= NEVER:
            slot.start = slot.finish = NEVER
            return
        least_start = next_start(board, j, start, finish) if start < finish else start
        if least_start == start:
            slot.start = start
            slot.finish = finish
            return


@inlined
def fit_last(board: Board, j: int, most_start: int, most_finish: int) -> None:
    """Give an activity the last times that are no later than these. They may be before time 0.

    It pauses as its mode does, whoever is on its team.
    """
    slot = board.solution.slots[j]
    while True:
        start, finish = last_span(board.problem.clocks, mode_of(board, j), most_start, most_finish)
        most_finish = _previous_finish(board, j, start, finish) if start < finish else finish
        if most_finish == finish:
            slot.start = start
            slot.finish = finish
            return
