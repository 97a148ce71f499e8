"""The steps by which Python changes one activity of a timetable, or sets them all."""

from mrcpsp_cp.native.decorators import entry, index
from mrcpsp_cp.placing.kernels import holding
from mrcpsp_cp.placing.kernels.clocks import first_span
from mrcpsp_cp.placing.kernels.links import breach, links_from, ready_times
from mrcpsp_cp.placing.kernels.passes import fit_early, fit_late
from mrcpsp_cp.placing.layout import Board, Order

NO_START = -1


@entry
def begin(board: Board, placed: Order) -> None:
    """Have every activity hold what the mode in its slot needs, and place some at their times."""
    holding.clear(board)
    for j in board.problem.precedence_order:
        holding.dismiss_team(board, j)
    for j in placed:
        holding.put(board, j)


@entry
def set_mode(board: Board, j: int, m: int) -> None:
    holding.set_mode(board, index(j), index(m))


@entry
def put(board: Board, j: int, m: int, start: int) -> None:
    """Place an activity in a mode, from a time at which that works."""
    slot = board.solution.slots[j]
    holding.set_mode(board, index(j), index(m))
    slot.start, slot.finish = first_span(board.problem.clocks, board.problem.modes[m], start, start)
    holding.put(board, index(j))


@entry
def lift(board: Board, j: int) -> None:
    holding.lift(board, index(j))


@entry
def earliest(board: Board, j: int, m: int, not_before: int) -> int:
    """The first start of an activity that is not placed, or NO_START if that misses its dates."""
    activity = board.problem.activities[j]
    slot = board.solution.slots[j]
    holding.set_mode(board, index(j), index(m))
    fit_early(board, index(j), not_before)
    is_in_time = slot.start <= activity.pin and slot.finish <= activity.deadline
    return slot.start if is_in_time else NO_START


@entry
def latest(board: Board, j: int, m: int, finish_by: int, not_before: int) -> int:
    """The last start of an activity that is not placed, or NO_START if that comes too soon."""
    slot = board.solution.slots[j]
    holding.set_mode(board, index(j), index(m))
    fit_late(board, index(j), finish_by)
    least_start, least_finish = ready_times(board, index(j), not_before)
    return slot.start if slot.start >= least_start and slot.finish >= least_finish else NO_START


@entry
def breaks_a_link(board: Board, j: int) -> bool:
    """Whether a placed activity breaks a link to another."""
    for link in links_from(board.problem, index(j)):  # noqa: SIM110 (numba has no generators)
        if breach(board, link):
            return True
    return False
