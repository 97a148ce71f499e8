"""The arrays that the general kernel works on.

Times are periods. Modes have one running index over all activities. A pair of fields `first_x` and
`end_x` is a range of rows in the array of x.
"""

from typing import Annotated, NamedTuple

import numpy as np

from mrcpsp_cp.native.records import Array, bundle, record
from mrcpsp_cp.placing.team_layout import Matching

_Row = np.uint32  # unsigned, which spares numba its test for counting from the end

ALWAYS = 0
"""The clock that is on in every period."""


# Working time, as `WorkingTime` has it

CLOCK = record(
    first_stretch=_Row,
    end_stretch=_Row,
    first_tick=_Row,
    week_length=np.int64,
    week_work=np.int64,
    total=np.int64,  # working periods, up to NEVER
)
STRETCH = record(start=np.int64, end=np.int64, shift=np.int64, first=np.int64, skipped=np.int64)
TICK = record(  # for each number n below the length of a week
    worked=np.int32,  # the working periods before period n
    time=np.int32,  # when working period n begins
    run=np.int64,  # for how long the work goes on from period n
    since=np.int64,  # for how long it has gone on before that
)


@bundle
class Clocks(NamedTuple):
    clocks: Annotated[Array, CLOCK, ...]
    stretches: Annotated[Array, STRETCH, ...]
    ticks: Annotated[Array, TICK, ...]
    week: int  # the periods after which every pattern repeats


# The problem

ACTIVITY = record(
    first_link_in=_Row,
    end_link_in=_Row,
    first_link_out=_Row,
    end_link_out=_Row,
    first_mode=_Row,
    end_mode=_Row,
    first_hold=_Row,
    group=_Row,  # of the objective
    release=np.int64,
    deadline=np.int64,
    pin=np.int64,  # its one possible start, or else NEVER
)
LINK = record(
    predecessor=_Row,
    successor=_Row,
    lag=np.int32,
    lag_clock=_Row,  # these two are those of a `CalendarLink`
    end_clock=_Row,
    from_finish=np.bool_,
    to_finish=np.bool_,
    is_back=np.bool_,  # it stands for a maximal lag
)
MODE = record(
    duration=np.int64,
    extra=np.int64,  # what it adds to the cost objective
    clock=_Row,
    calendar=_Row,  # its column in the `gaps`
    first_demand=_Row,
    end_demand=_Row,
    first_part=_Row,
    end_part=_Row,
    first_spending=_Row,
    end_spending=_Row,
)
AMOUNT = record(resource=_Row, amount=np.int64)
PART = record(resource=_Row, amount=np.int64, first=np.int64, end=np.int64)
STEP = record(time=np.int64, free=np.int64)  # so much is free until the next step
# Where a task may use a resource while another pauses, each of the resource's shifts has a row too.
# Its profile counts the tasks whose calendars work in the shift, and binds only in those periods.
RESOURCE = record(
    first_shift=_Row,
    end_shift=_Row,
    first_gap=_Row,  # of a shift
    first_capacity=_Row,
    end_capacity=_Row,
    first_step=_Row,  # the room that its profile has
    end_step=_Row,
    clock=_Row,
    unit=np.int64,  # one person's amount
)
PERSON = record(
    resource=_Row,
    ordinal=np.int64,  # among those who are alike in one resource, from 0
)
GROUP = record(floor=np.int64, due=np.int64, rate=np.int64, clock=_Row)
OFF = -1
"""In place of a gap: the calendar does not work in the shift."""


@bundle
class Problem(NamedTuple):
    """A network, which no kernel changes. Each link is listed twice: by either of its ends."""

    activities: Annotated[Array, ACTIVITY, "activities"]
    precedence_order: Annotated[Array, _Row, "activities"]
    pinned: Annotated[Array, _Row, ...]
    links_in: Annotated[Array, LINK, "links"]
    links_out: Annotated[Array, LINK, "links"]
    modes: Annotated[Array, MODE, "modes"]
    demands: Annotated[Array, AMOUNT, ...]  # of renewables
    parts: Annotated[Array, PART, ...]
    gaps: Annotated[Array, np.int64, ...]  # by shift and calendar, as a `Shift` has them
    spending: Annotated[Array, AMOUNT, ...]  # of budgets
    resources: Annotated[Array, RESOURCE, "resources"]
    capacities: Annotated[Array, STEP, ...]
    people: Annotated[Array, PERSON, ...]  # by their bits in a `Matching`
    groups: Annotated[Array, GROUP, "groups"]
    clocks: Clocks
    horizon: int
    has_maximal_lags: bool


# A schedule, and the work on it

SLOT = record(
    start=np.int64,
    finish=np.int64,
    mode=_Row,
    end_hold=_Row,
    taste=_Row,  # the row of preferences by which it chooses a team
    has_team=np.bool_,
)
MERIT = record(
    lateness=np.int64,  # the periods by which dates and links are missed; 0 in a valid schedule
    score=np.int64,  # the objective's, less a constant
    energy=np.float64,  # what annealing lowers
)


@bundle
class Solution(NamedTuple):
    """A mode, times and a team for each activity."""

    slots: Annotated[Array, SLOT, "activities"]
    holds: Annotated[Array, AMOUNT, "holds"]  # the renewables of each one's mode and team
    spare: Annotated[Array, np.int64, "resources"]  # what is left of each budget
    merit: Annotated[Array, MERIT, 1]


PROFILE = record(first=np.int64, end=np.int64)  # the steps that are in use
MARK = record(
    is_placed=np.bool_,
    is_reserved=np.bool_,  # it holds its resources, though its turn is yet to come
    evictions=np.int32,  # how often it may still be put off, for a maximal lag
)
STATE = record(
    random=np.uint64,
    schedules=np.int64,  # generated so far
    allowance=np.int64,  # kernels return once `schedules` reaches it
)


@bundle
class Board(NamedTuple):
    """One thread's solution, and the resources that its placed activities leave free."""

    problem: Problem
    solution: Solution
    marks: Annotated[Array, MARK, "activities"]
    profiles: Annotated[Array, PROFILE, "resources"]
    steps: Annotated[Array, STEP, ...]
    evicted: Annotated[Array, _Row, "activities"]  # a stack of those to be placed again
    ends: Annotated[Array, np.int64, "groups"]
    matching: Matching
    # While one activity's team is chosen: when each person could start it, and the best so far.
    free_from: Annotated[Array, np.int64, ...]
    best_slot: Annotated[Array, SLOT, 1]
    best_holds: Annotated[Array, AMOUNT, ...]
    state: Annotated[Array, STATE, 1]


Order = Annotated[Array, _Row, ...]
"""Some activities, each after its predecessors."""
