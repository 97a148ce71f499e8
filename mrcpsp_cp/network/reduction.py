"""Removes modes and resources that cannot matter (Sprecher, Hartmann and Drexl, 1997)."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from mrcpsp_cp.problem import Instance, Mode
from mrcpsp_cp.problem.features import HOLDS, OF_PLANS, Feature, Support

EXECUTABILITY = Support("the removal of modes that cannot run", OF_PLANS | {Feature.SKILLS})
DOMINANCE = Support("the removal of inefficient modes and idle resources", OF_PLANS)

ModeSets = Sequence[tuple[int, ...]]
"""For each activity, the indices of the modes that it may take."""


class Reduction(NamedTuple):
    """The modes and resources that are kept, and how many modes went for each reason."""

    modes: ModeSets
    resources: frozenset[int]
    non_executable: int
    inefficient: int


def reduce(instance: Instance, modes: ModeSets, *, keep_inefficient: bool = False) -> Reduction:
    """Some optimal schedule survives. An activity left with no mode proves that there is none."""
    given = _count(modes)
    modes = executable_modes(instance, modes)
    executable = _count(modes)
    if not DOMINANCE.covers(instance):
        return Reduction(modes, frozenset(range(len(instance.resources))), given - executable, 0)
    while True:
        resources = _binding_resources(instance, modes)
        if keep_inefficient or HOLDS & instance.features:
            break
        efficient = [_efficient(instance, j, choices, resources) for j, choices in enumerate(modes)]
        if _count(efficient) == _count(modes):
            break
        modes = efficient
    return Reduction(modes, resources, given - executable, executable - _count(modes))


def _count(modes: ModeSets) -> int:
    return sum(map(len, modes))


def executable_modes(instance: Instance, modes: ModeSets) -> ModeSets:
    """The modes that fit the renewables alone, and the budgets if all others spend least."""
    if not EXECUTABILITY.covers(instance):
        return modes
    resources = instance.resources
    while True:
        least = [
            least_demands([a.modes[m] for m in choices]) for a, choices in _pairs(instance, modes)
        ]
        spare = [resource.peak for resource in resources]
        for demands in least:
            for k, amount in demands.items():
                if resources[k].is_budget:
                    spare[k] -= amount

        kept = [
            tuple(m for m in choices if _fits(instance, activity.modes[m], spare, least[j]))
            for j, (activity, choices) in enumerate(_pairs(instance, modes))
        ]
        if _count(kept) == _count(modes) or not all(kept):
            return kept
        modes = kept


def _pairs(instance: Instance, modes: ModeSets) -> zip:
    return zip(instance.activities, modes, strict=True)


def least_demands(modes: Sequence[Mode]) -> dict[int, int]:
    """What an activity needs of each resource whichever of these modes it takes."""
    if not modes:
        return {}
    return {k: min([mode.demands.get(k, 0) for mode in modes]) for k in modes[0].demands}


def _fits(instance: Instance, mode: Mode, spare: list[int], least: dict[int, int]) -> bool:
    for k, amount in mode.peaks.items():
        if instance.resources[k].renewable:
            if mode.duration and amount > spare[k]:
                return False
        elif amount - least.get(k, 0) > spare[k]:
            return False
    return True


def _binding_resources(instance: Instance, modes: ModeSets) -> frozenset[int]:
    """The resources that would run short if every activity took its greediest mode at once."""
    total: Counter[int] = Counter()
    for activity, choices in _pairs(instance, modes):
        most: dict[int, int] = {}
        for m in choices:
            for k, amount in activity.modes[m].peaks.items():
                if amount > most.get(k, 0):
                    most[k] = amount
        total.update(most)
    return frozenset(
        k for k in total if total[k] > min(level for _, level in instance.resources[k].steps)
    )


def _efficient(
    instance: Instance, j: int, choices: tuple[int, ...], resources: Collection[int]
) -> tuple[int, ...]:
    kept = list(choices)
    for m in reversed(choices):  # of equal modes, the first stays
        if any(other != m and dominates(instance, j, other, m, resources) for other in kept):
            kept.remove(m)
    return tuple(kept)


def dominates(
    instance: Instance, j: int, better: int, worse: int, resources: Collection[int]
) -> bool:
    """Whether activity j can always change from the worse mode to the better at the same start."""
    lean = instance.activities[j].modes[better]
    rich = instance.activities[j].modes[worse]
    if lean.duration > rich.duration:
        return False
    objective = instance.objective_function
    if objective.extra(j, better) > objective.extra(j, worse):
        return False
    if any(n > rich.demands.get(k, 0) and k in resources for k, n in lean.demands.items()):
        return False
    working = instance.working_time(j, better)
    other = instance.working_time(j, worse)
    if working and working != other:
        return False
    # Finishing sooner can break a link that holds back the finish.
    is_alike = lean.duration == rich.duration and working == other
    return is_alike or not any(link.type.to_finish for link in instance.constraints_into[j])
