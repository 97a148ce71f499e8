"""The arrays that the proofs' kernels work on. Modes have one running index."""

from typing import NamedTuple

import numpy as np

from mrcpsp_cp.jit.records import Array, empty, record

MARGIN = 1e-3
"""A bound counts once it is so far above a whole number."""


class Modes(NamedTuple):
    """What decides which modes can run in one period, and what they spend.

    A word packs the demands for several renewable resources, each in a lane below a guard bit.
    Subtracting words from `room` clears a guard bit once a resource runs short.
    """

    first: Array  # by activity, and one more: where its modes begin
    owner: Array
    word: Array
    share: Array  # by mode and renewable: its part of the capacity
    spend: Array  # by mode and budget: what it takes beyond its activity's cheapest, scaled
    apart: Array  # by two activities: whether they never overlap. True on the diagonal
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


class SetSearch(NamedTuple):
    """Room to look for heavy compatible sets among the *items*: the modes that have a price."""

    items: Array
    sorted: Array  # the same, in a second order
    rates: Array  # by renewable: the price of its whole capacity
    use: Array  # by renewable
    keys: Array  # to sort by
    cliques: Array  # by activity
    blocked: Array  # by clique and activity
    candidates: Array  # by level
    levels: Array
    chosen: Array
    best: Array  # the modes of the heaviest set so far, after their number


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


class Program(NamedTuple):
    """The linear program of the compatible-set bound, with a row for each activity and budget."""

    length: Array  # by mode: the time that it must be covered for; negative if it is left out
    is_paid: Array  # by activity: whether its spending counts
    budget: Array
    row: Array  # by activity; negative if it is left out
    inverse: Array  # of the basis
    basic: Array  # the value of each basic column
    costs: Array  # and its cost
    duals: Array
    entering: Array
    direction: Array
    columns: Array  # a ring of compatible sets: each one's size, then its modes
    prices: Array  # by CENTRE, BEST, DUAL or TRIAL: those of the modes, then of the budgets
    progress: Array


# The columns of a state's row. The budgets used follow, and then the running modes, latest finish
# first. A placed or running mode is its time, shifted, plus its index.
TIME, PARENT, PLACED, SCORE, RUNNING, USED = range(6)
MODE_BITS = 10
MOST_ACTIVITIES = 63  # a set of them is one word
BLOCK = 32  # states whose keys are compared at once
LANES = 8  # of the short vector that rejects most pairs of states
SCORE_RANGE = 2**28  # the score of a state whose bound is just the cutoff


class Course(NamedTuple):
    """An instance under a cutoff, in one direction. A set of activities is a bit for each."""

    first: Array
    owner: Array
    duration: Array
    word: Array
    load: Array  # by mode and renewable
    spend: Array  # by mode and budget, beyond the activity's cheapest
    before: Array  # by activity: the set that precedes it
    after: Array
    release: Array
    latest: Array  # finish
    latest_start: Array
    least: Array  # by activity and budget
    most: Array
    spare: Array
    capacity: Array
    room: int
    guards: int
    cutoff: int


class Pool(NamedTuple):
    """Prices at which no compatible set weighs more than 1. The last axis is over them all."""

    terms: Array  # by mode, and then by budget
    least: Array  # by activity: the least, over its modes, of the price of its time and spending
    base: Array  # less the price of the budgets, and a margin for rounding


class Batch(NamedTuple):
    """Sets of the next layer. Each has sources: an activity to start, in a range of states."""

    sets: Array
    first_source: Array
    activity: Array
    first_state: Array
    end_state: Array
    kept: Array  # by set: how many states it got


class Sieve(NamedTuple):
    """Room for the children of one set, and for those that are kept."""

    children: Array
    order: Array
    vectors: Array  # by child and lane
    ranges: Array  # by lane: the least, and the most or the scale
    keys: Array  # by state kept: its vector in one word
    eligible: Array
    open_words: Array  # of the eligible activities' modes
    open_before: Array
    rest: Array  # by prices in the pool
    sums: Array
    rows: Array  # of a state's terms in the pool
    amounts: Array
    limits: Array  # by budget: the least that counts as used, and the most that may be
    out: Array


INTS, FLOATS, HALT = empty(np.int64), empty(np.float64), empty(np.bool_)
_INT_ROWS, _FLOAT_ROWS, STATES = empty(np.int64, 2), empty(np.float64, 2), empty(np.int32, 2)
MODES = Modes(INTS, INTS, INTS, _FLOAT_ROWS, _FLOAT_ROWS, empty(np.bool_, 2), 0, 0)
COURSE = Course._make(
    [*[INTS] * 4, *[_INT_ROWS] * 2, *[INTS] * 5, *[_INT_ROWS] * 2, *[INTS] * 2, 0, 0, 0]
)
POOL = Pool._make([*[empty(np.float32, 2)] * 2, empty(np.float32)])
BATCH = Batch._make([INTS] * 6)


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


def program(activities: int, modes: int, budgets: int) -> Program:
    rows = activities + budgets
    return Program(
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


def sieve(children: int, width: int, prices: int, budgets: int, out: int) -> Sieve:
    return Sieve(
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


SET_SEARCH, PROGRAM, SIEVE = set_search(0, 0, 0), program(0, 0, 0), sieve(0, 0, 0, 0, 0)
