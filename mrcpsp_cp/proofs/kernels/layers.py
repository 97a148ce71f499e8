"""One step of the dynamic program: from the states of a layer to those of the next.

A state's row holds the time of its last start, the budgets used and the modes still running.
All states of one set have started the same activities, and only they are compared.
"""

import numpy as np

from mrcpsp_cp.native.decorators import at, entry, inlined, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.proofs.arrays import (
    BLOCK,
    LANES,
    MODE_BITS,
    PARENT,
    PLACED,
    RUNNING,
    SCORE,
    SCORE_RANGE,
    TIME,
    USED,
    Batch,
    Course,
    Halt,
    Ints,
    Pool,
    Sieve,
    States,
)
from mrcpsp_cp.proofs.kernels.sorting import sort

_MODE = 2**MODE_BITS - 1
_KEY_GUARDS = -0x7F7F7F7F7F7F7F80  # the top bit of each byte
_TERMS = 4  # those of a state's bound that one pass over the pool adds
_NEVER = 2**40


@inlined
def _members(bits: int) -> int:
    bits -= bits >> 1 & 0x5555555555555555
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333)
    return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56


@inlined
def _earliest(course: Course, state: Array, j: int, m: int) -> int:
    """When mode m of activity j could start after a state, if its time and money allow it."""
    start, room = max(whole(state[TIME]), course.release[at(j)]), course.room - course.word[at(m)]
    first, before = USED + len(course.spare), course.before[at(j)]
    # The load only falls, so the latest finish that is in the way decides.
    for p in range(first, first + state[RUNNING]):
        running = at(state[at(p)] & _MODE)
        room -= course.word[running]
        if room & course.guards != course.guards or before >> course.owner[running] & 1:
            start = max(start, state[at(p)] >> MODE_BITS)
            break
    return start if start + course.duration[at(m)] <= course.latest[at(j)] else _NEVER


@inlined
def _start(course: Course, parent: Array, child: Array, m: int, start: int) -> None:
    """Make the running modes of the child in which mode m starts."""
    first, added = USED + len(course.spare), (start + course.duration[at(m)]) << MODE_BITS | m
    count, over = first, (start + 1) << MODE_BITS
    for p in range(first, first + parent[RUNNING]):
        entry = whole(parent[at(p)])
        if entry < over:
            break
        child[at(count)], added = max(entry, added), min(entry, added)
        count += 1
    if added >= over:
        child[at(count)] = added
        count += 1
    child[TIME], child[PLACED], child[RUNNING] = start, start << MODE_BITS | m, count - first


@inlined
def _hurry(course: Course, sieve: Sieve, child: Array, modes: int) -> None:
    """Move on to when the resources and links let something start. `_advance` checks the rest."""
    first, room, running = USED + len(course.spare), course.room, 0
    end, words, before = first + child[RUNNING], sieve.open_words, sieve.open_before
    for p in range(first, end):
        room -= course.word[at(child[at(p)] & _MODE)]
        running |= 1 << course.owner[at(child[at(p)] & _MODE)]
    while end > first and modes:
        is_open = 0
        for i in range(modes):
            is_open |= (~(room - words[at(i)]) & course.guards | before[at(i)] & running) == 0
        if is_open:
            break
        end -= 1
        child[TIME] = child[at(end)] >> MODE_BITS
        room += course.word[at(child[at(end)] & _MODE)]
        running ^= 1 << course.owner[at(child[at(end)] & _MODE)]
    child[RUNNING] = end - first


@inlined
def _advance(course: Course, sieve: Sieve, child: Array, eligible: int) -> bool:
    """Move on to when something could next start. False if some activity no longer can."""
    time, budgets = _NEVER if eligible else whole(child[TIME]), len(course.spare)
    for e in range(eligible):
        j, soonest = sieve.eligible[e], _NEVER
        for m in range(course.first[at(j)], course.first[at(j + 1)]):
            is_open = True
            for b in range(budgets):
                extra = course.spend[at(m), b] - course.least[at(j), b]
                is_open &= child[USED + b] + extra <= sieve.limits[b, 1]
            if is_open:
                soonest = min(soonest, _earliest(course, child, j, m))
                if soonest < _NEVER and min(soonest, time) == child[TIME]:
                    break
        if soonest == _NEVER:
            return False
        time = min(time, soonest)
    count = whole(child[RUNNING])
    while count and child[at(USED + budgets + count - 1)] >> MODE_BITS <= time:
        count -= 1
    child[TIME], child[RUNNING] = time, count
    return True


@inlined
def _four_terms(terms: Array, rows: Array, amounts: Array, first: int, i: int) -> float:
    a, b, c, d = at(first), at(first + 1), at(first + 2), at(first + 3)
    pair = amounts[a] * terms[rows[a], at(i)] + amounts[b] * terms[rows[b], at(i)]
    return pair + (amounts[c] * terms[rows[c], at(i)] + amounts[d] * terms[rows[d], at(i)])


