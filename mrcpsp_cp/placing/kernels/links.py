"""The times that links leave an activity, given those of its neighbours that are placed."""

from mrcpsp_cp.native.decorators import inlined, view
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.kernels.clocks import next_on, time_of, worked
from mrcpsp_cp.placing.layout import ALWAYS, Board, Clocks, Problem


@view
def links_into(problem: Problem, j: int) -> Array:
    activity = problem.activities[j]
    return problem.links_in[activity.first_link_in : activity.end_link_in]


@view
def links_from(problem: Problem, j: int) -> Array:
    activity = problem.activities[j]
    return problem.links_out[activity.first_link_out : activity.end_link_out]


@inlined
def first_effect(clocks: Clocks, link: Array, before: Array) -> int:
    """The earliest time for the successor's end, given the predecessor's slot (`CalendarLink`)."""
    time = before.finish if link.from_finish else before.start
    if link.lag_clock == ALWAYS:
        time += link.lag
    elif link.lag > 0:  # it ends with its last working period
        number = worked(clocks, link.lag_clock, time) + link.lag
        time = time_of(clocks, link.lag_clock, number - 1) + 1
    else:
        time = time_of(clocks, link.lag_clock, worked(clocks, link.lag_clock, time) + link.lag)
    if link.end_clock != ALWAYS:
        time = time_of(clocks, link.end_clock, worked(clocks, link.end_clock, time) - 1) + 1
    return time


@inlined
def _last_cause(clocks: Clocks, link: Array, after: Array) -> int:
    """The latest time for the predecessor's end, given the successor's slot."""
    time = next_on(clocks, link.end_clock, after.finish if link.to_finish else after.start)
    if link.lag > 0:
        number = worked(clocks, link.lag_clock, time)
    else:
        number = worked(clocks, link.lag_clock, time + 1) - 1
    return time_of(clocks, link.lag_clock, number - link.lag)


@inlined
def ready_times(board: Board, j: int, not_before: int) -> tuple[int, int]:
    """The least start and the least finish that an activity's release date and links allow."""
    start = max(not_before, board.problem.activities[j].release)
    finish = start
    for link in links_into(board.problem, j):
        if board.marks[link.predecessor].is_placed:
            time = first_effect(board.problem.clocks, link, board.solution.slots[link.predecessor])
            if link.to_finish:
                finish = max(finish, time)
            else:
                start = max(start, time)
    return start, finish


@inlined
def due_times(board: Board, j: int, finish_by: int) -> tuple[int, int]:
    """The greatest start and the greatest finish that an activity's dates and links allow."""
    activity = board.problem.activities[j]
    start = activity.pin
    finish = min(finish_by, activity.deadline)
    for link in links_from(board.problem, j):
        if board.marks[link.successor].is_placed:
            time = _last_cause(board.problem.clocks, link, board.solution.slots[link.successor])
            if link.from_finish:
                finish = min(finish, time)
            else:
                start = min(start, time)
    return start, finish


@inlined
def breach(board: Board, link: Array) -> int:
    """By how many periods a link's successor comes too soon. It is 0 unless that is placed."""
    if not board.marks[link.successor].is_placed:
        return 0
    after = board.solution.slots[link.successor]
    effect = first_effect(board.problem.clocks, link, board.solution.slots[link.predecessor])
    return max(0, effect - (after.finish if link.to_finish else after.start))
