"""Junctions: the milestones through which a plan's conversion leads a link between large groups.

They come after all tasks. They are no work of anybody's: one never counts as started or as slipped,
has no row in a result, and falls wherever the tasks before it put it.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.placement import Placement, Placements
from mrcpsp_cp.problem.rules.links import LinkType

Fact = TypeVar("Fact")


def of_tasks(instance: Instance, facts: Mapping[int, Fact]) -> dict[int, Fact]:
    """Some facts by activity, without those of junctions."""
    return {j: fact for j, fact in facts.items() if j not in instance.marks.junctions}


def with_junctions(instance: Instance, placements: Placements) -> dict[int, Placement]:
    """The tasks' placements, and each junction where those of them before it put it."""
    placed = of_tasks(instance, placements)
    for j in instance.marks.junctions:
        links = [link for link in instance.links_into[j] if link.predecessor in placed]
        if links:
            time = max(placed[link.predecessor].span[link.type.from_finish] for link in links)
            placed[j] = instance.placement(j, 0, time)
    return placed


def without_junctions(instance: Instance) -> Instance:
    """The same problem, with a link for each pair of tasks that a junction joins."""
    junctions = instance.marks.junctions
    if not junctions:
        return instance
    into = {j: instance.links_into[j] for j in junctions}
    outward = [link for link in instance.links if link.predecessor in junctions]
    Limit.LINKS.enforce(sum(len(into[link.predecessor]) for link in outward))
    links = [k for k in instance.links if junctions.isdisjoint((k.predecessor, k.successor))]
    links += [
        replace(out, predecessor=inward.predecessor, type=LinkType(inward.type[0] + out.type[1]))
        for out in outward
        for inward in into[out.predecessor]
    ]
    return replace(
        instance,
        activities=instance.activities[: min(junctions)],
        links=tuple(dict.fromkeys(links)),
        marks=replace(instance.marks, junctions=frozenset()),
    )
