"""The arrays with which the general kernel carries out a schedule under other durations."""

from typing import Annotated, NamedTuple

import numpy as np

from mrcpsp_cp.native.records import Array, bundle, record

TURN = record(
    activity=np.uint32,
    first_queue=np.int64,
    end_queue=np.int64,
    planned=np.int64,  # its start
    hold=np.int64,  # it starts no sooner, since the schedule has it later than it need be
)
QUEUE = record(  # of those who use one resource, as one of them sees it
    first=np.int64,  # the range of `users` that come before it
    end=np.int64,
    leader=np.int64,  # the activity before which it does not start, or -1
)


@bundle
class Execution(NamedTuple):
    """The activities take their `turns` in the planned order."""

    turns: Annotated[Array, TURN, "activities"]
    queues: Annotated[Array, QUEUE, ...]
    users: Annotated[Array, np.int64, ...]
    roles: Annotated[Array, np.uint8, "activities"]  # in the critical chain of one run


@bundle
class Batch(NamedTuple):
    """Some runs. The kernel fills in all but the durations."""

    durations: Annotated[Array, np.int64, "runs", "activities"]
    starts: Annotated[Array, np.int64, "runs", "activities"]
    finishes: Annotated[Array, np.int64, "runs", "activities"]
    ends: Annotated[Array, np.int64, "runs"]  # -1 for a run that can never end
    critical: Annotated[Array, np.int64, "activities"]  # in how many runs
