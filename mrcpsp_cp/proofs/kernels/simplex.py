"""The revised simplex method on the linear program of the compatible-set bound.

A period of a set does 1/d of each of its modes' activities, and spends 1/d of the mode's budgets.
So the program needs a row for each activity, and none for each mode: a mode's price follows from
its activity's dual. That is small enough for a dense inverse, and the whole column generation
runs without Python. No proof rests on its precision, since any prices give a valid bound.
"""

from mrcpsp_cp.native.decorators import kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.proofs.layout import DUAL, MasterLP, Modes

TOLERANCE = 1e-7
_OVERDRAFT = 20.0  # the cost of overspending by one mode's worth, in longest durations


@kernel
def first_basis(modes: Modes, lp: MasterLP) -> None:
    """Each activity alone in its last mode, and each budget's slack or overdraft."""
    progress = lp.progress[0]
    budgets = len(lp.budget)
    rows = len(lp.budget)
    for j in range(len(lp.row)):
        lp.row[j] = -1
        for m in range(modes.first[j], modes.first[j + 1]):
            lp.row[j] = rows if lp.length[m] >= 0 else lp.row[j]
        rows += lp.row[j] >= 0
    progress.rows = rows
    for r in range(rows):
        lp.inverse[r, :rows] = 0.0
        lp.inverse[r, r] = 1.0
        lp.costs[r] = 0.0
        lp.basic[r] = lp.budget[r] if r < budgets else 1.0
    for j in range(len(lp.row)):
        r = lp.row[j]
        m = modes.first[j]
        if r >= 0:
            for other in range(modes.first[j], modes.first[j + 1]):
                m = other if lp.length[other] >= 0 else m
            lp.costs[r] = lp.length[m]
            for b in range(budgets if lp.is_paid[j] else 0):
                lp.inverse[b, r] = -modes.spend[m, b]
                lp.basic[b] -= modes.spend[m, b]
    for b in range(budgets):
        if lp.basic[b] < 0:
            lp.basic[b] = -lp.basic[b]
            lp.costs[b] = _overdraft(lp)
            for c in range(rows):
                lp.inverse[b, c] = -lp.inverse[b, c]
    for c in range(rows):
        lp.duals[c] = 0.0
        for r in range(rows):
            lp.duals[c] += lp.costs[r] * lp.inverse[r, c]


@kernel
def _overdraft(lp: MasterLP) -> float:
    longest = 1.0
    for length in lp.length:
        longest = max(longest, length)
    return _OVERDRAFT * longest


@kernel
def _price_modes(modes: Modes, lp: MasterLP) -> int:
    """Set the dual prices. Returns a mode of no duration that should enter, or -1."""
    prices = lp.prices[DUAL]
    count = len(lp.length)
    instant = -1
    for b in range(len(lp.budget)):
        prices[count + b] = max(0.0, -lp.duals[b])
    for m in range(count):
        j = modes.owner[m]
        prices[m] = 0.0
        if lp.length[m] >= 0:
            worth = lp.duals[lp.row[j]]
            for b in range(len(lp.budget) if lp.is_paid[j] else 0):
                worth += lp.duals[b] * modes.spend[m, b]
            if lp.length[m] > 0:
                prices[m] = max(0.0, worth / lp.length[m])
            elif worth > TOLERANCE:
                instant = m
    return instant


@kernel
def weigh(prices: Array, column: Array) -> float:
    weight = 0.0
    for p in range(1, column[0] + 1):
        weight += prices[column[p]]
    return weight


@kernel
def _enter(modes: Modes, lp: MasterLP, m: int, amount: float) -> None:
    j = modes.owner[m]
    lp.entering[lp.row[j]] += amount
    for b in range(len(lp.budget) if lp.is_paid[j] else 0):
        lp.entering[b] += amount * modes.spend[m, b]


@kernel
def _choose_column(modes: Modes, lp: MasterLP) -> float:
    """Fill `entering` with a column that would gain, and return its cost; negative if none."""
    progress = lp.progress[0]
    instant = _price_modes(modes, lp)
    lp.entering[:] = 0.0
    for b in range(len(lp.budget)):
        if lp.duals[b] > TOLERANCE:
            lp.entering[b] = 1.0
            return 0.0
    if instant >= 0:
        _enter(modes, lp, instant, 1.0)
        return 0.0
    best = -1
    heaviest = 1 + TOLERANCE
    prices = lp.prices[DUAL]
    for c in range(min(progress.columns, len(lp.columns))):
        progress.steps += lp.columns[c, 0] // 2
        weight = weigh(prices, lp.columns[c])
        if weight > heaviest:
            best = c
            heaviest = weight
    if best < 0:
        for b in range(len(lp.budget)):
            if -lp.duals[b] > _overdraft(lp) * (1 + TOLERANCE):
                lp.entering[b] = -1.0
                return _overdraft(lp)
        return -1.0
    for p in range(1, lp.columns[best, 0] + 1):
        m = lp.columns[best, p]
        if prices[m] > 0:
            _enter(modes, lp, m, 1 / lp.length[m])
    return 1.0


@kernel
def _pivot(lp: MasterLP, cost: float) -> bool:
    rows = lp.progress[0].rows
    direction = lp.direction
    direction[:] = 0.0
    for c in range(rows):
        if lp.entering[c]:
            for r in range(rows):
                direction[r] += lp.inverse[r, c] * lp.entering[c]
    leaving = -1
    least = 1e200
    reduced = cost
    for r in range(rows):
        reduced -= lp.duals[r] * lp.entering[r]
        # The small numerator prefers a large pivot among near ties.
        if direction[r] > 1e-9 and lp.basic[r] + 1e-9 < least * direction[r]:
            leaving = r
            least = (lp.basic[r] + 1e-9) / direction[r]
    if leaving < 0:
        return False
    pivot_row = lp.inverse[leaving]
    scale = 1 / direction[leaving]
    for c in range(rows):
        pivot_row[c] *= scale
        lp.duals[c] += reduced * pivot_row[c]
    lp.basic[leaving] = lp.basic[leaving] * scale
    lp.costs[leaving] = cost
    for r in range(rows):
        factor = direction[r]
        if r != leaving and factor != 0:
            row = lp.inverse[r]
            lp.basic[r] = max(0.0, lp.basic[r] - factor * lp.basic[leaving])
            for c in range(rows):
                row[c] -= factor * pivot_row[c]
    return True


@kernel
def optimise(modes: Modes, lp: MasterLP, most_pivots: int) -> None:
    """Pivot on the columns in the ring until none gains, and leave the dual prices."""
    progress = lp.progress[0]
    for _ in range(most_pivots):
        progress.steps += whole(progress.rows**2 // 8 + len(lp.length))
        cost = _choose_column(modes, lp)
        if cost < 0 or not _pivot(lp, cost):
            break
    _price_modes(modes, lp)
    progress.value = 0.0
    for r in range(progress.rows):
        progress.value += lp.costs[r] * lp.basic[r]
