"""A network as the proofs' kernels see it."""

import math

import numpy as np

from mrcpsp_cp.network.ancestry import ancestry
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_table import ModeTable
from mrcpsp_cp.problem import Link, Mode
from mrcpsp_cp.proofs.layout import Modes

_WORD_BITS = 63
_MOST_LANES = 9


class ProofArrays:
    """A `ModeTable` in the small numbers that the dynamic program packs into words.

    Amounts have lost their common factors, and spending counts from the cheapest mode's.
    With `lags`, each positive lag becomes an activity that needs nothing. Where the renewables
    do not fit one word they are rounded down, which keeps every bound valid.
    """

    def __init__(self, network: Network, *, lags: bool = False) -> None:
        self.network = network
        self.lags: list[Link] = lagged_links(network) if lags else []
        self.count = len(network) + len(self.lags)
        self.choices = network.choices
        options = [network.options[j][m] for j, m in self.choices]
        options += [Mode(link.lag) for link in self.lags]
        self.owner = np.array(
            [*(j for j, _ in self.choices), *range(len(network), self.count)], int
        )
        self.first = np.searchsorted(self.owner, np.arange(self.count + 1))
        table = ModeTable(network, options)
        self.duration = table.duration
        self.load, self.capacity, _ = _without_factors(table.demand, table.capacity)

        cheapest = self.least(table.spending)
        extra = table.spending - cheapest[self.owner]
        self.whole_spare = table.budget - cheapest.sum(axis=0)
        self.spend, self.spare, self.budget_unit = _without_factors(extra, self.whole_spare)
        self.is_exact = sum(int(c).bit_length() + 1 for c in self.capacity) <= _WORD_BITS
        if not self.is_exact:
            self._round_renewables()
        self.scale = self.spend.max(axis=0, initial=1)
        self.arcs = self._arcs()
        self.modes = self._modes()

    def least(self, values: np.ndarray) -> np.ndarray:
        """For each activity, the least of values by mode."""
        return np.minimum.reduceat(values, self.first[:-1])

    def _round_renewables(self) -> None:
        work = self.least(self.duration[:, None] * (self.load / np.maximum(self.capacity, 1)))
        kept = np.argsort(-work.sum(axis=0))[:_MOST_LANES]
        bits = _WORD_BITS // len(kept) - 1
        shifts = np.array([max(0, int(c).bit_length() - bits) for c in self.capacity[kept]])
        self.load = self.load[:, kept] >> shifts
        self.capacity = self.capacity[kept] >> shifts

    def _arcs(self) -> list[tuple[int, int]]:
        """With those into each activity before those out of it."""
        position = {j: p for p, j in enumerate(self.network.instance.order)}
        arcs = [(position[j], i, j) for i, j in self.network.arcs(sequential_only=True)]
        for node, link in enumerate(self.lags, len(self.network)):
            rank = position[link.successor]
            arcs += [(rank - 1, link.predecessor, node), (rank, node, link.successor)]
        return [(i, j) for _, i, j in sorted(arcs, key=lambda arc: (arc[0], arc[2]))]

    def _modes(self) -> Modes:
        widths = np.array([int(c).bit_length() + 1 for c in self.capacity], np.int64)
        shifts = widths.cumsum() - widths
        guards = int((1 << shifts + widths - 1).sum())
        size = math.ceil(self.count / 8)
        rows = b"".join(bits.to_bytes(size, "little") for bits in ancestry(self.count, self.arcs))
        flags = np.frombuffer(rows, np.uint8).reshape(self.count, size)
        self.follows = np.unpackbits(flags, 1, self.count, "little").astype(bool)
        return Modes(
            self.first,
            self.owner,
            (self.load << shifts).sum(axis=1),
            np.ascontiguousarray(self.load / np.maximum(self.capacity, 1)),
            self.spend / self.scale,
            np.ascontiguousarray(self.follows | self.follows.T | np.eye(self.count, dtype=bool)),
            guards + int((self.capacity << shifts).sum()),
            guards,
        )


def lagged_links(network: Network) -> list[Link]:
    return [k for into in network.links_into for k in into if k.is_sequential and k.lag]


def _without_factors(
    amounts: np.ndarray, limits: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    unit = np.maximum(np.gcd.reduce(amounts, axis=0), 1)
    return amounts // unit, limits // unit, unit
