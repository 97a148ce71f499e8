from dataclasses import replace

import pytest

from mrcpsp_cp import Objective, solve
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import time_windows
from mrcpsp_cp.problem.objective import Group, ObjectiveFunction
from mrcpsp_cp.proofs.work import quick_bound
from tests.oracle import schedules, solved
from tests.plans import prove, verdict


def test_a_cutoff_leaves_each_group_the_slack_that_the_others_do_not_need():
    parts = Group([0, 1], due=4), Group([2], due=5, floor=5, weight=3)
    objective = ObjectiveFunction(parts, activities=4, horizon=99)
    ends = objective.ends({0: 6, 1: 2, 2: 3, 3: 7})
    assert (ends, objective.value(ends), objective.cost(ends)) == ([6, 5, 7], 2, 207)
    assert objective.latest_finishes(208, ends) == [6, 6, 5, 8]
    assert objective.latest_finishes(607, ends) == [10, 10, 6, 407]


@pytest.mark.usefixtures("kernels")
def test_models_kernels_and_bounds_follow_any_weighted_lateness(monkeypatch):
    """Weighted tardiness of two activities, which none of them has heard of."""
    plans = [solved(seed, 3, plain=True) for seed in range(60)]
    parts = Group([0], due=1, floor=1, weight=3), Group([1], due=2, floor=2, weight=2)
    monkeypatch.setattr(Objective, "parts", lambda *_: parts)
    gains = 0
    for plan in (replace(plan) for plan, best in plans if best and len(plan.activities) == 3):
        ends = (
            [start + plan.activities[j].modes[m].duration for j, (m, start) in sorted(s.items())]
            for s in schedules(plan, plan.horizon)
        )
        best = min(3 * max(0, a - 1) + 2 * max(0, b - 2) for a, b, _ in ends)
        network = Network.of(plan)
        assert quick_bound(network, time_windows(network)) // network.objective.unit <= best
        assert verdict(prove(plan)) == ("optimal", best)
        annealed = solve(plan, "annealing", max_schedules=30_000, workers=1)
        gains += annealed.value == best < solve(plan, "annealing", max_schedules=1).value
    assert gains
