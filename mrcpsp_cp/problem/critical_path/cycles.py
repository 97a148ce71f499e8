"""Maximal lags close cycles of links. One that asks for more time than it allows is impossible."""

from collections.abc import Sequence
from typing import NamedTuple

from mrcpsp_cp.problem.rules.links import Link


class _Arc(NamedTuple):
    """Between two events: 2j is activity j's start, and 2j + 1 its finish."""

    before: int
    after: int
    distance: int
    link: Link | None = None


def impossible_cycle(
    links: Sequence[Link], order: Sequence[int], shortest: Sequence[int], longest: Sequence[int]
) -> list[Link]:
    """Some of these links, in order, that cannot all hold; or none.

    Each activity takes from its `shortest` to its `longest` time.
    """
    arcs = []
    for link in links:
        cause = 2 * link.predecessor + link.type.from_finish
        effect = 2 * link.successor + link.type.to_finish
        arcs.append(_Arc(cause, effect, link.least_lag, link))
    for j in {j for link in links for j in (link.predecessor, link.successor)}:
        arcs += [_Arc(2 * j, 2 * j + 1, shortest[j]), _Arc(2 * j + 1, 2 * j, -longest[j])]
    position = {j: p for p, j in enumerate(order)}
    arcs.sort(key=lambda arc: (position[arc.before // 2], arc.link is not None))

    # Bellman and Ford, forward and back in turn. Only a positive cycle lets the causes form a loop.
    # In this order two rounds mostly suffice; networkx took 100 times as long on long chains.
    times: dict[int, int] = {}
    causes: dict[int, _Arc] = {}
    is_changing = True
    while is_changing:
        is_changing = False
        for arc in (*arcs, *reversed(arcs)):
            time = times.get(arc.before, 0) + arc.distance
            if time > times.get(arc.after, 0):
                times[arc.after] = time
                causes[arc.after] = arc
                is_changing = True
        if loop := _loop(causes):
            return [arc.link for arc in reversed(loop) if arc.link]
    return []


def _loop(causes: dict[int, _Arc]) -> list[_Arc]:
    """Follow the causes back from each event, until one walk meets itself."""
    reached_from: dict[int, int] = {}
    for origin in causes:
        event = origin
        path = []
        while event in causes and event not in reached_from:
            reached_from[event] = origin
            path.append(causes[event])
            event = causes[event].before
        if path and reached_from.get(event) == origin:
            return path[[arc.after for arc in path].index(event) :]
    return []
