"""The relaxation without its links, for instances whose whole linear program takes too long.

At given prices on the resources, each activity's best mode is its cheapest. So the program needs
only a column for each such choice of all modes (Dantzig and Wolfe), and a round takes linear time.
"""

import numpy as np

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.linear import Linear, LinearProgram
from mrcpsp_cp.network.windows import Windows
from mrcpsp_cp.problem.features import FOR_THE_MAKESPAN, HOLDS, Support
from mrcpsp_cp.stop import Stop

MIXING_BOUND = Support("the bound from a mix of modes", FOR_THE_MAKESPAN | HOLDS)

_MOST_ROUNDS = 80
_MOST_CELLS = 5_000_000
_PRECISION = 2**70
_OVERDRAFT = 100  # horizons, for spending a whole budget twice


def mixing_bound(network: Network, windows: Windows, stop: Stop) -> int:
    """A bound on the makespan from the work of a mix of modes within the budgets."""
    MIXING_BOUND.require(network)
    kept = [*network.renewables, *network.nonrenewables]
    count = len(network.renewables)
    modes = [network.options[j][m] for j, window in windows.items() for m in window.modes]
    if not count or not modes or len(modes) * len(kept) > _MOST_CELLS:
        return 0
    exact = np.array([[mode.demands.get(k, 0) for k in kept] for mode in modes], object)
    exact[:, :count] *= np.array([mode.duration for mode in modes], object)[:, None]
    limits = np.array([network.instance.resources[k].peak for k in kept], object)
    sizes = [len(window.modes) for window in windows.values()]
    firsts = np.cumsum([0, *sizes[:-1]])
    owners = np.repeat(np.arange(len(sizes)), sizes)
    use = exact.astype(float)
    room = np.maximum(limits.astype(float), 1)

    prices = best = 1 / room
    columns = []
    record = -np.inf
    for _ in range(_MOST_ROUNDS):
        total = use[np.lexsort((np.einsum("mk,k->m", use, prices), owners))[firsts]].sum(axis=0)
        worth = (total * prices).sum() - (room * prices)[count:].sum()
        if (value := worth / max((room * prices)[:count].sum(), 1e-30)) > record:
            record = value
            best = prices
        columns.append(total)
        potential, prices = _mixed(columns, room, count, network.horizon, stop)
        if potential <= np.ceil(record):
            break

    whole = np.array([round(price * _PRECISION) for price in best.tolist()], object)
    work = np.minimum.reduceat((exact * whole).sum(axis=1), firsts).sum()
    work = work - (limits * whole)[count:].sum()
    rate = (limits * whole)[:count].sum()
    first = min(window.earliest_start for window in windows.values())
    return first - (-work // rate) if rate and work > 0 else 0


def _mixed(
    columns: list[np.ndarray], room: np.ndarray, count: int, horizon: int, stop: Stop
) -> tuple[float, np.ndarray]:
    """The least time for a mix of columns, and the resources' prices, unless the stop is due."""
    lp = LinearProgram()
    most = 10 * _OVERDRAFT * horizon
    cost, time, overdraft = (lp.variable(0, most) for _ in range(3))
    shares = [lp.variable(0, 1) for _ in columns]
    rows = []
    for k, limit in enumerate(map(int, room)):
        used = Linear(
            {share: round(column[k]) for share, column in zip(shares, columns, strict=True)}
        )
        allowed: dict[int | None, int] = (
            {time: limit} if k < count else {None: limit, overdraft: limit}
        )
        rows.append(lp.require(Linear(allowed) - used))
    lp.require(Linear(dict.fromkeys(shares, 1)) - 1, is_zero=True)
    lp.require(Linear({cost: 1, time: -1, overdraft: -_OVERDRAFT * horizon}))
    if stop.is_due or (optimum := lp.minimise(cost, stop)) is None:
        return -np.inf, room
    return optimum.values[cost], np.maximum(np.array(optimum.duals)[rows], 0)
