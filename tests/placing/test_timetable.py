"""The general kernel's first and last starts, against a trial of every start by the checker."""

import random
from dataclasses import replace

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.timetable import Timetable
from mrcpsp_cp.problem.checker import check_part
from tests.random_plans import random_instance

LAST_TRIED = 150


def valid_starts(instance, placed, j, m):
    trials = (placed | {j: instance.placement(j, m, start)} for start in range(LAST_TRIED))
    return [trial[j].start for trial in trials if not check_part(instance, trial)]


def networks(seeds):
    for seed in seeds:
        instance = random_instance(seed, 6).firm
        network = Network.of(instance, keep_inefficient=True, horizon=10 * LAST_TRIED)
        budgets = [replace(r, capacity=10**6) if r.is_budget else r for r in instance.resources]
        if all(network.modes) and not instance.back_links:
            yield random.Random(seed), replace(instance, resources=tuple(budgets)), network


def test_the_earliest_start_is_the_first_that_the_checker_accepts():
    compared = delayed = 0
    for rng, instance, network in networks(range(70)):
        timetable = Timetable(network)
        for j in instance.order:
            m = rng.choice(network.modes[j])
            starts = valid_starts(instance, timetable.placements, j, m)
            if not starts:
                assert (timetable.earliest(j, m) or LAST_TRIED) >= LAST_TRIED, instance
                break
            assert timetable.earliest(j, m) == starts[0], (instance, j)
            timetable.start(j, m, rng.choice(starts[:5]))
            assert timetable[j] == instance.placement(j, m, timetable[j].start)
            compared += 1
            delayed += starts[0] > network.releases[j]
    assert compared > 120
    assert delayed > 40


def test_the_latest_start_is_the_last_that_the_checker_accepts():
    compared = moved = 0
    for rng, instance, network in networks(range(70, 160)):
        timetable = Timetable(network)
        for j in instance.order:
            m = rng.choice(network.modes[j])
            if (start := timetable.earliest(j, m, rng.randrange(25))) is not None:
                timetable.start(j, m, start)
        if check_part(instance, timetable.placements):
            continue  # one that found no start has left its links open
        for j in timetable.placements:
            old = timetable.remove(j)
            end = min(old.finish + rng.randrange(30), LAST_TRIED - 1)
            starts = valid_starts(instance, timetable.placements, j, old.mode)
            in_time = [start for start in starts if instance.finish(j, old.mode, start) <= end]
            latest = timetable.latest(j, old.mode, end)
            assert latest == max(in_time, default=None), (instance, j)
            timetable.start(j, old.mode, old.start if latest is None else latest)
            compared += 1
            moved += latest != old.start
    assert compared > 150
    assert moved > 60
