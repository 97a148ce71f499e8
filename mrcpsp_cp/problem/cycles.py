"""Maximal lags close cycles of links. One that asks for more time than it allows is impossible."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from mrcpsp_cp.problem.link import Link

if TYPE_CHECKING:
    from mrcpsp_cp.problem.instance import Instance


class _Arc(NamedTuple):
    """Between two events: 2j is activity j's start, and 2j + 1 its finish."""

    before: int
    after: int
    distance: int
    link: Link | None = None


def impossible_cycle(instance: "Instance", links: Sequence[Link]) -> list[Link]:
    """Some of these links, in order, that cannot all hold in any modes; or none."""
    position = {j: p for p, j in enumerate(instance.order)}
    arcs = []
    for link in links:
        before, after = 2 * link.predecessor, 2 * link.successor
        arcs.append(
            _Arc(before + link.type.from_finish, after + link.type.to_finish, link.lag, link)
        )
    for j in {j for link in links for j in (link.predecessor, link.successor)}:
        shortest = min(mode.duration for mode in instance.activities[j].modes)
        arcs += [_Arc(2 * j, 2 * j + 1, shortest), _Arc(2 * j + 1, 2 * j, -instance.longest[j])]
    arcs.sort(key=lambda arc: (position[arc.before // 2], arc.link is not None))

    # Bellman and Ford, forward and back in turn. Only a positive cycle lets the causes form a loop.
    times: dict[int, int] = {}
    causes: dict[int, _Arc] = {}
    is_changing = True
    while is_changing:
        is_changing = False
        for arc in (*arcs, *reversed(arcs)):
            if (time := times.get(arc.before, 0) + arc.distance) > times.get(arc.after, 0):
                times[arc.after], causes[arc.after], is_changing = time, arc, True
        if loop := _loop(causes):
            return [arc.link for arc in reversed(loop) if arc.link]
    return []


def _loop(causes: dict[int, _Arc]) -> list[_Arc]:
    visitor: dict[int, int] = {}
    for origin in causes:
        event, path = origin, []
        while event in causes and event not in visitor:
            visitor[event] = origin
            path.append(causes[event])
            event = causes[event].before
        if path and visitor.get(event) == origin:
            return path[[arc.after for arc in path].index(event) :]
    return []
