import random
from unittest.mock import Mock

import pytest

import mrcpsp_cp
from mrcpsp_cp import Builder, InputError, Recipe, check, generate, solve
from mrcpsp_cp.choices import Method
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.proofs.dynamic import objection
from tests.oracle import optimum, random_instance, solved, standing
from tests.oracle_by_conflicts import solved_large
from tests.plans import solve_by_command, with_activities
from tests.soak import solve_without_annealing

HEURISTICS = ["annealing", "four-layer", "vns", "alns"]
HARD = generate(Recipe(60, resource_strength=0.15, order_strength=0.2), seed=1)


def assert_sound(result, best, label=None):
    assert not result.warnings, label
    if best is None:
        assert result.status in ("infeasible", "unknown"), label
        return
    assert result.status != "infeasible", label
    assert result.lower_bound <= best[0], label
    if result.schedule:
        assert not check(result.instance, result.schedule), label
    if result.status == "optimal":
        assert standing(result) == best, label


@pytest.mark.parametrize(
    ("method", "workers"), [("exact", 1), ("exact", 2), ("hybrid", 1), ("hybrid", 2)]
)
@pytest.mark.parametrize("plain", [False, True])
def test_proofs_equal_exhaustive_search(method, workers, plain):
    for seed in range(150):
        instance, best = solved(seed, plain=plain)
        run = solve_without_annealing if seed % 3 else solve
        result = run(instance, method, workers=workers, time_limit=60)
        assert_sound(result, best, seed)
        assert result.status == ("optimal" if best else "infeasible"), seed


@pytest.mark.parametrize("method", [*HEURISTICS, "local-branching", "decomposition"])
def test_every_method_is_sound_and_nearly_always_optimal_on_small_instances(method):
    feasible = reached = 0
    for seed in range(60):
        instance, best = solved(seed)
        budget = 400 if method in HEURISTICS else 40
        result = solve(instance, method, max_schedules=budget, workers=1 + seed % 2, time_limit=20)
        assert_sound(result, best, seed)
        feasible += best is not None
        reached += best is not None and result.value == best[0]
    assert reached >= 0.9 * feasible


@pytest.mark.parametrize("method", [*HEURISTICS, "local-branching", "decomposition", "hybrid"])
def test_larger_instances_with_every_feature_get_valid_schedules(method):
    found = 0
    for seed in range(12):
        instance = random_instance(seed, 25)
        result = solve(instance, method, max_schedules=3000, workers=1 + seed % 2, time_limit=0.25)
        assert not result.warnings, seed
        if result.schedule:
            assert not check(instance, result.schedule), seed
            found += 1
    assert found >= 8


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_heuristic_repeats_exactly_and_keeps_to_its_budget(method):
    budget = 1500
    first, again, other = (
        solve(HARD, method, max_schedules=budget, workers=1, seed=seed) for seed in (7, 7, 8)
    )
    assert first.schedule == again.schedule != other.schedule
    assert first.statistics["schedules"] == budget
    assert first.value < first.history[1].value


def test_four_layer_breeds_more_children_when_it_justifies_only_the_fit(monkeypatch):
    from mrcpsp_cp.methods.four_layer import kernels

    def children(**params):
        monkeypatch.setattr(kernels, "mutate", counter := Mock(wraps=mutate, spec=["__call__"]))
        solve(HARD, "four-layer", max_schedules=4000, workers=1, params=params)
        return counter.call_count

    mutate = kernels.mutate
    assert children() > 1.5 * children(justify_all=True) > 0


@pytest.mark.parametrize(("budget", "gap"), [(1000, 0.06), (5000, 0.03)])
def test_annealing_nears_the_published_optima_on_a_small_budget(budget, gap, data, published):
    gaps = []
    for file in sorted((data / "j20").glob("*_1.mm"))[:20]:
        result = solve(mrcpsp_cp.read(file), "annealing", max_schedules=budget, workers=1)
        gaps.append(result.value / int(published[file.stem]["best_known"]) - 1)
    assert sum(gaps) / len(gaps) < gap


@pytest.mark.parametrize("method", list(Method))
def test_no_method_ends_worse_than_its_warm_start(method):
    start = solve(HARD, "annealing", max_schedules=100_000, workers=1)
    result = solve(HARD, method, warm_start=start, time_limit=0.3)
    assert result.value <= start.value
    assert not result.warnings


@pytest.mark.parametrize(
    ("method", "options"),
    [
        *(("local-branching", {"params": {"support": support}}) for support in (19, 20, 21, 22)),
        ("local-branching", {"backend": "cpmpy", "form": "time-indexed"}),
        ("decomposition", {"backend": "cpmpy"}),
        ("decomposition", {"form": "time-indexed"}),
        ("four-layer", {"params": {"swap_rate": 0.5, "parallel_share": 1}}),
        ("vns", {"params": {"variant": "shared"}}),
        ("exact", {"params": {"start": "alns"}}),
        ("hybrid", {"params": {"start": "vns"}}),
        ("local-branching", {"params": {"start": "four-layer"}}),
        *(
            ("alns", {"params": {switch: "off"}})
            for switch in (
                "adaptive",
                "tabu",
                "mode_flipping",
                "mode_diminution",
                "precedence_augmentation",
            )
        ),
    ],
    ids=str,
)
def test_each_variant_improves_on_the_greedy_schedule(method, options):
    instance = generate(Recipe(14, resource_strength=0.25), seed=3)
    greedy = solve(instance, "vns", max_schedules=1)
    result = solve(
        instance, method, time_limit=15, callback=lambda r: r.value < greedy.value, **options
    )
    assert result.value < greedy.value
    assert not result.warnings


