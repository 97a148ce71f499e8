"""Several files are one portfolio, in which each keeps its meaning."""

import io
import json
from datetime import date, datetime
from pathlib import Path

import pytest

from mrcpsp_cp import (
    Calendar,
    Goal,
    InputWarning,
    Plan,
    WorkCalendar,
    read,
    read_plan,
    read_result,
    save,
    solve,
    write,
)
from mrcpsp_cp.plans.origin import original_of
from mrcpsp_cp.plans.portfolio.merging import portfolio_of
from mrcpsp_cp.plans.settings import set_days_off
from tests.conftest import ROOT
from tests.random_documents import random_document

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")
KITCHEN = ROOT / "instances/kitchen.xml"
MONDAY = Calendar(date(2027, 3, 1))


@pytest.fixture
def table(tmp_path):
    def saved(name, tasks, resources=None):
        if resources:
            (tmp_path / f"{name}.resources.csv").write_text(resources.replace(" // ", "\n"))
        (tmp_path / f"{name}.csv").write_text(tasks.replace(" // ", "\n"))
        return tmp_path / f"{name}.csv"

    return saved


def length(*files, **options):
    return solve(read(list(files), objective="makespan", **options), "exact").value


def test_resources_of_one_name_are_shared(table):
    a = table("a", "id,duration,resources // A,3,Ann")
    assert length(a, table("b", "id,duration,resources // A,2,ANN")) == 5
    assert length(a, table("c", "id,duration,resources // A,2,Bo")) == 3


def test_a_listed_capacity_beats_one_that_only_tasks_imply(table):
    a = table("a", "id,duration,resources // A,3,Crew")
    b = table("b", "id,duration,resources // A,2,Crew", "name,type,capacity // Crew,renewable,2")
    assert (length(a, b), read([a, b]).provenance.warnings) == (3, ())


def test_capacities_that_disagree_are_named_and_the_least_is_taken(table):
    a, b = (
        table(name, "id,duration,Crew // A,3,1", f"name,type,capacity // Crew,renewable,{capacity}")
        for name, capacity in (("a", 2), ("b", 1))
    )
    with pytest.warns(InputWarning, match="Crew has 2 in a and 1 in b. The least is taken"):
        assert length(a, b) == 6
    assert length(a, b, capacities={"Crew": 2}) == 3
    assert read([a, b], capacities={"Crew": 2}).provenance.warnings == ()


def test_leave_in_one_file_holds_for_all(table):
    off = "name,type,capacity,from,to // Ann,renewable,1,, // Ann,,off,0,4"
    a = table("a", "id,duration,resources // A,1,Ann", off)
    assert length(a, table("b", "id,duration,resources // A,2,Ann")) == 7


def test_a_tables_deadline_stays_firm_beside_a_tools_file(table):
    tight = table("tight", "id,duration,deadline // A,3,2027-03-02")
    assert solve(read([tight, KITCHEN], calendar=MONDAY)).status == "infeasible"


@pytest.mark.parametrize("seed", range(0, 80, 2))
def test_plans_that_share_nothing_keep_their_own_earliest_dates(seed):
    plans = [random_document(3 * seed + 1 + number) for number in range(2)]
    for number, plan in enumerate(plans):
        plan.goal = Goal()
        for task in plan.tasks:
            task.project = f"P{number}"
            task.modes[1:] = []
            task.as_late_as_possible = False
            for mode in task.modes:
                mode.assignments, mode.skills = [], {}
                mode.is_elapsed = False  # it would begin in hours that only the other plan works
        plan.resources = []

    def finishes(plan):
        result = solve(plan, "exact", workers=1)
        dated = result.plan.work if result.schedule else []
        return {
            (t.project, t.id): result.plan.dates[t.key].finish
            for t in dated
            if t.modes[0].minutes and not t.progress
        }

    alone = list(map(finishes, plans))
    if all(alone):
        assert finishes(portfolio_of(plans)) == alone[0] | alone[1]


@pytest.fixture
def shed(table):
    return table(
        "shed", "id,duration,resources,Firm // Frame,4h,Carpenter,Acme // Door,1,Carpenter,"
    )


