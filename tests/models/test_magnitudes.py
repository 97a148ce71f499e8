import random
import subprocess
import sys
from collections import Counter
from itertools import product

import pytest
from ortools.sat.python import cp_model

from mrcpsp_cp import Builder, OpenModel, Schedule, check, find_conflict
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.cpsat import configure
from mrcpsp_cp.models.ends import Scale
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import LINEAR
from tests import oracle_by_conflicts, soak
from tests.plans import DELAY, portfolio, prove, solve_by_command, verdict, with_activities
from tests.random_plans import Case

PACKAGES = {"highs": "highspy", "pumpkin": "pumpkin_solver"}


def require(solver):
    pytest.importorskip(PACKAGES.get(solver, "ortools"))


def billions():
    builder = with_activities(
        Builder().nonrenewable("Money", 302667804681).nonrenewable("Steel", 264725572680),
        ["Money", "Steel"],
        [(3, 75964326132, 47386481933), (9, 56808610650, 76030646914)],
        [(3, 85628607944, 28457582312), (4, 57142795075, 75728906554),
         (8, 128879385, 18936420665)],
        [(2, 75962088352, 56825824698), (8, 66453004845, 28399301330),
         (9, 38257285612, 56818291989)],
        [(5, 85226993538, 66325387388), (6, 47517899523, 56938464410)],
        [(8, 19071834404, 38111744697), (9, 9469211496, 38043892733)],
    )  # fmt: skip
    instance = builder.link("a", "c").link("b", "d").build()
    assert check(instance, Schedule((0, 0, 0, 1, 1), (0, 0, 3, 3, 0))) == []  # ends at 9
    return instance


@pytest.mark.parametrize("setting", soak.SETTINGS)
def test_proofs_equal_exhaustive_search_up_to_the_limits(setting):
    solver = soak.SETTINGS[setting].get("solver")
    require(solver)
    endings = Counter()
    # The last comes out wrong under CP-SAT's default presolve.
    for seed in [*range(50), 1706]:
        instance, best = oracle_by_conflicts.solved_large(seed)
        endings[soak.check_proof(setting, Case(instance, 0, {}), best, seed, seconds=60)] += 1
    assert endings["proved"] >= 10
    assert not endings["open"]
    assert solver or not endings["declined"]


def test_no_bound_exceeds_the_optimum_up_to_the_limits():
    for seed in range(50):
        instance, best = oracle_by_conflicts.solved_large(seed)
        assert soak.check_bounds(Case(instance, 0, {}), best, seed) == "valid"


def test_a_conflict_is_found_exactly_where_there_is_one_up_to_the_limits():
    for seed in range(30):
        instance, best = oracle_by_conflicts.solved_large(seed)
        assert (find_conflict(instance) is None) == (best is not None), seed


@pytest.mark.parametrize("options", [[], ["--exact"]], ids=["default", "exact"])
def test_an_optimum_under_budgets_of_billions_is_the_best(options, tmp_path):
    result = solve_by_command(billions(), tmp_path, *options)
    assert (result["status"], result["value"]) == ("optimal", 9)


@pytest.mark.parametrize("form", ["interval", "time-indexed"])
@pytest.mark.parametrize("solver", [None, "ortools", *PACKAGES])
def test_every_solver_proves_an_optimum_under_budgets_of_billions(solver, form):
    require(solver)
    assert verdict(prove(billions(), solver=solver, form=form)) == ("optimal", 9)


@pytest.mark.parametrize("solver", PACKAGES)
def test_long_addition_allows_exactly_the_sums_within_the_limit(solver):
    require(solver)
    for seed in range(15):
        rng, kit = random.Random(seed), Backend.named(None, "interval", solver).toolkit()
        amounts = [rng.randrange(10 ** rng.choice([4, 13, 13])) for _ in range(5)]
        gains = [rng.randint(1, 20) for _ in amounts]
        limit = sum(rng.sample(amounts, 3)) - seed % 2
        taken = [kit.boolean(f"x{i}", None) for i in range(5)]
        kit.at_most(list(zip(amounts, taken, strict=True)), limit, "sum")
        loss = kit.weighted_sum((-gain, x) for gain, x in zip(gains, taken, strict=True))
        kit.minimise(loss)
        best = max(
            sum(map(int.__mul__, gains, choice))
            for choice in product((0, 1), repeat=5)
            if sum(map(int.__mul__, amounts, choice)) <= limit
        )
        assert kit.solve(SolveOptions(), None)[1](loss) == -best, seed


