from mrcpsp_cp.problem.objective import Group, ObjectiveFunction


def test_a_cutoff_leaves_each_group_the_slack_that_the_others_do_not_need():
    parts = Group([0, 1], due=4), Group([2], due=5, floor=5, weight=3)
    objective = ObjectiveFunction(parts, activities=4, horizon=99)
    ends = objective.ends({0: 6, 1: 2, 2: 3, 3: 7})
    assert (ends, objective.value(ends), objective.cost(ends)) == ([6, 5, 7], 2, 207)
    assert objective.latest_finishes(208, ends) == [6, 6, 5, 8]
    assert objective.latest_finishes(607, ends) == [10, 10, 6, 407]
