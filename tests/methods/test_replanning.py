"""Pins, and repairs that move little."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from mrcpsp_cp import (
    Builder,
    InputError,
    Member,
    Schedule,
    check,
    find_conflict,
    read,
    solve,
    write,
)
from mrcpsp_cp.choices import Method
from mrcpsp_cp.methods.right_shift import right_shifted

TASKS = "id,duration,predecessors,Crew\nA,3,,1\nB,3,,1\nC,2,,1\nD,1,C,\n"
BEFORE = "id,start,finish\nA,0,2\nB,2,5\nC,5,7\nD,9,10\n"


def pinned(second_pin=None):
    """B stays at 2 in either mode, and only C fits before it."""
    return (
        Builder()
        .renewable("Crew", 1)
        .activity("A", 3, {"Crew": 1}, pin=second_pin)
        .activity("B", 4, {"Crew": 1}, pin=2)
        .mode(2, {"Crew": 1})
        .activity("C", 2, {"Crew": 1})
        .build()
    )


@pytest.mark.parametrize("method", [method for method in Method if method is not Method.DP])
def test_every_method_keeps_a_pin(method):
    result = solve(pinned(), method, time_limit=0.3, workers=1)
    assert result.schedule.starts[1] == 2
    assert result.lower_bound <= 7 <= result.value


def test_the_checker_finds_a_task_off_its_pin():
    (violation,) = check(pinned(), Schedule((0, 1, 0), (5, 3, 0)))
    assert "pin" in violation


def test_pins_that_clash_are_named():
    assert solve(pinned(1), "exact").status == "infeasible"
    assert str(find_conflict(pinned(1))).count("pin") == 2


@pytest.mark.parametrize("name", ["copy.json", "copy.xlsx"])
def test_a_pin_survives_writing(tmp_path, name):
    (copy,) = write(pinned(), tmp_path / name)
    assert [activity.pin for activity in read(copy).activities] == [None, 2, None]


@pytest.mark.parametrize("cells", ["2027-03-03,", "yes,2027-03-03", "2,"])
def test_a_tables_pin_is_a_date_a_period_or_the_rows_start(cli, cells):
    Path("plan.csv").write_text(f"id,duration,pin,start\nA,2,{cells}\n")
    done = cli("solve", "plan.csv", "--start-date", "2027-03-01", "--json")
    assert json.loads(done.stdout)["activities"][0]["start"] == 2


@pytest.fixture
def grown(cli):
    """A has grown by a day."""
    Path("tasks.csv").write_text(TASKS)
    Path("resources.csv").write_text("name,type,capacity\nCrew,renewable,1\n")
    Path("before.csv").write_text(BEFORE)
    return "solve", "tasks.csv", "--warm-start", "before.csv"


def test_least_change_starts_nothing_sooner_and_slips_least(cli, grown):
    outputs = "-o", "out.json", "-o", "out.csv", "-o", "out.html", "-o", "out.svg"
    done = cli(*grown, "--least-change", *outputs)
    result = json.loads(Path("out.json").read_text())
    assert (result["status"], result["value"]) == ("optimal", 3)
    assert [row["shift"] for row in result["activities"]] == [0, 1, 1, 0]
    assert "2 of 4 tasks have moved; B moves furthest: 1 period later." in done.stdout
    assert Path("out.csv").read_text().splitlines()[0].endswith("shift")
    assert "slip of 3" in cli("check", "tasks.csv", "out.json").stdout
    assert "2 of 4 tasks have moved" in Path("out.html").read_text()


def test_any_old_schedule_is_set_beside_the_new(cli, grown):
    result = json.loads(cli(*grown, "--json").stdout)
    assert result["value"] == 8
    rows = result["activities"]
    assert [row["start"] - row["shift"] for row in rows] == [0, 2, 5, 9]


def test_a_task_that_is_new_fits_in_without_moving_others():
    before = Builder().renewable("Crew", 1).activity("A", 2, {"Crew": 1}, release=1).build()
    new = replace(before.activities[0], id="N", release=0)
    after = replace(before, activities=(new, *before.activities))
    result = solve(after, "exact", warm_start=solve(before, "exact"), least_change=True)
    assert (result.value, result.schedule.starts) == (0, (3, 1))


def test_least_change_needs_something_to_keep_to():
    with pytest.raises(InputError, match="needs dates to keep to"):
        solve(pinned(), least_change=True)


def test_a_right_shift_keeps_the_order_and_starts_nothing_sooner():
    builder = Builder().renewable("R", 1).activity("a", 4, {"R": 1}).activity("b", 1, {"R": 1})
    instance = builder.activity("c", 1, after="b", deadline=9).activity("d", 1).build()
    old = Schedule((0, 0, 0, 0), (0, 2, 7, 3)).placements(instance)
    assert right_shifted(instance, old).starts == (0, 4, 7, 3)
    assert right_shifted(instance.finishing_by(7), old) is None


@pytest.mark.parametrize("form", ["schedule", "placements", "result"])
def test_an_unchanged_plan_has_no_slip_from_its_own_schedule_and_teams(form):
    builder = Builder().renewable("Ann", 1, skills="Weld", breaks=[(1, 3)])
    result = solve(builder.activity("a", 3, {"Weld": 1}).build())
    old = {"schedule": result.schedule, "placements": result.schedule.placements(result.instance)}
    again = solve(result.instance, warm_start=old.get(form, result), least_change=True)
    assert (again.value, again.baseline) == (0, {0: (0, 5)})


@pytest.mark.parametrize("release", [0, 1])
def test_a_repair_leaves_people_on_their_tasks(release):
    builder = Builder()
    for name in ("Ann", "Bo", "Cy"):
        builder.renewable(name, 1, skills="Weld")
    builder.activity("a", 3, {"Weld": 1}, release=release).activity("b", 2, {"Weld": 1})
    instance = builder.activity("new", 1, {"Weld": 1}).build()
    cy, bo = ((Member("Weld", k),) for k in (2, 1))
    old = Schedule((0, 0), (0, 0), (cy, bo))
    result = solve(instance, warm_start=old, least_change=True, workers=1)
    assert (result.value, result.schedule.teams[:2]) == (release, (cy, bo))
