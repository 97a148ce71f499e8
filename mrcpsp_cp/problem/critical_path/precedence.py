"""The links of an instance as a graph."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from graphlib import TopologicalSorter

from mrcpsp_cp.problem.rules.links import Link


class Precedence:
    """The links by activity. A maximal lag is a *back link*, from successor to predecessor."""

    def __init__(self, activities: int, links: Sequence[Link]) -> None:
        into: list[list[Link]] = [[] for _ in range(activities)]
        for link in links:
            into[link.successor].append(link)
        self.links_into = tuple(map(tuple, into))
        self._links = links

    @cached_property
    def links_from(self) -> tuple[tuple[Link, ...], ...]:
        out: list[list[Link]] = [[] for _ in self.links_into]
        for link in self._links:
            out[link.predecessor].append(link)
        return tuple(map(tuple, out))

    @cached_property
    def order(self) -> tuple[int, ...]:
        """Each activity after its predecessors. Raises `CycleError` if there is no such order."""
        return _order(tuple(tuple([link.predecessor for link in into]) for into in self.links_into))

    @cached_property
    def back_links(self) -> tuple[Link, ...]:
        """The maximal lags as back links, from those of the last activities to the first."""
        links = (link for j in reversed(self.order) for link in self.links_into[j])
        return tuple(back for link in links if (back := link.back))

    @cached_property
    def constraints_into(self) -> tuple[tuple[Link, ...], ...]:
        """The links and back links that hold back each activity."""
        into = list(self.links_into)
        for link in self.back_links:
            into[link.successor] += (link,)
        return tuple(into)


@lru_cache(4)
def _order(predecessors: tuple[tuple[int, ...], ...]) -> tuple[int, ...]:
    """A topological order. It is remembered, as an instance's variants mostly keep its links."""
    return tuple(TopologicalSorter(dict(enumerate(predecessors))).static_order())
