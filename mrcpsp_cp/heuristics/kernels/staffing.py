"""Serial schedule generation on packed profiles that chooses teams, and annealing on its lists."""

import math

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.kernels.moves import limits, repair_modes
from mrcpsp_cp.heuristics.layout import LATE, SerialSGS
from mrcpsp_cp.heuristics.team_layout import Staff, StaffedSolution, TeamSettings
from mrcpsp_cp.native.chance import below, uniform
from mrcpsp_cp.native.decorators import at, entry, index, inlined, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.kernels.matching import choose_team

_REPAIRS = 30  # changes of mode that may pay for another


@inlined
def _free_throughout(staff: Staff, slot: Array) -> None:
    """Find the `candidates`."""
    words = len(staff.matching.team)
    for w in range(words):
        people = -1
        for t in range(slot.start, slot.finish):
            people &= staff.free[at(t * words + w)]
        staff.matching.candidates[at(w)] = people


@inlined
def _is_still_free(staff: Staff, teams: Array, j: int) -> bool:
    """If node j has a team among the candidates, that becomes the `team`."""
    words = len(staff.matching.team)
    anyone = 0
    for w in range(words):
        people = teams[at(j * words + w)]
        if people & ~staff.matching.candidates[at(w)]:
            return False
        staff.matching.team[at(w)] = people
        anyone |= people
    return anyone != 0


@inlined
def _next_chance(staff: Staff, start: int) -> int:
    """A later start helps only once somebody has become free."""
    words = len(staff.matching.team)
    while start < staff.state[0].dirty:
        freed = 0
        for w in range(start * words, (start + 1) * words):
            freed |= staff.free[at(w + words)] & ~staff.free[at(w)]
        if freed:
            break
        start += 1
    return start + 1


@kernel
def _find_team(sgs: SerialSGS, staff: Staff, staffed: StaffedSolution, j: int) -> None:
    """Move node j on from its earliest times, to the first at which a whole `team` is free."""
    slot = staffed.solution.slots[j]
    while True:
        _free_throughout(staff, slot)
        if _is_still_free(staff, staffed.teams, j):
            return
        if choose_team(staff.matching, staff.matching.needs_of[slot.mode], staffed.tastes[j]):
            return
        if slot.start >= staff.state[0].dirty:
            # Parts of people that are named count as whole ones here, so no team may be left.
            gen.fit(sgs, slot, max(whole(slot.start), sgs.state[0].horizon))
            return
        gen.fit(sgs, slot, _next_chance(staff, whole(slot.start)))


@inlined
def _take(sgs: SerialSGS, staff: Staff, staffed: StaffedSolution, j: int) -> None:
    slot = staffed.solution.slots[j]
    words = len(staff.matching.team)
    gen.occupy(sgs, sgs.profile, slot)
    for w in range(words):
        people = staffed.teams[at(j * words + w)]
        if people:
            for t in range(slot.start, slot.finish):
                staff.free[at(t * words + w)] &= ~people
    staff.state[0].dirty = max(staff.state[0].dirty, slot.finish)


@inlined
def _dismiss(staff: Staff, staffed: StaffedSolution, j: int) -> None:
    words = len(staff.matching.team)
    for w in range(words):
        staffed.teams[at(j * words + w)] = 0


@kernel
def _decode(sgs: SerialSGS, staff: Staff, staffed: StaffedSolution, kept: int) -> float:
    """Give times and teams to all but the first `kept` nodes. A team that is free stays."""
    solution = staffed.solution
    state = staff.state[0]
    words = len(staff.matching.team)
    gen.begin_schedule(sgs)
    for w in range(state.dirty * words):
        staff.free[at(w)] = -1
    state.dirty = 0

    score = 0.0
    for p in range(len(solution.order)):
        j = whole(solution.order[p])
        slot = solution.slots[j]
        if p >= kept:
            gen.fit_after_predecessors(sgs, solution.slots, j, whole(0))
            if staff.matching.needs_of[slot.mode].size:
                _find_team(sgs, staff, staffed, j)
                for w in range(words):
                    staffed.teams[at(j * words + w)] = staff.matching.team[at(w)]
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
        trial.tastes[j] = below(state, staff.matching.preferences.shape[0])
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
        if has_time and score < min(LATE, highest + settings.patience):
            _turn(sgs, staff, trial)
            if _turn(sgs, staff, trial) <= highest:
                _copy(trial, current)
