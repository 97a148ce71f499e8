"""Soft deadlines and links, and work that is to be as late as possible."""

from dataclasses import replace

from mrcpsp_cp import Builder, read_result, save, solve


def with_soft_deadlines(*deadlines):
    builder = Builder().renewable("Crew", 1)
    for id, deadline in zip("ab", deadlines, strict=True):
        builder.activity(id, 3, {"Crew": 1}, deadline=deadline)
    instance = builder.build()
    activities = tuple(replace(a, is_deadline_soft=True) for a in instance.activities)
    return replace(instance, activities=activities)


def test_soft_deadlines_are_met_if_all_can_be():
    result = solve(with_soft_deadlines(6, 3))
    assert (result.schedule.starts, result.warnings) == ((3, 0), ())


def test_otherwise_the_plan_is_late_and_its_result_opens_again(tmp_path):
    instance = with_soft_deadlines(3, 3)
    result = solve(instance)
    assert (result.status, result.value) == ("optimal", 6)
    assert result.warnings[0].startswith("No schedule meets all the latest and fixed dates")
    assert sorted(row["late"] for row in result.rows()) == [0, 3]
    assert read_result(save(result, tmp_path / "result.json"), instance).status == "optimal"
    assert read_result(save(result, tmp_path / "schedule.csv"), instance).value == 6
    assert solve(instance.firm).status == "infeasible"


def test_finishing_by_is_never_soft():
    assert solve(with_soft_deadlines(3, 3).finishing_by(5)).status == "infeasible"
    assert solve(with_soft_deadlines(3, 3).finishing_by(6)).value == 6


def test_late_work_waits_as_long_as_its_successors_and_resources_allow():
    builder = Builder().renewable("Crane", 1).activity("long", 9)
    builder.activity("lift", 2, {"Crane": 1}, release=7)
    builder.activity("order", 1, as_late_as_possible=True)
    builder.activity("unload", 2, {"Crane": 1}, after="order", as_late_as_possible=True)
    assert solve(builder.build()).schedule.starts == (0, 7, 4, 5)
