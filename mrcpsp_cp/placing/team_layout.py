"""The arrays with which kernels choose a team.

Each person has a bit, and a set of people is a few words. The bit b of word w is person 64 w + b.
"""

from typing import Annotated, NamedTuple

import numpy as np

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


@bundle
class Matching(NamedTuple):
    """What each mode needs of people, and one thread's room to choose among some of them."""

    needs: Annotated[Array, NEED, ...]
    needs_of: Annotated[Array, NEEDS, "modes"]
    holders: Annotated[Array, np.int64, ...]
    # Rows of all people, each from the cheapest to the dearest.
    preferences: Annotated[Array, np.uint16, ..., ...]
    candidates: Annotated[Array, np.int64, "set"]
    team: Annotated[Array, np.int64, "set"]
    members: Annotated[Array, np.int64, ...]  # a set for each need of the mode in hand
    seats: Annotated[Array, SEATS, ...]
