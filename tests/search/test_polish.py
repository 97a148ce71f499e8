import random
from dataclasses import replace

import pytest

from mrcpsp_cp import Builder, InputWarning, check, read, solve, write
from mrcpsp_cp.heuristics.ties import Ties
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.stop import Stop
from tests import oracle
from tests.conftest import ROOT
from tests.plans import prove


def with_priorities(instance, seed):
    """Each activity's own, so that one schedule's starts are the best."""
    ranks = random.Random(seed).sample(range(20), len(instance.activities))
    pairs = zip(instance.activities, ranks, strict=True)
    return replace(instance, activities=tuple(replace(a, priority=rank) for a, rank in pairs))


def rank(instance, placed):
    modes = [instance.activities[j].modes[m] for j, (m, *_) in placed.items()]
    budgets = [k for k, resource in enumerate(instance.resources) if not resource.renewable]
    spent = [sum(mode.demands.get(k, 0) for mode in modes) for k in budgets]
    order = sorted(placed, key=lambda j: -instance.activities[j].priority)
    makespan = max(oracle.finishes(instance, placed).values())
    return oracle.score(instance, placed), spent, makespan, [placed[j][1] for j in order]


def cases(most, count):
    features = [
        oracle.with_costs,
        oracle.with_targets,
        oracle.with_maximal_lags,
        oracle.with_breaks,
    ]
    for seed in range(count):
        instance = with_priorities(oracle.random_instance(seed, most, least=3), seed)
        yield seed, features[seed % 5](instance, seed) if seed % 5 < 4 else instance


def test_ties_fall_as_in_exhaustive_search():
    compared = 0
    for seed, instance in cases(3, 70):
        if (result := prove(instance)).schedule:
            found = rank(instance, result.schedule.placements(instance))

            def is_worse(placed, instance=instance, found=found):
                return oracle.score(instance, placed) > found[0]

            rivals = oracle.schedules(instance, result.makespan + 3, is_hopeless=is_worse)
            assert found == min(rank(instance, placed) for placed in rivals), seed
            compared += 1
    assert compared > 30


def test_every_quick_step_gives_a_valid_schedule_of_no_higher_cost():
    changed = 0
    for seed, instance in cases(14, 60):
        unpolished = replace(instance, polish=False)
        if schedule := solve(unpolished, "annealing", max_schedules=300, workers=1).schedule:
            ties = Ties(Network.of(instance, keep_inefficient=True), Stop())
            for other in (ties.thrifty(schedule), ties.overtaken(schedule)):
                assert not check(instance, other), seed
                assert ties.rank(other)[: 1 + len(ties.budgets)] <= ties.rank(schedule), seed
                changed += other != schedule
    assert changed > 20


def test_a_large_plan_rushes_only_what_is_critical_and_honours_priorities():
    builder = Builder().renewable("Press", 1).nonrenewable("Money", 10**6)
    builder.activity("long", 2000, {"Money": 1}).mode(1000, {"Money": 5})
    for j in range(300):
        builder.activity(str(j), 3, {"Press": 1, "Money": 1}, priority=j * 7 % 300)
        builder.mode(2, {"Press": 1, "Money": 2})
    schedule = solve(builder.build()).schedule
    assert schedule.modes == (1, *[0] * 300)
    assert schedule.starts[1:] == tuple(3 * (299 - j * 7 % 300) for j in range(300))


def test_the_cheapest_plan_is_also_short():
    instance = read(ROOT / "instances/large-100.mm", cost="N1")
    assert not instance.polish
    resources = tuple(r if r.renewable else replace(r, capacity=10**4) for r in instance.resources)
    plain, polished = (
        solve(replace(instance, resources=resources, polish=p)) for p in (False, True)
    )
    assert plain.value == polished.value
    assert polished.makespan < plain.makespan


def test_priorities_are_numbers_or_words_and_else_ignored(tmp_path):
    (tasks := tmp_path / "tasks.csv").write_text("id,duration,Priority\nA,1,High\nB,1,\nC,1,-7\n")
    for file in (tasks, *write(read(tasks), tmp_path / "copy.xlsx")):
        assert [activity.priority for activity in read(file).activities] == [1, 0, -7]
    tasks.write_text("id,duration,Priority\nA,1,P1\nB,1,3\n")
    with pytest.warns(InputWarning) as caught:
        assert [activity.priority for activity in read(tasks).activities] == [0, 0]
    assert 'row 2, Priority: "P1" is not a number. So no priorities' in str(caught[0].message)
