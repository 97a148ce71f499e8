"""A task says what it needs, and the team is chosen."""

import json
import random
from collections import Counter
from dataclasses import replace
from datetime import date
from itertools import product
from pathlib import Path

import openpyxl
import pytest

from mrcpsp_cp import (
    Builder,
    Calendar,
    InputError,
    Member,
    Mode,
    OpenModel,
    Resource,
    Schedule,
    bottlenecks,
    check,
    find_conflict,
    read,
    solve,
    write,
)
from mrcpsp_cp.choices import Method
from mrcpsp_cp.models.cpsat import CpSatToolkit
from mrcpsp_cp.models.tuning import WITH_CALENDARS
from mrcpsp_cp.problem.rules.people import People
from tests import soak
from tests.conftest import chart_in
from tests.plans import prove
from tests.random_plans import FIRST_WITH_SKILLS
from tests.round_trips import differences

TASKS = "id,duration,predecessors,Weld,Fit\nFrame,3,,1,1\nDoors,3,,,1\nRoof,2,,2,\nGlass,2,,,2\n"
PEOPLE = 'name,skills\nAnn,"Weld, Fit"\n"Roy, Bob",Fit\nCy,Weld\n'


@pytest.fixture
def shed(tmp_path):
    """Ann counts once, though she has both skills. A pool for each skill would give 5, not 7."""
    (tmp_path / "resources.csv").write_text(PEOPLE)
    (tmp_path / "tasks.csv").write_text(TASKS)
    return tmp_path / "tasks.csv"


def many(people=150, needed=5):
    builder = Builder()
    for p in range(people):
        builder.renewable(f"P{p}", 1, skills=["Weld", "Fit"][: 1 + p % 2])
    for j in range(40):
        builder.activity(str(j), 2, {"Weld": needed, "Fit": needed})
    return builder


@pytest.mark.parametrize(
    "name",
    [
        "cpsat",
        "cpsat, hybrid",
        "cpmpy",
        "cpsat, time-indexed",
        "default",
        "soft",
        "bounds",
        "conflict",
        "bottlenecks",
        "trade-off",
    ],
)
def test_no_answer_differs_from_exhaustive_search(name, monkeypatch):
    monkeypatch.setattr(soak, "SECONDS", 60)  # a busy machine must not fail this
    monkeypatch.setattr(soak, "GRACE", 60)
    seeds = range(FIRST_WITH_SKILLS + 2, FIRST_WITH_SKILLS + 24)
    endings = Counter(soak.run(name, seed) for seed in seeds)
    assert endings["open"] == 0
    assert endings.total() - endings[None] >= 3


def test_a_team_is_found_whenever_trying_every_way_finds_one():
    rng = random.Random(0)
    for _ in range(300):
        people = [
            Resource(str(p), 1, skills=tuple(rng.sample("abcd", rng.randint(1, 3))))
            for p in range(5)
        ]
        seats = rng.choices("abcd", k=rng.randint(1, 5))
        able = ([p for p, person in enumerate(people) if seat in person.skills] for seat in seats)
        exists = any(len(set(choice)) == len(seats) for choice in product(*able))
        shortfall = People(people).shortfall(Mode(1, skills=Counter(seats)))
        assert (shortfall is None) == exists
        assert exists or shortfall.needed > shortfall.available


@pytest.mark.parametrize("method", list(Method))
def test_every_method_staffs_a_small_plan(shed, method):
    result = solve(read(shed), method, time_limit=30, workers=1, callback=lambda r: r.value == 7)
    assert result.value == 7
    assert result.rows()[2]["team"] == {"Weld": ["Ann", "Cy"]}


@pytest.mark.parametrize(
    "options", [{"method": "vns"}, {"method": "exact", "form": "time-indexed"}]
)
def test_what_lists_teams_says_at_once_that_there_are_too_many(options):
    with pytest.raises(InputError, match="takes each team as a mode, but activity 0 has over 100"):
        solve(many().build(), **options)


def test_people_beyond_one_word_are_used_to_the_full():
    result = solve(many().build(), "exact", workers=1)
    assert (result.status, result.value) == ("optimal", 6)  # 15 of the 40 tasks run at once


def test_a_team_pauses_while_anyone_on_it_is_off():
    instance = (
        Builder(calendar=Calendar(date(2027, 3, 1)))
        .renewable("Ann", 1, skills="Weld", workdays="Mon-Thu")
        .renewable("Cy", 1, skills="Weld", breaks=[(1, 2)])
        .activity("Seam", 4, {"Weld": 2})
        .build()
    )
    for method in ("annealing", "exact"):
        (row,) = solve(instance, method, max_schedules=100).rows()
        assert row["finish_date"] == date(2027, 3, 8)


