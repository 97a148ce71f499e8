"""Sets proofs beside exhaustive search, on plans that mix every feature up to the limits.

The suite runs a few seeds. For many: `python -m tests.soak FIRST LAST [CHECK ...]`.
A check returns a word for how it ended, or None if it does not apply to the plan. A wrong claim,
a failed worker or a run past its time limit raises `AssertionError`.
"""

import math
import random
import sys
import time
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from unittest.mock import patch

from mrcpsp_cp import (
    InputError,
    OpenModel,
    Resource,
    analyse,
    bottlenecks,
    find_conflict,
    risk,
    solve,
    trade_off,
)
from mrcpsp_cp.analysis import open_model
from mrcpsp_cp.choices import Method
from mrcpsp_cp.heuristics.general_annealer import GeneralAnnealer
from mrcpsp_cp.heuristics.team_annealer import TeamAnnealer
from mrcpsp_cp.methods import policy
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import RELAXED, TIMETABLING
from mrcpsp_cp.network.graph import Commitments, Network
from mrcpsp_cp.proofs.dynamic import PROGRAM, objection
from mrcpsp_cp.search import context, heuristics, proof_attempt, staffing
from mrcpsp_cp.search.episodes import PackedEpisodes
from mrcpsp_cp.search.strategies.bounds import CompatibleSets
from mrcpsp_cp.search.strategies.raising import Climbing, Cuts, UnsatCores
from mrcpsp_cp.search.strategies.steady_proof import SteadyProof
from tests.checked_kernels import use_checked_kernels
from tests.oracle import standing
from tests.oracle_by_conflicts import Undecided, magnified, optimum
from tests.random_plans import random_case, random_instance
from tests.risk_runs import require_valid_runs, with_distant_changes

SETTINGS = {
    "cpsat": {},
    "cpsat, 2 workers": {"workers": 2},
    "cpsat, hybrid": {"method": "hybrid"},
    "dp": {"method": "dp", "workers": 2},
    "cpmpy": {"backend": "cpmpy"},
    "highs": {"solver": "highs"},
    "pumpkin": {"solver": "pumpkin"},
    "cpsat, time-indexed": {"form": "time-indexed"},
    "highs, time-indexed": {"solver": "highs", "form": "time-indexed"},
    "pumpkin, time-indexed": {"solver": "pumpkin", "form": "time-indexed"},
}
LONGEST_TIME_INDEXED = 100
SECONDS = 2.0  # for each solve
SECONDS_FOR_A_BOUND = 0.5
GRACE = 1.5  # seconds past a time limit


def solve_without_annealing(instance, method="exact", **options):
    """Annealing could find the optimum, and so hide a wrong proof. Here it does nothing.

    Unless asked for, neither does the dynamic program, which would hide the back end's.
    """
    params = {} if method == "dp" else {"dp": False}
    options["params"] = params | options.get("params", {})
    with (
        patch.multiple(PackedEpisodes, episode=_do_nothing, reheat=_do_nothing),
        patch.multiple(TeamAnnealer, run=_do_nothing, publish=_do_nothing),
        patch.multiple(GeneralAnnealer, cooling=_do_nothing, publish=_do_nothing),
    ):
        return solve(instance, method, **options)


def _do_nothing(*_):
    return iter(())


@contextmanager
def within(seconds):
    began = time.monotonic()
    yield
    taken = time.monotonic() - began
    assert taken < seconds + GRACE, f"it took {taken:.1f} s of {seconds} s"


def ending(result, best):
    """Of a solve, given the true optimum."""
    label = best, result, result.makespan, result.warnings
    assert all("cannot be trusted" in warning for warning in result.warnings), label
    if result.status in ("optimal", "infeasible"):
        assert best == standing(result), label
        return "proved"
    assert best is None or result.lower_bound is None or result.lower_bound <= best[0], label
    assert result.schedule is None or (best is not None and best <= standing(result)), label
    return "declined" if result.warnings else "open"


@cache
def solved_case(seed):
    case = random_case(seed)
    return case, case.optimum()


def suits_dp(case):
    if case.instance.needs_teams:
        return False
    network = Network.of(case.instance, Commitments(case.now, case.started))
    return PROGRAM.covers(network) and (not all(network.modes) or objection(network) is None)


def check_proof(setting, case, best, seed, seconds=None):
    seconds = seconds or SECONDS
    options = {"workers": 1, "seed": seed} | SETTINGS[setting] | case.replanning
    if "form" in options and case.instance.horizon + case.now > LONGEST_TIME_INDEXED:
        return None
    if setting == "dp" and not suits_dp(case):
        return None
    with within(seconds):
        result = solve_without_annealing(case.instance, time_limit=seconds, **options)
    return ending(result, best)


