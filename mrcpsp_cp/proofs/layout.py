"""The arrays that the proofs' kernels work on. Modes have one running index."""

from typing import Annotated, NamedTuple

import numpy as np

from mrcpsp_cp.native.records import Array, bundle, record

MARGIN = 1e-3
"""A bound counts once it is so far above a whole number."""


@bundle
class Modes(NamedTuple):
    """What decides which modes can run in one period, and what they spend.

    A word packs the demands for several renewable resources, each in a lane below a guard bit.
    Subtracting words from `room` clears a guard bit once a resource runs short.
    """

    first: Annotated[Array, np.int64, ...]  # by activity, and one more: where its modes begin
    owner: Annotated[Array, np.int64, "modes"]
    word: Annotated[Array, np.int64, "modes"]
    share: Annotated[Array, np.float64, "modes", "renewables"]  # its part of the capacity
    # What it takes beyond its activity's cheapest, scaled.
    spend: Annotated[Array, np.float64, "modes", "budgets"]
    # Whether they never overlap. True on the diagonal.
    apart: Annotated[Array, np.bool_, "activities", "activities"]
    room: int
    guards: int


# `cost` is the item's shares at the resources' rates, and `gain` what its price has beyond that.
ITEM = record(
    price=np.float64,
    cost=np.float64,
    gain=np.float64,
    word=np.int64,
    mode=np.uint32,
    owner=np.uint32,
    clique=np.uint32,
)
# The most price and gain of the cliques before a candidate's, and with its own so far.
CANDIDATE = record(
    item=np.uint32,
    prices=np.float64,
    gains=np.float64,
    own_price=np.float64,
    own_gain=np.float64,
)
LEVEL = record(left=np.int64, room=np.int64, weight=np.float64, credit=np.float64)


@bundle
class SetSearch(NamedTuple):
    """Room to look for heavy compatible sets among the *items*: the modes that have a price."""

    items: Annotated[Array, ITEM, "modes"]
    sorted: Annotated[Array, ITEM, "modes"]  # the same, in a second order
    rates: Annotated[Array, np.float64, "renewables"]  # the price of its whole capacity
    use: Annotated[Array, np.float64, "renewables"]
    keys: Annotated[Array, np.int64, "modes"]  # to sort by
    cliques: Annotated[Array, np.int64, "activities"]
    blocked: Annotated[Array, np.bool_, "activities", "activities"]  # by clique and activity
    candidates: Annotated[Array, CANDIDATE, "levels", "modes"]
    levels: Annotated[Array, LEVEL, "levels"]
    chosen: Annotated[Array, np.int64, "levels"]
    # The modes of the heaviest set so far, after their number.
    best: Annotated[Array, np.int64, "levels"]


PROGRESS = record(
    random=np.int64,
    steps=np.int64,  # the work done
    exact_steps=np.int64,  # of those, in branch and bound
    rows=np.int64,
    columns=np.int64,  # ever added
    value=np.float64,  # of the linear program, which no bound exceeds
    centre=np.float64,  # the bound at the centre's prices, which may be only a guess
    bound=np.float64,  # at the best prices
    smoothing=np.float64,
    is_solved=np.bool_,
)
CENTRE, BEST, DUAL, TRIAL = range(4)


@bundle
class MasterLP(NamedTuple):
    """The linear program of the compatible-set bound, with a row for each activity and budget."""

    # The time that it must be covered for; negative if it is left out.
    length: Annotated[Array, np.float64, "modes"]
    is_paid: Annotated[Array, np.bool_, "activities"]  # whether its spending counts
    budget: Annotated[Array, np.float64, "budgets"]
    row: Annotated[Array, np.int64, "activities"]  # negative if it is left out
    inverse: Annotated[Array, np.float64, "rows", "rows"]  # of the basis
    basic: Annotated[Array, np.float64, "rows"]  # the value of each basic column
    costs: Annotated[Array, np.float64, "rows"]  # and its cost
    duals: Annotated[Array, np.float64, "rows"]
    entering: Annotated[Array, np.float64, "rows"]
    direction: Annotated[Array, np.float64, "rows"]
    # A ring of compatible sets: each one's size, then its modes.
    columns: Annotated[Array, np.int64, ..., "levels"]
    # By CENTRE, BEST, DUAL or TRIAL: those of the modes, then of the budgets.
    prices: Annotated[Array, np.float64, 4, ...]
    progress: Annotated[Array, PROGRESS, 1]


# The columns of a state's row. The budgets used follow, and then the running modes, latest finish
# first. A placed or running mode is its time, shifted, plus its index.
TIME, PARENT, PLACED, BOUND, RUNNING, USED = range(6)
MODE_BITS = 10
MODE_MASK = 2**MODE_BITS - 1
MOST_ACTIVITIES = 63  # a set of them is one word
BLOCK = 32  # states whose keys are compared at once
LANES = 8  # of the short vector that rejects most pairs of states
BOUND_RANGE = 2**28  # the score of a state whose bound is just the cutoff


