"""Needs for part of a task, release in pauses, and a price of time, beside exhaustive search."""

import os
import random
from dataclasses import replace
from itertools import product

import pytest

from mrcpsp_cp import InputError, PartDemand, check, find_conflict, read, solve, write
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.timetable import Timetable
from mrcpsp_cp.problem.features import HOLDS
from tests.oracle import schedules, score
from tests.oracle_by_conflicts import every_team, naming
from tests.random_plans import FIRST_WITH_SKILLS, random_instance

SEEDS = range(int(os.environ.get("SEEDS", "60")))
HORIZON = 16


def with_holds(seed, *, skills=False):
    """A tiny instance that has some of them, and a deadline on all."""
    rng = random.Random(seed)
    while True:
        drawn = rng.randrange(FIRST_WITH_SKILLS) + FIRST_WITH_SKILLS * skills
        instance = random_instance(drawn, 3).firm.finishing_by(HORIZON)
        renewables = [k for k, each in enumerate(instance.resources) if each.renewable]

        def in_parts(mode, instance=instance, renewables=renewables):
            if mode.duration < 2 or instance.people.resting(mode) or rng.random() < 0.6:
                return mode
            k = rng.choice(renewables)
            edges = sorted(rng.sample(range(mode.duration + 1), rng.choice([2, 3])))
            parts = (
                PartDemand(k, rng.randint(1, 3), *edges[n : n + 2]) for n in range(len(edges) - 1)
            )
            return replace(mode, parts=tuple(parts), demands={**mode.demands, k: rng.randint(0, 1)})

        instance = replace(
            instance,
            activities=tuple(
                replace(a, modes=tuple(map(in_parts, a.modes))) for a in instance.activities
            ),
            resources=tuple(
                replace(r, is_released=r.renewable and rng.random() < 0.8)
                for r in instance.resources
            ),
            cost_periods=rng.choice([1, 3]),
            cost_calendar=rng.choice([None, *instance.calendars]),
        )
        if instance.shared_by_shifts or (HOLDS & instance.features and rng.random() < 0.2):
            return instance


def optimum(instance):
    def staffed(activity):
        teams = ((mode, team) for mode in activity.modes for team in every_team(instance, mode))
        return tuple(naming(instance, mode, team) for mode, team in teams)

    if not all(map(staffed, instance.activities)):
        return None
    plain = object.__new__(type(instance))
    vars(plain).update(vars(instance), due_dates=instance.due_dates)
    vars(plain)["activities"] = [replace(a, modes=staffed(a)) for a in instance.activities]
    return min((score(plain, placed)[0] for placed in schedules(plain, HORIZON)), default=None)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("skills", [False, True])
def test_every_model_finds_the_optimum(seed, skills):
    instance = with_holds(seed, skills=skills)
    expected = optimum(instance)
    others = [{"form": "time-indexed"}, {"backend": "cpmpy"}]
    for method, options in (("exact", others[seed % 2]), ("exact", {}), ("hybrid", {})):
        result = solve(instance, method, workers=1, **options)
        assert (result.value, result.lower_bound) == (expected, expected)
    if not skills:
        assert (find_conflict(instance) is None) == (expected is not None)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_checker_and_the_kernel_allow_just_the_valid_starts(seed):
    instance = replace(with_holds(seed), links=())
    activities = [replace(a, modes=a.modes[:1], pin=None) for a in instance.activities]
    instance = replace(instance, activities=tuple(activities))
    valid = {tuple(placed[j][1] for j in range(3)) for placed in schedules(instance, HORIZON)}
    rng = random.Random(seed)
    for starts in rng.sample(list(product(range(HORIZON), repeat=3)), 100):
        assert (not check(instance, {j: (0, t) for j, t in enumerate(starts)})) == (starts in valid)
    for *others, _ in rng.sample(sorted(valid), min(len(valid), 20)):
        placed = {j: instance.placement(j, 0, start) for j, start in enumerate(others)}
        timetable = Timetable(Network.of(instance, horizon=HORIZON), placed)
        fitting = [last for *first, last in valid if first == others]
        assert timetable.earliest(2, 0) == min(fitting)
        assert timetable.latest(2, 0, HORIZON) == max(fitting)


@pytest.mark.parametrize("seed", range(10))
def test_json_holds_them(seed, tmp_path):
    instance = with_holds(seed)
    write(instance, tmp_path / "holds.json")
    assert read(tmp_path / "holds.json").fingerprint == instance.fingerprint


def test_a_method_that_cannot_take_them_says_so():
    instances = (with_holds(seed) for seed in SEEDS)
    instance = next(each for each in instances if each.shared_by_shifts)
    with pytest.raises(InputError, match="free outside a task's calendar"):
        solve(instance, "vns")
