"""The changes with which a step of annealing begins. Most shift the keys of the next pass."""

from mrcpsp_cp.native.chance import below, on_a_log_scale, uniform
from mrcpsp_cp.native.decorators import index, inlined, kernel, whole
from mrcpsp_cp.placing.kernels.holding import dismiss_team
from mrcpsp_cp.placing.kernels.modes import draw_mode_rates, has_choice, swap_modes
from mrcpsp_cp.placing.layout import Board
from mrcpsp_cp.placing.search_layout import Annealing, Settings


@inlined
def _draw_window(board: Board, settings: Settings, j: int) -> tuple[float, float]:
    """A stretch of time around an activity's start."""
    reach = on_a_log_scale(board.state[0], settings.least_stretch, 1.0) * board.ends[-1] / 2
    middle = board.solution.slots[j].start
    return middle - reach, middle + reach


@inlined
def _draw_noise(board: Board, settings: Settings) -> float:
    noise = on_a_log_scale(board.state[0], settings.least_noise, settings.most_noise)
    return noise * settings.usual_duration


@kernel
def _scatter(board: Board, annealing: Annealing, settings: Settings, middle: int) -> None:
    """Add noise to a share of the activities in a stretch. They may choose modes and teams anew."""
    state = board.state[0]
    first, last = _draw_window(board, settings, middle)
    share = on_a_log_scale(state, settings.least_share, 1.0)
    noise = _draw_noise(board, settings)
    are_choosing = uniform(state) < settings.choice_share
    change_teams = uniform(state) < settings.team_share
    if are_choosing:
        draw_mode_rates(board, annealing, settings)
        noise *= below(state, 2)
    for j, slot in enumerate(board.solution.slots):
        if j == middle or (first <= slot.start <= last and uniform(state) < share):
            annealing.lists.keys[j] += whole(noise * (2 * uniform(state) - 1))
            annealing.guides[j].is_choosing = are_choosing and has_choice(board, index(j))
            if change_teams and slot.has_team:
                dismiss_team(board, index(j))
                slot.taste = below(state, len(board.matching.preferences))


@kernel
def _order_by_links(board: Board, annealing: Annealing, settings: Settings, middle: int) -> None:
    """Have a stretch heed the links more: either what must follow, or what must go before."""
    first, last = _draw_window(board, settings, middle)
    slope = on_a_log_scale(board.state[0], 0.03, 10.0)
    by_successors = below(board.state[0], 2)
    pivot = annealing.guides[middle]
    for j, guide in enumerate(annealing.guides):
        if first <= board.solution.slots[j].start <= last:
            offset = (
                guide.latest_finish - pivot.latest_finish
                if by_successors
                else guide.earliest_start - pivot.earliest_start
            )
            annealing.lists.keys[j] += whole(slope * offset)


@kernel
def _shift_a_group(board: Board, annealing: Annealing, settings: Settings, member: int) -> None:
    """Put a whole group of the objective sooner or later, or else one activity."""
    shift = whole(_draw_noise(board, settings) * (2 * uniform(board.state[0]) - 1))
    group = board.problem.activities[member].group
    is_in_a_part = group < len(board.ends) - 1
    for j, activity in enumerate(board.problem.activities):
        if j == member or (is_in_a_part and activity.group == group):
            annealing.lists.keys[j] += shift


@kernel
def _hurry_the_late(board: Board, annealing: Annealing, settings: Settings) -> None:
    """Put one of the activities that miss their dates sooner, and with it all that it waits for."""
    state = board.state[0]
    count = 0
    chosen = 0
    for j, activity in enumerate(board.problem.activities):
        finish = board.solution.slots[j].finish
        group = board.problem.groups[activity.group]
        is_past_due = activity.group < len(board.ends) - 1 and finish > group.due
        if finish > activity.deadline or (is_past_due and not board.solution.merit[0].lateness):
            count += 1
            chosen = chosen if below(state, count) else j
    annealing.lists.keys[chosen] -= whole(_draw_noise(board, settings) * uniform(state))


@kernel
def shake(board: Board, annealing: Annealing, settings: Settings, is_forward: bool) -> bool:
    """Make one random change. Returns False if it has overspent a budget."""
    state = board.state[0]
    j = index(below(state, len(board.marks)))
    if is_forward and has_choice(board, j) and uniform(state) < settings.swap_share:
        return swap_modes(board, j)
    kind = uniform(state)
    if kind < settings.tilt_share:
        _order_by_links(board, annealing, settings, j)
    elif kind > 1 - settings.hurry_share:
        if (
            is_forward
            and (len(board.ends) > 1 or board.solution.merit[0].lateness)
            and below(state, 2)
        ):
            _hurry_the_late(board, annealing, settings)
        else:
            _shift_a_group(board, annealing, settings, j)
    else:
        _scatter(board, annealing, settings, j)
    return True
