"""Python as an engineer expects it: plans by ids and dates, frames, streams and numpy."""

import io
import json
from datetime import date, datetime, timedelta
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import mrcpsp_cp
from mrcpsp_cp import Builder, Goal, InputError, Plan, read, read_plan, save, solve
from tests.conftest import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")
MONDAY = date(2027, 3, 1)


@pytest.fixture
def shed():
    plan = Plan(name="Shed", start=MONDAY)
    plan.add_resource("Ann", 1, days_off=[date(2027, 3, 2)])
    plan.add_task("Ground")
    plan.add_task("Dig", timedelta(days=2), {"Ann": 0.5}, group="Ground")
    plan.add_task("Order", timedelta(hours=4), {"Ann": Fraction(1, 2)}, group="Ground")
    plan.add_task("Roof", "1 week", {"Ann": 1}, after="Ground")
    return plan


def finishes(result):
    return {row["id"]: str(row["finish_date"]) for row in result.rows()}


def test_a_plan_is_built_with_ids_dates_and_parts_of_people(shed):
    assert finishes(solve(shed, "exact")) == {
        "Dig": "2027-03-03 17:00",
        "Order": "2027-03-01 12:00",
        "Roof": "2027-03-10 17:00",
    }


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda plan: plan.add_task("Dig", 1), "another task has this id"),
        (lambda plan: plan.add_task("X", 1, after="Rof"), 'Did you mean "Roof"'),
        (lambda plan: plan.add_task("X", 1, {"An": 1}), 'Did you mean "Ann"'),
        (lambda plan: plan.add_task("X", 1, group="Dig"), "no group"),
        (lambda plan: plan.add_task("X", -1), "negative"),
        (lambda plan: plan.add_task("X", timedelta(hours=40)), '"3 days" or "40 hours"'),
    ],
)
def test_what_is_refused_leaves_the_plan_as_it_was(shed, add, message):
    with pytest.raises(InputError, match=message):
        add(shed)
    assert (len(shed.tasks), len(shed.links)) == (4, 1)


def test_a_plan_is_solved_for_its_own_goal(shed):
    shed.goal = Goal(finish_by=date(2027, 3, 9))
    assert solve(shed).status == "infeasible"
    assert "Roof" in str(mrcpsp_cp.find_conflict(shed))


def test_a_result_has_the_plan_as_it_was_solved(shed):
    result = solve(shed, "exact")
    shed.task("Roof").modes[0].minutes = 1
    assert result.plan.task("Roof").modes[0].minutes == 2400
    assert result.plan.dates[shed.task("Roof").key].finish == datetime(2027, 3, 10, 17)
    assert solve(result.instance.finishing_by(99)).plan is None


@pytest.mark.parametrize("problem", [lambda plan: plan, Plan.to_instance])
def test_edits_reach_a_tools_file_unasked(tmp_path, problem):
    plan = read_plan(ROOT / "instances/kitchen.xml")
    plan.work[0].modes[0].minutes = timedelta(days=5)
    save(solve(problem(plan), "exact"), tmp_path / "out.xml")
    assert read_plan(tmp_path / "out.xml").work[0].modes[0].minutes == 2400


def test_now_may_be_a_date(shed):
    assert finishes(solve(shed, "exact", now=date(2027, 3, 8)))["Roof"] == "2027-03-16 17:00"
    table = "id,duration,start,% complete\nPour,4,2027-03-01,25%"
    result = solve(read_plan(io.StringIO(table)), now=date(2027, 3, 8))
    assert finishes(result) == {"Pour": "2027-03-10"}
    with pytest.raises(InputError, match="needs a first day"):
        solve(Builder().activity("a", 1).build(), now=MONDAY)


