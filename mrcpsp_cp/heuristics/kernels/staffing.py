"""Serial schedule generation that chooses teams, and annealing on its lists."""

import math

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels.chance import below, uniform
from mrcpsp_cp.heuristics.kernels.matching import choose_team
from mrcpsp_cp.heuristics.kernels.moves import limits, repair_modes
from mrcpsp_cp.heuristics.kernels.pausing import is_working
from mrcpsp_cp.heuristics.layout import LATE, SerialSGS
from mrcpsp_cp.heuristics.team_layout import Staff, StaffedSolution, TeamSettings
from mrcpsp_cp.native.decorators import at, entry, flag, index, inlined, kernel, whole
from mrcpsp_cp.native.records import Array

_NEVER = 2**40
_PAUSING_TEAMS = 3  # that are tried at each start
_REPAIRS = 30  # changes of mode that may pay for another


@inlined
def _free_throughout(sgs: SerialSGS, staff: Staff, slot: Array, may_pause: bool) -> None:
    """Find the `candidates`. Unless they `may_pause`, they are on whenever the task works."""
    words = staff.state[0].words
    for w in range(words):
        people = -1
        for t in range(slot.start, slot.finish):
            people &= staff.free[at(t * words + w)]
        if staff.state[0].has_breaks:
            for t in range(slot.start, slot.start + 1 if may_pause else slot.finish):
                if is_working(sgs, sgs.modes[slot.mode], whole(t)):
                    people &= staff.on[at(t * words + w)]
        staff.candidates[at(w)] = people


@inlined
def _is_still_free(staff: Staff, teams: Array, j: int) -> bool:
    """If node j has a team among the candidates, that becomes the `team`."""
    words = staff.state[0].words
    anyone = 0
    for w in range(words):
        people = teams[at(j * words + w)]
        if people & ~staff.candidates[at(w)]:
            return False
        staff.team[at(w)] = people
        anyone |= people
    return anyone != 0


@inlined
def _has_room(sgs: SerialSGS, mode: Array, time: int) -> bool:
    for load in sgs.loads[mode.first_load : mode.end_load]:
        if (sgs.profile[at(load.row + time)] - load.demands) & load.guards != load.guards:
            return False
    return True


@kernel
def _paused_finish(sgs: SerialSGS, staff: Staff, slot: Array, before: int) -> int:
    """When the `team` would finish, if `before` then. Whoever is taken by then is no candidate."""
    words = staff.state[0].words
    mode = sgs.modes[slot.mode]
    left = whole(mode.duration)
    time = whole(slot.start)
    while left:
        if time + left >= before or not _has_room(sgs, mode, time):
            return _NEVER
        absent = 0
        taken = 0
        for w in range(words):
            absent |= staff.team[at(w)] & ~staff.on[at(time * words + w)]
            busy = staff.team[at(w)] & ~staff.free[at(time * words + w)]
            staff.candidates[at(w)] &= ~busy
            taken |= busy
        if taken:
            return _NEVER
        left -= whole(absent == 0 and is_working(sgs, mode, time))
        time += 1
    return time


@kernel
def _try_pausing(sgs: SerialSGS, staff: Staff, slot: Array, taste: int, before: int) -> int:
    """The finish of a team that starts now and pauses, if that is `before` then."""
    _free_throughout(sgs, staff, slot, flag(True))
    for _ in range(_PAUSING_TEAMS):
        if not choose_team(staff, staff.needs_of[slot.mode], taste):
            break
        finish = _paused_finish(sgs, staff, slot, min(before, sgs.state[0].row_length))
        if finish < before:
            for w in range(staff.state[0].words):
                staff.pausing_team[at(w)] = staff.team[at(w)]
            return finish
    return before


@inlined
def _next_chance(staff: Staff, start: int, last: int) -> int:
    """Without breaks, a later start helps only once somebody has become free."""
    state = staff.state[0]
    while start < last and not state.has_breaks:
        freed = 0
        for w in range(start * state.words, (start + 1) * state.words):
            freed |= staff.free[at(w + state.words)] & ~staff.free[at(w)]
        if freed:
            break
        start += 1
    return start + 1


@kernel
def _find_team(sgs: SerialSGS, staff: Staff, staffed: StaffedSolution, j: int) -> None:
    """Move node j on from its earliest times, to the first finish that a `team` allows."""
    slot = staffed.solution.slots[j]
    taste = staffed.tastes[j]
    state = staff.state[0]
    last_change = state.dirty if state.is_steady else max(state.dirty, sgs.state[0].horizon)
    paused_start = 0
    paused_finish = _NEVER
    while slot.finish <= paused_finish:
        _free_throughout(sgs, staff, slot, flag(False))
        if _is_still_free(staff, staffed.teams, j):
            return
        if choose_team(staff, staff.needs_of[slot.mode], taste):
            return
        if state.has_breaks:
            finish = _try_pausing(sgs, staff, slot, taste, paused_finish)
            if finish < paused_finish:
                paused_start = slot.start
                paused_finish = finish
        if slot.start >= last_change and paused_finish == _NEVER:
            # Parts of people that are named count as whole ones here, so no team may be left.
            gen.fit_from(sgs, slot, max(whole(slot.start), sgs.state[0].horizon), whole(0))
            return
        gen.fit_from(sgs, slot, _next_chance(staff, whole(slot.start), last_change), whole(0))
    slot.start = paused_start
    slot.finish = paused_finish
    for w in range(state.words):
        staff.team[at(w)] = staff.pausing_team[at(w)]


