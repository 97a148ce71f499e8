"""Exact neighbourhoods of the incumbent, each sized by how the last of its kind went."""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace

from mrcpsp_cp.methods.search import Search
from mrcpsp_cp.models.subproblem import DistanceCut, Subproblem
from mrcpsp_cp.models.tuning import PROPAGATION
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Window, open_windows
from mrcpsp_cp.problem import Placement, Schedule

Shape = Callable[[Network, Schedule, int, random.Random], Subproblem]
"""Makes a subproblem of about so many free activities around a schedule."""


def squeezed_window(
    network: Network, schedule: Schedule, size: int, rng: random.Random
) -> Subproblem:
    """A span of activities is free, and all that follow it come one period sooner."""
    order = sorted(range(len(network)), key=schedule.starts.__getitem__)
    first = rng.randint(-size // 3, len(order) - 2 * size // 3)
    inside = order[max(first, 0) : first + size]
    cut, finishes = max(schedule.starts[j] for j in inside), schedule.finishes(network.instance)
    earlier = order[: max(first, 0)]
    free = [*inside, *(j for j in earlier if finishes[j] > cut)]
    fixed = {
        j: Placement(schedule.modes[j], schedule.starts[j]) for j in earlier if finishes[j] <= cut
    }
    for j in order[first + size :]:
        if schedule.starts[j] <= max(cut, network.releases[j]):
            free.append(j)
        else:
            fixed[j] = Placement(schedule.modes[j], schedule.starts[j] - 1)
    return Subproblem(
        network, {j: Window(network.modes[j], 0, network.horizon) for j in free}, fixed
    )


def corridor(network: Network, schedule: Schedule, size: int, rng: random.Random) -> Subproblem:
    """Every activity stays near its time, and some may change their modes."""
    finishes, chosen = (
        schedule.finishes(network.instance),
        set(rng.sample(range(len(network)), size)),
    )
    free = {
        j: Window(network.modes[j] if j in chosen else (m,), start - 3, finishes[j] + 2)
        for j, (m, start) in schedule.placements().items()
    }
    return Subproblem(network, free)


def ball(network: Network, schedule: Schedule, size: int, rng: random.Random) -> Subproblem:
    cut = DistanceCut(schedule.placements(), at_most=size // 3, tolerance=1)
    return Subproblem(network, open_windows(network), cuts=[cut])


def projects(network: Network, schedule: Schedule, size: int, rng: random.Random) -> Subproblem:
    """One project is free, or two that end one after the other."""
    ends, activities = schedule.project_ends(network.instance), network.instance.activities
    sequence = sorted(range(len(ends)), key=ends.__getitem__)
    first = rng.randrange(len(sequence))
    chosen = sequence[first : first + 1 + (size > len(network) / len(ends))]
    free = {
        j: Window(network.modes[j], 0, network.horizon)
        for j, a in enumerate(activities)
        if a.project in chosen
    }
    return replace(Subproblem.around(network, schedule, free), hint=None)


@dataclass
class Neighbourhood:
    shape: Shape
    size: float = 20.0

    def search(self, search: Search, seconds: float, rng: random.Random) -> None:
        network, schedule = search.network, search.incumbent.schedule
        if schedule is None:
            return
        subproblem = self.shape(network, schedule, min(round(self.size), len(network)), rng)
        subproblem = replace(subproblem, cutoff=network.cost(schedule) - 1)
        effort = search.effort(seconds, rng.getrandbits(20), PROPAGATION)
        outcome = search.backend.solve(subproblem, effort, search.receiver(self.shape.__name__))
        self.size = min(max(3.0, self.size * (1.07 if outcome.is_proof else 0.8)), len(network))
