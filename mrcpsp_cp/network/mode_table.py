"""The modes of a network as plain arrays, from which bounds and proofs take their numbers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Mode

Ints = NDArray[np.int64]


class ModeTable:
    """A row for each mode, and a column for each resource that the network keeps.

    Capacities are each resource's peak, so modes that conflict here conflict at any time.
    """

    def __init__(self, network: Network, modes: Sequence[Mode]) -> None:
        resources = network.instance.resources
        self.duration = np.array([mode.duration for mode in modes], np.int64)
        self.demand = _amounts(modes, network.renewables)
        self.spending = _amounts(modes, network.nonrenewables)
        self.capacity = np.array([resources[k].peak for k in network.renewables], np.int64)
        self.budget = np.array([resources[k].peak for k in network.nonrenewables], np.int64)


def _amounts(modes: Sequence[Mode], resources: Sequence[int]) -> Ints:
    rows = [[mode.demands.get(k, 0) for k in resources] for mode in modes]
    return np.array(rows, np.int64).reshape(len(modes), len(resources))
