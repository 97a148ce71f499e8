"""Exact neighbourhoods of the incumbent, each sized by how the last of its kind went."""

import random
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.tuning import PROPAGATION
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Window
from mrcpsp_cp.problem import Placement, Schedule
from mrcpsp_cp.problem.stop import Stop
from mrcpsp_cp.search.context import Search

if TYPE_CHECKING:
    from mrcpsp_cp.search.episodes import Episodes

_STEP_SECONDS = 0.15

Shape = Callable[[Network, Schedule, int, random.Random], Subproblem]
"""Makes a subproblem of about so many free activities around a schedule."""


def squeezed_window(
    network: Network, schedule: Schedule, size: int, rng: random.Random
) -> Subproblem:
    """A span of activities is free, and all that follow it come one period sooner."""
    order = sorted(range(len(network)), key=schedule.starts.__getitem__)
    first = rng.randint(-size // 3, len(order) - 2 * size // 3)
    first = max(1 - size, min(first, len(order) - 1))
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


def whole_parts(network: Network, schedule: Schedule, size: int, rng: random.Random) -> Subproblem:
    """One part of the objective is free, or two that end one after the other."""
    parts, ends = network.objective.parts, schedule.ends(network.instance)
    sequence = sorted(range(len(parts)), key=ends.__getitem__)
    first = rng.randrange(len(sequence))
    chosen = sequence[first : first + 1 + (size > len(network) / len(parts))]
    members = (j for g in chosen for j in parts[g].members)
    free = {j: Window(network.modes[j], 0, network.horizon) for j in members}
    return replace(Subproblem.around(network, schedule, free), hint=None)


class Polisher:
    """Shares time among reheating and the exact neighbourhoods, by what each has earned."""

    def __init__(self, search: Search, episodes: "Episodes", rng: random.Random) -> None:
        self._search, self._episodes, self._rng = search, episodes, rng
        shapes: list[Shape] = [
            squeezed_window,
            corridor,
            *[whole_parts] * bool(search.network.objective.parts),
        ]
        self._sizes = dict.fromkeys(shapes, 20.0)
        self._operators: list[Callable[[Schedule, float], bool]] = [
            self._reheat,
            *(partial(self._solve, shape) for shape in shapes),
        ]
        self._spent, self._earned = [0.0] * len(self._operators), [1.0] * len(self._operators)

    def run(self, stop: Stop) -> None:
        incumbent = self._search.incumbent
        while not stop.is_due and (schedule := incumbent.schedule):
            turn = min(range(len(self._operators)), key=lambda i: self._spent[i] / self._earned[i])
            began = incumbent.elapsed
            self._earned[turn] += self._operators[turn](
                schedule, min(_STEP_SECONDS, stop.remaining)
            )
            self._spent[turn] += incumbent.elapsed - began

    def _reheat(self, schedule: Schedule, seconds: float) -> bool:
        self._episodes.reheat(schedule, seconds)
        incumbent = self._search.incumbent
        return incumbent.schedule is not schedule and incumbent.finder == "annealing"

    def _solve(self, shape: Shape, schedule: Schedule, seconds: float) -> bool:
        search, network, size = self._search, self._search.network, self._sizes[shape]
        subproblem = shape(network, schedule, min(round(size), len(network)), self._rng)
        subproblem = replace(subproblem, cutoff=network.cost(schedule) - 1)
        effort = search.effort(seconds, self._rng.getrandbits(20), PROPAGATION)
        outcome = search.solve(subproblem, effort, backend=Backend())
        self._sizes[shape] = min(max(3.0, size * (1.07 if outcome.is_proof else 0.8)), len(network))
        return search.offer_placements(outcome.placements, shape.__name__.replace("_", " "))
