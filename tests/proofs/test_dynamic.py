import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product

import pytest

from mrcpsp_cp import Builder, InputError, Link, Recipe, Schedule, check, generate, read, solve
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import DynamicPreset
from mrcpsp_cp.proofs.dynamic import DynamicProgram, objection
from mrcpsp_cp.proofs.layer_pass import LayerPass
from mrcpsp_cp.search.cutoffs import CutoffSearch
from tests.conftest import AMPLE
from tests.oracle import random_instance
from tests.oracle_by_conflicts import magnified, optimum
from tests.plans import prove, verdict

EAGER = DynamicPreset(threshold=1, pool=3, worthwhile=0.0, rounds=2)
HARD = generate(Recipe(40, resource_strength=0.15, order_strength=0.2), seed=1)


def dated(instance, seed):
    """The instance with some release dates, deadlines and positive lags."""
    rng, count = random.Random(seed), len(instance.activities)
    activities = tuple(
        replace(
            activity,
            release=rng.randint(1, 3) * (rng.random() < 0.2),
            deadline=rng.randint(count, 4 * count) if rng.random() < 0.15 else None,
        )
        for activity in instance.activities
    )
    links = (Link(k.predecessor, k.successor, lag=rng.choice([0, 0, 2])) for k in instance.links)
    return replace(instance, activities=activities, links=tuple(links))


@cache
def small(seed):
    instance = dated(random_instance(seed, 5, plain=True, least=5), seed)
    if seed % 2:  # past 8 and 16 bits
        instance = magnified(instance, seed, most_amount=10**9, most_time=10**6)
    return instance, optimum(instance)


def run(steps):
    for batch in steps:
        for task in batch:
            task()


def prepared(instance, preset, *, with_tails=True):
    program = DynamicProgram(Network.of(instance), preset, seed=0)
    if with_tails:
        program.root.improve(10**7, gap=0.01)
        run(program.find_heads_and_tails())
    return program


def swept(program, cutoff, is_backward, width=0, spare=10**9):
    problems = program.under_cutoff(cutoff)
    if problems is None:
        return None
    layer_pass = LayerPass(program, problems[is_backward], is_backward, width)
    run(layer_pass.steps(lambda: spare))
    return layer_pass


def assert_decides(program, best, label):
    """Returns how many of the refutations took the layers, and not the deductions alone."""
    instance, by_layers = program.network.instance, 0
    for is_backward in (False, True):
        if best is not None:
            schedule = swept(program, best, is_backward).schedule
            assert not check(instance, schedule), label
            assert schedule.makespan(instance) == best, label
        refutation = swept(program, instance.horizon if best is None else best - 1, is_backward)
        assert refutation is None or not (refutation.schedule or refutation.has_overflowed), label
        by_layers += refutation is not None
    return by_layers


@pytest.mark.parametrize("preset", [DynamicPreset(threshold=10**9), EAGER], ids=["bare", "priced"])
def test_both_directions_equal_exhaustive_search(preset, monkeypatch):
    """Without the deductions, which would refute nearly all of these on their own."""
    monkeypatch.setattr("mrcpsp_cp.network.deduction.is_tabular", lambda _: False)
    by_layers = 0
    for seed in range(200):
        instance, best = small(seed)
        network = Network.of(instance)
        if all(network.modes) and objection(network) is None:
            program = prepared(instance, preset, with_tails=preset is EAGER and seed % 4 < 2)
            by_layers += assert_decides(program, best and best[0], seed)
    assert by_layers > 60


def test_both_directions_equal_cp_sat_where_the_layers_are_wide():
    by_layers = priced = 0
    for seed in range(25):
        recipe = Recipe(11, resource_strength=0.25, order_strength=0.2, nonrenewables=seed % 3 * 4)
        instance = dated(generate(recipe, seed), seed)
        if seed % 2:
            instance = magnified(instance, seed, most_amount=10**8, most_time=10**4)
        status, best = verdict(prove(instance))
        if all(Network.of(instance).modes):
            assert status in ("optimal", "infeasible")
            program = prepared(instance, replace(EAGER, threshold=20))
            before = len(program.prices.rows)
            by_layers += assert_decides(program, best, seed)
            priced += len(program.prices.rows) > before
    assert by_layers > 10
    assert priced > 10


def test_a_pass_in_parts_decides_as_a_whole_one_does():
    preset = DynamicPreset(smallest_part=1)
    split = Counter()
    for seed in range(12):
        recipe = Recipe(11, resource_strength=0.25, order_strength=0.2, nonrenewables=seed % 3)
        instance = generate(recipe, seed)
        best = prove(instance).value
        program = prepared(instance, preset, with_tails=False)
        for is_backward, cutoff in product([False, True], [best - 1, best]):
            whole = swept(program, cutoff, is_backward)
            if whole is None or whole.states < 500:
                continue
            parts = swept(program, cutoff, is_backward, spare=10_000 + 10 * whole.states)
            assert not parts.has_overflowed
            if cutoff < best:
                assert (parts.schedule, parts.share_done) == (None, 1), seed
            else:
                assert check(instance, parts.schedule) == [], seed
                assert parts.schedule.makespan(instance) == best, seed
            split[cutoff < best] += parts.parts > 1
    assert min(split[True], split[False]) > 3


def test_a_beam_that_overflows_claims_nothing():
    instance = generate(Recipe(14, resource_strength=0.2, order_strength=0.2), seed=3)
    best, program = prove(instance).value, prepared(instance, DynamicPreset(), with_tails=False)
    beam = swept(program, best, False, width=1)
    assert (beam.schedule, beam.has_overflowed) == (None, True)