@pytest.mark.parametrize("node_share", [0.01, 0.02])
def test_local_branching_calls_only_the_best_schedule_optimal(node_share, tmp_path):
    modes = [(1000, 1), (1016, 3)], [(1003, 1), (1013, 4)], [(1018, 2)], [(1011, 1)]
    instance = with_activities(Builder().renewable("Crew", 4), ["Crew"], *modes).build()
    greedy = mrcpsp_cp.save(solve(instance, "annealing", max_schedules=1), tmp_path / "old.json")
    # Loading the solver outlasts the first node's time, and so the search diversifies.
    result = solve_by_command(
        instance,
        tmp_path,
        *["--method", "local-branching", "--warm-start", greedy],
        *["--set", "initial_radius=2", "--set", f"node_share={node_share}"],
    )
    # The four cannot all overlap, so at best the two shortest run in turn.
    assert (result["status"], result["value"]) == ("optimal", 1000 + 1003)


@pytest.mark.parametrize("method", ["local-branching", "alns"])
def test_the_published_methods_prove_nothing_false_up_to_the_limits(method):
    proofs = 0
    for seed in range(30):
        instance, best = solved_large(seed)
        if instance.back_links:
            continue
        result = solve(instance, method, max_schedules=60, workers=1, time_limit=1)
        assert_sound(result, best, seed)
        proofs += result.status == "optimal"
    assert proofs > 5


def test_polishing_copes_with_a_single_activity():
    builder = Builder().renewable("Crew", 1, spans=[(1, 2, 0)])
    instance = builder.activity("a", 1000, {"Crew": 1}).build()
    result = solve(instance, workers=1, time_limit=1.5, params={"proofs": False, "polishing": 0.9})
    assert (result.value, result.warnings) == (1002, ())


def test_four_layer_reports_each_layer():
    statistics = solve(HARD, "four-layer", max_schedules=3000, workers=1).statistics
    layers = "sampling", "local search", "decomposition", "genetic algorithm"
    values = [statistics[f"value after {layer}"] for layer in layers]
    assert values == sorted(values, reverse=True)
    assert values[0] > values[-1]


def test_a_wrong_parameter_names_the_right_one():
    with pytest.raises(InputError, match='Did you mean "mutation"'):
        solve(HARD, "four-layer", params={"mutaton": 1})
    with pytest.raises(InputError, match=r'mutation cannot be "2".* less than or equal to 1'):
        solve(HARD, "four-layer", params={"mutation": "2"})


def odd_instances():
    rng = random.Random(0)
    many = Builder()
    for k in range(30):
        many.renewable(f"R{k}", 5_000_000_000)
    for j in range(4):
        many.activity(
            f"A{j}",
            2,
            {
                f"R{k}": rng.randrange(2_600_000_000, 4_000_000_000)
                for k in rng.sample(range(30), 16)
            },
        )
    minutes = Builder().renewable("Crew", 3)
    for j in range(6):
        minutes.activity(f"A{j}", 200_000 + j, {"Crew": 1})
    return {
        "no activities": (Builder().build(), 0),
        "no resources": (Builder().activity("B", 2, after="A").activity("A", 3).build(), 5),
        "zero durations": (
            Builder()
            .renewable("R", 0)
            .activity("A", 0, {"R": 4})
            .activity("B", 0, after="A")
            .build(),
            0,
        ),
        "zero capacity": (
            Builder().renewable("R", 0).activity("A", 1, {"R": 1}).mode(4).build(),
            4,
        ),
        "thirty resources in the billions": (many.build(), 8),
        "minutes": (minutes.build(), 400_005),
    }


@pytest.mark.parametrize("method", list(Method))
@pytest.mark.parametrize(("instance", "best"), odd_instances().values(), ids=odd_instances())
def test_odd_but_valid_instances_solve(method, instance, best):
    if method is Method.DP and objection(Network.of(instance)):
        pytest.skip("the dynamic program declines it")
    result = solve(instance, method, max_schedules=60, time_limit=20)
    assert_sound(result, (best, best))
    assert result.value <= 1.0001 * best


def test_work_started_before_now_stays_and_the_rest_is_optimal_around_it():
    from dataclasses import replace

    compared = 0
    for seed in range(60):
        instance, best = solved(seed, plain=True)
        if not best:
            continue
        old = solve(instance, "vns", max_schedules=1).schedule
        result, finishes = solve(instance, "exact", warm_start=old, now=2), old.finishes(instance)
        pinned = [
            replace(a, modes=(a.modes[old.modes[j]],), release=old.starts[j], deadline=finishes[j])
            if old.starts[j] < 2
            else replace(a, release=2)
            for j, a in enumerate(instance.activities)
        ]
        assert result.value == optimum(replace(instance, activities=tuple(pinned)))[0], seed
        for j, placement in result.schedule.placements(instance).items():
            assert (
                placement == old.placements(instance)[j]
                if old.starts[j] < 2
                else placement.start >= 2
            )
        compared += 1
    assert compared > 30


def test_exact_proves_published_results(data, published):
    paths = [*sorted(data.glob("j20/*.mm"))[::60], *sorted(data.glob("psplib-other/*"))[::10]]
    for path in paths + [data / f"mista/A-{n}.txt" for n in (1, 2, 3)]:
        result = solve(mrcpsp_cp.read(path), "exact")
        assert (result.status, result.value) == (
            "optimal",
            int(published[path.stem]["best_known"]),
        ), path
    infeasible = [path for path in sorted(data.glob("j30/*.mm")) if published[path.stem]["note"]]
    assert {solve(mrcpsp_cp.read(path), "exact").status for path in infeasible} == {"infeasible"}
