"""Changes of mode. No budget is ever left overspent."""

from mrcpsp_cp.native.chance import below, on_a_log_scale
from mrcpsp_cp.native.decorators import index, inlined, kernel, whole
from mrcpsp_cp.placing.kernels.holding import set_mode, spending_of
from mrcpsp_cp.placing.kernels.passes import fit_early
from mrcpsp_cp.placing.layout import Board
from mrcpsp_cp.placing.search_layout import Annealing, Settings

_REPAIRS = 60  # random changes that are tried, to pay for one


@inlined
def has_choice(board: Board, j: int) -> bool:
    return board.problem.activities[j].end_mode - board.problem.activities[j].first_mode > 1


@inlined
def _overspending(board: Board) -> int:
    total = 0
    for spare in board.solution.spare:
        total -= min(spare, 0)
    return total


@inlined
def _is_affordable(board: Board, m: int) -> bool:
    """Whether the budgets cover a mode that has just been set."""
    for spent in spending_of(board.problem, m):  # noqa: SIM110 (numba has no generators)
        if board.solution.spare[spent.resource] < 0:
            return False
    return True


@inlined
def _set_another_mode(board: Board, j: int) -> None:
    activity = board.problem.activities[j]
    count = whole(activity.end_mode) - whole(activity.first_mode)
    other = activity.first_mode + below(board.state[0], count - 1)
    set_mode(board, j, index(other + (other >= board.solution.slots[j].mode)))


@kernel
def swap_modes(board: Board, j: int) -> bool:
    """Give an activity another mode, and others cheaper ones. Returns whether that pays for it."""
    _set_another_mode(board, j)
    excess = _overspending(board)
    for _ in range(_REPAIRS):
        i = index(below(board.state[0], len(board.marks)))
        if excess and i != j and has_choice(board, i):
            old = board.solution.slots[i].mode
            _set_another_mode(board, i)
            if _overspending(board) >= excess:
                set_mode(board, i, old)
            excess = _overspending(board)
    return not excess


@kernel
def draw_mode_rates(board: Board, annealing: Annealing, settings: Settings) -> None:
    """No one set of prices suits every plan, so each step has its own."""
    state = board.state[0]
    rates = annealing.mode_rates[0]
    rates.gain = whole(settings.usual_duration * on_a_log_scale(state, 0.02, 2.0))
    rates.lateness = on_a_log_scale(state, 0.1, 3.0)
    rates.finish = on_a_log_scale(state, 0.003, 0.3)
    rates.work = on_a_log_scale(state, 0.1, 3.0)
    rates.spending = on_a_log_scale(state, 0.003, 1.0)


@kernel
def choose_mode(board: Board, annealing: Annealing, settings: Settings, j: int) -> None:
    """Give an activity the mode with the least price, as its turn comes in a forward pass.

    Its slot still has the finish of the backward pass, which shows how much slack it has.
    """
    activity = board.problem.activities[j]
    slot = board.solution.slots[j]
    rates = annealing.mode_rates[0]
    due = slot.finish - rates.gain
    best = slot.mode
    least = 1e300
    for m in range(activity.first_mode, activity.end_mode):
        set_mode(board, j, index(m))
        if _is_affordable(board, m):
            fit_early(board, j, whole(0))
            price = rates.lateness * max(0, slot.finish - due) + rates.finish * slot.finish
            price += rates.work * annealing.mode_prices[m].work
            price += rates.spending * annealing.mode_prices[m].spending
            price += settings.cost_price * board.problem.modes[m].extra
            if price < least:
                best = index(m)
                least = price
    set_mode(board, j, best)
