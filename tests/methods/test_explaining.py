from dataclasses import replace

import pytest

from mrcpsp_cp import (
    Builder,
    OpenModel,
    Resource,
    bottlenecks,
    find_conflict,
    read,
    solve,
    trade_off,
)
from mrcpsp_cp.models.conflict import Kind, conflicting_rules
from mrcpsp_cp.network.graph import Commitments
from mrcpsp_cp.problem.stop import Stop
from tests.oracle import optimum, solved

pytestmark = pytest.mark.usefixtures("kernels")


def only(instance, rules):
    """The instance with no constraints but these."""
    activities = tuple(
        replace(
            a,
            release=instance.releases[j] * ((Kind.RELEASE, j) in rules),
            deadline=a.deadline if (Kind.DEADLINE, j) in rules else None,
        )
        for j, a in enumerate(instance.activities)
    )
    resources = tuple(
        r if (Kind.RESOURCE, k) in rules else Resource(r.name, 99, r.renewable)
        for k, r in enumerate(instance.resources)
    )
    links = tuple(link for index, link in enumerate(instance.links) if (Kind.LINK, index) in rules)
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
    model = OpenModel(Builder().activity("A", 2).mode(5).activity("B", 3).build(), backend, form)
    model.add(model.uses_mode("A", 2) == 1)
    model.add(model.start("B") >= model.finish("A"))
    result = model.solve()
    assert (result.status, result.value, result.schedule.modes) == ("optimal", 8, (1, 0))
    model.add(model.makespan <= 7)
    assert model.solve().status == "infeasible"
