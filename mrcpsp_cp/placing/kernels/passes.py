"""The serial scheme: activities are placed one at a time, each as early or as late as it can be."""

from mrcpsp_cp.native.decorators import at, entry, inlined, kernel, whole
from mrcpsp_cp.placing.kernels.fitting import fit_first, fit_last
from mrcpsp_cp.placing.kernels.holding import clear, lift, put
from mrcpsp_cp.placing.kernels.links import breach, due_times, links_from, ready_times
from mrcpsp_cp.placing.kernels.teams import fit_with_best_team, needs_team
from mrcpsp_cp.placing.layout import Board, Order

_EVICTIONS = 12  # of one activity in one pass, before a maximal lag is left broken


@inlined
def fit_early(board: Board, j: int, not_before: int) -> None:
    """Give an activity the first times that its placed predecessors and the resources allow."""
    start, finish = ready_times(board, j, not_before)
    if needs_team(board, j):
        fit_with_best_team(board, j, start, finish)
    else:
        fit_first(board, j, start, finish)


@inlined
def fit_late(board: Board, j: int, finish_by: int) -> None:
    """Give an activity the last times that its placed successors and the resources allow."""
    start, finish = due_times(board, j, finish_by)
    fit_last(board, j, start, finish)


@kernel
def place_early(board: Board, j: int, not_before: int) -> None:
    """Place an activity. Any that a maximal lag then finds too early are evicted, and follow it."""
    if board.marks[j].is_reserved:
        lift(board, j)
    board.marks[j].evictions = _EVICTIONS
    board.evicted[0] = j
    waiting = 1
    while waiting:
        waiting -= 1
        j = board.evicted[at(waiting)]
        fit_early(board, j, not_before)
        put(board, j)
        if board.problem.has_maximal_lags:
            for link in links_from(board.problem, j):
                mark = board.marks[link.successor]
                if mark.evictions and breach(board, link):
                    mark.evictions -= 1
                    lift(board, link.successor)
                    board.evicted[at(waiting)] = link.successor
                    waiting += 1


@kernel
def begin_forward(board: Board) -> None:
    """Clear the board, but for the pinned activities' resources, which nothing else may take."""
    clear(board)
    for j in board.problem.pinned:
        place_early(board, j, whole(0))
        board.marks[j].is_placed = False
        board.marks[j].is_reserved = True


@entry
def lateness(board: Board, order: Order) -> int:
    """The periods by which some placed activities miss their dates and break their links."""
    total = 0
    for j in order:
        activity = board.problem.activities[j]
        slot = board.solution.slots[j]
        total += max(0, slot.finish - activity.deadline, slot.start - activity.pin)
        if board.problem.has_maximal_lags:
            for link in links_from(board.problem, j):
                total += breach(board, link)
    return total


@entry
def place_in_order(board: Board, order: Order, not_before: int) -> None:
    """Add some activities to those that are placed, none of which moves."""
    for j in order:
        place_early(board, j, not_before)
    for j in order:
        board.marks[j].evictions = 0


@entry
def place_all(board: Board, order: Order) -> None:
    """Make a whole schedule, in the solution's modes."""
    begin_forward(board)
    place_in_order(board, order, whole(0))