def test_the_method_equals_exhaustive_search():
    for seed in range(0, 200, 2):
        instance, best = small(seed)
        expected = ("optimal", best[0]) if best else ("infeasible", None)
        assert verdict(solve(instance, "dp", workers=1 + seed % 3)) == expected, seed


def test_the_method_keeps_the_work_that_has_started():
    builder = Builder().renewable("Crew", 2).activity("a", 4, {"Crew": 1})
    instance = builder.activity("b", 4, {"Crew": 2}).activity("c", 4, {"Crew": 1}).build()
    result = solve(instance, "dp", warm_start=Schedule((0, 0, 0), (0, 4, 8)), now=2)
    assert (*verdict(result), result.certificate) == ("optimal", 10, None)


def test_the_method_proves_published_optima(data, published):
    for path in [*sorted(data.glob("j20/*.mm"))[::50], data / "j30/j3045_4.mm"]:
        best = int(published[path.stem]["best_known"])
        assert verdict(solve(read(path), "dp")) == ("optimal", best), path


def crew_of(builder):
    return builder.activity("a", 2, {"Crew": 2}).activity("b", 3, {"Crew": 2})


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (crew_of(Builder().renewable("Crew", 3)).link("a", "b", "SS").build(), "finish-to-start"),
        (crew_of(Builder().renewable("Crew", 3, [(1, 2, 2)])).build(), "capacity that varies"),
        (
            crew_of(Builder().renewable("Crew", 3)).build("total_project_delay"),
            "total project delay",
        ),
        (
            crew_of(Builder().renewable("Crew", 3)).activity("c", 2**20, {"Crew": 2}).build(),
            "horiz",
        ),
        (generate(Recipe(62)), "63 activities"),
    ],
)
def test_an_instance_outside_its_assumptions_is_declined(instance, reason):
    with pytest.raises(InputError, match=reason):
        solve(instance, "dp")


def test_out_of_memory_it_gives_way_to_cp_sat():
    instance = generate(Recipe(14, resource_strength=0.2, order_strength=0.2), seed=3)
    result = solve(instance, "dp", params={"memory": 0})
    assert verdict(result) == verdict(prove(instance))
    assert result.statistics["times out of memory"] == 1
    assert "dynamic program" not in {step.source for step in result.history}


def test_with_little_memory_it_proves_the_same_in_parts(data, published):
    result = solve(read(data / "j30/j3045_8.mm"), "dp", time_limit=AMPLE, params={"memory": 0.03})
    assert verdict(result) == ("optimal", int(published["j3045_8"]["best_known"]))
    assert result.statistics["parts"] > 1
    assert "times out of memory" not in result.statistics


def test_a_long_pass_forecasts_its_end(monkeypatch):
    monkeypatch.setattr("mrcpsp_cp.search.cutoffs._SECONDS_BEFORE_FORECAST", 0)
    seen = []

    def until_a_forecast(result):
        seen.append(result)
        return result.forecast is not None

    assert solve(HARD, "dp", callback=until_a_forecast).interrupted
    assert seen[-1].forecast.time > 0
    assert seen[-1].forecast.cutoff < seen[-1].value


def test_an_early_forecast_allows_for_growth_from_the_last_cutoff(monkeypatch):
    monkeypatch.setattr("mrcpsp_cp.search.cutoffs._SECONDS_BEFORE_FORECAST", 0)
    monkeypatch.setattr("mrcpsp_cp.search.dynamic_prover.DYNAMIC", DynamicPreset(least_growth=1e15))
    forecasts = []

    def until_a_far_forecast(result):
        forecasts.append(result.forecast.time if result.forecast else 0)
        return forecasts[-1] > 1e6

    solve(HARD, "dp", time_limit=AMPLE, callback=until_a_far_forecast)
    assert max(forecasts) > 1e6


def with_fine_periods(day):
    builder = Builder().renewable("Crew", 1).renewable("Van", 3)
    builder.activity("survey", day, {"Crew": 1})
    for i in range(4):
        builder.activity(f"fit{i}", day + i, {"Crew": 1}, release=20 * day)
    for i in range(8):
        builder.activity(f"haul{i}", day + 7 * i, {"Van": 1 + i % 2})
    return builder.build()


def test_deduction_passes_many_cutoffs_in_few_strides(monkeypatch):
    cutoffs, problems = [], DynamicProgram.under_cutoff

    def counted(program, cutoff, stop):
        cutoffs.append(cutoff)
        return problems(program, cutoff, stop)

    monkeypatch.setattr(DynamicProgram, "under_cutoff", counted)
    assert verdict(prove(with_fine_periods(2400), method="dp")) == ("optimal", 24 * 2400 + 6)
    assert 0 < len(cutoffs) < 60


def test_it_stops_while_deduction_refutes_cutoffs(monkeypatch):
    cutoffs = []

    def refute_and_run_out_of_time(program, cutoff, stop):
        cutoffs.append(cutoff)
        if len(cutoffs) == 3:
            stop.set()

    monkeypatch.setattr(DynamicProgram, "under_cutoff", refute_and_run_out_of_time)
    monkeypatch.setattr(CutoffSearch, "_beams", lambda *_: iter(()))
    assert prove(with_fine_periods(2400), method="dp").status == "feasible"
    assert len(cutoffs) == 3


def test_a_sweep_that_is_halted_refutes_nothing():
    def stop_in_a_wide_layer(result):
        return result.statistics.get("states", 0) > 20_000

    result = solve(HARD, "dp", callback=stop_in_a_wide_layer)
    assert (result.status, result.interrupted) == ("feasible", True)
    assert result.lower_bound < solve(HARD, "annealing", max_schedules=200_000, workers=1).value
