"""Lower bounds on the makespan (Muller, section 4; the names are Klein and Scholl's).

They reason from sequential links and peak capacities alone.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import permutations

import numpy as np

from mrcpsp_cp.network.deduction import deduce
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_grid import FAR, Floats, ModeGrid, ceiling, is_tabular
from mrcpsp_cp.network.mode_table import Ints
from mrcpsp_cp.network.windows import Windows, time_windows
from mrcpsp_cp.problem.features import FOR_THE_MAKESPAN, HOLDS, Support
from mrcpsp_cp.stop import Stop

CLASSICAL_BOUNDS = Support("a classical bound", FOR_THE_MAKESPAN | HOLDS)

SUBGRADIENT_ITERATIONS = 40  # Muller's value


class Bounds:
    """Each method is one bound. Those that take a stop return the best found when it is due."""

    def __init__(self, network: Network, windows: Windows, *, strengthen: bool = True) -> None:
        CLASSICAL_BOUNDS.require(network)
        self._grid = grid = ModeGrid(network, windows)
        self._critical_path = max(window.earliest_finish for window in windows.values())
        self._shortest = grid.shortest
        self._heads = np.array([windows[j].earliest_start for j in range(len(network))])
        self._lags = _longest_paths(network, grid)
        self._precedes = self._lags >= 0
        self._tails = np.where(self._precedes, self._lags + self._shortest, 0).max(axis=1)
        self._ordered = self._precedes | self._precedes.T
        self._apart = grid.conflicts | self._ordered
        self._load = self._strengthened_load() if strengthen else grid.load
        self._least_load = grid.least(self._load)

    def _strengthened_load(self) -> Floats:
        """A mode that can overlap nothing else may as well take every resource whole."""
        others = ~self._ordered & ~np.eye(len(self._ordered), dtype=bool)
        has_company = np.any(self._grid.compatible.any(axis=3) & others[:, None, :], axis=2)
        return np.where(has_company[..., None], self._grid.load, self._grid.duration[..., None])

    def lb1(self) -> int:
        """The critical path, in the shortest modes."""
        return self._critical_path

    def lb2(self) -> int:
        """The least work on the busiest resource."""
        return int(_periods(self._least_load.sum(axis=0)))

    def lb2x_prime(self) -> int:
        """LB2, or the least work on all resources in equal parts."""
        count = self._load.shape[2]
        return max(self.lb2(), int(ceiling(self._blended(np.ones(count) / max(count, 1))[0])))

    def lb2x(self) -> int:
        """The least work on the best blend of resources that a subgradient search finds."""
        count = self._load.shape[2]
        blend = np.ones(count) / max(count, 1)
        best = 0.0
        for iteration in range(SUBGRADIENT_ITERATIONS if count else 0):
            work, by_resource = self._blended(blend)
            best = max(best, work)
            relative = by_resource / max(by_resource.max(), 1e-9)
            blend *= np.exp(4 * (relative - 1) / (1 + iteration) ** 0.5)
            blend /= blend.sum()
        return max(self.lb2(), int(ceiling(best)))

    def _blended(self, blend: Floats) -> tuple[float, Floats]:
        blended = np.where(self._grid.allowed, (self._load * blend).sum(axis=2), np.inf)
        by_resource = self._load[np.arange(len(blended)), blended.argmin(axis=1)].sum(axis=0)
        return float((by_resource * blend).sum()), by_resource

    def _packings(self, stop: Stop) -> Iterator[list[int]]:
        """Sets of activities no two of which can overlap: one from each seed, longest first."""
        by_length = np.lexsort((-self._apart.sum(axis=1), -self._shortest))
        for seed in by_length:
            if stop.is_due:
                return
            packing = [seed]
            candidates = self._apart[seed].copy()
            while candidates.any():
                packing.append(by_length[candidates[by_length].argmax()])
                candidates &= self._apart[packing[-1]]
            yield packing

    def lb6(self, stop: Stop) -> int:
        """Node packing, plus LB2 of the activities that can overlap none of the packed ones."""
        best = 0
        for packing in self._packings(stop):
            rest = np.logical_and.accumulate(self._apart[packing], axis=0)
            inner = _periods(np.einsum("pj,jk->pk", rest, self._least_load))
            best = max(best, int((self._shortest[packing].cumsum() + inner).max()))
        return best

    def lb8(self, stop: Stop) -> int:
        """Node packing as one machine: a head, the packed durations after it, and a tail."""
        best = 0
        for packing in self._packings(stop):
            heads, tails = (times[packing] for times in self._heads_and_tails)
            within = (heads >= heads[:, None])[:, None, :] & (tails >= tails[:, None])
            lengths = heads[:, None] + (within * self._shortest[packing]).sum(axis=2) + tails
            best = max(best, int(lengths[within.any(axis=2)].max()))
        return best

    @cached_property
    def _heads_and_tails(self) -> tuple[Ints, Ints]:
        """By LB1 and LB2 of what must come before, and of what must come after."""
        before = _periods(np.einsum("ij,ik->jk", self._precedes, self._least_load))
        after = _periods(np.einsum("ij,jk->ik", self._precedes, self._least_load))
        return np.maximum(self._heads, before), np.maximum(self._tails, after)

    @cached_property
    def _in_sequence(self) -> Ints:
        """The makespan if the row's activity finishes before the column's starts."""
        heads, tails = self._heads_and_tails
        return (heads + self._shortest)[:, None] + self._shortest + tails

    def lb10(self) -> int:
        """The worst pair of activities in its best modes, ordered if those conflict."""
        grid = self._grid
        heads, tails = self._heads_and_tails
        finish = heads[:, None] + grid.duration
        rest = grid.duration + tails[:, None]
        in_turn = finish[:, :, None, None] + rest
        alone = (finish + tails[:, None])[:, :, None, None]
        runs = grid.duration > 0
        must_part = ~grid.compatible & runs[:, :, None, None] & runs
        either_way = np.minimum(in_turn, in_turn.transpose(2, 3, 0, 1))
        by_modes = np.where(must_part, either_way, np.maximum(alone, alone.transpose(2, 3, 0, 1)))
        by_modes = np.where(grid.allowed[:, :, None, None] & grid.allowed, by_modes, FAR)
        return int(np.triu(by_modes.min(axis=(1, 3)), 1).max())

    def lb11(self, stop: Stop) -> int:
        """LB10, and the best way to resolve the worst triple that cannot all overlap."""
        best = self.lb10()
        heads, tails = self._heads_and_tails
        either_way = np.minimum(self._in_sequence, self._in_sequence.T)
        takes_time = self._shortest > 0
        for i in np.flatnonzero(takes_time).tolist():
            if stop.is_due:
                break
            later = takes_time & (np.arange(len(heads)) > i)
            j, k = np.nonzero(np.triu(later[:, None] & later, 1))
            triple = np.array([np.full_like(j, i), j, k])
            in_a_row = np.min([heads[a] + tails[c] for a, c in permutations(triple, 2)], axis=0)
            in_a_row += self._shortest[triple].sum(axis=0)
            all_apart = self._apart[i, j] & self._apart[i, k] & self._apart[j, k]
            best = max(best, int(in_a_row[all_apart].max(initial=0)))
            one_arc = np.min([either_way[i, j], either_way[i, k], either_way[j, k]], axis=0)
            worth = np.flatnonzero(one_arc > best)[: 2_000_000 // self._load.shape[1] ** 3]
            overloaded = ~self._grid.fit_together(i, j[worth], k[worth])
            best = max(best, int(one_arc[worth][overloaded].max(initial=0)))
        return best

    @cached_property
    def _with_two_modes(self) -> Ints:
        """LB1 by (activity, mode, activity, mode), and `FAR` where the budgets forbid the two."""
        grid = self._grid
        heads, tails = self._heads_and_tails
        finish = heads[:, None] + grid.duration
        rest = grid.duration + tails[:, None]
        alone = finish + tails[:, None]
        chained = finish[:, :, None, None] + self._lags[:, None, :, None] + rest
        paths = np.maximum(chained, alone[:, :, None, None])
        return np.where(grid.affordable, np.maximum(paths, paths.transpose(2, 3, 0, 1)), FAR)

    def lbx1(self) -> int:
        """The worst pair of activities, in the two modes that give the least of LB1 and LB2."""
        extra = self._load - self._least_load[:, None, :]
        bound = self._with_two_modes
        for k, total in enumerate(self._least_load.sum(axis=0)):
            bound = np.maximum(bound, ceiling(total + extra[:, :, None, None, k] + extra[:, :, k]))
        return int(np.triu(bound.min(axis=(1, 3)), 1).max())

    def lbx2(self, stop: Stop) -> int:
        """LBX1, and the same over triples."""
        grid = self._grid
        paths = self._with_two_modes
        best = self.lbx1()
        extra = self._load - self._least_load[:, None, :]
        spending = grid.extra_spending
        for i in range(len(extra) - 2):
            later = slice(i + 1, None)
            least = np.full(paths[later, 0, later, 0].shape, FAR)
            for m in np.flatnonzero(grid.allowed[i]):
                if stop.is_due:
                    return best
                through_mode = paths[i, m, later]
                bound = np.maximum(
                    paths[later, :, later], np.maximum(through_mode[:, :, None, None], through_mode)
                )
                for k, total in enumerate(self._least_load.sum(axis=0) + extra[i, m]):
                    bound = np.maximum(bound, ceiling(total + _by_pair(extra[later, :, k])))
                for k, spare in enumerate(grid.spare_budget - spending[i, m]):
                    bound[_by_pair(spending[later, :, k]) > spare] = FAR
                least = np.minimum(least, bound.min(axis=(1, 3)))
            best = max(best, int(np.triu(least, 1).max()))
        return best


def _by_pair(values: np.ndarray) -> np.ndarray:
    return values[:, :, None, None] + values


def _periods(work: Floats) -> Ints:
    """The periods that the busiest resource needs; resources are the last axis."""
    return ceiling(work.max(axis=-1, initial=0))


def _longest_paths(network: Network, grid: ModeGrid) -> Ints:
    """The least time from the row's finish to the column's start along sequential links."""
    lags = np.full((len(network), len(network)), -FAR)
    for j in network.instance.order:
        for link in network.links_into[j]:
            if link.is_sequential:
                i = link.predecessor
                through = np.where(lags[:, i] >= 0, lags[:, i] + grid.shortest[i], -FAR)
                through[i] = 0
                np.maximum(lags[:, j], through + link.lag, out=lags[:, j], where=through >= 0)
    return lags


def destructive_bound(network: Network, known: int, stop: Stop) -> int:
    """Raise a bound on the objective by refuting ever higher cutoffs (Klein and Scholl)."""
    objective = network.objective
    unit = network.objective.unit
    step = 1
    bound = objective.value_of(known)
    highest = objective.value([network.horizon] * len(objective.groups))
    while step and bound <= highest and not stop.is_due:
        if deduce(network, (bound + step) * unit - 1, stop) is None:
            bound = bound + step
            step = step * 2
        else:
            step //= 2
    return max(known, bound * unit)


def group_bound(network: Network, stop: Stop) -> int | None:
    """The best of the bounds that Muller's search uses (LBSX1), where they apply and are quick."""
    windows = time_windows(network)
    if windows is None or not (CLASSICAL_BOUNDS.covers(network) and is_tabular(network, 250_000)):
        return None
    bounds = Bounds(network, windows)
    best = max(
        bounds.lb1(),
        bounds.lb2x(),
        bounds.lb6(stop),
        bounds.lb8(stop),
        bounds.lb11(stop),
        bounds.lbx1(),
    )
    return best if best < FAR else None
