"""A resource's room, where that may be a matter of shifts.

A shortage in a shift stops only work that covers one of the shift's periods. Work that is longer
than the shift's gaps always does, and so passes a whole shortage at once. Shorter work may fit in
between, and passes one run of the shift at a time.
"""

from mrcpsp_cp.native.decorators import at, inlined, kernel, whole
from mrcpsp_cp.placing.kernels import profiles
from mrcpsp_cp.placing.kernels.clocks import (
    last_on,
    next_on,
    on_since,
    on_until,
    regular_since,
    regular_until,
)
from mrcpsp_cp.placing.layout import ALWAYS, OFF, Board
from mrcpsp_cp.problem.time.never import NEVER

NO_ROW = -1


@inlined
def _gap(board: Board, shift: int, j: int) -> int:
    calendar = board.problem.modes[board.solution.slots[j].mode].calendar
    return board.problem.gaps[at(board.problem.resources[shift].first_gap + calendar)]


@kernel
def _first_in_shifts(
    board: Board, j: int, k: int, amount: int, start: int, finish: int, duration: int
) -> int:
    clocks = board.problem.clocks
    steps = board.steps
    given = start
    for shift in range(
        board.problem.resources[k].first_shift, board.problem.resources[k].end_shift
    ):
        gap = _gap(board, shift, j)
        c = board.problem.resources[shift].clock
        if c == ALWAYS and gap != OFF:
            start = profiles.first_room(board, shift, amount, start, finish, duration)
        row = profiles.step_at(board, shift, start) if c != ALWAYS and gap != OFF else NO_ROW
        while row != NO_ROW and steps[at(row)].time < finish:
            end = steps[at(row + 1)].time
            time = end
            if steps[at(row)].free < amount:
                time = next_on(clocks, c, max(start, steps[at(row)].time))
            if time >= min(end, finish):
                row += 1
                continue
            until = regular_until(clocks, c, time) if duration > gap else on_until(clocks, c, time)
            start = last_on(clocks, c, min(end, until)) + 1
            finish = start + duration
            if start > board.problem.horizon:
                return whole(NEVER)
        if start > given:
            break
    return start


@kernel
def _last_in_shifts(
    board: Board, j: int, k: int, amount: int, start: int, finish: int, duration: int
) -> int:
    clocks = board.problem.clocks
    steps = board.steps
    given = finish
    for shift in range(
        board.problem.resources[k].first_shift, board.problem.resources[k].end_shift
    ):
        gap = _gap(board, shift, j)
        c = board.problem.resources[shift].clock
        if c == ALWAYS and gap != OFF:
            finish = profiles.last_room(board, shift, amount, start, finish, duration)
        row = profiles.step_at(board, shift, finish - 1) if c != ALWAYS and gap != OFF else NO_ROW
        while row != NO_ROW and steps[at(row + 1)].time > start:
            first = steps[at(row)].time
            time = first - 1
            if steps[at(row)].free < amount:
                time = last_on(clocks, c, min(finish, steps[at(row + 1)].time))
            if time < max(first, start):
                row -= 1
                continue
            since = regular_since(clocks, c, time) if duration > gap else on_since(clocks, c, time)
            finish = next_on(clocks, c, max(first, since)) if time >= 0 else first
            start = finish - duration
        if finish < given:
            break
    return finish


@inlined
def first_room(
    board: Board, j: int, k: int, amount: int, start: int, finish: int, duration: int
) -> int:
    """`start` if activity j can have an amount until `finish`, and else the next worth a try."""
    if board.problem.resources[k].end_shift:
        return _first_in_shifts(board, j, k, amount, start, finish, duration)
    return profiles.first_room(board, k, amount, start, finish, duration)


@inlined
def last_room(
    board: Board, j: int, k: int, amount: int, start: int, finish: int, duration: int
) -> int:
    """`finish` if activity j can have an amount from `start`, and else the last worth a try."""
    if board.problem.resources[k].end_shift:
        return _last_in_shifts(board, j, k, amount, start, finish, duration)
    return profiles.last_room(board, k, amount, start, finish, duration)


@kernel
def _take_in_shifts(board: Board, j: int, k: int, amount: int, start: int, finish: int) -> None:
    for shift in range(
        board.problem.resources[k].first_shift, board.problem.resources[k].end_shift
    ):
        if _gap(board, shift, j) != OFF:
            profiles.take(board, shift, amount, start, finish)


@inlined
def take(board: Board, j: int, k: int, amount: int, start: int, finish: int) -> None:
    """Have activity j take an amount between two times. A negative one is given back."""
    if board.problem.resources[k].end_shift:
        _take_in_shifts(board, j, k, amount, start, finish)
    else:
        profiles.take(board, k, amount, start, finish)
