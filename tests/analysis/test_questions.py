from contextlib import suppress
from dataclasses import replace

import pytest

from mrcpsp_cp import (
    Builder,
    InputError,
    OpenModel,
    Resource,
    Schedule,
    bottlenecks,
    find_conflict,
    read,
    read_result,
    save,
    solve,
    trade_off,
)
from mrcpsp_cp.models.conflicts import ClauseKind, conflicting_rules
from mrcpsp_cp.network.graph import Commitments
from mrcpsp_cp.stop import Stop
from tests import oracle_by_conflicts, random_plans
from tests.oracle import optimum, solved
from tests.plans import prove, with_activities


def only(instance, rules):
    """The instance with no constraints but these."""
    activities = tuple(
        replace(
            a,
            release=instance.releases[j] * ((ClauseKind.RELEASE, j) in rules),
            deadline=a.deadline if (ClauseKind.DEADLINE, j) in rules else None,
        )
        for j, a in enumerate(instance.activities)
    )
    resources = tuple(
        r if (ClauseKind.RESOURCE, k) in rules else Resource(r.name, 99, r.kind)
        for k, r in enumerate(instance.resources)
    )
    links = tuple(
        link for index, link in enumerate(instance.links) if (ClauseKind.LINK, index) in rules
    )
    projects = tuple(replace(project, release=0) for project in instance.projects)
    return replace(
        instance, activities=activities, resources=resources, links=links, projects=projects
    )


def test_a_conflict_is_infeasible_and_minimal():
    conflicts = 0
    for seed in range(90):
        instance, best = solved(seed, 3)
        core = conflicting_rules(instance, Commitments(), Stop())
        assert (core is None) == (best is not None), seed
        if core:
            assert optimum(only(instance, core.rules)) is None, seed
            assert all(optimum(only(instance, set(core.rules) - {rule})) for rule in core.rules), (
                seed
            )
            assert find_conflict(instance).statements
            conflicts += 1
    assert conflicts > 10


def test_a_conflict_is_told_in_the_plans_words():
    instance = (
        Builder().activity("G", 2).activity("H", 3, after="G", release=8, deadline=10).build()
    )
    assert find_conflict(instance).statements == (
        "H cannot start before 8, takes 3 and must finish by 10",
    )


def test_the_least_budget_counts_what_deadlines_force():
    builder = (
        Builder()
        .nonrenewable("Money", 4)
        .activity("A", 9, {"Money": 1}, deadline=5)
        .mode(5, {"Money": 7})
    )
    assert find_conflict(builder.build()).remedies == ("The least Money that would do is 7.",)


def test_savings_and_trade_offs_equal_exhaustive_search():
    def with_capacity(instance, k, capacity):
        resources = [
            replace(r, capacity=int(capacity)) if i == k else r
            for i, r in enumerate(instance.resources)
        ]
        best = optimum(replace(instance, resources=tuple(resources)))
        return best and best[0]

    saved = 0
    for seed in range(25):
        instance, best = solved(seed, plain=True)
        if best:
            result = solve(instance, "exact")
            for k, saving in enumerate(bottlenecks(result, method="exact")):
                assert saving.is_proved
                assert saving.saved == best[0] - with_capacity(
                    instance, k, saving.capacity + saving.extra
                ), seed
                saved += saving.saved
            for point in trade_off(result, "r1", method="exact"):
                assert (point.value, point.is_proved) == (
                    with_capacity(instance, 0, point.capacity),
                    True,
                ), seed
    assert saved


def test_the_design_example_has_its_known_answers(data):
    path = data.parent / "examples/tasks.csv"
    if not path.exists():
        pytest.skip("the example is not beside the data")
    plan = read(path)

    def with_budget(amount):
        return replace(
            plan, resources=(*plan.resources[:-1], replace(plan.resources[-1], capacity=amount))
        )

    rushed = replace(
        plan,
        activities=tuple(replace(a, deadline=10) if a.id == "H" else a for a in plan.activities),
    )
    assert [
        solve(i, "exact").value for i in (plan, with_budget(111), with_budget(110), rushed)
    ] == [20, 22, None, None]
    assert "would do is 111" in str(find_conflict(with_budget(110)))


@pytest.mark.parametrize("backend", ["cpsat", "cpmpy"])
@pytest.mark.parametrize("form", ["interval", "time-indexed"])
def test_an_open_model_keeps_the_modes_and_times_that_a_new_constraint_needs(backend, form):
    instance = Builder().activity("A", 2).mode(5).activity("B", 3).build()
    model = OpenModel(instance, backend, form, horizon=8)
    model.add(model.uses_mode("A", 2) == 1)
    model.add(model.start("B") >= model.finish("A"))
    result = model.solve()
    assert (result.status, result.value, result.schedule.modes) == ("optimal", 8, (1, 0))
    model.add(model.makespan <= 7)
    assert model.solve().status == "infeasible"


