"""Exact neighbourhoods of the incumbent, each sized by how the last of its kind went.

They earn only where annealing is inexact: of 12 such instances they improved 5, and of 20 from
MMLIB and MISTA none.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace

from mrcpsp_cp.methods.hybrid.strategies import TELLING_EPISODE, Annealing
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.tuning import PROPAGATION
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Window, open_windows
from mrcpsp_cp.problem import Placement, Schedule
from mrcpsp_cp.search.rota import Strategy

_STEP_SECONDS = 0.15
_FIRST_SIZE, _LEAST_SIZE = 20.0, 3.0  # free activities
_GROWTH, _SHRINKAGE = 1.07, 0.8  # after a proof, and without; three in four then end in one
_SOONER, _LATER = 3, 2  # the periods by which a corridor lets an activity move

Shape = Callable[[Network, Schedule, int, random.Random], Subproblem]
"""Makes a subproblem of about so many free activities around a schedule."""


def squeezed_window(
    network: Network, schedule: Schedule, size: int, rng: random.Random
) -> Subproblem:
    """A span of activities is free, and all that follow it come one period sooner."""
    order = sorted(range(len(network)), key=schedule.starts.__getitem__)
    windows = open_windows(network)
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
    return Subproblem(network, {j: windows[j] for j in free}, fixed)


def corridor(network: Network, schedule: Schedule, size: int, rng: random.Random) -> Subproblem:
    """Every activity stays near its time, and some may change their modes."""
    finishes, chosen = (
        schedule.finishes(network.instance),
        set(rng.sample(range(len(network)), size)),
    )
    free = {
        j: Window(network.modes[j] if j in chosen else (m,), start - _SOONER, finishes[j] + _LATER)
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


@dataclass(eq=False)
class Polisher(Strategy):
    """One shape, or with none reheating. All share polishing's time by what each has earned."""

    annealing: Annealing
    shape: Shape | None
    earnings: dict[Shape | None, int]
    size: float = _FIRST_SIZE

    def promise(self) -> float:
        annealing = self.annealing
        if annealing.spent < TELLING_EPISODE or annealing.core.search.incumbent.schedule is None:
            return 0
        return annealing.polishing * self.earnings[self.shape] / sum(self.earnings.values())

    def take_turn(self) -> None:
        search, episodes = self.annealing.core.search, self.annealing.episodes
        schedule, network, rng = search.incumbent.schedule, search.network, episodes.worker.rng
        assert schedule is not None
        source = self.shape.__name__.replace("_", " ") if self.shape else "annealing"
        if self.shape is None:
            episodes.reheat(schedule, min(_STEP_SECONDS, search.stop.remaining))
        else:
            subproblem = self.shape(network, schedule, min(round(self.size), len(network)), rng)
            subproblem = replace(subproblem, cutoff=network.cost(schedule) - 1)
            effort = search.effort(_STEP_SECONDS, rng.getrandbits(20), PROPAGATION)
            outcome = search.take(Backend().solve(subproblem, effort), source)
            self.size *= _GROWTH if outcome.is_proof else _SHRINKAGE
            self.size = min(max(_LEAST_SIZE, self.size), len(network))
        is_new = search.incumbent.schedule is not schedule
        self.earnings[self.shape] += is_new and search.incumbent.finder == source


def polishers(annealing: Annealing) -> list[Polisher]:
    shapes: list[Shape | None] = [None, squeezed_window, corridor]
    shapes += [whole_parts] if annealing.core.search.network.objective.parts else []
    earnings = dict.fromkeys(shapes, 1)
    return [Polisher(annealing, shape, earnings) for shape in shapes]