def test_a_scale_keeps_the_order_of_costs_and_the_meaning_of_a_cutoff():
    scale = Scale(origin=-37, unit=10, weight=4)
    costs = [-37 + 10 * major + minor for major in range(5) for minor in range(4)]
    assert [scale.score(objective) for objective in range(20)] == costs
    for cutoff in range(-50, 10):
        assert max(0, scale.objective(cutoff) + 1) == sum(cost <= cutoff for cost in costs)


def test_a_plan_with_a_huge_capacity_and_a_long_horizon_is_not_called_infeasible():
    crew, deadline = 10**12 - 11, 1_500_000
    for odd in (0, 1):  # with and without a common factor
        instance = (
            Builder()
            .renewable("Crew", 10 * crew)
            .activity("a", 490_000, {"Crew": 5 * crew - odd}, deadline=deadline)
            .activity("b", 820_000, {"Crew": 4 * crew}, release=160_000, deadline=deadline)
            .mode(330_000, {"Crew": 7 * crew})
            .activity("c", 820_000, {"Crew": 5 * crew}, deadline=deadline)
            .build()
        )
        assert check(instance, Schedule((0, 1, 0), (0, 820_000, 0))) == []
        assert verdict(prove(instance)) == ("optimal", 1_150_000)


def test_a_bound_stays_exact_where_costs_pass_two_to_the_53():
    assert verdict(prove(portfolio(14, release=39_000_506))) == ("optimal", 6)


def test_many_projects_with_distant_due_dates_are_solved():
    work, waiting = 12 + 296, 6
    result = prove(portfolio(300, release=39_000_000, critical_path=10**9))
    assert verdict(result) == ("optimal", work + waiting - 300 * 10**9)


@pytest.mark.parametrize("solver", PACKAGES)
def test_a_late_portfolio_needs_no_coefficient_past_32_bits(solver):
    require(solver)
    assert verdict(prove(portfolio(4, release=100_000), solver=solver)) == ("optimal", 6)


@pytest.mark.parametrize("solver", PACKAGES)
def test_a_solver_that_cannot_be_trusted_gives_no_proof_and_says_why(solver):
    require(solver)
    modes = [[(4 + j, 4 * 10**12 + j)] for j in range(4)]
    instance = with_activities(Builder().renewable("Power", 10**13), ["Power"], *modes).build(DELAY)
    model = OpenModel(instance, solver=solver, warm_start=None)
    for result in (prove(instance, solver=solver), model.solve()):
        assert result.status in ("feasible", "unknown")
        (warning,) = result.warnings
        assert f'"{solver}" was not asked for a proof' in warning
    assert prove(instance, solver=solver).schedule


def test_the_large_numbers_in_a_users_own_constraint_are_seen():
    require("highs")
    instance = Builder().activity("a", 1).mode(2).build()
    model = OpenModel(instance, solver="highs", warm_start=None)
    model.add(10**9 * model.uses_mode("a", 2) >= 1)
    assert "cannot be trusted" in model.solve().warnings[0]


@pytest.mark.parametrize("workers", [1, 8])
def test_no_linear_program_multiplies_huge_demands_by_durations(workers):
    """With such a row CP-SAT aborts the whole process."""
    model = cp_model.CpModel()
    starts = [model.new_int_var(0, 10**9, "") for _ in range(3)]
    spans = [model.new_fixed_size_interval_var(start, 10**8, "") for start in starts]
    model.add_cumulative(spans, [10**13] * 3, 2 * 10**13)
    solver = cp_model.CpSolver()
    configure(solver, model, SolveOptions(workers=workers, tuning=LINEAR))
    assert (solver.parameters.linearization_level, solver.parameters.num_workers) == (0, 1)


ON_MACOS = """
import sys, types
import numpy, networkx, pandas
sys.platform = "darwin"
sys.path.insert(0, sys.argv[1])
{before}
import mrcpsp_cp
import pyarrow.lib
from mrcpsp_cp.models.cpsat import SolveOptions, configure, cp_model
configure(solver := cp_model.CpSolver(), cp_model.CpModel(), SolveOptions(workers=4))
print(solver.parameters.num_workers)
"""


@pytest.mark.parametrize(("before", "workers"), [("", "4"), ("import pyarrow.lib", "1")])
def test_on_macos_or_tools_loads_before_pyarrow_or_keeps_to_one_worker(before, workers, tmp_path):
    pytest.importorskip("pandas")
    if "pyarrow" in sys.modules:
        pytest.skip("pandas brings the real pyarrow")
    (tmp_path / "pyarrow").mkdir()
    for name in ("__init__.py", "lib.py"):
        (tmp_path / "pyarrow" / name).touch()
    arguments = [sys.executable, "-c", ON_MACOS.format(before=before), tmp_path]
    assert subprocess.check_output(arguments, text=True).strip() == workers
