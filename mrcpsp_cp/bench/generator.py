"""Seeded random instances in the manner of ProGen (Kolisch, Sprecher and Drexl, 1995)."""

import math
import random
from bisect import insort
from dataclasses import dataclass, replace

from mrcpsp_cp.network.ancestry import ancestry
from mrcpsp_cp.network.measures import demand_range, users_by_resource
from mrcpsp_cp.problem import (
    Activity,
    InputError,
    Instance,
    Link,
    Mode,
    Project,
    Resource,
    ResourceKind,
)
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.plain import plain
from mrcpsp_cp.problem.variants.portfolio import LOCAL, merge_projects

_LARGEST = 10  # ProGen's durations and demands run from 1 to 10
_MOST_FOR_RANDOM_ARCS = 250


@dataclass(frozen=True)
class Recipe:
    """The size and difficulty of a generated instance.

    Attributes:
        activities: In each project, without a source or a sink.
        modes: Of each activity.
        renewables: How many. Projects share the first.
        nonrenewables: How many budgets.
        order_strength: The share of pairs of activities that links put in order, from 0 to 1.
        resource_factor: The share of the resources that a mode needs, from 0 to 1.
        resource_strength: Capacities, from 0 for the tightest to 1 for ones that never bind.
        projects: How many.
    """

    activities: int = 30
    modes: int = 3
    renewables: int = 2
    nonrenewables: int = 2
    order_strength: float = 0.35
    resource_factor: float = 0.75
    resource_strength: float = 0.4
    projects: int = 1

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            words = name.replace("_", " ")
            if name.endswith(("strength", "factor")) and not 0 <= value <= 1:
                raise InputError(f"the {words} must be from 0 to 1, not {value}")
            if name in ("modes", "projects") and value < 1:
                raise InputError(f"the number of {words} must be at least 1, not {value}")
            if value < 0:
                raise InputError(f"the number of {words} cannot be negative")
        Limit.PROJECTS.enforce(self.projects)
        Limit.MODES.enforce(self.modes)
        Limit.ACTIVITIES.enforce((self.activities + 2) * self.projects)
        Limit.ALL_MODES.enforce(self.activities * self.projects * self.modes)
        Limit.RESOURCES.enforce((self.renewables + self.nonrenewables) * self.projects)


def generate(recipe: Recipe | None = None, seed: int = 0) -> Instance:
    """Make a random instance.

    Args:
        recipe: Its size and difficulty.
        seed: The same seed and recipe give the same instance.

    Returns:
        A feasible instance: capacities are raised, if need be, to pay for one choice of modes.
    """
    recipe = recipe or Recipe()
    rng = random.Random(plain(seed))
    parts = [_project(recipe, rng) for _ in range(recipe.projects)]
    if len(parts) == 1:
        return replace(parts[0], polish=False)
    projects = [Project(str(p + 1), p and rng.randint(0, 5 * p)) for p in range(len(parts))]
    shared = [LOCAL] * len(parts[0].resources)
    if recipe.renewables:
        shared[0] = max(part.resources[0].capacity for part in parts) * 3 // 2
    return replace(merge_projects(projects, parts, shared), polish=False)


def _project(recipe: Recipe, rng: random.Random) -> Instance:
    real = [_modes(recipe, rng) for _ in range(recipe.activities)]
    modes = [(Mode(0),), *real, (Mode(0),)]
    resources = [Resource(f"R{k + 1}", 0) for k in range(recipe.renewables)]
    resources += [
        Resource(f"N{k + 1}", 0, ResourceKind.NONRENEWABLE) for k in range(recipe.nonrenewables)
    ]
    activities = tuple(Activity(str(j), choices) for j, choices in enumerate(modes, 1))
    instance = Instance(activities, tuple(resources), _links(recipe, rng))

    def spending(mode: Mode) -> int:
        return sum(amount for k, amount in mode.demands.items() if k >= recipe.renewables)

    frugal = [min(choices, key=spending) for choices in modes]
    for k, users in enumerate(users_by_resource(instance)):
        least, most = demand_range(instance, k, users)
        amounts = [mode.demands.get(k, 0) for mode in frugal]
        needed = max(amounts) if resources[k].renewable else sum(amounts)
        capacity = round(least + recipe.resource_strength * (most - least))
        resources[k] = replace(resources[k], capacity=max(capacity, needed))
    return replace(instance, resources=tuple(resources))


def _modes(recipe: Recipe, rng: random.Random) -> tuple[Mode, ...]:
    """The longer a mode takes, the less it demands of the resources that it uses."""

    def levels() -> list[int]:
        return sorted(rng.randint(1, _LARGEST) for _ in range(recipe.modes))

    amounts = [levels()[::-1] for _ in range(recipe.renewables + recipe.nonrenewables)]
    kinds = range(recipe.renewables), range(recipe.renewables, len(amounts))
    modes = []
    for m, duration in enumerate(levels()):
        counts = [int(recipe.resource_factor * len(kind) + rng.random()) for kind in kinds]
        used = [
            k for kind, count in zip(kinds, counts, strict=True) for k in rng.sample(kind, count)
        ]
        modes.append(Mode(duration, {k: amounts[k][m] for k in sorted(used)}))
    return tuple(modes)


def _links(recipe: Recipe, rng: random.Random) -> tuple[Link, ...]:
    """Add random arcs until the order strength is reached, and keep those that none implies."""
    n = recipe.activities
    if n > _MOST_FOR_RANDOM_ARCS:
        arcs = _banded_arcs(n, recipe.order_strength, rng)
    else:
        arcs = _random_arcs(n, recipe.order_strength, rng)
    led = {j for _, j in arcs}
    followed = {i for i, _ in arcs}
    arcs += [(0, j) for j in range(1, n + 1) if j not in led]
    arcs += [(i, n + 1) for i in range(1 if n else 0, n + 1) if i not in followed]
    return tuple(Link(i, j) for i, j in sorted(arcs))


def _random_arcs(n: int, strength: float, rng: random.Random) -> list[tuple[int, int]]:
    pairs = [(i, j) for j in range(1, n + 1) for i in range(1, j)]
    rng.shuffle(pairs)
    arcs: list[tuple[int, int]] = []
    ancestors = ancestry(n + 1, arcs)
    for i, j in pairs:
        if ancestors[j] >> i & 1:
            continue
        if sum(map(int.bit_count, ancestors)) >= strength * len(pairs):
            break
        insort(arcs, (i, j), key=lambda arc: arc[1])
        ancestors = ancestry(n + 1, arcs)
    implied = [0] * (n + 1)
    for i, j in arcs:
        implied[j] |= ancestors[i]
    return [(i, j) for i, j in arcs if not implied[j] >> i & 1]


def _banded_arcs(n: int, strength: float, rng: random.Random) -> list[tuple[int, int]]:
    """For large projects: two arcs into each activity, from a band as wide as bisection finds."""
    draws = [(rng.random(), rng.random()) for _ in range(n + 1)]
    narrow = 0
    wide = 64 * n
    arcs: list[tuple[int, int]] = []
    while wide - narrow > 1 + narrow // 50:
        band = (narrow + wide) // 2 if wide < 4 * narrow + 4 else max(1, math.isqrt(narrow * wide))
        reach = ((j - 1 - int(draw * band), j) for j in range(1, n + 1) for draw in draws[j])
        arcs = [(i, j) for i, j in dict.fromkeys(reach) if i > 0]
        if sum(map(int.bit_count, ancestry(n + 1, arcs))) > strength * n * (n - 1) / 2:
            narrow = band
        else:
            wide = band
    return arcs