def check_search(kind, case, best, seed):
    """One of the hybrid's searches alone, with implied resources however many modes there are."""
    options = {"time_limit": SECONDS, "workers": 1, "seed": seed} | case.replanning

    def shares(now):
        may_price = CompatibleSets in now.bounds and not now.has_run(CompatibleSets)
        return {CompatibleSets if may_price else kind: 1.0}

    with (
        patch.object(policy, "hybrid", shares),
        patch.object(proof_attempt, "_FEW_CHOICES", math.inf),
        patch.object(context, "_BINDING_CLIQUE", 0),
        within(SECONDS),
    ):
        return ending(solve_without_annealing(case.instance, "hybrid", **options), best)


def check_timetabling(case, best, seed):
    with patch.object(SteadyProof, "_variant", lambda proof, number: TIMETABLING):
        return check_search(SteadyProof, case, best, seed)


def check_default(case, best, seed):
    """As users run it, with the heuristics on."""
    with within(SECONDS):
        result = solve(case.instance, time_limit=SECONDS, workers=2, seed=seed, **case.replanning)
    return ending(result, best)


def check_general_kernel(case, best, seed):
    """Its annealing alone, even where the packed kernel would run. It need not find the best."""
    with (
        patch.object(heuristics, "suits_packed_kernel", lambda network: False),
        patch.object(staffing, "suits_packed_teams", lambda views: False),
    ):
        result = solve(
            case.instance, "annealing", max_schedules=3000, workers=1, seed=seed, **case.replanning
        )
    ending(result, best)
    if best is None:
        return None
    return "best" if best == standing(result) else "worse" if result.schedule else "none"


def check_soft(case, best, seed):
    """The plan as it was drawn: what is soft holds if all of it can, and else gives way."""
    instance = random_instance(seed)
    activities = tuple(
        replace(a, deadline=None, target=min(t for t in (a.deadline, a.target) if t is not None))
        if a.is_deadline_soft and a.deadline is not None
        else a
        for a in instance.activities
    )
    links = tuple(link for link in instance.links if not link.is_soft)
    if (activities, links) == (instance.activities, instance.links):
        return None
    best = optimum(instance) or optimum(replace(instance, activities=activities, links=links))
    with within(SECONDS):
        result = solve(instance, time_limit=SECONDS, workers=1, seed=seed)
    if any("found in time" in warning for warning in result.warnings):
        return "open"
    return ending(replace(result, warnings=()), best)


def check_bounds(case, best, seed):
    if case.now:
        return None
    analysis = analyse(case.instance, SECONDS_FOR_A_BOUND)
    slowest = max(analysis.bound_seconds.values(), default=0)
    assert slowest < SECONDS_FOR_A_BOUND + GRACE, analysis.bound_seconds
    assert best is None or not analysis.infeasible, best
    assert best is None or max(analysis.lower_bounds.values()) <= best[0], analysis.lower_bounds
    return "valid"


def check_conflict(case, best, seed):
    began = time.monotonic()
    with within(SECONDS):
        conflict = find_conflict(case.instance, SECONDS, **case.replanning)
    if best is not None:
        assert conflict is None, conflict
        return "none"
    if conflict and conflict.is_minimal:
        return "minimal"
    assert time.monotonic() - began >= SECONDS / 2, "it gave up with time to spare"
    return "open"


def _question(case, seed):
    """A result to ask about, and the options for asking."""
    method = "dp" if suits_dp(case) else random.Random(seed).choice(["exact", "hybrid"])
    options = {"method": method, "workers": 1, "time_limit": SECONDS}
    return solve(case.instance, **options, **case.replanning), options


def _value_at(case, k, capacity):
    """The optimal value with a resource at another capacity. Its spans stay."""
    resources = list(case.instance.resources)
    old = resources[k]
    change = int(capacity.scaleb(old.decimals)) - old.capacity
    resources[k] = replace(old, capacity=old.capacity + change)
    best = case.optimum(resources=tuple(resources))
    return best and best[0]


