"""Subproblems of about `size` free activities around a schedule."""

import random
from dataclasses import replace

from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Window, open_windows
from mrcpsp_cp.presets import NEIGHBOURHOODS
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.problem.features import OF_PLANS, Support

SHAPES = Support("a neighbourhood", OF_PLANS)


def squeezed_window(
    network: Network, schedule: Schedule, size: int, rng: random.Random
) -> Subproblem:
    """A span of activities is free, and all that follow it come one period sooner."""
    order = sorted(range(len(network)), key=schedule.starts.__getitem__)
    first = rng.randint(-size // 3, len(order) - 2 * size // 3)
    first = max(1 - size, min(first, len(order) - 1))
    earlier = order[: max(first, 0)]
    free = order[max(first, 0) : first + size]
    later = order[first + size :]

    cut = max(schedule.starts[j] for j in free)
    placements = schedule.placements(network.instance)
    fixed = {}
    for j in earlier:
        if placements[j].finish > cut:
            free.append(j)
        else:
            fixed[j] = placements[j]
    for j in later:
        if schedule.starts[j] <= max(cut, network.releases[j]):
            free.append(j)
        else:
            fixed[j] = network.instance.placement(j, schedule.modes[j], schedule.starts[j] - 1)
    windows = open_windows(network)
    return Subproblem(network, {j: windows[j] for j in free}, fixed)


def corridor(network: Network, schedule: Schedule, size: int, rng: random.Random) -> Subproblem:
    """Every activity stays near its time, and some may change their modes."""
    may_change = set(rng.sample(range(len(network)), size))
    free = {}
    for j, (m, start, finish, _) in schedule.placements(network.instance).items():
        modes = network.modes[j] if j in may_change else (m,)
        free[j] = Window(modes, start - NEIGHBOURHOODS.sooner, finish + NEIGHBOURHOODS.later)
    return Subproblem(network, free)


def whole_parts(network: Network, schedule: Schedule, size: int, rng: random.Random) -> Subproblem:
    """One part of the objective is free, or two that end one after the other."""
    parts = network.objective.parts
    ends = schedule.ends(network.instance)
    by_end = sorted(range(len(parts)), key=ends.__getitem__)
    first = rng.randrange(len(by_end))
    count = 2 if size > len(network) / len(parts) else 1
    members = (j for g in by_end[first : first + count] for j in parts[g].members)
    free = {j: Window(network.modes[j], 0, network.horizon) for j in members}
    return replace(Subproblem.around(network, schedule, free), hint=None)