@inlined
def _take(sgs: SerialSGS, staff: Staff, staffed: StaffedSolution, j: int) -> None:
    slot = staffed.solution.slots[j]
    words = staff.state[0].words
    gen.occupy(sgs, sgs.profile, slot)
    for w in range(words):
        people = staffed.teams[at(j * words + w)]
        if people:
            for t in range(slot.start, slot.finish):
                staff.free[at(t * words + w)] &= ~people
    staff.state[0].dirty = max(staff.state[0].dirty, slot.finish)


@inlined
def _dismiss(staff: Staff, staffed: StaffedSolution, j: int) -> None:
    words = staff.state[0].words
    for w in range(words):
        staffed.teams[at(j * words + w)] = 0


@kernel
def _decode(sgs: SerialSGS, staff: Staff, staffed: StaffedSolution, kept: int) -> float:
    """Give times and teams to all but the first `kept` nodes. A team that is free stays."""
    solution = staffed.solution
    state = staff.state[0]
    gen.begin_schedule(sgs)
    for w in range(state.dirty * state.words):
        staff.free[at(w)] = staff.present[at(w)]
    state.dirty = 0

    score = 0.0
    for p in range(len(solution.order)):
        j = whole(solution.order[p])
        slot = solution.slots[j]
        if p >= kept:
            gen.fit_after_predecessors(sgs, solution.slots, j, whole(0))
            if staff.needs_of[slot.mode].size:
                _find_team(sgs, staff, staffed, j)
                for w in range(state.words):
                    staffed.teams[at(j * state.words + w)] = staff.team[at(w)]
        _take(sgs, staff, staffed, j)
        score += gen.finish_score(sgs.nodes[j], slot.finish) + sgs.modes[slot.mode].extra
    sgs.state[0].dirty = max(sgs.state[0].dirty, state.dirty)
    solution.score[0] = score

    record = sgs.best.score[0]
    gen.keep_if_best(sgs, solution)
    if sgs.best.score[0] < record:
        for w in range(len(staffed.teams)):
            staff.best_teams[w] = staffed.teams[w]
    return score


@entry
def decode_teams(sgs: SerialSGS, staff: Staff, staffed: StaffedSolution) -> float:
    """Give a solution its times and teams, and return its score."""
    return _decode(sgs, staff, staffed, whole(0))


@kernel
def _copy(source: StaffedSolution, target: StaffedSolution) -> None:
    gen.copy_solution(source.solution, target.solution)
    for w in range(len(source.teams)):
        target.teams[w] = source.teams[w]
    for j in range(len(source.tastes)):
        target.tastes[j] = source.tastes[j]


@kernel
def _turn(sgs: SerialSGS, staff: Staff, staffed: StaffedSolution) -> float:
    """Justify a decoded solution toward its other end."""
    solution = staffed.solution
    gen.reflect(sgs, solution, gen.last_finish(solution))
    gen.sort_by_start(sgs, solution, whole(0), len(solution.order))
    return _decode(sgs, staff, staffed, whole(0))


@kernel
def _change_mode(
    sgs: SerialSGS, staff: Staff, current: StaffedSolution, trial: StaffedSolution, j: int
) -> None:
    """Others may change theirs to pay for it."""
    gen.set_mode(sgs, trial.solution, j, gen.other_mode(sgs, trial.solution, j))
    if not repair_modes(sgs, trial.solution, whole(_REPAIRS)):
        gen.copy_solution(current.solution, trial.solution)
    for i in range(len(trial.tastes)):
        if trial.solution.slots[i].mode != current.solution.slots[i].mode:
            _dismiss(staff, trial, i)


@kernel
def _move(
    sgs: SerialSGS,
    staff: Staff,
    current: StaffedSolution,
    trial: StaffedSolution,
    settings: TeamSettings,
) -> int:
    """Change one node's mode, taste or position. Returns the first position that is affected."""
    state = sgs.state[0]
    order = trial.solution.order
    p = below(state, len(order))
    j = order[at(p)]
    if gen.has_choice(sgs, j) and uniform(state) < settings.mode_share:
        _change_mode(sgs, staff, current, trial, index(j))
        return whole(0)

    _dismiss(staff, trial, whole(j))
    first, last = limits(sgs, order, p)
    if first == last or uniform(state) < settings.taste_share:
        trial.tastes[j] = below(state, staff.preferences.shape[0])
    else:
        target = first + below(state, last - first)
        target += target >= p
        gen.shift(order, p, target)
        p = min(p, target)
    if uniform(state) < settings.afresh_share:
        for q in range(p, len(order)):
            _dismiss(staff, trial, whole(order[at(q)]))
    return p


@entry
def anneal_teams(
    sgs: SerialSGS,
    staff: Staff,
    current: StaffedSolution,
    trial: StaffedSolution,
    settings: TeamSettings,
    moves: int,
) -> None:
    """Try moves on a decoded solution, at one temperature. Each that has a chance is justified."""
    state = sgs.state[0]
    may_justify = staff.state[0].is_steady and state.is_sequential
    for _ in range(moves):
        if not gen.may_go_on(sgs):
            return
        _copy(current, trial)
        highest = current.solution.score[0] - settings.temperature * math.log(uniform(state))
        score = _decode(sgs, staff, trial, _move(sgs, staff, current, trial, settings))
        if score <= highest:
            _copy(trial, current)
            highest = max(score, min(highest, score + settings.temperature))
        has_time = state.schedules + 2 <= state.allowance
        if may_justify and has_time and score < min(LATE, highest + settings.patience):
            _turn(sgs, staff, trial)
            if _turn(sgs, staff, trial) <= highest:
                _copy(trial, current)