def check_bottlenecks(case, best, seed):
    if best is None:
        return None
    result, options = _question(case, seed)
    if result.schedule is None:
        return "open"
    names = [resource.name for resource in case.instance.resources]
    savings = bottlenecks(result, **options)
    for saving in (saving for saving in savings if saving.is_proved):
        if saving.resource in names:
            value = _value_at(case, names.index(saving.resource), saving.capacity + saving.extra)
        else:
            newcomer = Resource("New", 1, skills=(saving.resource,))
            value, _ = case.optimum(resources=(*case.instance.resources, newcomer))
        assert abs(best[0] - value - saving.saved) <= 1e-15 * abs(best[0]) + 1e-9, (saving, value)
    return "proved" if all(saving.is_proved for saving in savings) else "open"


def check_trade_off(case, best, seed):
    result, options = _question(case, seed)
    k = random.Random(seed).randrange(len(case.instance.resources))
    resource = case.instance.resources[k]
    points = trade_off(result, resource.name, **options)
    is_the_cost = not resource.renewable and case.instance.cost in (None, resource.name)
    if case.instance.objective == "cost" and is_the_cost:
        case = case._replace(instance=replace(case.instance, objective="makespan"))
    capacities = [point.capacity for point in points]
    assert capacities == sorted(set(capacities)), points
    assert capacities[0] >= 0, points
    for point in (point for point in points if point.is_proved):
        assert point.value == _value_at(case, k, point.capacity), point
    return "proved" if all(point.is_proved for point in points) else "open"


def check_time_limit(case, best, seed, seconds=0.1):
    """Of any method, on a plan of its own that is too large for exhaustive search."""
    rng = random.Random(f"limit {seed}")
    instance = random_instance(seed, rng.randint(8, 16)).firm
    activities = tuple(replace(activity, deadline=None) for activity in instance.activities)
    try:
        instance = replace(instance, activities=activities)
        instance = magnified(instance, seed, most_time=rng.choice([10**6, 10**9]))
        with within(seconds):
            result = solve(instance, rng.choice(list(Method)), time_limit=seconds, workers=1)
    except InputError:  # the plan is past a limit, or not one for this method
        return None
    assert all("cannot be trusted" in warning for warning in result.warnings), result.warnings
    return "kept"


def check_open_model(case, best, seed):
    """It has neither deductions nor a cutoff, and leaves CP-SAT its own settings, or the LP's."""
    if case.now or case.instance.needs_teams:
        return None
    try:
        model = OpenModel(case.instance, horizon=case.instance.horizon, warm_start=None)
    except InputError:
        assert best is None
        return "proved"
    with patch.object(
        open_model, "SolveOptions", partial(SolveOptions, tuning=[{}, RELAXED][seed % 2])
    ):
        return ending(model.solve(time_limit=SECONDS, workers=1, seed=seed), best)


def check_risk(case, best, seed):
    """On a plan of its own, whose resources also change far beyond the end."""
    rng = random.Random(f"risk {seed}")
    instance = with_distant_changes(random_instance(seed, rng.randint(1, 6)).firm, rng)
    result = solve(instance, "annealing", max_schedules=200, workers=1)
    if result.schedule is None:
        return None
    require_valid_runs(result, rng)
    now = rng.randint(0, result.makespan)
    assert risk(replace(result, now=now), runs=50, spread=(-0.5, 3.0), workers=1).runs == 50
    return "valid"


CHECKS = {setting: partial(check_proof, setting) for setting in SETTINGS} | {
    "climb": partial(check_search, Climbing),
    "cuts": partial(check_search, Cuts),
    "cores": partial(check_search, UnsatCores),
    "timetabling": check_timetabling,
    "default": check_default,
    "general kernel": check_general_kernel,
    "soft": check_soft,
    "bounds": check_bounds,
    "conflict": check_conflict,
    "bottlenecks": check_bottlenecks,
    "trade-off": check_trade_off,
    "time limit": check_time_limit,
    "open model": check_open_model,
    "risk": check_risk,
}


def run(name, seed):
    try:
        return CHECKS[name](*solved_case(seed), seed)
    except Undecided:
        return "no oracle"


def main(first, last, *names):
    counts = Counter()
    for seed in range(int(first), int(last) + 1):
        for name in names or CHECKS:
            try:
                word = run(name, seed)
            except Exception as error:
                word = "MISMATCH"
                print(f"seed {seed}, {name}: {type(error).__name__}: {error}", flush=True)
            if word == "open":
                print(f"seed {seed}, {name}: open", flush=True)
            counts[name, word] += 1
    for (name, word), count in sorted(item for item in counts.items() if item[0][1]):
        print(f"{name:24}{word:10}{count:7}")
    return any(word == "MISMATCH" for _, word in counts)


if __name__ == "__main__":
    use_checked_kernels()
    sys.exit(main(*sys.argv[1:]))
