"""Serial schedule generation in plain Python: at once, and at any length of horizon."""

from collections.abc import Iterable, Sequence

import networkx as nx

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.profile import Profiles
from mrcpsp_cp.problem import Placement, Placements, Schedule

_STEPS_SEARCHED = 400


def priority_order(network: Network, priorities: Sequence[object]) -> list[int]:
    """The activities by rising priority value, as far as each must follow its predecessors."""
    return list(nx.lexicographical_topological_sort(network.graph, key=priorities.__getitem__))


def latest_finishes(network: Network, modes: Sequence[int]) -> list[int]:
    """When each activity must finish, in these modes, for deadlines, targets and horizon."""
    targets = network.objective.targets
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
    latest, group_of = latest_finishes(network, modes), network.objective.group_of
    if not network.objective.parts or network.objective.targets:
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


def generate(network: Network, order: Iterable[int], modes: Sequence[int]) -> Schedule | None:
    """Start each activity in turn as early as it can. None if one then misses its deadline."""
    placements = extend(network, {}, order, modes)
    return Schedule.of(placements) if len(placements) == len(network) else None


def left_justified(network: Network, schedule: Schedule) -> Schedule:
    """The schedule without the idle time that a solver leaves where it costs nothing."""
    order = priority_order(network, schedule.starts)
    return generate(network, order, schedule.modes) or schedule


def extend(
    network: Network,
    fixed: Placements,
    order: Iterable[int],
    modes: Sequence[int],
    starts: range | None = None,
) -> dict[int, Placement]:
    """Add activities to a partial schedule, except those that cannot start within `starts`."""
    placements, profiles = dict(fixed), Profiles(network, fixed)
    starts = range(network.horizon + 1) if starts is None else starts
    given_steps = {k: len(profile.times) for k, profile in profiles.items()}
    for j in order:
        mode = network.options[j][modes[j]]
        ready = _ready_time(network, placements, j, mode.duration)
        if ready is None:
            continue
        ready = max(ready, starts.start)
        if network.deadlines[j] == network.horizon:
            # Searching only a profile's latest steps keeps the whole pass linear.
            for k in mode.demands.keys() & given_steps.keys():
                times = profiles[k].times
                ready = max(ready, times[max(0, len(times) - given_steps[k] - _STEPS_SEARCHED)])
        start = profiles.earliest_fit(mode, ready)
        if start is not None and start in starts and start + mode.duration <= network.deadlines[j]:
            placements[j] = Placement(modes[j], start)
            profiles.occupy(mode, start)
    return placements


def _ready_time(network: Network, placements: Placements, j: int, duration: int) -> int | None:
    ready = network.releases[j]
    for link in network.links_into[j]:
        if link.predecessor not in placements:
            return None
        before = network.span(link.predecessor, placements[link.predecessor])
        ready -= min(0, link.slack(before, (ready, ready + duration)))
    return ready
