"""Carries out a schedule under other durations, without knowing the future.

A plain serial pass would fit a later activity into a gap that has yet to open. Here none starts
before an earlier one with which it shares a resource.
"""

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels.pausing import after_lag, worked_before
from mrcpsp_cp.heuristics.layout import SerialSGS
from mrcpsp_cp.heuristics.run_layout import Batch, Execution
from mrcpsp_cp.native.decorators import at, entry, flag, inlined, kernel, whole
from mrcpsp_cp.native.records import Array

_LEADING = 1  # its start holds back a critical activity, but its duration does not
_CRITICAL = 2


@inlined
def _first_allowed(execution: Execution, turn: Array) -> int:
    time = turn.hold
    for q in range(turn.first_queue, turn.end_queue):
        leader = execution.queues[at(q)].leader
        if leader >= 0:
            time = max(time, whole(execution.slots[at(leader)].start))
    return time


@kernel
def _run(sgs: SerialSGS, execution: Execution, durations: Array, finds_holds: bool) -> int:
    """Returns the last finish, or -1 once one passes the horizon."""
    state = sgs.state[0]
    slots = execution.slots
    gen.begin_schedule(sgs)
    for turn in execution.turns:
        j = turn.node
        mode = sgs.modes[slots[j].mode]
        mode.duration = durations[j]
        mode.end_load = turn.end_load if mode.duration else whole(mode.first_load)
        gen.fit_after_predecessors(sgs, slots, j, _first_allowed(execution, turn))
        if finds_holds and slots[j].start < turn.planned:
            turn.hold = turn.planned
            gen.fit_from(sgs, slots[j], turn.hold, whole(slots[j].finish))
        if slots[j].finish > state.horizon:
            return whole(-1)
        gen.occupy(sgs, sgs.profile, slots[j])
        state.dirty = max(state.dirty, slots[j].finish)
    return whole(state.dirty)


@inlined
def _is_just_in_time(sgs: SerialSGS, slot: Array, time: int) -> bool:
    """Whether none of an activity's working time lies between this and its start."""
    mode = sgs.modes[slot.mode]
    return worked_before(sgs, mode, time) >= worked_before(sgs, mode, whole(slot.start))


@inlined
def _mark_links(sgs: SerialSGS, execution: Execution, j: int) -> bool:
    """Returns whether a link or its own date holds activity j where it is."""
    slots = execution.slots
    node = sgs.nodes[j]
    mode = sgs.modes[slots[j].mode]
    is_held = _is_just_in_time(sgs, slots[j], whole(node.release))
    for a in range(node.first_arc, node.end_arc):
        arc = sgs.arcs[a]
        time = after_lag(
            sgs, arc, slots[arc.node].start if arc.from_start else slots[arc.node].finish
        )
        if arc.to_finish and mode.duration:
            last = worked_before(sgs, mode, whole(slots[j].finish))
            is_tight = worked_before(sgs, mode, time - 1) + 1 >= last
        else:
            is_tight = _is_just_in_time(sgs, slots[j], time)
        if is_tight and arc.node < len(execution.roles):
            execution.roles[arc.node] = _CRITICAL
            is_held = True
    return is_held


@inlined
def _mark_resources(sgs: SerialSGS, execution: Execution, turn: Array) -> None:
    """It waited for those who had just finished, or for its leader to start."""
    slots = execution.slots
    slot = slots[turn.node]
    for q in range(turn.first_queue, turn.end_queue):
        queue = execution.queues[at(q)]
        if queue.leader >= 0 and _is_just_in_time(sgs, slot, whole(slots[queue.leader].start)):
            execution.roles[queue.leader] = max(
                whole(execution.roles[queue.leader]), whole(_LEADING)
            )
            return
    for q in range(turn.first_queue, turn.end_queue):
        for i in execution.users[execution.queues[at(q)].first : execution.queues[at(q)].end]:
            finish = whole(slots[i].finish)
            if slots[i].start < finish <= slot.start and _is_just_in_time(sgs, slot, finish):
                execution.roles[i] = _CRITICAL


@kernel
def _mark_critical(sgs: SerialSGS, execution: Execution, end: int) -> None:
    """Walk back from the end. Where two chains tie, both are critical."""
    count = len(execution.turns)
    for j in range(count):
        execution.roles[j] = _CRITICAL * whole(execution.slots[j].finish == end)
    for position in range(count - 1, -1, -1):
        turn = execution.turns[position]
        if execution.roles[turn.node]:
            is_held = _mark_links(sgs, execution, turn.node)
            if not (is_held or _is_just_in_time(sgs, execution.slots[turn.node], turn.hold)):
                _mark_resources(sgs, execution, turn)


@entry
def carry_out(sgs: SerialSGS, execution: Execution, batch: Batch, finds_holds: bool) -> None:
    """With `finds_holds`, whatever could start before its planned start is held to that."""
    for run in range(len(batch.ends)):
        end = _run(sgs, execution, batch.durations[run], flag(finds_holds))
        batch.ends[run] = end
        if end >= 0:
            _mark_critical(sgs, execution, end)
            for j in range(len(execution.turns)):
                batch.starts[run, j] = execution.slots[j].start
                batch.finishes[run, j] = execution.slots[j].finish
                batch.critical[j] += whole(execution.roles[j] == _CRITICAL)
