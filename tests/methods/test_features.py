"""Each feature of the problem, alone and mixed, beside exhaustive search."""

from functools import cache

import pytest

from mrcpsp_cp import InputError, analyse, check, read, solve, write
from tests import oracle
from tests.oracle import optimum, random_instance, standing
from tests.plans import prove
from tests.round_trips import differences

FEATURES = {
    "targets": [oracle.with_targets],
    "costs": [oracle.with_costs],
    "maximal lags": [oracle.with_maximal_lags],
    "breaks": [oracle.with_breaks],
    "all, for cost": [oracle.with_breaks, oracle.with_maximal_lags, oracle.with_costs],
    "all, for targets": [oracle.with_breaks, oracle.with_maximal_lags, oracle.with_targets],
}
each_feature = pytest.mark.parametrize("feature", FEATURES)


@cache
def case(feature, seed):
    instance = random_instance(seed, 3 if oracle.with_breaks in FEATURES[feature] else 4, least=3)
    for add in FEATURES[feature]:
        instance = add(instance, seed)
    return instance, optimum(instance)


def feasible(feature, count):
    cases = [found for seed in range(count) if (found := case(feature, seed))[1]]
    assert len(cases) > count / 4
    return cases


@each_feature
@pytest.mark.parametrize("backend", ["cpsat", "cpmpy"])
@pytest.mark.parametrize("form", ["interval", "time-indexed"])
def test_proofs_equal_exhaustive_search(feature, backend, form):
    for seed in range(40):
        instance, best = case(feature, seed)
        result = prove(instance, backend=backend, form=form)
        assert result.status == ("optimal" if best else "infeasible"), seed
        assert standing(result) == best, seed


@each_feature
def test_no_bound_exceeds_the_optimum(feature):
    for instance, best in feasible(feature, 40):
        analysis = analyse(instance)
        assert not analysis.infeasible
        assert max(analysis.lower_bounds.values()) <= best[0]


@each_feature
@pytest.mark.parametrize(
    "method", ["annealing", "vns", "alns", "four-layer", "decomposition", "local-branching"]
)
def test_every_heuristic_is_sound_and_nearly_always_optimal(feature, method):
    cases, reached = feasible(feature, 30), 0
    for instance, best in cases:
        budget = {"annealing": 20_000, "decomposition": 40, "local-branching": 40}.get(method, 400)
        if instance.back_links and method != "annealing":
            with pytest.raises(InputError, match=f"{method} cannot take maximal lags"):
                solve(instance, method)
            reached += 1
            continue
        result = solve(instance, method, max_schedules=budget, workers=1)
        assert result.lower_bound <= best[0]
        assert result.schedule is None or not check(instance, result.schedule)
        reached += result.value == best[0]
    ignores_pauses = method != "annealing" and any(instance.pausing for instance, _ in cases)
    assert reached >= (0.75 if ignores_pauses else 0.85) * len(cases)


@each_feature
def test_json_holds_every_feature(feature, tmp_path):
    for seed in range(20):
        instance, _ = case(feature, seed)
        write(instance, tmp_path / "plan.json")
        assert differences(instance, read(tmp_path / "plan.json")) == {}