@pytest.mark.parametrize(
    ("glass", "violation"),
    [
        ([("Fit", 0)], "Glass needs 2 with Fit, but its team has 1"),
        ([("Fit", 0), ("Fit", 2)], "Cy fills Fit for Glass, but lacks it"),
        ([("Fit", 0), ("Fit", 0)], "Ann is overloaded from 5 to 7"),
    ],
)
def test_the_checker_knows_teams(shed, glass, violation):
    teams = [("Fit", 1), ("Weld", 2)], [("Fit", 0)], [("Weld", 0), ("Weld", 2)], glass
    schedule = Schedule((0,) * 4, (0, 0, 3, 5), tuple(tuple(Member(*m) for m in t) for t in teams))
    (found,) = check(read(shed), schedule)
    assert violation in found


def test_the_outputs_name_each_team_and_read_back(cli, shed):
    names = "out.json", "out.csv", "out.xlsx", "out.html", "out.svg"
    done = cli("solve", shed, *(word for name in names for word in ("-o", name)))
    assert "Weld: Ann, Cy" in done.stdout
    assert [cli("check", shed, name).returncode for name in names[:3]] == [0, 0, 0]
    duties = list(openpyxl.load_workbook("out.xlsx")["People"].values)
    assert duties[0] == ("person", "skill", "people", "id", "start", "finish")
    assert Counter(row[0] for row in duties[1:]) == {"Ann": 3, "Roy, Bob": 2, "Cy": 2}
    assert sum(len(load.get("duties", ())) for load in chart_in("out.html")["loads"]) == 7


@pytest.mark.parametrize(
    ("edit", "code", "message"),
    [
        ("Weld: Cy, Cy", 1, "Cy is overloaded"),
        ("Weld: Ann, Si", 2, 'no person is called "si"'),
        ("", 1, "needs 2 with Weld"),
    ],
)
def test_a_team_that_is_edited_by_hand_is_checked_and_can_be_repaired(
    cli, shed, edit, code, message
):
    cli("solve", shed, "-o", "out.csv")
    Path("out.csv").write_text(Path("out.csv").read_text().replace("Weld: Ann, Cy", edit))
    done = cli("check", shed, "out.csv")
    assert (done.returncode, message in done.stdout + done.stderr) == (code, True)
    assert cli("solve", shed, "--warm-start", "out.csv").returncode == (2 if code == 2 else 0)


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_skills_survive_writing(shed, suffix):
    (copy,) = write(read(shed), shed.with_suffix(suffix))
    assert differences(read(shed), read(copy)) == {}


def test_a_started_task_keeps_its_team():
    def plan(skills_of_cy):
        builder = Builder().renewable("Ann", 1, skills="Weld, Fit")
        builder.renewable("Cy", 1, skills=skills_of_cy)
        return builder.activity("A", 4, {"Weld": 1}).activity("B", 2, {"Fit": 1}, release=1).build()

    before = solve(plan("Paint"), "exact")
    assert solve(plan("Weld"), "exact", warm_start=before).value == 4
    after = solve(plan("Weld"), "exact", warm_start=before, now=1)
    assert (after.value, after.rows()[0]["team"]) == (6, {"Weld": ["Ann"]})


def test_work_under_way_in_a_table_gets_a_team(shed):
    shed.write_text("id,duration,start,progress,Weld\nA,4,0,50%,2\nB,1,0,100%,2\nC,1,,,1\n")
    result = solve(read(shed, now=2), "exact", now=2)
    assert [row["finish"] for row in result.rows()] == [4, 1, 5]


def test_explain_says_what_one_more_of_each_skill_would_save(shed):
    savings = bottlenecks(solve(read(shed), "exact"), method="exact")
    assert [(s.resource, s.capacity, s.saved) for s in savings] == [("Weld", 2, 2), ("Fit", 2, 2)]


def test_a_task_that_no_team_can_staff_is_named(cli, shed):
    shed.write_text("id,duration,Weld,Fit\nFrame,3,2,2\n")
    done = cli("solve", shed)
    assert done.returncode == 3
    assert "staff Frame. It needs 4 people with Fit or Weld, and there are 3" in done.stdout


def test_a_conflict_among_many_people_is_found_in_their_pools():
    conflict = find_conflict(many(20, 6).build().finishing_by(3))
    assert "the people with" in str(conflict)


def test_the_limits_are_refused_clearly():
    with pytest.raises(InputError, match="1,001 people with skills is more than the limit"):
        Builder().renewable("Crowd", 1001, skills="Dig").build()
    with pytest.raises(InputError, match="201 skills is more than the limit"):
        Builder().renewable("Ann", 1, skills=map(str, range(201))).build()
    with pytest.raises(InputError, match="cannot take skills"):
        OpenModel(many().build())


def test_part_of_a_person_is_no_team(shed):
    shed.write_text("id,duration,Weld\nA,1,50%\n")
    with pytest.raises(InputError, match="row 2, Weld: a team is whole people"):
        read(shed)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("mspsp/inst_set1a_sf0.5_nc1.5_n20_m10_00.dzn", 61), ("mslib/MSLIB_Set1_663.msrcp", 139)],
)
def test_the_published_values_are_reached(data, name, optimum):
    result = solve(read(data / name), "annealing", max_schedules=200_000, workers=1)
    assert result.lower_bound <= result.value <= optimum


