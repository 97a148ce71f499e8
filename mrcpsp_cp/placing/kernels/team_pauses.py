"""An activity works only while its mode and each member of its team do.

Teams are too many to have a clock each, so the members' clocks are followed from run to run.
"""

from mrcpsp_cp.native.decorators import inlined, kernel
from mrcpsp_cp.placing.kernels.clocks import next_on, on_until, regular_until
from mrcpsp_cp.placing.kernels.fitting import fit_first, next_start
from mrcpsp_cp.placing.kernels.holding import holds_of, mode_of
from mrcpsp_cp.placing.layout import ALWAYS, Board
from mrcpsp_cp.problem.time.never import NEVER

MOST_MISSES = 300  # in a row, after which people are taken never to be on together
_RUNS_FORESEEN = 30  # in judging whether someone would hold an activity up


@kernel
def _next_run(board: Board, j: int, time: int) -> tuple[int, int]:
    """The first span from a time on in which an activity's mode and all that it holds work."""
    clocks = board.problem.clocks
    for _ in range(MOST_MISSES):
        start = next_on(clocks, mode_of(board, j).clock, time)
        for hold in holds_of(board, j):
            start = next_on(clocks, board.problem.resources[hold.resource].clock, start)
        if start > board.problem.horizon:
            break
        if start == time:
            end = on_until(clocks, mode_of(board, j).clock, start)
            for hold in holds_of(board, j):
                end = min(
                    end, on_until(clocks, board.problem.resources[hold.resource].clock, start)
                )
            return start, end
        time = start
    return NEVER, NEVER


@kernel
def _skip_weeks(board: Board, j: int, time: int, left: int) -> tuple[int, int]:
    """Pass whole weeks that are alike, from a working period. Returns the time and work left."""
    clocks = board.problem.clocks
    alike_until = regular_until(clocks, mode_of(board, j).clock, time)
    for hold in holds_of(board, j):
        c = board.problem.resources[hold.resource].clock
        alike_until = min(alike_until, regular_until(clocks, c, time))
    weeks = (alike_until - time) // clocks.week - 1
    if weeks < 1:
        return time, left
    weekly = 0
    start, end = _next_run(board, j, time)
    while start < time + clocks.week:
        weekly += min(end, time + clocks.week) - start
        start, end = _next_run(board, j, end)
    weeks = min(weeks, (left - 1) // weekly)
    return time + weeks * clocks.week, left - weeks * weekly


@kernel
def _span_with_team(board: Board, j: int, least_start: int) -> tuple[int, int]:
    """The first start from a time on, and the finish, with the pauses of an activity's team."""
    start, end = _next_run(board, j, least_start)
    resumed = start
    left = mode_of(board, j).duration
    while end - resumed < left and resumed < NEVER:
        left -= end - resumed
        resumed, end = _next_run(board, j, end)
        if left > board.problem.clocks.week and resumed < NEVER:
            resumed, left = _skip_weeks(board, j, resumed, left)
            resumed, end = _next_run(board, j, resumed)
    return start, resumed + left


@inlined
def _has_time_off(board: Board, j: int) -> bool:
    for hold in holds_of(board, j):
        if board.problem.resources[hold.resource].clock != ALWAYS:
            return True
    return False


@kernel
def fit_with_team(board: Board, j: int, least_start: int) -> None:
    """As `fit_first`, for an activity that has its team."""
    if not _has_time_off(board, j):
        fit_first(board, j, least_start, least_start)
        return
    slot = board.solution.slots[j]
    while True:
        slot.start, slot.finish = _span_with_team(board, j, least_start)
        if slot.finish >= NEVER:
            slot.start = slot.finish = NEVER
            return
        least_start = next_start(board, j, slot.start, slot.finish)
        if least_start == slot.start:
            return


@inlined
def is_on_throughout(board: Board, j: int, c: int) -> bool:
    """Whether clock c works whenever an activity's mode does, between the times in its slot."""
    clocks = board.problem.clocks
    slot = board.solution.slots[j]
    time = slot.start
    for _ in range(_RUNS_FORESEEN):
        if time >= slot.finish:
            break
        if next_on(clocks, c, time) > time:
            return False
        time = next_on(clocks, mode_of(board, j).clock, on_until(clocks, c, time))
    return True
