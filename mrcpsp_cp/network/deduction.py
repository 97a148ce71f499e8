"""What must hold of every schedule under a cutoff (Muller, section 5)."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from mrcpsp_cp.network.distances import Distances
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_grid import Flags, ModeGrid, ceiling, is_tabular
from mrcpsp_cp.network.reduction import executable_modes
from mrcpsp_cp.network.windows import Window, Windows, open_windows, tighten
from mrcpsp_cp.problem.features import OF_PLANS, Support
from mrcpsp_cp.stop import Stop

DEDUCTION = Support("deduction", OF_PLANS)

_MOST_ROUNDS = 100  # with fine periods, windows could go on narrowing a period at a time
_MOST_TRIPLES = 20_000
_MOST_ACTIVITIES = 200
_MOST_IN_PARTS = 70  # a cutoff on the sum of their ends hardly binds larger ones


@dataclass(frozen=True)
class Deductions:
    """Windows and modes, and pairs (i, j) such that i finishes before j starts."""

    windows: Windows
    precedences: tuple[tuple[int, int], ...] = ()


def deduce(
    network: Network,
    cutoff: int | None,
    stop: Stop | None = None,
    *,
    windows: Windows | None = None,
    augment: bool = True,
    diminish: bool = True,
) -> Deductions | None:
    """Apply the rules until nothing changes or the stop is due.

    The deductions hold only for schedules that score at most `cutoff`. None proves that there
    is no such schedule. Large instances get their time windows alone. `windows` are what
    is known of such schedules already.
    """
    windows = tighten(network, windows or open_windows(network), cutoff)
    most = _MOST_IN_PARTS if network.objective.parts else _MOST_ACTIVITIES
    applies = DEDUCTION.covers(network) and len(network) <= most and is_tabular(network)
    if windows is None or not applies:
        return None if windows is None else Deductions(windows)

    added = np.zeros((len(network), len(network)), dtype=bool)
    for _ in range(_MOST_ROUNDS):
        if stop and stop.is_due:
            break
        grid = ModeGrid(network, windows)
        distances = Distances(network, windows, grid)
        np.maximum(distances.between, 0, out=distances.between, where=added)
        if not distances.close():
            return None
        distances.make_room_for_work(grid)
        if not distances.close() or _is_overloaded(distances, grid):
            return None

        found = _forced_orders(distances, grid) & ~distances.precedes & augment
        allowed = _fitting_modes(distances, grid) if diminish else grid.allowed
        narrowed = tighten(network, _read_windows(network, windows, distances, allowed), cutoff)
        if narrowed is None:
            return None
        if narrowed == windows and not found.any():
            break
        windows = narrowed
        added = added | found
    return _with_precedences(network, windows, added)


def _with_precedences(network: Network, windows: Windows, added: Flags) -> Deductions | None:
    import networkx as nx

    pairs = tuple((i, j) for i, j in np.argwhere(added).tolist())
    order = nx.DiGraph([*pairs, *network.arcs(sequential_only=True)])
    # Only activities that take time are ever ordered, so no schedule has such a cycle.
    return Deductions(windows, pairs) if nx.is_directed_acyclic_graph(order) else None


def _must_overlap(distances: Distances, grid: ModeGrid) -> Flags:
    takes_time = grid.shortest > 0
    overlap = distances.cannot_follow & distances.cannot_follow.T & takes_time[:, None] & takes_time
    np.fill_diagonal(overlap, False)
    return overlap


def _triangles(pairs: Flags) -> np.ndarray:
    """Triples of which every two are a pair, as three rows, up to a limit on their number."""
    upper = np.triu(pairs, 1)
    first, second = (ends[:_MOST_TRIPLES] for ends in np.nonzero(upper))
    edge, third = (ends[:_MOST_TRIPLES] for ends in np.nonzero(upper[first] & upper[second]))
    return np.array([first[edge], second[edge], third])


def _is_overloaded(distances: Distances, grid: ModeGrid) -> bool:
    """Whether all the work, or a pair or triple that must overlap, exceeds a capacity."""
    span = distances.latest_finishes.max() - distances.heads.min()
    if (ceiling(grid.least(grid.load).sum(axis=0)) > span).any():
        return True
    overlap = _must_overlap(distances, grid)
    if (overlap & grid.conflicts).any():
        return True
    # Spans that overlap in pairs share a period.
    triples = _triangles(overlap)[:, : 200_000 // grid.allowed.shape[1] ** 3]
    return not grid.fit_together(*triples).all()


def _forced_orders(distances: Distances, grid: ModeGrid) -> Flags:
    """Precedence augmentation: the orders that conflicting pairs and triples are left with."""
    forced = grid.conflicts & distances.cannot_follow
    triples = _triangles(grid.conflicts & ~distances.precedes & ~distances.precedes.T)
    length = grid.shortest[triples].sum(axis=0)
    possible = np.zeros((3, 3, triples.shape[1]), dtype=bool)
    for a, b, c in permutations(range(3)):
        fits = distances.heads[triples[a]] + length <= distances.latest_finishes[triples[c]]
        possible[[a, a, b], [b, c, c]] |= fits
    for a, b in permutations(range(3), 2):
        never = ~possible[b, a]
        forced[triples[a, never], triples[b, never]] = True
    return forced


def _fitting_modes(distances: Distances, grid: ModeGrid) -> Flags:
    """Mode diminution: the modes that fit their window and every activity they must overlap."""
    fits = grid.allowed & (grid.duration <= -distances.between.diagonal()[:, None])
    has_partner = grid.compatible.any(axis=3)
    return fits & (has_partner | ~_must_overlap(distances, grid)[:, None, :]).all(axis=2)


def _read_windows(
    network: Network, windows: Windows, distances: Distances, allowed: Flags
) -> Windows:
    modes = [tuple(m for m in windows[j].modes if row[m]) for j, row in enumerate(allowed.tolist())]
    times = zip(distances.heads.tolist(), distances.latest_finishes.tolist(), strict=True)
    if any(kept != windows[j].modes for j, kept in enumerate(modes)):
        modes = list(executable_modes(network.instance, modes))
    return {
        j: Window(modes[j], head, latest, windows[j].earliest_finish, windows[j].latest_start)
        for j, (head, latest) in enumerate(times)
    }
