"""Column generation for the best prices (Mingozzi and others, 1998; Brucker and Knust, 2003)."""

import math

from mrcpsp_cp.native.decorators import entry, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.proofs.kernels import sets, simplex
from mrcpsp_cp.proofs.layout import (
    BEST,
    CENTRE,
    DUAL,
    MARGIN,
    TRIAL,
    Halt,
    MasterLP,
    Modes,
    SetSearch,
)

_SMOOTHING = 0.7  # the centre's part in the trial prices; without it the bound is long poor
_GUESSES = 6  # greedy sets in a round
_ITEMS_PER_GUESS = 8  # one more guess for this many items, while none is a column
_EXACT_SHARE = 0.25  # of the steps, for branch and bound while the guesses still find columns
_LEAST_EXACT_STEPS = 200_000
_SLACK_SHARE = 0.1  # of the program's relative gap: by how much W may exceed the heaviest set
_WIDEST_GAP = 0.05
_ROUNDING = 1 + 1e-9  # covers the error of floating-point sums in the branch and bound


@kernel
def _work(modes: Modes, lp: MasterLP, prices: Array) -> float:
    """The least total price of the activities' time and spending, less that of the budgets."""
    count = len(lp.length)
    total = 0.0
    for b in range(len(lp.budget)):
        total -= prices[count + b] * lp.budget[b]
    for j in range(len(lp.row)):
        least = math.inf if lp.row[j] >= 0 else 0.0
        for m in range(modes.first[j], modes.first[j + 1]):
            price = prices[m] * lp.length[m]
            for b in range(len(lp.budget) if lp.is_paid[j] else 0):
                price += prices[count + b] * modes.spend[m, b]
            least = min(least, price) if lp.length[m] >= 0 else least
        total += least
    return total


@kernel
def _add_column(lp: MasterLP, column: Array) -> bool:
    """Keep a set if the program would gain by it. It may also show that the centre is too dear."""
    progress = lp.progress[0]
    weight = simplex.weigh(lp.prices[CENTRE], column)
    if weight > 1:
        progress.centre /= weight
        for i in range(lp.prices.shape[1]):
            lp.prices[CENTRE, i] /= weight
    if simplex.weigh(lp.prices[DUAL], column) <= 1 + 10 * simplex.TOLERANCE:
        return False
    for p in range(column[0] + 1):
        lp.columns[progress.columns % len(lp.columns), p] = column[p]
    progress.columns += 1
    return True


@kernel
def _keep(lp: MasterLP, which: int, heaviest: float) -> None:
    for i in range(lp.prices.shape[1]):
        lp.prices[which, i] = lp.prices[TRIAL, i] / heaviest


@kernel
def _guess(modes: Modes, lp: MasterLP, search: SetSearch, count: int) -> tuple[float, bool]:
    """Grow sets from random seeds. Returns the heaviest's weight, and whether any is a column."""
    progress = lp.progress[0]
    heaviest = 0.0
    is_found = False
    sets.order_by_yield(search, count)
    for guesses in range(_GUESSES + count // _ITEMS_PER_GUESS):
        if is_found and guesses >= _GUESSES:
            break
        progress.random = progress.random * 6364136223846793005 + 1442695040888963407
        bits = progress.random
        seed = (bits >> 40 & 0xFFFFFF) % count
        skips = bits >> 8 & bits >> 19
        heaviest = max(heaviest, sets.grow_set(modes, search, count, seed, skips))
        is_found |= _add_column(lp, search.chosen)
        progress.steps += count * (4 + search.chosen[0])
    return heaviest, is_found


@kernel
def _round(
    modes: Modes, lp: MasterLP, search: SetSearch, floor: float, gap: float, halt: Array
) -> None:
    """Price between the centre and the program's duals, and add the columns found."""
    progress = lp.progress[0]
    trial = lp.prices[TRIAL]
    smoothing = progress.smoothing if progress.centre > 0 else 0.0
    for i in range(len(trial)):
        trial[i] = smoothing * lp.prices[CENTRE, i] + (1 - smoothing) * lp.prices[DUAL, i]
    count = sets.list_items(modes, search, trial)
    work = _work(modes, lp, trial)
    if count == 0:
        progress.is_solved = smoothing == 0
        progress.smoothing = 0.0
        return
    sets.form_cliques(modes, search, count)
    heaviest, is_found = _guess(modes, lp, search, count)
    sets.tune_rates(modes, search, count, heaviest, whole(4))
    hope = work / heaviest
    limit = 0.0
    is_hopeful = hope > max(progress.bound, floor * (gap == 0))
    if not is_found or (is_hopeful and progress.exact_steps < _EXACT_SHARE * progress.steps):
        sets.form_cliques(modes, search, count)
        slack = 1 + _SLACK_SHARE * min(max(1 - hope / progress.value, 0.0), _WIDEST_GAP)
        if gap == 0 and hope > 1:  # then nothing is gained by more than a whole number
            slack = max(slack, min(hope / (math.ceil(hope) - 1 + MARGIN), 1 + _WIDEST_GAP))
        most = _LEAST_EXACT_STEPS + progress.steps // (8 if is_found else 4)
        search.best[0] = 0
        limit, steps = sets.heaviest_set(modes, search, count, heaviest, slack, most, halt)
        progress.steps += steps + 40 * count
        progress.exact_steps += steps + 40 * count
        is_found |= _add_column(lp, search.best)
        heaviest = max(heaviest, simplex.weigh(trial, search.best))
    if limit and work > progress.bound * limit * _ROUNDING:
        progress.bound = work / limit / _ROUNDING
        _keep(lp, whole(BEST), limit * _ROUNDING)
    if work > progress.centre * heaviest:
        progress.centre = work / heaviest
        _keep(lp, whole(CENTRE), heaviest)
    progress.is_solved = limit > 0 and smoothing == 0 and not is_found
    progress.smoothing = _SMOOTHING if is_found else max(0.0, smoothing - _SMOOTHING / 2)


@entry
def begin_prices(modes: Modes, lp: MasterLP) -> None:
    """Start on new lengths and budgets, from whatever is in the centre. The columns stay."""
    progress = lp.progress[0]
    simplex.first_basis(modes, lp)
    for m in range(len(lp.length)):
        lp.prices[CENTRE, m] *= lp.length[m] > 0
    lp.prices[BEST, :] = 0.0
    progress.centre = _work(modes, lp, lp.prices[CENTRE])
    progress.bound = 0.0
    progress.steps = progress.exact_steps = 0
    progress.smoothing = _SMOOTHING
    progress.is_solved = False
    progress.value = math.inf


@entry
def improve_prices(
    modes: Modes, lp: MasterLP, search: SetSearch, floor: float, gap: float, most: int, halt: Halt
) -> None:
    """Go on for `most` steps. It is solved once its value is `floor`, or `gap` above the bound.

    With no `gap` only whole bounds count, and only those above the floor.
    """
    progress = lp.progress[0]
    most += progress.steps
    while not progress.is_solved and progress.steps < most and not halt[0]:
        simplex.optimise(modes, lp, 2 * progress.rows)
        floor = floor if gap else max(floor, math.ceil(progress.bound) + MARGIN)
        if progress.value <= max(floor, progress.bound + gap):
            progress.is_solved = True
        else:
            _round(modes, lp, search, floor, gap, halt)
