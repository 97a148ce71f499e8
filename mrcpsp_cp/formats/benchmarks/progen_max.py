"""ProGen/max's `.sch` format: start-to-start lags, whose cycles stand for maximal lags."""

import re
from dataclasses import replace

from mrcpsp_cp.formats.benchmarks.words import Words, whole_number
from mrcpsp_cp.problem import Activity, InputError, Instance, Link, LinkType, Resource
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit


def is_progen_max(text: str) -> bool:
    """Whether plain numbers lead up to a lag in brackets."""
    return re.match(r"\s*\d[-\d\s]*+\[\s*-?\d", text) is not None


def parse_progen_max(text: str, file: str) -> Instance:
    words = Words(re.sub(r"\[[ \t]*(\S+?)[ \t]*\]", r" [\1] ", text), file)
    count = 2 + words.number("the number of activities", limit=Limit.ACTIVITIES)
    renewables = words.number("the number of renewable resources", limit=Limit.RESOURCES)
    if any([words.number(f"the number of {kind}") for kind in ("budgets", "other resources")]):  # noqa: C419
        raise InputError(
            "only .sch files with renewable resources alone are read", place=words.place
        )

    arcs: list[Link] = []
    for j in range(count):
        _require_row(words, j)
        degree = words.number(f"the number of successors of activity {j}", limit=Limit.LINKS)
        successors = [words.number(f"a successor of activity {j}") for _ in range(degree)]
        for successor in successors:
            if successor >= count or successor == j:
                raise InputError(
                    f"activity {j} cannot have the successor {successor}", place=words.place
                )
            arcs.append(Link(j, successor, LinkType.SS, _lag(words, j)))
    activities = []
    for j in range(count):
        _require_row(words, j)
        activities.append(Activity(str(j), (words.mode(f"activity {j}", renewables),)))
    resources = [
        Resource(f"R{k}", words.number(f"the capacity of resource {k}"))
        for k in range(1, renewables + 1)
    ]
    words.require_end("the last capacity")
    with located(file):
        return Instance(tuple(activities), tuple(resources), _without_cycles(count, arcs))


def _require_row(words: Words, j: int) -> None:
    if (id := words.number(f"the id of activity {j}")) != j:
        raise InputError(f"expected activity {j}, not {id}. Is a count wrong?", place=words.place)
    if words.number(f"the mode of activity {j}") != 1:
        raise InputError(
            "only .sch files with one mode for each activity are read", place=words.place
        )


def _lag(words: Words, j: int) -> int:
    word = words.word(f"a lag of activity {j}")
    with located(words.place):
        if word[0] + word[-1] != "[]":
            raise InputError(f'a lag of activity {j} must be in brackets, not "{word[:40]}"')
        return whole_number(word[1:-1], "a lag", -Limit.HORIZON.most)


def _without_cycles(count: int, arcs: list[Link]) -> tuple[Link, ...]:
    """An arc that would close a cycle becomes a maximal lag on a link the other way.

    That link's least lag must add nothing, so it is at most what the cycle's other arcs imply.
    """
    import networkx as nx

    graph = nx.empty_graph(count, nx.DiGraph)
    links: dict[tuple[int, int], Link] = {}
    for arc in sorted(arcs, key=lambda arc: -arc.lag):
        i, j = pair = arc.predecessor, arc.successor
        if pair in links:
            continue  # a weaker twin
        if not nx.has_path(graph, j, i):
            graph.add_edge(i, j, lag=arc.lag)
            links[pair] = arc
            continue
        implied = nx.path_weight(graph, nx.shortest_path(graph, j, i), "lag")
        link = links.get((j, i), Link(j, i, LinkType.SS, min(0, implied, -arc.lag)))
        if link.max_lag is None:
            links[j, i] = replace(link, max_lag=-arc.lag)
    return tuple(links[pair] for pair in sorted(links))