@inlined
def _score(course: Course, pool: Pool, sieve: Sieve, state: Array) -> int:
    """The best bound on a state's makespan by the pool, as a share of the cutoff."""
    budgets, rows, amounts, terms = len(course.spare), sieve.rows, sieve.amounts, pool.terms
    count = budgets + state[RUNNING]
    for b in range(budgets):
        rows[b], amounts[b] = len(course.owner) + b, state[USED + b]
    for p in range(budgets, count):
        entry = state[at(USED + p)]
        rows[at(p)], amounts[at(p)] = entry & _MODE, (entry >> MODE_BITS) - state[TIME]
    for p in range(2 * _TERMS):
        amounts[at(count + p)] = 0
    sums, first = sieve.rest, 0
    while count - first > 2 * _TERMS:
        for i in range(len(sums)):
            sieve.sums[i] = sums[i] + _four_terms(terms, rows, amounts, first, i)
        sums, first = sieve.sums, first + _TERMS
    # Floats that are not negative have the order of their bits, and those compare in vectors.
    top, time = np.int32(0), np.float32(state[TIME])
    for i in range(len(sums)):
        total = sums[i] + time + _four_terms(terms, rows, amounts, first, i)
        total += _four_terms(terms, rows, amounts, first + _TERMS, i)
        top = max(top, np.float32(total).view(np.int32))
    share = float(np.int32(top).view(np.float32)) / max(course.cutoff, 0.5)
    return whole(min(share, 2.0) * SCORE_RANGE)


@kernel
def _open_set(course: Course, pool: Pool, sieve: Sieve, started: int) -> tuple[int, int, int]:
    """What a set's states share. Returns the eligible activities, their modes, and a deadline."""
    eligible, modes, latest, rest = 0, 0, course.cutoff, sieve.rest
    for b in range(len(course.spare)):
        sieve.limits[b, 0] = sieve.limits[b, 1] = course.spare[b]
    for i in range(len(rest)):
        rest[i] = pool.base[i]
    for j in range(len(course.before)):
        if not started >> j & 1:
            latest, least = min(latest, course.latest_start[j]), pool.least[j]
            for i in range(len(rest)):
                rest[i] += least[i]
            for b in range(len(course.spare)):
                sieve.limits[b, 0] -= course.most[j, b]
                sieve.limits[b, 1] -= course.least[j, b]
            if course.before[j] & ~started == 0:
                sieve.eligible[eligible] = j
                eligible += 1
                for m in range(course.first[j], course.first[j + 1]):
                    sieve.open_words[modes] = course.word[m]
                    sieve.open_before[modes] = course.before[j]
                    modes += course.duration[m] <= course.cutoff
    return eligible, modes, latest


@inlined
def _summarise(course: Course, child: Array, vector: Array, waiting: int) -> None:
    """Fill a short vector that is nowhere lower than that of a state which dominates this one.

    It holds the time, the budgets, when the waiting activities are ready in all, and when the units
    of each resource fall free in all. Lanes to spare take the squares of those times.
    """
    time, budgets, first = whole(child[TIME]), len(course.spare), USED + len(course.spare)
    ready, held = time * waiting, 0
    for p in range(first, first + child[RUNNING]):
        after = course.after[at(course.owner[at(child[at(p)] & _MODE)])]
        ready += _members(after & ~held) * ((child[at(p)] >> MODE_BITS) - time)
        held |= after
    for lane in range(LANES):
        vector[lane] = 0
    vector[0], vector[1] = time, ready
    for b in range(budgets):
        vector[at((2 + b) & LANES - 1)] += child[USED + b]
    for k in range(len(course.capacity)):
        free, squares = time * course.capacity[k], float(time * time) * course.capacity[k]
        for p in range(first, first + child[RUNNING]):
            load, finish = course.load[at(child[at(p)] & _MODE), k], child[at(p)] >> MODE_BITS
            free += load * (finish - time)
            squares += float(load) * (finish * finish - time * time)
        vector[at((2 + budgets + k) & LANES - 1)] += free
        lane = 2 + budgets + len(course.capacity) + k
        if lane < LANES:
            vector[lane] = squares


@kernel
def _order_children(sieve: Sieve, count: int) -> None:
    """Scale each lane to a byte's 7 bits, and sort so that a child follows what dominates it."""
    vectors, least, scale = sieve.vectors, sieve.ranges[0], sieve.ranges[1]
    for lane in range(LANES if count else 0):
        least[lane] = scale[lane] = vectors[0, lane]
    for c in range(count):
        for lane in range(LANES):
            least[lane] = min(least[lane], vectors[c, lane])
            scale[lane] = max(scale[lane], vectors[c, lane])
    for lane in range(LANES):
        scale[lane] = 127.5 / max(scale[lane] - least[lane], 1)
    for c in range(count):
        total = 0.0
        for lane in range(LANES):
            vectors[c, lane] = (vectors[c, lane] - least[lane]) * scale[lane]
            total += vectors[c, lane]
        sieve.order[c] = whole(total * 2**20) << 32 | c
    sort(sieve.order, count)


