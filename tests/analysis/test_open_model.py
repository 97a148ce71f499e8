"""An open model claims only what holds however long its user's constraints make a schedule."""

import pytest

from mrcpsp_cp import Builder, OpenModel

BACKENDS = pytest.mark.parametrize("backend", ["cpsat", "cpmpy"])


def far_apart(backend, **options):
    model = OpenModel(Builder().activity("a", 1).activity("b", 1).build(), backend, **options)
    model.add(model.finish("a") + 30 <= model.start("b"))
    return model.solve(workers=1)


@BACKENDS
def test_it_is_not_infeasible_for_want_of_a_horizon(backend):
    result = far_apart(backend)
    assert (result.status, result.lower_bound) == ("unknown", 3)
    assert "No schedule ends by the horizon of 2." in result.summary()


@BACKENDS
def test_a_horizon_that_is_given_is_a_rule(backend):
    assert far_apart(backend, horizon=31).status == "infeasible"
    result = far_apart(backend, horizon=32)
    assert (result.status, result.value) == ("optimal", 32)


def test_an_instance_that_has_no_schedule_is_still_infeasible():
    builder = Builder().renewable("Crew", 1)
    builder.activity("a", 2, {"Crew": 1}, deadline=3).activity("b", 2, {"Crew": 1}, deadline=3)
    assert OpenModel(builder.build()).solve(workers=1).status == "infeasible"


def waiting_if_cheap(**options):
    """The cheap mode costs 1, but must wait until 50. The other costs 5."""
    builder = (
        Builder().nonrenewable("Money", 9).activity("a", 1, {"Money": 1}).mode(1, {"Money": 5})
    )
    model = OpenModel(builder.build(objective="cost"), **options)
    model.add(model.start("a") >= 50 * model.uses_mode("a", 1))
    return model.solve(workers=1)


def test_a_cost_is_not_optimal_where_a_longer_schedule_is_cheaper():
    result = waiting_if_cheap()
    assert (result.status, result.value, result.lower_bound) == ("feasible", 5, 1)
    assert "Nothing is proved of later ones" in result.summary()
    assert waiting_if_cheap(horizon=60).value == 1


def test_a_target_is_not_given_up_where_a_longer_schedule_meets_it():
    builder = Builder().activity("a", 2, target=2).activity("b", 2)
    model = OpenModel(builder.build(objective="tardiness"), "cpmpy")
    b_first = model.finish("b") <= model.start("a")
    model.add(b_first | (model.finish("a") + 40 <= model.start("b")))
    result = model.solve(workers=1)
    assert (result.status, result.value, result.lower_bound) == ("feasible", 2, 0)


@pytest.mark.parametrize(("backend", "solver"), [("cpsat", None), ("cpmpy", None), (None, "highs")])
def test_the_users_own_objective_is_pursued(backend, solver):
    instance = Builder().activity("a", 2).activity("b", 3).build()
    model = OpenModel(instance, backend, solver=solver, horizon=9)
    model.model.maximize(model.start("a") - model.start("b"))
    result = model.solve(workers=1)
    assert (result.schedule.starts, result.status, result.lower_bound) == ((7, 0), "feasible", None)
    assert "the best by the model's own objective" in result.summary()


def test_an_objective_may_have_fractions():
    model = OpenModel(Builder().activity("a", 2).build(), horizon=9)
    model.model.maximize(0.5 * model.start("a"))
    assert model.solve(workers=1).schedule.starts == (7,)
