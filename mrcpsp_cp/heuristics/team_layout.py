"""The arrays that the packed kernels need for teams, beside those of `layout`."""

from typing import Annotated, NamedTuple

import numpy as np

from mrcpsp_cp.heuristics.layout import Solution
from mrcpsp_cp.native.records import Array, bundle, record
from mrcpsp_cp.placing.team_layout import Matching

STAFF_STATE = record(dirty=np.int64)  # nobody has been taken from here on


@bundle
class StaffedSolution(NamedTuple):
    """With each node's team, and the row of `preferences` by which it chooses one."""

    solution: Solution
    teams: Annotated[Array, np.int64, "team words"]
    tastes: Annotated[Array, np.int64, "nodes"]


@bundle
class Staff(NamedTuple):
    """One thread's view of the people, who are always there."""

    matching: Matching
    free: Annotated[Array, np.int64, ...]  # a set for each period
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