def test_frames_are_read():
    tasks = pd.DataFrame(
        {
            "duration": pd.to_timedelta(["2 days", "4 hours", "1 day"]),
            "predecessors": [[], None, ["a", "b"]],
            "release": pd.to_datetime([None, "2027-03-03", None]),
            "Crew": [1.125, np.nan, 1],
        },
        index=["a", "b", "c"],
    )
    resources = pd.DataFrame({"name": ["Crew"], "type": ["renewable"], "capacity": [2]})
    instance = read(tasks, resources, calendar=mrcpsp_cp.Calendar(MONDAY))
    assert finishes(solve(instance))["c"] == "2027-03-04 12:00"


def test_streams_are_read_and_written():
    with (ROOT / "instances/small-10.mm").open("rb") as file:
        result = solve(read(file), "exact")
    save(result, text := io.StringIO(), format="json")
    assert mrcpsp_cp.read_result(io.StringIO(text.getvalue()), result.instance).status == "optimal"
    save(result, picture := io.BytesIO(), format=".png")
    assert picture.getvalue().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="Name the format"):
        save(result, io.BytesIO())


def test_numpys_integers_are_integers(shed):
    one, two, three = np.arange(1, 4)
    builder = Builder().renewable("Crew", two, spans=[(one, two, one)])
    builder.activity(one, three, {"Crew": two}, release=one).activity(two, one, after=one)
    instance = builder.link(one, two, "SS", lag=one).build()
    result = solve(instance, seed=one, workers=one, now=one, time_limit=three)
    assert json.loads(json.dumps(result.to_dict()))["value"] == 6
    schedule = mrcpsp_cp.Schedule(tuple(np.zeros(2, int)), tuple(np.array([2, 5])))
    json.dumps(solve(instance, warm_start=schedule, now=three).to_dict())

    shed.resource("Ann").capacity = two
    shed.add_task(np.int64(7), three, {"Ann": one}, priority=one)
    save(solve(shed), io.BytesIO(), format="plan.json")


@pytest.mark.parametrize(
    "last",
    [
        8,
        "8 days",
        timedelta(8),
        "2027-03-10",
        pd.Timestamp("2027-03-10"),
        np.datetime64("2027-03-10"),
    ],
)
def test_a_goals_date_is_given_as_any_other(shed, last):
    shed.goal = Goal(finish_by=last)
    assert solve(shed).status == "optimal"


@pytest.mark.parametrize(("share", "days"), [(Fraction(1, 6), 1), (1 / 6, 1), (Fraction(1, 5), 2)])
def test_sixths_of_a_person_add_up_to_one(share, days):
    tasks = pd.DataFrame({"id": list("abcdef"), "duration": 1, "resources": [{"Ann": share}] * 6})
    plan = Plan()
    plan.add_resource("Ann")
    for id in tasks["id"]:
        plan.add_task(id, 1, {"Ann": share})
    assert solve(plan, "exact").value == solve(read(tasks), "exact").value == days


def test_a_start_and_a_calendar_can_be_set_later():
    plan = Plan()
    plan.add_task("a", 6)
    plan.start, plan.calendar = "2027-03-01", "Mon-Sat"
    assert finishes(solve(plan, now="2027-03-01")) == {"a": "2027-03-06"}


def test_changing_a_results_plan_leaves_the_result(shed):
    result = solve(shed, "exact")
    result.plan.task("Roof").modes[0].minutes = 1
    assert result.plan.task("Roof").modes[0].minutes == 2400


def test_missing_values_are_empty(shed):
    shed.add_task("X", 1, deadline=pd.NaT, project=1, name=5, columns={"Firm": np.nan, 7: pd.NaT})
    save(shed, stream := io.BytesIO(), format="plan.json")
    task = read_plan(io.BytesIO(stream.getvalue())).task("X")
    assert (task.limits, task.name, task.columns) == ([], "5", {"Firm": "", "7": ""})


def test_a_new_task_does_not_inherit_a_deleted_ones_links(shed):
    shed.tasks.pop()
    assert shed.add_task("New", 1).key != shed.links[0].successor


def test_a_link_through_a_task_without_a_duration_gets_a_warning(shed):
    shed.add_task("Forgotten", after="Roof")
    assert "bind nothing: Forgotten" in solve(shed).warnings[0]