DZN = """nActs = 2; dur = [2, 3]; nSkills = 1; sreq = [| 1, | 2, |];
nResources = 2; mastery = [| true, | true, |]; pred = [1]; succ = [2];
"""
MSRCP = """\\* Project Module *\\\n2 2 1 1\n9\n9\n2 1 2\n3 0
\\* Workforce Module *\\\n1\n1\n\\* Skill Requirements Module *\\\n1\n2\n"""


@pytest.mark.parametrize(("name", "text"), [("a.dzn", DZN), ("a.msrcp", MSRCP)])
def test_bench_and_check_take_the_benchmarks_formats(cli, name, text):
    Path("set").mkdir()
    Path("set", name).write_text(text)
    result = json.loads(cli("solve", f"set/{name}", "--json", "-o", "a.json").stdout)
    assert (result["value"], result["activities"][1]["team"]) == (5, {"S1": ["P1", "P2"]})
    assert cli("check", f"set/{name}", "a.json").returncode == 0
    assert cli("bench", "set").returncode == cli("info", f"set/{name}").returncode == 0
    Path("cut").write_text(text[:-8])
    assert cli("info", "cut").returncode == 2


@pytest.mark.parametrize("time_off", [{"breaks": [(1, 3)]}, {"workdays": (0, 2, 4)}])
def test_presolve_is_guarded_where_only_chosen_people_have_calendars(time_off, monkeypatch):
    tunings = []
    run = CpSatToolkit.solve

    def watched(kit, options, on_solution):
        if any(variable.name.startswith("on_team") for variable in kit.model.proto.variables):
            tunings.append(options.tuning)
        return run(kit, options, on_solution)

    monkeypatch.setattr(CpSatToolkit, "solve", watched)
    builder = Builder("", Calendar(date(2027, 3, 1))).renewable("Ann", 1, skills="Weld", **time_off)
    builder.renewable("Cy", 1, skills="Weld")
    prove(builder.activity("a", 3, {"Weld": 1}).activity("b", 3, {"Weld": 1}).build())
    assert tunings
    assert all(WITH_CALENDARS.items() <= tuning.items() for tuning in tunings)


def welders():
    builder = Builder().renewable("Ann", 1, skills="Weld").renewable("Bo", 1, skills="Weld")
    for j, duration in enumerate([3, 3, 2, 2, 2]):
        builder.activity(str(j), duration, {"Weld": 1})
    return builder.build()


@pytest.mark.parametrize("method", ["hybrid", "exact"])
def test_a_named_heuristic_gives_the_search_with_teams_its_start(method, monkeypatch):
    started = []
    monkeypatch.setattr(
        "mrcpsp_cp.methods.vns.method.vns", lambda search, _: started.append(search)
    )
    assert solve(welders(), method, params={"start": "vns"}, workers=1).value == 6
    assert [search.network.instance.needs_teams for search in started] == [False]


def test_the_relaxation_is_solved_within_the_memory_that_was_set(monkeypatch):
    given = []
    monkeypatch.setattr("mrcpsp_cp.methods.exact.exact", lambda _, params: given.append(params))
    instance = welders()
    longer = replace(instance, activities=instance.activities[2:])  # the work alone gives 3, not 4
    assert solve(longer, params={"memory": 0.5}, workers=1).value == 4
    assert [params.memory for params in given] == [0.5]


def test_a_parameter_that_teams_have_no_use_for_gets_a_warning():
    result = solve(welders(), params={"polishing": 0.5}, workers=1)
    assert result.warnings == ("polishing has no effect on a plan with skills",)


def test_each_worker_spends_its_part_of_a_budget_of_schedules():
    instance = welders()
    longer = replace(instance, activities=instance.activities[2:])  # its bound is never met
    assert solve(longer, "annealing", max_schedules=4000, workers=8).statistics["schedules"] >= 4000


def test_started_work_with_an_open_team_may_pause_for_whoever_is_chosen():
    builder = Builder().renewable("Ann", 1, skills="Weld", breaks=[(100, 201)])
    instance = builder.activity("a", 300, {"Weld": 1}).activity("b", 600, {"Weld": 1}).build()
    result = solve(
        instance, "annealing", warm_start={0: (0, 0)}, now=1, max_schedules=50, workers=1
    )
    assert result.value == 1001


def test_placements_with_other_teams_differ_and_a_team_may_be_plain_pairs():
    instance = welders()
    by_ann, by_bo = (instance.placement(0, 0, 0, (("Weld", k),)) for k in (0, 1))
    assert by_ann != by_bo
    assert by_ann.span == by_bo.span == (0, 3)


@pytest.mark.parametrize("method", ["hybrid", "exact"])
def test_started_tasks_with_open_teams_stay_where_they_are(method):
    builder = Builder().renewable("A", 1, skills="W", breaks=[(2, 3)])
    builder.renewable("B", 1, skills="W", breaks=[(3, 4)])
    builder.activity("a", 3, {"W": 1}).activity("b", 4, {"W": 1}).link("a", "b", "SS", 0, 3)
    result = solve(builder.build(), method, warm_start={0: (0, 0), 1: (0, 2)}, now=3, workers=1)
    assert (result.status, result.value, result.schedule.starts) == ("optimal", 7, (0, 2))