def test_each_file_is_written_back_with_the_portfolios_dates(cli, shed):
    options = "--start-date", "2027-03-01", "--exact", "--json", "--write-back", "out"
    rows = json.loads(cli("solve", shed, KITCHEN, *options).stdout)["activities"]
    assert sorted(path.name for path in Path("out").iterdir()) == ["kitchen.xml", "shed.xlsx"]
    kitchen, workbook = read_plan("out/kitchen.xml"), read_plan("out/shed.xlsx")
    starts = {("kitchen", task.id): task.start for task in kitchen.work}
    starts |= {("shed", task.id): workbook.dates[task.key].start for task in workbook.work}
    assert {key: f"{start:%Y-%m-%d %H:%M}" for key, start in starts.items()} == {
        (row["project"], row["id"]): row["start_date"] for row in rows
    }
    assert original_of(kitchen.to_instance()).differing == ()
    assert workbook.task("Frame").columns == {"Firm": "Acme"}
    assert Path("out/kitchen.xml").read_bytes()[:300] == KITCHEN.read_bytes()[:300]


def test_an_edit_of_a_portfolio_goes_into_its_own_file(shed, tmp_path):
    write(read_plan([shed, KITCHEN], calendar=MONDAY), tmp_path / "both.plan.json")
    plan = read_plan(tmp_path / "both.plan.json")
    task = next(task for task in plan.work if task.project == "kitchen")
    task.modes[0].minutes = 2400
    save(solve(plan, "exact"), tmp_path / "kitchen.xml", project="kitchen")
    assert read_plan(tmp_path / "kitchen.xml").task(task.id).modes[0].minutes == 2400


def test_a_portfolios_workbook_keeps_each_projects_rules(shed):
    plan = read_plan([shed, KITCHEN], calendar=Calendar(date(2027, 3, 3)))
    save(result := solve(plan, "exact"), stream := io.BytesIO(), format="xlsx")
    again = read_plan(io.BytesIO(stream.getvalue()))
    assert again.to_instance().fingerprint == result.instance.fingerprint
    assert [(part.projects, part.is_lenient) for part in again.parts] == [
        (("shed",), False),
        (("kitchen",), True),
    ]
    assert read_result(io.BytesIO(stream.getvalue()), plan).schedule == result.schedule


def test_the_least_change_keeps_to_each_files_own_dates(table, tmp_path):
    paint = table("paint", "id,duration // Paint,1")
    saved = save(solve(read(paint, calendar=MONDAY)), tmp_path / "paint.xlsx")
    alone = solve(read(KITCHEN), "exact", least_change=True).value
    assert solve(read([KITCHEN, saved]), "exact", least_change=True).value == alone > 0


def test_progress_in_one_file_leaves_the_started_work_of_another(table):
    begun = table("begun", "id,duration,start,progress // P,20,2027-03-01,10%")
    files = [begun, table("b", "id,duration // X,3")]
    old = solve(read(files, calendar=MONDAY), "exact")
    now = date(2027, 3, 17)
    new = solve(read(files, calendar=MONDAY, now=now), "exact", warm_start=old, now=now)
    assert new.rows()[1]["start"] == 0


def test_a_resources_calendar_from_another_file_adds_no_working_days():
    weekdays, every_day = Plan(start=MONDAY.start, name="a"), Plan(start=MONDAY.start, name="b")
    weekdays.add_resource("Ann")
    every_day.add_resource("Ann").calendar = WorkCalendar.of("7 days")
    weekdays.add_task("A", 7, {"Ann": 1})
    every_day.add_task("B", 0)
    assert solve(read([weekdays, every_day])).rows()[0]["finish_date"] == date(2027, 3, 9)


def test_a_first_day_is_only_for_the_plans_that_have_none(table):
    june = Plan(start=date(2027, 6, 7), name="june")
    june.add_task("J", 1)
    rows = solve(read([june, table("a", "id,duration // A,1")], calendar=MONDAY)).rows()
    assert [row["start_date"] for row in rows] == [date(2027, 6, 7), date(2027, 3, 1)]


def test_a_table_is_written_back_with_all_that_was_its_own(tmp_path):
    first = Plan(start=MONDAY.start, name="first", calendar=WorkCalendar.of("Mon-Thu"))
    first.add_resource("Crew", 1).columns = {"Phone": "0123"}
    first.add_task("A", 1, {"Crew": 1}, columns={"Owner": "Ann"})
    own = Plan(
        start=date(2027, 3, 3), name="own", calendar="Mon-Sat", goal=Goal("cost", finish_by=30)
    )
    own.add_resource("Crew", 2)
    own.add_resource("Spare", 9, "nonrenewable")
    own.add_task("B", 6, {"Crew": 1})
    result = solve(read([first, own]), "exact")
    back = read_plan(save(result, tmp_path / "own.plan.json", project="own"))
    fields = "goal", "calendar", "start", "columns", "tasks", "resources"
    assert [getattr(back, name) for name in fields] == [getattr(own, name) for name in fields]
    assert back.dates[0].finish == datetime(2027, 3, 9, 17)


