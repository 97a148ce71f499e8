"""One step of the dynamic program: from the states of a layer to those of the next.

A state's row holds the time of its last start, the budgets used and the modes still running.
All states of one set have started the same activities, and only they are compared.
"""

import numpy as np

from mrcpsp_cp.native.decorators import at, entry, inlined, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.proofs.kernels.dominance import is_dominated, members, order_children, summarise
from mrcpsp_cp.proofs.layout import (
    BOUND,
    BOUND_RANGE,
    LANES,
    MODE_BITS,
    MODE_MASK,
    PARENT,
    PLACED,
    RUNNING,
    TIME,
    USED,
    Batch,
    CutoffProblem,
    Halt,
    Ints,
    Pool,
    States,
    Workspace,
)

_TERMS = 4  # those of a state's bound that one pass over the pool adds
_NEVER = 2**40


@inlined
def _earliest(problem: CutoffProblem, state: Array, j: int, m: int) -> int:
    """When mode m of activity j could start after a state, if its time and money allow it."""
    start = max(whole(state[TIME]), problem.release[at(j)])
    room = problem.room - problem.word[at(m)]
    first = USED + len(problem.spare)
    before = problem.before[at(j)]
    # The load only falls, so the latest finish that is in the way decides.
    for p in range(first, first + state[RUNNING]):
        running = at(state[at(p)] & MODE_MASK)
        room -= problem.word[running]
        if room & problem.guards != problem.guards or before >> problem.owner[running] & 1:
            start = max(start, state[at(p)] >> MODE_BITS)
            break
    return start if start + problem.duration[at(m)] <= problem.latest[at(j)] else _NEVER


@inlined
def _start(problem: CutoffProblem, parent: Array, child: Array, m: int, start: int) -> None:
    """Make the running modes of the child in which mode m starts."""
    first = USED + len(problem.spare)
    added = (start + problem.duration[at(m)]) << MODE_BITS | m
    count = first
    over = (start + 1) << MODE_BITS
    for p in range(first, first + parent[RUNNING]):
        entry = whole(parent[at(p)])
        if entry < over:
            break
        child[at(count)] = max(entry, added)
        added = min(entry, added)
        count += 1
    if added >= over:
        child[at(count)] = added
        count += 1
    child[TIME] = start
    child[PLACED] = start << MODE_BITS | m
    child[RUNNING] = count - first


@inlined
def _hurry(problem: CutoffProblem, workspace: Workspace, child: Array, modes: int) -> None:
    """Move on to when the resources and links let something start. `_advance` checks the rest."""
    first = USED + len(problem.spare)
    room = problem.room
    running = 0
    end = first + child[RUNNING]
    words = workspace.open_words
    before = workspace.open_before
    for p in range(first, end):
        room -= problem.word[at(child[at(p)] & MODE_MASK)]
        running |= 1 << problem.owner[at(child[at(p)] & MODE_MASK)]
    while end > first and modes:
        is_open = 0
        for i in range(modes):
            is_open |= (~(room - words[at(i)]) & problem.guards | before[at(i)] & running) == 0
        if is_open:
            break
        end -= 1
        child[TIME] = child[at(end)] >> MODE_BITS
        room += problem.word[at(child[at(end)] & MODE_MASK)]
        running ^= 1 << problem.owner[at(child[at(end)] & MODE_MASK)]
    child[RUNNING] = end - first


@inlined
def _advance(problem: CutoffProblem, workspace: Workspace, child: Array, eligible: int) -> bool:
    """Move on to when something could next start. False if some activity no longer can."""
    time = _NEVER if eligible else whole(child[TIME])
    budgets = len(problem.spare)
    for e in range(eligible):
        j = workspace.eligible[e]
        soonest = _NEVER
        for m in range(problem.first[at(j)], problem.first[at(j + 1)]):
            is_open = True
            for b in range(budgets):
                extra = problem.spend[at(m), b] - problem.least[at(j), b]
                is_open &= child[USED + b] + extra <= workspace.limits[b, 1]
            if is_open:
                soonest = min(soonest, _earliest(problem, child, j, m))
                if soonest < _NEVER and min(soonest, time) == child[TIME]:
                    break
        if soonest == _NEVER:
            return False
        time = min(time, soonest)
    count = whole(child[RUNNING])
    while count and child[at(USED + budgets + count - 1)] >> MODE_BITS <= time:
        count -= 1
    child[TIME] = time
    child[RUNNING] = count
    return True


@inlined
def _four_terms(terms: Array, rows: Array, amounts: Array, first: int, i: int) -> float:
    a = at(first)
    b = at(first + 1)
    c = at(first + 2)
    d = at(first + 3)
    pair = amounts[a] * terms[rows[a], at(i)] + amounts[b] * terms[rows[b], at(i)]
    return pair + (amounts[c] * terms[rows[c], at(i)] + amounts[d] * terms[rows[d], at(i)])


