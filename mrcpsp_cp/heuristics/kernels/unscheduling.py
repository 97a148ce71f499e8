"""Schedule generation under maximal lags, where a node can come too late for a placed one.

That one is then held back, and all from it on are placed again (Franck, Neumann and Schwindt,
2001). Every arc is checked from both its ends, so the list may be in any order.
"""

import numpy as np

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.layout import LATE, Rebuilding, SerialSGS, Solution
from mrcpsp_cp.native.decorators import at, inlined, kernel, whole
from mrcpsp_cp.native.records import Array

_MOST_RETRIES = 24  # in a move from a valid schedule


@inlined
def slack(arc: Array, before: Array, after: Array) -> int:
    """Of an arc into the slot `after`."""
    cause = before.start if arc.from_start else before.finish
    return whole(after.finish if arc.to_finish else after.start) - cause - arc.lag


@inlined
def _slack_out(arc: Array, before: Array, after: Array) -> int:
    """Of an arc out of the slot `before`, which is listed as the other direction sees it."""
    cause = before.start if arc.to_finish else before.finish
    return whole(after.finish if arc.from_start else after.start) - cause - arc.lag


@inlined
def _outward(sgs: SerialSGS, j: int) -> Array:
    return sgs.backward[j] if sgs.state[0].mirror < 0 else sgs.forward[j]


@inlined
def _place_among_placed(sgs: SerialSGS, work: Rebuilding, j: int) -> None:
    slots = work.trial.slots
    node = sgs.nodes[j]
    start = whole(max(node.release, work.marks[j].hold))
    duration = sgs.modes[slots[j].mode].duration
    for a in range(node.first_arc, node.end_arc):
        arc = sgs.arcs[a]
        if work.marks[arc.node].is_placed:
            cause = slots[arc.node].start if arc.from_start else slots[arc.node].finish
            start = max(start, cause + arc.lag - arc.to_finish * duration)
    gen.fit(sgs, slots[j], start)
    gen.occupy(sgs, sgs.profile, slots[j])
    work.marks[j].is_placed = True
    sgs.state[0].dirty = max(sgs.state[0].dirty, slots[j].finish)


@inlined
def _hold_back(sgs: SerialSGS, work: Rebuilding, j: int, may_hold: bool) -> int:
    """Put off the placed nodes that j came too late for. Returns how many, or -1 if it may not."""
    slots = work.trial.slots
    node = _outward(sgs, j)
    count = 0
    for a in range(node.first_arc, node.end_arc):
        i = sgs.arcs[a].node
        mark = work.marks[i]
        lack = -_slack_out(sgs.arcs[a], slots[j], slots[i])
        if mark.is_placed and lack > 0:
            if not may_hold or slots[i].start + lack > sgs.state[0].horizon:
                return count if count else -1
            count += mark.hold <= slots[i].start
            mark.hold = max(mark.hold, slots[i].start + lack)
    return count


@inlined
def _call_neighbours(sgs: SerialSGS, solution: Solution, work: Rebuilding, j: int) -> int:
    """Mark the waiting nodes that j's new times would disturb or set free. Returns how many."""
    old = solution.slots
    new = work.trial.slots[j]
    count = 0
    inward = sgs.nodes[j]
    outward = _outward(sgs, j)
    for a in range(inward.first_arc, inward.end_arc):
        arc = sgs.arcs[a]
        if slack(arc, old[arc.node], new) < 0:
            count += _call(sgs, work.marks[arc.node])
    for a in range(outward.first_arc, outward.end_arc):
        arc = sgs.arcs[a]
        if _slack_out(arc, new, old[arc.node]) < 0 or _slack_out(arc, old[j], old[arc.node]) == 0:
            count += _call(sgs, work.marks[arc.node])
    return count


@inlined
def _call(sgs: SerialSGS, mark: Array) -> bool:
    if mark.is_placed or mark.called == sgs.state[0].schedules:
        return False
    mark.called = sgs.state[0].schedules
    return True


@inlined
def _price(sgs: SerialSGS, solution: Solution, work: Rebuilding, j: int) -> float:
    """What node j's new times add to the score, and the price of its delay."""
    old = solution.slots[j]
    new = work.trial.slots[j]
    node = sgs.nodes[j]
    delay = work.delay_price[j] * (new.start - old.start + new.finish - old.finish)
    return gen.finish_score(node, new.finish) - gen.finish_score(node, old.finish) + delay


@kernel
def rebuild(
    sgs: SerialSGS, solution: Solution, work: Rebuilding, p: int, last: int, give: int, limit: float
) -> tuple[int, int, float]:
    """Place the trial's nodes from p to `last`, and on until nothing more is disturbed.

    The profile holds those before p. None starts over `give` sooner than in the solution. Returns
    the range of positions touched, and the price, which is infinite once it passes `limit` or a lag
    stays broken. Without a limit, such a lag is let stand.
    """
    state = sgs.state[0]
    trial = work.trial
    marks = work.marks
    state.schedules += 1
    first = end = q = p
    price = 0.0
    disturbed = -1
    called = 0
    retries = 0
    while q < len(trial.order) and price <= limit:
        j = trial.order[at(q)]
        old = solution.slots[j]
        new = trial.slots[j]
        mark = marks[j]
        if q == end:
            if q > last and not called and old.start >= disturbed:
                break
            front = min(old.start, solution.slots[solution.order[at(q)]].start)
            mark.hold = (front - give) * (old.finish > old.start)
            mark.retries = 0
            end += 1
        called -= mark.called == state.schedules
        mark.called = 0
        _place_among_placed(sgs, work, j)
        q += 1
        if new.start != old.start or new.finish != old.finish or new.mode != old.mode:
            disturbed = max(disturbed, new.finish, old.finish)
            called += _call_neighbours(sgs, solution, work, j)
            price += _price(sgs, solution, work, j)

        may_hold = mark.retries < mark.patience if limit == np.inf else retries < _MOST_RETRIES
        held = _hold_back(sgs, work, j, may_hold)
        if limit < np.inf and (held < 0 or new.finish > state.horizon):
            return first, end, np.inf
        mark.retries = mark.retries + (held > 0)
        retries = retries + (held > 0)
        while held > 0:
            q -= 1
            i = trial.order[at(q)]
            held -= marks[i].hold > trial.slots[i].start
            if q < first:
                first = q
                marks[i].hold = max(marks[i].hold, trial.slots[i].start - give)
            price -= _price(sgs, solution, work, i)
            gen.vacate(sgs, trial.slots[i])
            marks[i].is_placed = False
    return first, end, price if price <= limit else np.inf


@kernel
def true_score(sgs: SerialSGS, solution: Solution) -> float:
    """Each period by which a lag is broken counts as one past a deadline."""
    score = 0.0
    slots = solution.slots
    for j in range(len(slots)):
        node = sgs.nodes[j]
        score += gen.finish_score(node, slots[j].finish) + sgs.modes[slots[j].mode].extra
        for a in range(node.first_arc, node.end_arc):
            score -= LATE * min(0, slack(sgs.arcs[a], slots[sgs.arcs[a].node], slots[j]))
    return score
