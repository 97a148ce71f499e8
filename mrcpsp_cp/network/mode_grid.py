"""The modes of a network as arrays, and which of them can run side by side."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_table import Ints, ModeTable
from mrcpsp_cp.network.windows import Windows

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

FAR = 2**40
"""Further than any two times are apart, and safe to add to itself."""


def ceiling(periods: Floats | float) -> Ints:
    """Round up, but never by a rounding error: the result must stay a lower bound."""
    return np.ceil(np.asarray(periods) * (1 - 1e-11) - 1e-9).astype(np.int64)


class ModeGrid:
    """A `ModeTable` laid out by activity, mode and resource. `allowed` masks the open modes."""

    def __init__(self, network: Network, windows: Windows) -> None:
        instance = network.instance
        shape = len(network), max(map(len, network.options), default=1)
        choices = [(j, m) for j, window in windows.items() for m in window.modes]
        table = ModeTable(network, [network.options[j][m] for j, m in choices])
        cells = tuple(np.array(choices, np.int64).reshape(-1, 2).T)

        def on_grid(by_mode: Ints) -> Ints:
            grid = np.zeros((*shape, *by_mode.shape[1:]), np.int64)
            grid[cells] = by_mode
            return grid

        self.allowed = np.zeros(shape, dtype=bool)
        self.allowed[cells] = True
        self.duration = on_grid(table.duration)
        self.demand = on_grid(table.demand)
        self.spending = on_grid(table.spending)
        self.capacity = table.capacity
        self.budget = table.budget
        self.longest = self.duration.max(axis=1)
        for j in instance.pausing:
            self.longest[j] = instance.longest[j]

    @cached_property
    def shortest(self) -> Ints:
        return np.where(self.allowed, self.duration, FAR).min(axis=1)

    def least(self, values: NDArray) -> NDArray:
        """For each activity and resource, the least of `values` over its allowed modes."""
        return np.where(self.allowed[..., None], values, 2**62).min(axis=1)

    @cached_property
    def load(self) -> Floats:
        """The periods for which each mode would fill each renewable resource."""
        return self.duration[..., None] * (self.demand / np.maximum(self.capacity, 1))

    @cached_property
    def extra_spending(self) -> Ints:
        """What each mode spends of each budget beyond its activity's cheapest."""
        return self.spending - self.least(self.spending)[:, None, :]

    @cached_property
    def spare_budget(self) -> Ints:
        return self.budget - self.least(self.spending).sum(axis=0)

    @cached_property
    def affordable(self) -> Flags:
        """By (activity, mode, activity, mode): whether the budgets allow both at once."""
        both = self.allowed[:, :, None, None] & self.allowed
        return both & _within(self.extra_spending, self.spare_budget)

    @cached_property
    def compatible(self) -> Flags:
        """By (activity, mode, activity, mode): whether both can be running in one period."""
        runs = self.duration > 0
        return self.affordable & runs[:, :, None, None] & runs & _within(self.demand, self.capacity)

    @cached_property
    def conflicts(self) -> Flags:
        """By (activity, activity): whether both take time, and cannot overlap in any modes."""
        takes_time = self.shortest > 0
        conflicts = ~self.compatible.any(axis=(1, 3)) & takes_time[:, None] & takes_time
        np.fill_diagonal(conflicts, False)
        return conflicts

    def fit_together(self, i: Ints | int, j: Ints, k: Ints) -> Flags:
        """For each triple of activities, whether some modes let all three run at once."""
        first, second, third = np.broadcast_arrays(i, j, k)

        def spread(values: NDArray) -> tuple[NDArray, NDArray, NDArray]:
            return (
                values[first][:, :, None, None],
                values[second][:, None, :, None],
                values[third][:, None, None, :],
            )

        a, b, c = spread(self.allowed)
        fits = (sum(spread(self.demand)) <= self.capacity).all(axis=-1)
        return (a & b & c & fits).any(axis=(1, 2, 3))


def _within(amounts: Ints, limits: Ints) -> Flags:
    """Whether each pair of modes together stays within every limit."""
    within = np.ones(amounts.shape[:2] * 2, dtype=bool)
    for k, limit in enumerate(limits):
        within &= amounts[:, :, None, None, k] <= limit - amounts[:, :, k]
    return within


def is_tabular(network: Network, most_pairs: int = 4_000_000) -> bool:
    """Whether tables over all pairs of modes, and steps cubic in the activities, are affordable."""
    modes = len(network) * max(map(len, network.options), default=1)
    return 0 < len(network) <= 700 and modes**2 <= most_pairs