@inlined
def _bound(problem: CutoffProblem, pool: Pool, workspace: Workspace, state: Array) -> int:
    """The best bound on a state's makespan by the pool, as a share of the cutoff."""
    budgets = len(problem.spare)
    rows = workspace.rows
    amounts = workspace.amounts
    terms = pool.terms
    count = budgets + state[RUNNING]
    for b in range(budgets):
        rows[b] = len(problem.owner) + b
        amounts[b] = state[USED + b]
    for p in range(budgets, count):
        entry = state[at(USED + p)]
        rows[at(p)] = entry & MODE_MASK
        amounts[at(p)] = (entry >> MODE_BITS) - state[TIME]
    for p in range(2 * _TERMS):
        amounts[at(count + p)] = 0
    sums = workspace.rest
    first = 0
    while count - first > 2 * _TERMS:
        for i in range(len(sums)):
            workspace.sums[i] = sums[i] + _four_terms(terms, rows, amounts, first, i)
        sums = workspace.sums
        first = first + _TERMS
    # Floats that are not negative have the order of their bits, and those compare in vectors.
    top = np.int32(0)
    time = np.float32(state[TIME])
    for i in range(len(sums)):
        total = sums[i] + time + _four_terms(terms, rows, amounts, first, i)
        total += _four_terms(terms, rows, amounts, first + _TERMS, i)
        top = max(top, np.float32(total).view(np.int32))
    share = float(np.int32(top).view(np.float32)) / max(problem.cutoff, 0.5)
    return whole(min(share, 2.0) * BOUND_RANGE)


@kernel
def _open_set(
    problem: CutoffProblem, pool: Pool, workspace: Workspace, started: int
) -> tuple[int, int, int]:
    """What a set's states share. Returns the eligible activities, their modes, and a deadline."""
    eligible = 0
    modes = 0
    latest = problem.cutoff
    rest = workspace.rest
    for b in range(len(problem.spare)):
        workspace.limits[b, 0] = workspace.limits[b, 1] = problem.spare[b]
    for i in range(len(rest)):
        rest[i] = pool.base[i]
    for j in range(len(problem.before)):
        if not started >> j & 1:
            latest = min(latest, problem.latest_start[j])
            least = pool.least[j]
            for i in range(len(rest)):
                rest[i] += least[i]
            for b in range(len(problem.spare)):
                workspace.limits[b, 0] -= problem.most[j, b]
                workspace.limits[b, 1] -= problem.least[j, b]
            if problem.before[j] & ~started == 0:
                workspace.eligible[eligible] = j
                eligible += 1
                for m in range(problem.first[j], problem.first[j + 1]):
                    workspace.open_words[modes] = problem.word[m]
                    workspace.open_before[modes] = problem.before[j]
                    modes += problem.duration[m] <= problem.cutoff
    return eligible, modes, latest


@kernel
def _make_children(
    problem: CutoffProblem,
    pool: Pool,
    workspace: Workspace,
    states: Array,
    batch: Batch,
    s: int,
    halt: Array,
) -> int:
    """Those children that have set s of the batch and pass the bounds. Returns their number."""
    eligible, modes, latest = _open_set(problem, pool, workspace, batch.sets[s])
    count = 0
    waiting = len(problem.before) - members(batch.sets[s])
    for source in range(batch.first_source[s], batch.first_source[s + 1]):
        j = batch.activity[source]
        for row in range(batch.first_state[source], batch.end_state[source]):
            parent = states[at(row)]
            for m in range(problem.first[j], problem.first[j + 1] if not halt[0] else 0):
                child = workspace.children[at(count)]
                is_open = True
                for b in range(len(problem.spare)):
                    used = parent[USED + b] + problem.spend[at(m), b]
                    is_open &= used <= workspace.limits[b, 1]
                    # Money that the rest could not spend is as good as used.
                    child[USED + b] = max(used, workspace.limits[b, 0])
                start = _earliest(problem, parent, j, m) if is_open else _NEVER
                if start > latest:
                    continue
                _start(problem, parent, child, m, start)
                _hurry(problem, workspace, child, modes)
                if child[TIME] > latest:
                    continue
                child[PARENT], child[BOUND] = row, _bound(problem, pool, workspace, child)
                if child[BOUND] <= BOUND_RANGE and _advance(problem, workspace, child, eligible):
                    summarise(problem, child, workspace.vectors[at(count)], waiting)
                    count += child[TIME] <= latest
    return count


@entry
def expand(
    problem: CutoffProblem,
    pool: Pool,
    workspace: Workspace,
    states: States,
    batch: Batch,
    halt: Halt,
) -> int:
    """Write the undominated states of each set of a batch to `out`, and return their number.

    If `halt` is set the answer is incomplete.
    """
    written = 0
    for s in range(len(batch.sets)):
        count = _make_children(problem, pool, workspace, states, batch, s, halt)
        kept = 0
        order_children(workspace, count if not halt[0] else 0)
        for position in range(count):
            if halt[0]:
                break
            c = workspace.order[position] & 0xFFFFFFFF
            key = 0
            for lane in range(LANES):
                key |= whole(workspace.vectors[at(c), lane]) << 8 * lane
            workspace.keys[at(kept)] = key
            if not is_dominated(problem, workspace, c, written, kept):
                for p in range(workspace.out.shape[1]):
                    workspace.out[at(written + kept), p] = workspace.children[at(c), p]
                kept += 1
        batch.kept[s], written = kept, written + kept
    return written


@entry
def raise_bounds(
    problem: CutoffProblem, pool: Pool, workspace: Workspace, states: States, sets: Ints, ends: Ints
) -> None:
    """Raise the bounds by further prices. The states of set s run from `ends[s]` to the next."""
    for s in range(len(sets)):
        _open_set(problem, pool, workspace, sets[s])
        for row in range(ends[s], ends[s + 1]):
            states[row, BOUND] = max(
                states[row, BOUND], _bound(problem, pool, workspace, states[row])
            )
