"""Carries out a schedule under other durations, without knowing the future.

A plain serial pass would fit a later activity into a gap that has yet to open. Here none starts
before an earlier one with which it shares a resource.
"""

from mrcpsp_cp.native.decorators import at, entry, flag, inlined, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.kernels.clocks import worked
from mrcpsp_cp.placing.kernels.fitting import fit_first
from mrcpsp_cp.placing.kernels.holding import clear, mode_of, put
from mrcpsp_cp.placing.kernels.links import first_effect, links_into, ready_times
from mrcpsp_cp.placing.layout import Board
from mrcpsp_cp.placing.run_layout import Batch, Execution
from mrcpsp_cp.problem.time.never import NEVER

_LEADING = 1  # its start holds back a critical activity, but its duration does not
_CRITICAL = 2


@inlined
def _first_allowed(board: Board, execution: Execution, turn: Array) -> int:
    time = turn.hold
    for queue in execution.queues[turn.first_queue : turn.end_queue]:
        if queue.leader >= 0:
            time = max(time, board.solution.slots[at(queue.leader)].start)
    return time


@kernel
def _run(board: Board, execution: Execution, durations: Array, finds_holds: bool) -> int:
    """Returns the last finish, or -1 if an activity can never finish."""
    clear(board)
    end = 0
    for turn in execution.turns:
        j = turn.activity
        slot = board.solution.slots[j]
        mode_of(board, j).duration = durations[j]
        start, finish = ready_times(board, j, _first_allowed(board, execution, turn))
        fit_first(board, j, start, finish)
        if finds_holds and slot.start < turn.planned:
            turn.hold = turn.planned
            fit_first(board, j, turn.hold, slot.finish)
        if slot.finish >= NEVER:
            return whole(-1)
        put(board, j)
        end = max(end, slot.finish)
    return end


@inlined
def _worked(board: Board, j: int, time: int) -> int:
    return worked(board.problem.clocks, mode_of(board, j).clock, time)


@inlined
def _is_just_in_time(board: Board, j: int, time: int) -> bool:
    """Whether none of an activity's working time lies between this and its start."""
    return _worked(board, j, time) >= _worked(board, j, board.solution.slots[j].start)


@inlined
def _mark_links(board: Board, execution: Execution, j: int) -> bool:
    """Returns whether a link or its own date holds activity j where it is."""
    slots = board.solution.slots
    is_held = _is_just_in_time(board, j, board.problem.activities[j].release)
    for link in links_into(board.problem, j):
        time = first_effect(board.problem.clocks, link, slots[link.predecessor])
        if link.to_finish and mode_of(board, j).duration:
            is_tight = _worked(board, j, time - 1) + 1 >= _worked(board, j, slots[j].finish)
        else:
            is_tight = _is_just_in_time(board, j, time)
        if is_tight:
            execution.roles[link.predecessor] = _CRITICAL
            is_held = True
    return is_held


@inlined
def _mark_resources(board: Board, execution: Execution, turn: Array) -> None:
    """It waited for those who had just finished, or for its leader to start."""
    slots = board.solution.slots
    slot = slots[turn.activity]
    for q in range(turn.first_queue, turn.end_queue):
        queue = execution.queues[at(q)]
        if queue.leader >= 0 and _is_just_in_time(
            board, turn.activity, whole(slots[queue.leader].start)
        ):
            execution.roles[queue.leader] = max(
                whole(execution.roles[queue.leader]), whole(_LEADING)
            )
            return
    for q in range(turn.first_queue, turn.end_queue):
        for i in execution.users[execution.queues[at(q)].first : execution.queues[at(q)].end]:
            finish = whole(slots[i].finish)
            if slots[i].start < finish <= slot.start and _is_just_in_time(
                board, turn.activity, finish
            ):
                execution.roles[i] = _CRITICAL


@kernel
def _mark_critical(board: Board, execution: Execution, end: int) -> None:
    """Walk back from the end. Where two chains tie, both are critical."""
    count = len(execution.turns)
    for j in range(count):
        execution.roles[j] = _CRITICAL * whole(board.solution.slots[j].finish == end)
    for position in range(count - 1, -1, -1):
        turn = execution.turns[position]
        if execution.roles[turn.activity]:
            is_held = _mark_links(board, execution, turn.activity)
            if not (is_held or _is_just_in_time(board, turn.activity, turn.hold)):
                _mark_resources(board, execution, turn)


@entry
def carry_out(board: Board, execution: Execution, batch: Batch, finds_holds: bool) -> None:
    """With `finds_holds`, whatever could start before its planned start is held to that."""
    for run in range(len(batch.ends)):
        end = _run(board, execution, batch.durations[run], flag(finds_holds))
        batch.ends[run] = end
        if end >= 0:
            _mark_critical(board, execution, end)
            for j in range(len(execution.turns)):
                batch.starts[run, j] = board.solution.slots[j].start
                batch.finishes[run, j] = board.solution.slots[j].finish
                batch.critical[j] += whole(execution.roles[j] == _CRITICAL)
