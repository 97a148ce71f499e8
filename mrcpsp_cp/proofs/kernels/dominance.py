"""Which states of one set the dynamic program can drop, since another is at least as good."""

from mrcpsp_cp.native.decorators import at, inlined, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.proofs.kernels.sorting import sort
from mrcpsp_cp.proofs.layout import (
    BLOCK,
    LANES,
    MODE_BITS,
    MODE_MASK,
    RUNNING,
    TIME,
    USED,
    CutoffProblem,
    Workspace,
)

_KEY_GUARDS = -0x7F7F7F7F7F7F7F80  # the top bit of each byte


@inlined
def members(bits: int) -> int:
    """How many bits are set."""
    bits -= bits >> 1 & 0x5555555555555555
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333)
    return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56


@inlined
def summarise(problem: CutoffProblem, child: Array, vector: Array, waiting: int) -> None:
    """Fill a short vector that is nowhere lower than that of a state which dominates this one.

    It holds the time, the budgets, when the waiting activities are ready in all, and when the units
    of each resource fall free in all. Lanes to spare take the squares of those times.
    """
    time = whole(child[TIME])
    budgets = len(problem.spare)
    first = USED + len(problem.spare)
    ready = time * waiting
    held = 0
    for p in range(first, first + child[RUNNING]):
        after = problem.after[at(problem.owner[at(child[at(p)] & MODE_MASK)])]
        ready += members(after & ~held) * ((child[at(p)] >> MODE_BITS) - time)
        held |= after
    for lane in range(LANES):
        vector[lane] = 0
    vector[0] = time
    vector[1] = ready
    for b in range(budgets):
        vector[at((2 + b) & LANES - 1)] += child[USED + b]
    for k in range(len(problem.capacity)):
        free = time * problem.capacity[k]
        squares = float(time * time) * problem.capacity[k]
        for p in range(first, first + child[RUNNING]):
            load = problem.load[at(child[at(p)] & MODE_MASK), k]
            finish = child[at(p)] >> MODE_BITS
            free += load * (finish - time)
            squares += float(load) * (finish * finish - time * time)
        vector[at((2 + budgets + k) & LANES - 1)] += free
        lane = 2 + budgets + len(problem.capacity) + k
        if lane < LANES:
            vector[lane] = squares


@kernel
def order_children(workspace: Workspace, count: int) -> None:
    """Scale each lane to a byte's 7 bits, and sort so that a child follows what dominates it."""
    vectors = workspace.vectors
    least = workspace.ranges[0]
    scale = workspace.ranges[1]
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
        workspace.order[c] = whole(total * 2**20) << 32 | c
    sort(workspace.order, count)


@inlined
def _dominates(problem: CutoffProblem, better: Array, worse: Array) -> bool:
    """Whether whatever can follow the worse state can follow the better, at the same times."""
    first = USED + len(problem.spare)
    is_within = better[TIME] <= worse[TIME]
    for p in range(USED, first):
        is_within &= better[p] <= worse[p]
    q = first
    end = first + worse[RUNNING]
    room = problem.guards
    held = 0
    for p in range(first, first + better[RUNNING] if is_within else 0):
        finish = better[at(p)] >> MODE_BITS
        m = at(better[at(p)] & MODE_MASK)
        if finish <= worse[TIME]:
            break
        while q < end and worse[at(q)] >> MODE_BITS >= finish:
            room += problem.word[at(worse[at(q)] & MODE_MASK)]
            held |= problem.after[at(problem.owner[at(worse[at(q)] & MODE_MASK)])]
            q += 1
        room -= problem.word[m]
        if room & problem.guards != problem.guards or problem.after[at(problem.owner[m])] & ~held:
            return False
    return is_within


@inlined
def is_dominated(
    problem: CutoffProblem, workspace: Workspace, c: int, first: int, kept: int
) -> bool:
    """Whether one of the `kept` states from row `first` on dominates child c. The latest first."""
    keys = workspace.keys
    guarded = keys[at(kept)] | _KEY_GUARDS
    for block in range((kept - 1) & -BLOCK, -1, -BLOCK):
        hits = 0
        for i in range(BLOCK):
            hits |= whole((guarded - keys[at(block + i)]) & _KEY_GUARDS == _KEY_GUARDS) << i
        hits &= (1 << min(kept - block, BLOCK)) - 1
        while hits:
            s = block + members(~hits & hits - 1)
            hits = hits & hits - 1
            if _dominates(problem, workspace.out[at(first + s)], workspace.children[at(c)]):
                return True
    return False