@pytest.mark.parametrize(("capacity", "written"), [(None, 1), (3, 3)])
def test_only_an_edited_capacity_goes_into_a_tools_file(table, tmp_path, capacity, written):
    roomy = table("roomy", "id,duration,Carpenter // A,1,2", "name,capacity // Carpenter,2")
    plan = read_plan([KITCHEN, roomy], calendar=MONDAY)
    plan.work[0].name = "Renamed"
    if capacity:
        plan.resource("Carpenter").capacity = capacity
    path = save(solve(plan, "exact"), tmp_path / "kitchen.xml", project="kitchen")
    assert read_plan(path).resource("Carpenter").peak == written


def test_risk_takes_a_last_workbook_for_a_project_unless_it_is_the_others_schedule(cli, table):
    a, b = (
        table("a", "id,duration,resources // A,3,Ann"),
        table("b", "id,duration,resources // B,3,Ann"),
    )
    for name in (a, b):
        cli("solve", name, "-o", name.with_suffix(".xlsx"))
    options = "--spread", "10%", "--runs", "10", "--json"
    planned = [
        json.loads(cli("risk", a, last, *options).stdout)["planned"]
        for last in ("a.xlsx", "b.xlsx")
    ]
    assert planned == [3, 6]


CREW = "name,type,capacity // Crew,renewable,"


def starts(*files, **options):
    return [str(row["start_date"]) for row in solve(read(list(files), **options)).rows()]


def test_a_status_date_of_the_whole_holds_for_each_project(table, tmp_path):
    files = [table(name, "id,duration // A,2") for name in "ab"]
    plan = read_plan(files, calendar=MONDAY)
    plan.status_date, plan.status_date_binds = date(2027, 3, 10), True
    assert [str(row["start_date"]) for row in solve(plan).rows()] == ["2027-03-10"] * 2
    write(plan, tmp_path / "both.xlsx")
    assert starts(tmp_path / "both.xlsx") == ["2027-03-10"] * 2


def test_a_project_is_written_back_with_the_status_date_and_passes_its_check(table, tmp_path, cli):
    a = table("a", "id,duration,Crew // A,2,1", CREW + "1")
    b = table("b", "id,duration,Crew // B,4h,1", CREW + "1")
    result = solve(read_plan([a, b], calendar=MONDAY), now=date(2027, 3, 10))
    save(result, tmp_path / "a.xlsx", project="a")
    assert read_plan(tmp_path / "a.xlsx").dates[0].start == datetime(2027, 3, 10, 13)
    assert cli("check", tmp_path / "a.xlsx").returncode == 0
    assert starts(tmp_path / "a.xlsx")[0].startswith("2027-03-10")


def test_a_table_without_a_list_does_not_get_a_capacity_of_its_own(table, tmp_path):
    big = table("big", "id,duration,Crew // A,4,1 // B,4,1", CREW + "4")
    small = table("small", "id,duration,resources // C,4,Crew")
    save(solve(read_plan([big, small])), tmp_path / "small.xlsx", project="small")
    assert length(big, tmp_path / "small.xlsx") == 4


def test_a_files_goal_outlasts_a_workbook_and_binds_new_tasks(table, tmp_path, cli):
    a, b = (read_plan(table(name, "id,duration // A,2"), calendar=MONDAY) for name in "ab")
    a.goal = Goal("makespan", finish_by=date(2027, 3, 5))
    write(portfolio_of([a, b]), tmp_path / "both.xlsx")
    both = read_plan(tmp_path / "both.xlsx")
    save(solve(both), tmp_path / "a.xlsx", project="a")
    assert read_plan(tmp_path / "a.xlsx").goal == a.goal
    both.add_task("long", 6, project="a")
    assert solve(both).status == "infeasible"
    write(both, tmp_path / "both.plan.json")
    assert cli("solve", tmp_path / "both.plan.json", "--finish-by", "2027-03-31").returncode == 0


def test_a_day_off_of_the_portfolio_reaches_a_tools_file(table, tmp_path):
    both = read_plan([KITCHEN, table("b", "id,duration // A,1")], calendar=MONDAY)
    set_days_off(both, [date(2027, 3, 2)])
    result = solve(both)
    save(result, tmp_path / "kitchen.xml", project="kitchen")
    assert read_plan(tmp_path / "kitchen.xml").calendar.hours_on(date(2027, 3, 2)) == ()