def curve(result, resource):
    points = trade_off(result, resource, method="exact", workers=1)
    assert all(point.is_proved for point in points)
    return {point.capacity: point.value for point in points}


def test_a_trade_off_passes_over_capacities_that_started_work_exceeds():
    builder = with_activities(Builder().renewable("Crew", 2), ["Crew"], [(4, 2)], [(4, 2)])
    result = prove(builder.build(), warm_start=Schedule((0, 0), (0, 4)), now=2)
    assert curve(result, "Crew") == {1: None, 2: 8, 3: 8, 4: 6}


def test_a_budget_has_a_trade_off_by_the_dynamic_program():
    builder = Builder().renewable("Crew", 1).nonrenewable("Money", 9)
    with_activities(builder, ["Crew", "Money"], [(3, 1, 1), (1, 1, 4)], [(3, 1, 1), (2, 1, 3)])
    result = solve(builder.build(), "dp", workers=1)
    points = trade_off(result, "Money", method="dp", workers=1)
    assert [(p.capacity, p.value) for p in points] == [(1, None), (2, 6), (4, 5), (5, 4), (7, 3)]


def test_a_trade_off_has_no_negative_capacity():
    builder = Builder().renewable("Crew", 0, spans=[(0, None, 3)])
    result = prove(builder.activity("dig", 2, {"Crew": 1}).build())
    assert curve(result, "Crew") == {0: 2}


def test_a_trade_off_changes_the_usual_capacity_alone():
    builder = Builder().renewable("Crew", 4, spans=[(5, None, 7)])
    result = prove(builder.activity("dig", 2, {"Crew": 4}).build())
    assert curve(result, "Crew") == {0: 7, 1: 7, 2: 7, 3: 7, 4: 2}


def test_a_conflict_long_after_the_plans_dates_is_cut_to_the_fewest_rules():
    for seed in range(60):
        instance = random_plans.random_instance(seed, 4)
        conflict = find_conflict(instance, now=40_000_000)
        with suppress(oracle_by_conflicts.Undecided):
            best = oracle_by_conflicts.optimum(instance, 40_000_000)
            assert (conflict is None) == bool(best), seed
        assert conflict is None or conflict.is_minimal, seed


def test_a_trade_off_keeps_the_work_that_has_started_even_without_a_schedule(tmp_path):
    builder = Builder().renewable("Crew", 1).activity("a", 4, {"Crew": 1})
    instance = builder.activity("b", 4, {"Crew": 1}, deadline=6).build()
    result = prove(instance, warm_start=Schedule((0, 0), (0, 4)), now=2)
    assert result.status == "infeasible"  # a holds the only crew until 4
    saved = read_result(save(result, tmp_path / "result.json"), instance)
    assert curve(result, "Crew") == curve(saved, "Crew") == {0: None, 1: None, 2: 6}
    with pytest.raises(InputError, match="which work had started"):
        trade_off(replace(result, started=None), "Crew")


def test_no_question_about_an_open_model_is_answered_without_its_constraints():
    builder = with_activities(Builder().renewable("Crew", 1), ["Crew"], [(3, 1)], [(3, 1)])
    model = OpenModel(builder.build(), warm_start=None)
    model.add(model.finish("a") <= model.start("b"))  # so more crew saves nothing
    result = model.solve(workers=1)
    assert "own constraints" in result.summary()
    for question in (bottlenecks, lambda result: trade_off(result, "Crew")):
        with pytest.raises(InputError, match="open model"):
            question(result)


@pytest.mark.parametrize("backend", ["cpsat", "cpmpy"])
@pytest.mark.parametrize("form", ["interval", "time-indexed"])
def test_the_makespan_of_an_open_model_is_the_last_finish(backend, form):
    instance = Builder().activity("a", 3).activity("b", 2, after="a").build()
    model = OpenModel(instance, backend, form, horizon=20, warm_start=None)
    model.add(model.makespan >= 10)
    result = model.solve(workers=1)
    assert (result.makespan, result.status) == (10, "optimal")


def test_answers_at_the_largest_budget_name_only_amounts_that_were_tried():
    most, modes = 10**13, [(1, 6 * 10**12), (2, 0)]
    builder = with_activities(Builder().nonrenewable("Money", most - 5), ["Money"], modes, modes)
    result = prove(builder.build())
    (saving,) = bottlenecks(result, method="exact")
    assert (saving.extra, saving.saved, saving.is_proved) == (5, 0, True)
    assert max(curve(result, "Money")) <= most
    rushed = with_activities(Builder().nonrenewable("Money", 1), ["Money"], modes[:1], modes[:1])
    assert "would do is 12000000000000." in str(find_conflict(rushed.build()))
