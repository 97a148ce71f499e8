"""Resources that a plan does not list, but that every schedule respects.

A solver looks at one resource at a time. These tell it what several mean together with the links.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_grid import Flags
from mrcpsp_cp.problem.certificate import Certificate
from mrcpsp_cp.problem.features import OF_PLANS, Support

IMPLIED_RESOURCES = Support("an implied resource", OF_PLANS)

_MOST_ACTIVITIES = 1500  # the search takes time and memory in the square of this
_MOST_CLIQUES = 6
_ATTEMPTS = 24
_NEW_SHARE = 0.3  # of a clique's conflicts, that no earlier one may hold
_PRICE_STEPS = 1000


class ImpliedResource(NamedTuple):
    """`demands` are by activity, and then by mode."""

    demands: Mapping[int, Mapping[int, int]]
    capacity: int


def priced_resource(network: Network, certificate: Certificate) -> ImpliedResource:
    """No modes that can run together have prices that sum to more than the certificate's weight."""
    IMPLIED_RESOURCES.require(network)
    demands = {}
    for j, modes in enumerate(network.modes):
        prices = certificate.modes[j]
        by_mode = {
            m: prices[m] * _PRICE_STEPS // certificate.weight if network.duration(j, m) else 0
            for m in modes
        }
        if any(by_mode.values()):
            demands[j] = by_mode
    return ImpliedResource(demands, _PRICE_STEPS)


def cliques(network: Network, least_length: float) -> Iterator[ImpliedResource]:
    """Sets of activities of which no two can overlap, and which take at least so long in all.

    Each is grown greedily from the activity that has the most conflicts in no set yet.
    """
    if not (IMPLIED_RESOURCES.covers(network) and 1 < len(network) <= _MOST_ACTIVITIES):
        return
    lengths = np.array(
        [min(network.duration(j, m) for m in modes) for j, modes in enumerate(network.modes)]
    )
    takes_time = np.outer(lengths > 0, lengths > 0) & ~np.eye(len(network), dtype=bool)
    ordered = _ordered(network)
    conflicts = _conflicts(network) & takes_time & ~ordered
    apart = conflicts | (ordered & takes_time)
    uncovered = conflicts.copy()
    is_tried = np.zeros(len(network), bool)
    found = 0
    for _ in range(_ATTEMPTS):
        promise = np.where(is_tried, 0, lengths * (uncovered @ lengths.astype(float)))
        if found == _MOST_CLIQUES or not promise.any():
            return
        seed = int(promise.argmax())
        is_tried[seed] = True
        members = _grown(seed, apart, lengths)
        pairs = np.ix_(members, members)
        is_new = uncovered[pairs].sum() > _NEW_SHARE * conflicts[pairs].sum()
        if is_new and lengths[members].sum() >= least_length:
            uncovered[pairs] = False
            found += 1
            yield ImpliedResource({j: dict.fromkeys(network.modes[j], 1) for j in members}, 1)


def _ordered(network: Network) -> Flags:
    """Whether one of two activities must finish before the other starts."""
    count = len(network)
    rows = b"".join(bits.to_bytes(-(-count // 8), "little") for bits in network.ancestors)
    flags = np.frombuffer(rows, np.uint8).reshape(count, -1)
    follows = np.unpackbits(flags, 1, count, "little").astype(bool)
    return follows | follows.T


def _conflicts(network: Network) -> Flags:
    """Whether two activities, in any modes, need more of some resource than there ever is."""
    conflicts = np.zeros((len(network), len(network)), bool)
    for k in network.renewables:
        least = np.array(
            [
                min(network.options[j][m].demands.get(k, 0) for m in modes)
                for j, modes in enumerate(network.modes)
            ]
        )
        users = np.flatnonzero(least)
        together = least[users, None] + least[users]
        conflicts[np.ix_(users, users)] |= together > network.instance.resources[k].peak
    return conflicts


def _grown(seed: int, apart: Flags, lengths: np.ndarray) -> list[int]:
    """Each step takes the activity that, with those that could still join it, is longest."""
    members = [seed]
    is_open = apart[seed].copy()
    reach = lengths + lengths[is_open] @ apart[is_open]
    while is_open.any():
        chosen = int(np.where(is_open, reach, -1).argmax())
        members.append(chosen)
        closed = is_open & ~apart[chosen]
        reach -= lengths[closed] @ apart[closed]
        is_open &= ~closed
    return sorted(members)