def test_a_written_back_task_does_not_follow_another_files_calendar(tmp_path):
    a, b = (Plan(name=name, start=date(2027, 3, 1)) for name in "ab")
    for plan in (a, b):
        plan.add_resource("Ann")
    a.add_task("A", 7, {"Ann": 1})
    b.add_task("B", 1)
    b.resource("Ann").calendar = WorkCalendar.of("7 days")
    save(solve(portfolio_of([a, b])), tmp_path / "a.xlsx", project="a")
    assert str(solve(read(tmp_path / "a.xlsx")).rows()[0]["finish_date"]) == "2027-03-09"


def test_a_proof_that_rests_on_a_kept_team_does_not_outlast_it(table, tmp_path):
    tasks = "id,duration,actual start,remaining,Weld,Fit // A,4,2027-03-01,4,1, // F,2,,,,1"
    file = table("t", tasks, 'name,skills // Ann,"Weld, Fit" // Cy,Weld')
    plan = solve(read_plan(file, calendar=MONDAY)).plan
    plan.dates[0] = plan.dates[0]._replace(team={"Weld": ["Ann"]})
    kept = solve(plan, now=date(2027, 3, 1))
    assert (kept.value, kept.rows()[0]["team"]) == (6, {"Weld": ["Ann"]})
    save(kept, tmp_path / "kept.json")
    assert read_result(tmp_path / "kept.json", plan).status == "optimal"
    plan.dates = {}
    assert read_result(tmp_path / "kept.json", plan).status == "feasible"


def test_a_team_outlasts_other_capitals(table, tmp_path):
    tasks = "id,duration,actual start,remaining,Weld // A,4,2027-03-01,4,1"
    y = read_plan(table("y", tasks, "name,skills // Ann,Weld // Bo,Weld"), calendar=MONDAY)
    y = solve(y).plan
    y.dates[0] = y.dates[0]._replace(team={"Weld": ["Ann"]})
    z = read_plan(
        table("z", "id,duration,ANN // Z,3,1", "name,skills // ANN,weld"), calendar=MONDAY
    )
    result = solve(portfolio_of([z, y]))
    assert result.makespan == 7
    save(result, tmp_path / "y.xlsx", project="y")
    assert read_plan(tmp_path / "y.xlsx").dates[0].team == {"Weld": ["Ann"]}


def test_options_reach_a_tools_file_and_are_written_back(table, tmp_path, cli):
    b = table("b", "id,duration // A,1")
    dates = "--start-date", "2027-03-01", "--now", "2027-03-10", "--holidays", "2027-03-10"
    cli("solve", KITCHEN, b, *dates, "--finish-by", "2027-04-30", "--write-back", "out")
    as_in_the_tool = solve(read(tmp_path / "out/kitchen.xml").without_resources()).rows()
    assert min(row["start_date"] for row in as_in_the_tool) == date(2027, 3, 11)
    assert read_plan(tmp_path / "out/b.xlsx").goal.finish_by == date(2027, 4, 30)


def test_a_portfolio_within_another_keeps_its_dates(table):
    a, b, c = (read_plan(table(name, "id,duration // A,6"), calendar=MONDAY) for name in "abc")
    a.goal = Goal(finish_by=date(2027, 3, 31))
    inner = portfolio_of([a, b])
    inner.status_date, inner.status_date_binds = date(2027, 3, 10), True
    rows = solve(portfolio_of([inner, c])).rows()
    assert [row["start_date"].day for row in rows] == [10, 10, 1]
    inner.goal = Goal(finish_by=date(2027, 3, 12))
    inner.tasks.pop()
    assert solve(portfolio_of([inner, c])).status == "infeasible"


def test_work_under_way_keeps_the_team_of_a_warm_start(table):
    tasks = "id,duration,actual start,remaining,Weld,Fit // A,4,2027-03-01,4,1, // F,2,,,,1"
    plan = read_plan(
        table("t", tasks, 'name,skills // Ann,"Weld, Fit" // Cy,Weld'), calendar=MONDAY
    )
    with_ann = solve(plan).plan
    with_ann.dates[0] = with_ann.dates[0]._replace(team={"Weld": ["Ann"]})
    assert solve(plan, warm_start=solve(with_ann)).value == 6
