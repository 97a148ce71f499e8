import pytest

from mrcpsp_cp import Builder, InputError, Objective, solve
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.objectives.base import Group
from mrcpsp_cp.problem.objectives.lateness import Tardiness
from mrcpsp_cp.problem.objectives.makespan import Makespan
from mrcpsp_cp.problem.objectives.names import CLASSES
from mrcpsp_cp.proofs.compatible import has_compatible_bound


def test_a_cutoff_leaves_each_group_the_slack_that_the_others_do_not_need():
    parts = Group([0, 1], due=4), Group([2], due=5, floor=5, weight=3)
    objective = Tardiness(activities=4, horizon=99, parts=parts)
    ends = objective.ends({0: 6, 1: 2, 2: 3, 3: 7})
    assert (ends, objective.value(ends), objective.score(ends)) == ([6, 5, 7], 2, 207)
    assert objective.latest_finishes(208, ends) == [6, 6, 5, 8]
    assert objective.latest_finishes(607, ends) == [10, 10, 6, 407]


def plan():
    builder = Builder().renewable("Crew", 3)
    for j in range(3):
        builder.activity(str(j), 2 + j, {"Crew": 2})
    return builder


def test_every_objective_has_a_class():
    assert set(CLASSES) == set(Objective)


def test_an_objective_without_a_class_is_refused(monkeypatch):
    monkeypatch.delitem(CLASSES, Objective.TARDINESS)
    with pytest.raises(InputError, match="the tardiness objective has no definition"):
        plan().build("tardiness")


def test_a_new_objective_is_solved_as_itself_and_gets_no_method_that_it_does_not_allow(monkeypatch):
    class TripleMakespan(Makespan.__base__):
        preset = "makespan"
        features = frozenset({Feature.TARDINESS})
        makespan_weight = 3
        of = classmethod(Makespan.of.__func__)
        require_horizon = Makespan.require_horizon

    monkeypatch.setitem(CLASSES, Objective.TARDINESS, TripleMakespan)
    instance = plan().build("tardiness")
    result = solve(instance, workers=1)
    assert (result.status, result.value) == ("optimal", 27)
    assert not has_compatible_bound(Network.of(instance))
    with pytest.raises(InputError, match="cannot take the tardiness objective"):
        solve(plan().activity("late", 1, {"Crew": 2}, release=1).build("tardiness"), "dp")