@inlined
def _dominates(course: Course, better: Array, worse: Array) -> bool:
    """Whether whatever can follow the worse state can follow the better, at the same times."""
    first, is_within = USED + len(course.spare), better[TIME] <= worse[TIME]
    for p in range(USED, first):
        is_within &= better[p] <= worse[p]
    q, end, room, held = first, first + worse[RUNNING], course.guards, 0
    for p in range(first, first + better[RUNNING] if is_within else 0):
        finish, m = better[at(p)] >> MODE_BITS, at(better[at(p)] & _MODE)
        if finish <= worse[TIME]:
            break
        while q < end and worse[at(q)] >> MODE_BITS >= finish:
            room += course.word[at(worse[at(q)] & _MODE)]
            held |= course.after[at(course.owner[at(worse[at(q)] & _MODE)])]
            q += 1
        room -= course.word[m]
        if room & course.guards != course.guards or course.after[at(course.owner[m])] & ~held:
            return False
    return is_within


@inlined
def _is_dominated(course: Course, sieve: Sieve, c: int, first: int, kept: int) -> bool:
    """Whether one of the `kept` states from row `first` on dominates child c. The latest first."""
    keys = sieve.keys
    own = keys[at(kept)] | _KEY_GUARDS
    for block in range((kept - 1) & -BLOCK, -1, -BLOCK):
        hits = 0
        for i in range(BLOCK):
            hits |= whole((own - keys[at(block + i)]) & _KEY_GUARDS == _KEY_GUARDS) << i
        hits &= (1 << min(kept - block, BLOCK)) - 1
        while hits:
            s, hits = block + _members(~hits & hits - 1), hits & hits - 1
            if _dominates(course, sieve.out[at(first + s)], sieve.children[at(c)]):
                return True
    return False


@kernel
def _make_children(
    course: Course, pool: Pool, sieve: Sieve, states: Array, batch: Batch, s: int, halt: Array
) -> int:
    """Those children that have set s of the batch and pass the bounds. Returns their number."""
    eligible, modes, latest = _open_set(course, pool, sieve, batch.sets[s])
    count, waiting = 0, len(course.before) - _members(batch.sets[s])
    for source in range(batch.first_source[s], batch.first_source[s + 1]):
        j = batch.activity[source]
        for row in range(batch.first_state[source], batch.end_state[source]):
            parent = states[at(row)]
            for m in range(course.first[j], course.first[j + 1] if not halt[0] else 0):
                child, is_open = sieve.children[at(count)], True
                for b in range(len(course.spare)):
                    used = parent[USED + b] + course.spend[at(m), b]
                    is_open &= used <= sieve.limits[b, 1]
                    # Money that the rest could not spend is as good as used.
                    child[USED + b] = max(used, sieve.limits[b, 0])
                start = _earliest(course, parent, j, m) if is_open else _NEVER
                if start > latest:
                    continue
                _start(course, parent, child, m, start)
                _hurry(course, sieve, child, modes)
                if child[TIME] > latest:
                    continue
                child[PARENT], child[SCORE] = row, _score(course, pool, sieve, child)
                if child[SCORE] <= SCORE_RANGE and _advance(course, sieve, child, eligible):
                    _summarise(course, child, sieve.vectors[at(count)], waiting)
                    count += child[TIME] <= latest
    return count


@entry
def expand(
    course: Course, pool: Pool, sieve: Sieve, states: States, batch: Batch, halt: Halt
) -> int:
    """Write the undominated states of each set of a batch to `out`, and return their number.

    If `halt` is set the answer is incomplete.
    """
    written = 0
    for s in range(len(batch.sets)):
        count, kept = _make_children(course, pool, sieve, states, batch, s, halt), 0
        _order_children(sieve, count if not halt[0] else 0)
        for position in range(count):
            if halt[0]:
                break
            c, key = sieve.order[position] & 0xFFFFFFFF, 0
            for lane in range(LANES):
                key |= whole(sieve.vectors[at(c), lane]) << 8 * lane
            sieve.keys[at(kept)] = key
            if not _is_dominated(course, sieve, c, written, kept):
                for p in range(sieve.out.shape[1]):
                    sieve.out[at(written + kept), p] = sieve.children[at(c), p]
                kept += 1
        batch.kept[s], written = kept, written + kept
    return written


@entry
def rescore(
    course: Course, pool: Pool, sieve: Sieve, states: States, sets: Ints, ends: Ints
) -> None:
    """Raise the scores by further prices. The states of set s run from `ends[s]` to the next."""
    for s in range(len(sets)):
        _open_set(course, pool, sieve, sets[s])
        for row in range(ends[s], ends[s + 1]):
            states[row, SCORE] = max(states[row, SCORE], _score(course, pool, sieve, states[row]))
