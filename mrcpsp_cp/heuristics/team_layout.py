"""The arrays that the kernels need for teams, beside those of `layout`.

Each person has a bit, and a set of people is a few words. The bit b of word w is person 64 w + b.
"""

from typing import Annotated, NamedTuple

import numpy as np

from mrcpsp_cp.heuristics.layout import Solution
from mrcpsp_cp.native.records import Array, bundle, record

PEOPLE_IN_A_WORD = 63  # so that no word is negative

NEED = record(holders=np.int64, count=np.int64)  # where the set of those who can fill it begins
NEEDS = record(first=np.int64, end=np.int64, size=np.int64)  # of a mode; the size is its team's
SEATS = record(
    open=np.int64,
    reached_from=np.int64,  # in the search for an augmenting path: another need, or a mark
    mover=np.int64,  # who would come over from that need
    queued=np.int64,  # the queue of that search, by position
)
STAFF_STATE = record(
    words=np.int64,  # in a set of people
    dirty=np.int64,  # nobody has been taken from here on
    has_breaks=np.bool_,
    is_steady=np.bool_,  # everyone is always there, so that time can be mirrored
)


@bundle
class StaffedSolution(NamedTuple):
    """With each node's team, and the row of `preferences` by which it chooses one."""

    solution: Solution
    teams: Annotated[Array, np.int64, "team words"]
    tastes: Annotated[Array, np.int64, "nodes"]


@bundle
class Staff(NamedTuple):
    """One thread's view of the people. `present`, `on` and `free` have a set for each period."""

    needs: Annotated[Array, NEED, ...]
    needs_of: Annotated[Array, NEEDS, "modes"]
    holders: Annotated[Array, np.int64, ...]
    # Rows of all people, each from the cheapest to the dearest.
    preferences: Annotated[Array, np.uint16, ..., ...]
    present: Annotated[Array, np.int64, "staff words"]  # as the capacities allow
    on: Annotated[Array, np.int64, "staff words"]  # not on a break
    free: Annotated[Array, np.int64, "staff words"]
    candidates: Annotated[Array, np.int64, "set"]
    team: Annotated[Array, np.int64, "set"]
    pausing_team: Annotated[Array, np.int64, "set"]
    members: Annotated[Array, np.int64, ...]  # a set for each need of the mode in hand
    seats: Annotated[Array, SEATS, ...]
    state: Annotated[Array, STAFF_STATE, 1]
    best_teams: Annotated[Array, np.int64, "team words"]  # of the best solution


@bundle
class TeamSettings(NamedTuple):
    """What the kernel needs of a `TeamPreset`, which says what each is."""

    temperature: float
    mode_share: float
    taste_share: float
    afresh_share: float
    patience: float
