"""What is free of each renewable resource, as a step function of time.

Steps that come to one level are merged. A profile begins long before time 0, and from NEVER on
it has room for anything, so that no scan runs off either end. Its steps lie in the middle of their
part of the array, since a forward pass adds them at one end and a backward pass at the other.
"""

from mrcpsp_cp.native.decorators import at, inlined, whole
from mrcpsp_cp.placing.layout import Board


@inlined
def reset(board: Board, k: int) -> None:
    """Make the whole capacity of resource k free."""
    resource = board.problem.resources[k]
    profile = board.profiles[k]
    capacities = board.problem.capacities[resource.first_capacity : resource.end_capacity]
    profile.first = (whole(resource.first_step) + whole(resource.end_step) - len(capacities)) >> 1
    profile.end = profile.first
    for capacity in capacities:
        board.steps[at(profile.end)] = capacity
        profile.end += 1


@inlined
def step_at(board: Board, k: int, time: int) -> int:
    """The row of the step in which a time lies."""
    row = board.profiles[k].first
    count = board.profiles[k].end - row
    while count > 1:
        half = count >> 1
        row += half * (board.steps[at(row + half)].time <= time)
        count -= half
    return row


@inlined
def first_room(board: Board, k: int, amount: int, start: int, finish: int, duration: int) -> int:
    """`start` if an amount is free until `finish`, and else the next that has it for `duration`."""
    steps = board.steps
    row = step_at(board, k, start)
    while steps[at(row)].time < finish:
        is_short = steps[at(row)].free < amount
        row += 1
        if is_short:
            start = steps[at(row)].time
            finish = start + duration
    return start


@inlined
def last_room(board: Board, k: int, amount: int, start: int, finish: int, duration: int) -> int:
    """`finish` if an amount is free from `start`, and else the last that has it for `duration`."""
    steps = board.steps
    row = step_at(board, k, finish - 1)
    while True:
        if steps[at(row)].free < amount:
            finish = steps[at(row)].time
            start = finish - duration
        if steps[at(row)].time <= start:
            return finish
        row -= 1


@inlined
def _is_near_the_front(board: Board, k: int, row: int) -> bool:
    return row - board.profiles[k].first < board.profiles[k].end - row


@inlined
def _split(board: Board, k: int, row: int, time: int) -> int:
    """Have a step begin at a time that lies within the step in this row. Returns its row."""
    steps = board.steps
    resource = board.problem.resources[k]
    profile = board.profiles[k]
    if steps[at(row)].time == time:
        return row
    has_room_in_front = profile.first > resource.first_step
    if profile.end == resource.end_step or (
        has_room_in_front and _is_near_the_front(board, k, row)
    ):
        for moved in range(profile.first, row + 1):
            steps[at(moved - 1)] = steps[at(moved)]
        profile.first -= 1
    else:
        for moved in range(profile.end, row, -1):
            steps[at(moved)] = steps[at(moved - 1)]
        profile.end += 1
        row += 1
    steps[at(row)].time = time
    return row


@inlined
def _merge(board: Board, k: int, row: int) -> int:
    """Drop the step in a row if it goes on at the level of the one before. Returns the next row."""
    steps = board.steps
    profile = board.profiles[k]
    if steps[at(row)].free != steps[at(row - 1)].free:
        return row + 1
    if _is_near_the_front(board, k, row):
        for moved in range(row, profile.first, -1):
            steps[at(moved)] = steps[at(moved - 1)]
        profile.first += 1
        return row + 1
    profile.end -= 1
    for moved in range(row, profile.end):
        steps[at(moved)] = steps[at(moved + 1)]
    return row


@inlined
def take(board: Board, k: int, amount: int, start: int, finish: int) -> None:
    """Take an amount of resource k between two times. A negative one is given back."""
    steps = board.steps
    first = _split(board, k, step_at(board, k, start), start)
    last = first
    while steps[at(last + 1)].time <= finish:
        last += 1
    count = last - first + (steps[at(last)].time < finish)
    end = _split(board, k, last, finish)
    for row in range(end - count, end):
        steps[at(row)].free -= amount
    after_first = _merge(board, k, end - count)
    _merge(board, k, after_first + count - 1)
