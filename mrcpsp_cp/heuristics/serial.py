"""Orders in which to place activities, and the schedules that the general kernel makes of them."""

import random
from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import chain, product, takewhile
from typing import Any

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.timetable import Timetable, placed_in_order
from mrcpsp_cp.problem import Placement, Placements, Schedule, Team
from mrcpsp_cp.stop import Stop

_SHUFFLED_MEMBERS = 60  # a small unit is tried in more orders
_MOST_SHIFTS = 5


def priority_order(network: Network, priorities: Sequence[object]) -> list[int]:
    """The activities by rising priority value, as far as each must follow its predecessors."""
    return _by_priority(network.arcs(), {j: priorities[j] for j in range(len(network))})


def _by_priority(arcs: Iterable[tuple[int, int]], priorities: Mapping[int, Any]) -> list[int]:
    """Of the eligible nodes, always the lowest. networkx would delay the first schedule to load."""
    successors: dict[int, list[int]] = {node: [] for node in priorities}
    waiting = dict.fromkeys(priorities, 0)
    for predecessor, successor in arcs:
        successors[predecessor].append(successor)
        waiting[successor] += 1
    eligible = sorted((priorities[node], node) for node in priorities if not waiting[node])
    order = []
    while eligible:
        _, node = heappop(eligible)
        order.append(node)
        for successor in successors[node]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heappush(eligible, (priorities[successor], successor))
    return order


def latest_finishes(
    network: Network, modes: Sequence[int], targets: Mapping[int, int] | None = None
) -> list[int]:
    """When each activity must finish, in these modes, for deadlines, targets and horizon."""
    targets = network.objective.targets if targets is None else targets
    latest = [
        min(deadline, targets.get(j, deadline)) for j, deadline in enumerate(network.deadlines)
    ]
    durations = [network.duration(j, m) for j, m in enumerate(modes)]
    for j in reversed(network.instance.order):
        for link in network.links_into[j]:
            before, after = ((latest[i] - durations[i], latest[i]) for i in (link.predecessor, j))
            latest[link.predecessor] += min(0, link.slack(before, after))
    return latest


def urgent_first(network: Network, modes: Sequence[int]) -> list[int]:
    """The latest-finish rule. Of parts without targets, it serves the lightest first."""
    latest = latest_finishes(network, modes)
    group_of = network.objective.group_of
    if not network.objective.orders_projects:
        return priority_order(network, latest)
    weight = [float(group.due) for group in network.objective.groups]
    for j, m in enumerate(modes):
        mode = network.options[j][m]
        for k, amount in mode.demands.items():
            if (resource := network.instance.resources[k]).renewable:
                weight[group_of[j]] += mode.duration * amount / resource.peak
    # Whatever leads to a deadline goes ahead of the order of projects.
    pressed = {j for j, deadline in enumerate(network.deadlines) if deadline < network.horizon}
    for j in reversed(network.instance.order):
        if j in pressed:
            pressed.update(network.graph.pred[j])
    keys = [(0 if j in pressed else weight[g], latest[j]) for j, g in enumerate(group_of)]
    return priority_order(network, keys)


def generate(
    network: Network, order: Sequence[int], modes: Sequence[int], teams: Sequence[Team] = ()
) -> Schedule | None:
    """Start each activity in turn as early as it can. None if one then misses its deadline."""
    if not network.back_links:
        return placed_in_order(network, order, modes, teams)
    units = by_units(network, order)
    in_one_pass = placed_in_order(network, chain(*units), modes, teams)
    return in_one_pass or _generate_by_units(network, units, modes)


def by_units(network: Network, order: Sequence[int]) -> list[list[int]]:
    """The cycle structures, each in the order given, and as nearly in that order as can be."""
    members: dict[int, list[int]] = {}
    for j in order:
        members.setdefault(network.units[j], []).append(j)
    pairs = ((network.units[i], network.units[j]) for i, j in network.arcs())
    between = (pair for pair in pairs if pair[0] != pair[1])
    rank = {unit: position for position, unit in enumerate(members)}
    return [members[unit] for unit in _by_priority(between, rank)]


def _generate_by_units(
    network: Network, units: list[list[int]], modes: Sequence[int]
) -> Schedule | None:
    """A unit that does not fit among the others goes after them, if need be in another order."""
    timetable = Timetable(network)
    rng = random.Random(0)
    end = 0
    for members in units:
        shuffles = range(_SHUFFLED_MEMBERS // len(members) if members[1:] else 0)
        others = (rng.sample(members, len(members)) for _ in shuffles)
        attempts = product(chain([members], others), (0, end))
        if not any(timetable.place_together(tied, modes, time) for tied, time in attempts):
            return None
        end = max(end, *(timetable[j].finish for j in members))
    return timetable.schedule


def left_justified(network: Network, schedule: Schedule, stop: Stop | None = None) -> Schedule:
    """The schedule without the idle time that a solver leaves where it costs nothing."""
    order = priority_order(network, schedule.starts)
    if not (network.back_links or network.held_at_times):  # else a pass may put some work later
        return generate(network, order, schedule.modes) or schedule
    timetable = Timetable.of(network, schedule)
    units = by_units(network, order)
    groups = sorted(
        [*units, *([j] for unit in units if unit[1:] for j in unit)],
        key=lambda tied: schedule.starts[tied[0]],
    )
    for _ in range(_MOST_SHIFTS):
        in_time = takewhile(lambda _: not (stop and stop.is_due), groups)
        if not sum(_shift_left(timetable, members, schedule.modes) for members in in_time):
            break
    return timetable.schedule or schedule


def _shift_left(timetable: Timetable, members: Sequence[int], modes: Sequence[int]) -> bool:
    """Move some activities together, if none then starts later and one starts sooner."""
    old = {j: timetable.remove(j) for j in members}
    if timetable.place_together(members, modes):
        gains = [old[j].start - timetable[j].start for j in members]
        if min(gains) >= 0:
            return any(gains)
    timetable.restore(old)
    return False


def extend(
    network: Network,
    fixed: Placements,
    order: Iterable[int],
    modes: Sequence[int],
    starts: range | None = None,
) -> dict[int, Placement]:
    """Add activities to a partial schedule, except those that cannot start within `starts`."""
    timetable = Timetable(network, fixed)
    starts = range(network.horizon + 1) if starts is None else starts
    for j in order:
        if all(link.predecessor in timetable for link in network.links_into[j]):
            start = timetable.earliest(j, modes[j], starts.start)
            if start is not None and start in starts:
                timetable.start(j, modes[j], start)
    return timetable.placements
