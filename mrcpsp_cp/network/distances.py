"""The finish-to-start distance (FSD) matrix (Zhu, Bard and Yu; Muller, section 4)."""

import numpy as np

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_grid import FAR, Flags, ModeGrid, ceiling
from mrcpsp_cp.network.mode_table import Ints
from mrcpsp_cp.network.windows import Windows


class Distances:
    """`matrix[i, j]` is at most start(j) - finish(i) in every schedule within the windows.

    The last row and column stand for time 0, so they hold the windows themselves.
    """

    def __init__(self, network: Network, windows: Windows, grid: ModeGrid) -> None:
        n = len(network)
        self._shortest = np.append(grid.shortest, 0)
        longest = grid.longest
        self.matrix = np.full((n + 1, n + 1), -FAR, dtype=np.int64)
        np.fill_diagonal(self.matrix, -np.append(longest, 0))
        self.matrix[n, :n] = [windows[j].earliest_start for j in range(n)]
        self.matrix[:n, n] = [-windows[j].latest_finish for j in range(n)]
        for j, links in enumerate(network.constraints_into):
            for link in links:
                i = link.predecessor
                distance = -link.linear.slack((-longest[i], 0), (0, longest[j]))
                self.matrix[i, j] = max(self.matrix[i, j], distance)

    @property
    def between(self) -> Ints:
        return self.matrix[:-1, :-1]

    @property
    def heads(self) -> Ints:
        """Each activity's earliest start."""
        return self.matrix[-1, :-1]

    @property
    def latest_finishes(self) -> Ints:
        return -self.matrix[:-1, -1]

    @property
    def precedes(self) -> Flags:
        """Whether the row's activity finishes before the column's starts."""
        return (self.between >= 0) & ~np.eye(len(self.between), dtype=bool)

    @property
    def cannot_follow(self) -> Flags:
        """Whether the row's activity surely starts before the column's has finished."""
        shortest = self._shortest[:-1]
        return self.between + shortest[:, None] + shortest > 0

    def close(self) -> bool:
        """Floyd-Warshall through each activity's shortest mode. False if no schedule fits."""
        matrix = self.matrix
        shortest = self._shortest
        for via in range(len(matrix)):
            np.maximum(matrix, (matrix[:, via] + shortest[via])[:, None] + matrix[via], out=matrix)
            # Stopping at the first positive cycle also keeps the entries from overflowing.
            if (matrix.diagonal() + shortest > 0).any():
                return False
        return True

    def make_room_for_work(self, grid: ModeGrid) -> None:
        """Keep activities far enough apart for the work that must be done between them."""
        n = len(self.between)
        before = np.vstack([self.precedes, np.ones(n)])
        after = np.hstack([self.precedes, np.zeros((n, 1))])
        latest = int(self.latest_finishes.max())
        for load in grid.least(grid.load).T:
            # einsum stays on this thread, where a matrix product would start BLAS's own.
            work = ceiling(np.einsum("ij,jk->ik", before * load, after))
            np.maximum(self.matrix, np.where(work > 0, work, -FAR), out=self.matrix)
            remaining = ceiling((self.precedes * load).sum(axis=1))
            np.maximum(self.matrix[:n, n], remaining - latest, out=self.matrix[:n, n])
