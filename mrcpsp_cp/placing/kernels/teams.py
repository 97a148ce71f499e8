"""Chooses the team with which an activity finishes first."""

from mrcpsp_cp.native import vectors
from mrcpsp_cp.native.decorators import at, flag, inlined, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.kernels.clocks import first_span, next_on
from mrcpsp_cp.placing.kernels.fitting import fit_first
from mrcpsp_cp.placing.kernels.holding import amount_held, dismiss_team, holds_of, mode_of
from mrcpsp_cp.placing.kernels.matching import choose_team
from mrcpsp_cp.placing.kernels.shifts import first_room
from mrcpsp_cp.placing.kernels.team_pauses import MOST_MISSES, fit_with_team, is_on_throughout
from mrcpsp_cp.placing.layout import ALWAYS, Board
from mrcpsp_cp.problem.time.never import NEVER


@inlined
def needs_team(board: Board, j: int) -> bool:
    return board.matching.needs_of[board.solution.slots[j].mode].size > 0


@inlined
def _hold_of(board: Board, j: int, k: int) -> int:
    """The row of an activity's hold on resource k, or else the first row after its holds."""
    row = whole(board.problem.activities[j].first_hold)
    while row < board.solution.slots[j].end_hold and board.solution.holds[at(row)].resource != k:
        row += 1
    return row


@kernel
def _enlist(board: Board, j: int) -> None:
    """Add the team that has just been chosen to what an activity holds."""
    slot = board.solution.slots[j]
    slot.has_team = True
    for word, people in enumerate(board.matching.team):
        while people:
            k = board.problem.people[at(64 * word + vectors.lowest_bit(people))].resource
            people &= people - 1
            row = _hold_of(board, j, k)
            hold = board.solution.holds[at(row)]
            if row == slot.end_hold:
                slot.end_hold += 1
                hold.resource = k
                hold.amount = 0
            hold.amount += board.problem.resources[k].unit


@inlined
def _qualified(board: Board, needs: Array, word: int) -> int:
    """One word of the set of those who have any skill that a mode needs."""
    people = 0
    for need in board.matching.needs[needs.first : needs.end]:
        people |= board.matching.holders[at(need.holders + word)]
    return people


@inlined
def _first_room_of(board: Board, j: int, person: Array) -> int:
    """An activity's start if someone is free throughout, and else the next that is worth a try."""
    slot = board.solution.slots[j]
    amount = (person.ordinal + 1) * board.problem.resources[person.resource].unit
    amount += amount_held(board, j, person.resource)  # the mode may name some of these people too
    duration = mode_of(board, j).duration
    return first_room(board, j, person.resource, amount, slot.start, slot.finish, duration)


@kernel
def _gather_candidates(board: Board, j: int, is_first_try: bool) -> tuple[int, int, bool]:
    """Find who could begin an activity at the start in its slot.

    Returns the next start at which anybody else might, the same for those who are over a week
    off, and whether anybody has just been found busy.
    """
    clocks = board.problem.clocks
    slot = board.solution.slots[j]
    needs = board.matching.needs_of[slot.mode]
    soonest = distant = NEVER
    is_anybody_busy = False
    for word in range(len(board.matching.candidates)):
        board.matching.candidates[word] = 0
        people = _qualified(board, needs, word)
        while people:
            bit = vectors.lowest_bit(people)
            people &= people - 1
            p = at(64 * word + bit)
            person = board.problem.people[p]
            if person.ordinal >= needs.size:
                continue
            if is_first_try or board.free_from[p] <= slot.start:
                room = _first_room_of(board, j, person)
                is_anybody_busy |= room > slot.start
                clock = board.problem.resources[person.resource].clock
                board.free_from[p] = next_on(clocks, clock, room)
            if board.free_from[p] == slot.start:
                board.matching.candidates[word] |= 1 << bit
            else:
                soonest = min(soonest, board.free_from[p])
            if board.free_from[p] > slot.start + clocks.week:
                distant = min(distant, board.free_from[p])
    return soonest, distant, is_anybody_busy


@kernel
def _drop_those_who_pause(board: Board, j: int) -> bool:
    """Keep the candidates who would not hold an activity up. Returns whether any would."""
    has_dropped = False
    for word, people in enumerate(board.matching.candidates):
        while people:
            bit = vectors.lowest_bit(people)
            people &= people - 1
            c = board.problem.resources[board.problem.people[at(64 * word + bit)].resource].clock
            if c != ALWAYS and not is_on_throughout(board, j, c):
                board.matching.candidates[word] ^= 1 << bit
                has_dropped = True
    return has_dropped


@inlined
def _rank(board: Board, j: int, slot: Array) -> int:
    """Of two slots for an activity, the better one keeps its pin, or else finishes sooner."""
    return slot.finish + NEVER * (slot.start > board.problem.activities[j].pin)


@kernel
def _try_team(board: Board, j: int, least_start: int) -> None:
    """Fit an activity with the team that it has, note that if it is the best, and dismiss it."""
    slot = board.solution.slots[j]
    start = slot.start
    finish = slot.finish
    fit_with_team(board, j, least_start)
    if _rank(board, j, slot) < _rank(board, j, board.best_slot[0]):
        board.best_slot[0] = slot
        for row, hold in enumerate(holds_of(board, j)):
            board.best_holds[row] = hold
    dismiss_team(board, j)
    slot.start = start
    slot.finish = finish


@kernel
def _try_candidates(board: Board, j: int) -> bool:
    """Try the team of the candidates that an activity prefers. Returns whether they suffice."""
    slot = board.solution.slots[j]
    if not choose_team(board.matching, board.matching.needs_of[slot.mode], whole(slot.taste)):
        return False
    _enlist(board, j)
    _try_team(board, j, slot.start)
    return True


@kernel
def fit_with_best_team(board: Board, j: int, least_start: int, least_finish: int) -> None:
    """As `fit_first`. An activity keeps any team that it has, unless another is better."""
    slot = board.solution.slots[j]
    best = board.best_slot[0]
    best.start = best.finish = NEVER
    best.has_team = False
    start, _ = first_span(board.problem.clocks, mode_of(board, j), least_start, least_finish)
    if slot.has_team:
        _try_team(board, j, start)

    is_first_try = True
    misses = 0  # in a row, for which the weekly patterns alone are to blame
    while start <= board.problem.horizon:
        fit_first(board, j, start, start)
        if _rank(board, j, slot) >= _rank(board, j, best):
            break
        has_waited = slot.start > next_on(board.problem.clocks, mode_of(board, j).clock, start)
        start, distant, is_anybody_busy = _gather_candidates(board, j, flag(is_first_try))
        is_first_try = False
        is_held_up = _try_candidates(board, j) and best.finish > slot.finish
        if is_held_up and _drop_those_who_pause(board, j):
            _try_candidates(board, j)
        misses = 0 if is_anybody_busy or has_waited else misses + 1
        if misses >= MOST_MISSES:
            start = distant
            misses = 0

    slot.start = best.start
    slot.finish = best.finish
    if best.has_team:
        board.solution.slots[j] = best
        holds = holds_of(board, j)
        for row in range(len(holds)):
            holds[row] = board.best_holds[row]
