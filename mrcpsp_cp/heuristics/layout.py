"""The arrays that the packed kernels work on.

Kernels see nodes: the activities, a source, and an end for each of the objective's groups, the
last of which is the sink. They see modes by one running index. Times are in cells of a grid.
"""

from typing import Annotated, NamedTuple

import numpy as np

from mrcpsp_cp.native.records import Array, bundle, record

LATE = 1e10
"""The score of one period of lateness. A solution that scores less meets every deadline."""


# Unsigned indices spare numba its test for counting from the end.
_Index = np.uint32

NODE = record(
    first_arc=_Index,
    end_arc=_Index,
    first_mode=_Index,
    end_mode=_Index,
    release=np.int32,
    deadline=np.int32,
    due=np.int32,  # finishing later than this has the weight
    weight=np.float64,
)
ARC = record(
    node=_Index,
    lag=np.int32,
    from_start=np.int16,
    to_finish=np.int16,
)
MODE = record(
    duration=np.int32,
    first_load=_Index,
    end_load=_Index,
    first_spending=_Index,
    end_spending=_Index,
    first_budget=_Index,  # the range of budgets that it spends from
    end_budget=_Index,
    extra=np.float64,  # what it adds to the cost objective
)
LOAD = record(row=np.int64, demands=np.uint64, guards=np.uint64)
SPENDING = record(budget=_Index, amount=np.int64)
SLOT = record(mode=_Index, start=np.int32, finish=np.int32)
PENALTY = record(rate=np.float64, usual=np.float64)
MARK = record(
    hold=np.int32,  # the node starts no sooner
    retries=np.int32,  # how often it has unscheduled others
    patience=np.int32,  # and how often it may, before a lag is left broken
    is_placed=np.bool_,
    called=np.int64,  # the number of the schedule in which a neighbour has moved
)
STATE = record(
    random=np.uint64,
    schedules=np.int64,  # generated so far
    allowance=np.int64,  # kernels return once `schedules` reaches it
    horizon=np.int64,
    row_length=np.int64,
    dirty=np.int64,  # the profile is untouched from here on
    steady=np.int64,  # capacity is at its peak from here on
    mirror=np.int64,  # going backward, the time that counts as 0; going forward, -1
    longest_lag=np.int64,
    is_sequential=np.bool_,  # every link is finish-to-start with no negative lag
    is_plain=np.bool_,  # and has no lag at all
    is_symmetric=np.bool_,  # any backward schedule, mirrored, is a forward one
)


@bundle
class Solution(NamedTuple):
    """A list of nodes in precedence order, their modes and times, and the budgets left."""

    order: Annotated[Array, np.uint32, "nodes"]
    slots: Annotated[Array, SLOT, "nodes"]
    spare: Annotated[Array, np.int64, "budgets"]
    score: Annotated[Array, np.float64, 1]


@bundle
class SerialSGS(NamedTuple):
    """One thread's view of the problem.

    `nodes` is a copy of `forward` or `backward`, so one piece of code schedules either way.
    `capacity` and `profile` hold rows of 64-bit words, one word for each period. A word
    packs the free units of several resources, each in a lane with a guard bit on top.
    """

    nodes: Annotated[Array, NODE, "nodes"]
    forward: Annotated[Array, NODE, "nodes"]
    backward: Annotated[Array, NODE, "nodes"]
    arcs: Annotated[Array, ARC, ...]
    modes: Annotated[Array, MODE, "modes"]
    loads: Annotated[Array, LOAD, ...]
    spending: Annotated[Array, SPENDING, ...]
    capacity: Annotated[Array, np.uint64, "words"]
    profile: Annotated[Array, np.uint64, "words"]
    state: Annotated[Array, STATE, 1]
    best: Solution


@bundle
class Scratch(NamedTuple):
    """Room for the published methods' moves. The arrays are as long as the list."""

    trial: Solution
    waiting: Annotated[Array, np.int64, "nodes"]  # its predecessors that are not yet listed
    eligible: Annotated[Array, np.int64, "nodes"]
    times: Annotated[Array, np.int64, "nodes"]  # whole numbers, for whatever a kernel needs


@bundle
class SweepSettings(NamedTuple):
    """What the kernels need of an `AnnealingPreset`, which says what each is."""

    temperature: float
    moves: int
    mode_share: float
    both_share: float
    reach: int
    lookback: int
    patience: float
    optimism: float
    levelling: float
    work_price: float
    work_price_rise: float
    urgency: float
    path_price: float
    overspent_share: float
    penalty_step: float
    refund: float


@bundle
class AnnealingState(NamedTuple):
    """What annealing sweeps work with, beside the solution itself."""

    trial: Solution  # equal to the solution between moves
    # The profile of the nodes that the sweep has passed.
    settled: Annotated[Array, np.uint64, "words"]
    passed: Annotated[Array, np.bool_, "nodes"]
    # The price of starting, or finishing, one period later.
    delay_price: Annotated[Array, np.float64, "nodes"]
    # The latest finish that would leave room for a record.
    due: Annotated[Array, np.float64, "nodes"]
    # The periods for which it would fill the scarce resources.
    work: Annotated[Array, np.float64, "modes"]
    penalties: Annotated[Array, PENALTY, "budgets"]  # the price of each unit overspent


@bundle
class Rebuilding(NamedTuple):
    """What generation under maximal lags works with. The marks are by node."""

    trial: Solution
    marks: Annotated[Array, MARK, "nodes"]
    delay_price: Annotated[Array, np.float64, "nodes"]


Nodes = Annotated[Array, np.int64, ...]
FloatsByNode = Annotated[Array, np.float64, "nodes"]
FlagsByNode = Annotated[Array, np.bool_, "nodes"]