@bundle
class CutoffProblem(NamedTuple):
    """An instance under a cutoff, in one direction. A set of activities is a bit for each."""

    first: Annotated[Array, np.int64, ...]
    owner: Annotated[Array, np.int64, "modes"]
    duration: Annotated[Array, np.int64, "modes"]
    word: Annotated[Array, np.int64, "modes"]
    load: Annotated[Array, np.int64, "modes", "renewables"]
    # By mode and budget, beyond the activity's cheapest.
    spend: Annotated[Array, np.int64, "modes", "budgets"]
    before: Annotated[Array, np.int64, "activities"]  # the set that precedes it
    after: Annotated[Array, np.int64, "activities"]
    release: Annotated[Array, np.int64, "activities"]
    latest: Annotated[Array, np.int64, "activities"]  # finish
    latest_start: Annotated[Array, np.int64, "activities"]
    least: Annotated[Array, np.int64, "activities", "budgets"]
    most: Annotated[Array, np.int64, "activities", "budgets"]
    spare: Annotated[Array, np.int64, "budgets"]
    capacity: Annotated[Array, np.int64, "renewables"]
    room: int
    guards: int
    cutoff: int


@bundle
class Pool(NamedTuple):
    """Prices at which no compatible set weighs more than 1. The last axis is over them all."""

    terms: Annotated[Array, np.float32, ..., "prices"]  # by mode, and then by budget
    # The least, over its modes, of the price of its time and spending.
    least: Annotated[Array, np.float32, "activities", "prices"]
    # Less the price of the budgets, and a margin for rounding.
    base: Annotated[Array, np.float32, "prices"]


@bundle
class Batch(NamedTuple):
    """Sets of the next layer. Each has sources: an activity to start, in a range of states."""

    sets: Annotated[Array, np.int64, "sets"]
    first_source: Annotated[Array, np.int64, ...]
    activity: Annotated[Array, np.int64, "sources"]
    first_state: Annotated[Array, np.int64, "sources"]
    end_state: Annotated[Array, np.int64, "sources"]
    kept: Annotated[Array, np.int64, "sets"]  # how many states it got


@bundle
class Workspace(NamedTuple):
    """Room for the children of one set, and for those that are kept."""

    children: Annotated[Array, np.int32, "children", "columns"]
    order: Annotated[Array, np.int64, "children"]
    vectors: Annotated[Array, np.float32, "children", LANES]
    ranges: Annotated[Array, np.float32, 2, LANES]  # by lane: the least, and the most or the scale
    keys: Annotated[Array, np.int64, ...]  # by state kept: its vector in one word
    eligible: Annotated[Array, np.int64, MOST_ACTIVITIES]
    open_words: Annotated[Array, np.int64, 2**MODE_BITS]  # of the eligible activities' modes
    open_before: Annotated[Array, np.int64, 2**MODE_BITS]
    rest: Annotated[Array, np.float32, "prices"]
    sums: Annotated[Array, np.float32, "prices"]
    rows: Annotated[Array, np.uint32, "terms"]  # of a state's terms in the pool
    amounts: Annotated[Array, np.float32, "terms"]
    # The least that counts as used, and the most that may be.
    limits: Annotated[Array, np.int64, "budgets", 2]
    out: Annotated[Array, np.int32, ..., "columns"]


Ints = Annotated[Array, np.int64, ...]
States = Annotated[Array, np.int32, ..., ...]
Halt = Annotated[Array, np.bool_, 1]
"""A flag by which another thread ends a kernel."""


def set_search(activities: int, modes: int, renewables: int) -> SetSearch:
    return SetSearch(
        items=np.zeros(modes, ITEM),
        sorted=np.zeros(modes, ITEM),
        rates=np.zeros(renewables),
        use=np.zeros(renewables),
        keys=np.zeros(modes, np.int64),
        cliques=np.zeros(activities, np.int64),
        blocked=np.zeros((activities, activities), np.bool_),
        candidates=np.empty((activities + 1, modes), CANDIDATE),
        levels=np.zeros(activities + 1, LEVEL),
        chosen=np.zeros(activities + 1, np.int64),
        best=np.zeros(activities + 1, np.int64),
    )


def master_lp(activities: int, modes: int, budgets: int) -> MasterLP:
    rows = activities + budgets
    return MasterLP(
        length=np.zeros(modes),
        is_paid=np.ones(activities, np.bool_),
        budget=np.zeros(budgets),
        row=np.zeros(activities, np.int64),
        inverse=np.zeros((rows, rows)),
        **{name: np.zeros(rows) for name in ("basic", "costs", "duals", "entering", "direction")},
        columns=np.zeros((4 * rows + 32, activities + 1), np.int64),
        prices=np.zeros((4, modes + budgets)),
        progress=np.zeros(1, PROGRESS),
    )


def workspace(children: int, width: int, prices: int, budgets: int, out: int) -> Workspace:
    return Workspace(
        children=np.empty((children, width), np.int32),
        order=np.empty(children, np.int64),
        vectors=np.empty((children, LANES), np.float32),
        ranges=np.zeros((2, LANES), np.float32),
        keys=np.empty(children + BLOCK, np.int64),
        eligible=np.zeros(MOST_ACTIVITIES, np.int64),
        open_words=np.zeros(2**MODE_BITS, np.int64),
        open_before=np.zeros(2**MODE_BITS, np.int64),
        rest=np.zeros(prices, np.float32),
        sums=np.zeros(prices, np.float32),
        rows=np.zeros(2 * MOST_ACTIVITIES + budgets, np.uint32),
        amounts=np.zeros(2 * MOST_ACTIVITIES + budgets, np.float32),
        limits=np.zeros((budgets, 2), np.int64),
        out=np.empty((out, width), np.int32),
    )
