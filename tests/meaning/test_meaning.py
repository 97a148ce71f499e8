"""A plan means what it says. Each answer was worked out by hand. 1 March 2027 is a Monday."""

import warnings
from datetime import date, datetime, timedelta

import pytest

from mrcpsp_cp import Calendar, Goal, Plan, read_plan, save, solve, write
from mrcpsp_cp.plans.checking.checker import PlanChecker
from mrcpsp_cp.report.usage import usages
from tests.conftest import AMPLE
from tests.meaning.soak import mismatch

MONDAY = date(2027, 3, 1)


@pytest.fixture
def table(tmp_path):
    def plan(tasks, resources=None, **options):
        (tmp_path / "site.csv").write_text(tasks)
        if resources:
            (tmp_path / "site.resources.csv").write_text(resources)
        with warnings.catch_warnings(action="ignore"):
            return read_plan(tmp_path / "site.csv", calendar=Calendar(MONDAY), **options)

    return plan


def proved(plan, **options):
    with warnings.catch_warnings(action="ignore"):
        return solve(plan, "exact", time_limit=AMPLE, **options)


def span(result, id):
    """As "day of March, time" for its start and its finish."""
    assert result.status == "optimal"
    placed = result.plan.dates[result.plan.task(id).key]
    return f"{placed.start:%d %H:%M}", f"{placed.finish:%d %H:%M}"


def days(result, id):
    return tuple(int(moment[:2]) for moment in span(result, id))


@pytest.mark.parametrize("seed", range(40))
def test_no_plan_differs_from_exhaustive_search_in_clock_time(seed, tmp_path):
    assert mismatch(seed, tmp_path)[0] is None


def test_a_window_by_the_clock_holds_a_task_that_just_fits(table):
    plan = table(
        "id,duration,calendar,release,deadline\nPour,9h,24 hours,2027-03-02 05:30,2027-03-02 14:30"
    )
    assert span(proved(plan), "Pour") == ("02 05:30", "02 14:30")


def test_a_pin_keeps_its_time_of_day(table):
    plan = table("id,duration,pin\nDig,2d,\nVisit,1h,2027-03-03 09:20")
    assert span(proved(plan), "Visit") == ("03 09:20", "03 10:20")


def test_a_pin_in_someones_leave_is_a_conflict(table):
    plan = table(
        "id,duration,pin,resources\nVisit,1,2027-03-03,Ann",
        "name,capacity,from,to\nAnn,1,,\nAnn,off,2027-03-02,2027-03-09",
    )
    assert proved(plan).status == "infeasible"


@pytest.mark.parametrize("more", ["", "Call,20 min,"])
def test_the_cost_of_a_day_does_not_depend_on_the_period(table, more):
    plan = table(f"id,duration,Cost\nDig,3,50\n{more}", "name,type,capacity\nCost,cost,")
    plan.goal = Goal(period_cost=100)
    assert proved(plan).value == 350


def test_a_weekend_costs_nothing_though_a_task_works_in_it(table):
    plan = table("id,duration,calendar,Cost\nCure,8,7 days,0", "name,type,capacity\nCost,cost,")
    plan.goal = Goal(period_cost=100)
    assert proved(plan).value == 600


@pytest.mark.parametrize(
    ("needs", "resources", "last"),
    [
        ('"Ann, Rig"', "name,type,capacity\nAnn,work,1\nRig,equipment,1", 4),
        ('"Ann, Bay"', "name,type,capacity\nAnn,work,1\nBay,space,1", 4),
        ('"Ann, Bo"', "name,capacity\nAnn,1\nBo,1", 2),
        ("Ann", "name,capacity\nAnn,80%", 5),
        ("Ann", "name,capacity,efficiency\nAnn,1,50%", 10),
        ("Weld", "name,capacity,skills\nAnn,80%,Weld", 5),
        ("Weld", "name,efficiency,skills\nAnn,50%,Weld\nBo,200%,Weld", 2),
    ],
)
def test_an_effort_is_shared_by_people_as_fast_as_they_are(table, needs, resources, last):
    plan = table(f"id,effort,resources\nWeld it,4,{needs}", resources)
    assert days(proved(plan), "Weld it") == (1, last)


def test_an_effort_is_the_same_in_python():
    plan = Plan(start=MONDAY, calendar="Mon-Fri")
    plan.add_resource("Ann", 1, efficiency=0.5)
    plan.add_resource("Rig", 1, "equipment")
    plan.add_task("weld", None, {"Ann": 1, "Rig": 1}, effort=2)
    assert days(proved(plan), "weld") == (1, 4)


def test_a_helper_who_slows_an_effort_is_named(table):
    plan = table(
        'id,effort,resources\nWeld,4,"Ann, Bo"', "name,capacity,workdays\nAnn,1,\nBo,1,Fri"
    )
    assert any("sooner without Bo on Weld" in warning for warning in proved(plan).warnings)


def test_the_load_is_the_work_over_the_duration(table):
    plan = table("id,duration,work,resources\nA,4d,16h,Ann\nB,4d,16h,Ann", "name,capacity\nAnn,1")
    result = proved(plan)
    assert days(result, "A") == days(result, "B") == (1, 4)


SHIFTS = "id,duration,calendar,resources\nDay,2,,Hall\nNight,2,Mon-Fri 22:00-6:00,Hall"


def test_two_shifts_share_equipment(table):
    result = proved(table(SHIFTS, "name,type,capacity\nHall,equipment,1"))
    assert (days(result, "Day"), days(result, "Night")) == ((1, 2), (1, 3))


def test_a_task_keeps_a_space_overnight(table):
    result = proved(table(SHIFTS, "name,type,capacity\nHall,space,1"))
    assert (days(result, "Day"), days(result, "Night")) == ((1, 2), (2, 4))


PARTS = "id,duration,resources\nRoom,5,Painter: 1 @ 3d..5d\nFence,3,Painter"


@pytest.mark.parametrize("form", [".plan.json", ".xlsx", ".xml", ".xer"])
def test_a_resource_is_needed_for_its_part_only_in_every_form(table, tmp_path, form):
    result = proved(table(PARTS, "name,capacity\nPainter,1"))
    assert (days(result, "Room"), days(result, "Fence")) == ((1, 5), (1, 3))

    with warnings.catch_warnings(action="ignore"):
        save(result, tmp_path / f"again{form}")
        again = read_plan(tmp_path / f"again{form}")
    parts = {each.part for task in again.work for each in task.modes[0].assignments}
    assert parts == {(3 * 480, 5 * 480), None}


def test_a_load_shows_only_time_that_is_worked(table):
    result = proved(
        table(
            "id,duration,resources\nDig,3,Ann",
            "name,capacity,from,to\nAnn,1,,\nAnn,off,2027-03-02,2027-03-03",
        )
    )
    (usage,) = usages(result.instance, result.schedule, result.makespan)
    assert usage.load == [(0, 1), (1, 0), (3, 1), (5, 0)]
    assert usage.off == [(1, 3)]


def test_work_under_way_pauses_for_leave(table):
    plan = table(
        "id,duration,resources,actual start,remaining\nDig,6,Ann,2027-03-01,4",
        "name,capacity,from,to\nAnn,1,,\nAnn,off,2027-03-04,2027-03-10",
    )
    assert days(proved(plan, now=date(2027, 3, 3)), "Dig") == (1, 15)


def test_of_two_tasks_under_way_the_later_waits(table):
    plan = table(
        "id,duration,resources,actual start,remaining\n"
        "Second,3,Ann,2027-03-02,1\nFirst,5,Ann,2027-03-01,2",
        "name,capacity\nAnn,1",
    )
    result = proved(plan, now=date(2027, 3, 3))
    assert (days(result, "First"), days(result, "Second")) == ((1, 4), (2, 5))


def test_finished_work_keeps_a_weekend_and_an_overload(table):
    plan = table(
        "id,duration,resources,actual start,actual finish\n"
        "A,1,3 Ann,2027-03-06,2027-03-07\nB,1,Ann,,",
        "name,capacity\nAnn,1",
    )
    result = proved(plan, now=date(2027, 3, 8))
    assert (days(result, "A"), days(result, "B")) == ((6, 7), (8, 8))


def test_a_started_tasks_missed_deadline_is_reported(table):
    plan = table("id,duration,deadline,actual start,remaining\nDig,5,2027-03-05,2027-03-01,4")
    result = proved(plan, now=date(2027, 3, 4))
    assert days(result, "Dig") == (1, 9)
    assert any("deadline" in warning and "Dig" in warning for warning in result.warnings)


@pytest.mark.parametrize("saved", ["week.plan.json", "week.xlsx", "week.json"])
def test_a_new_first_day_keeps_a_seven_day_week(cli, tmp_path, saved):
    (tmp_path / "week.csv").write_text("id,duration\nDig,7")
    week = Calendar(MONDAY, tuple(range(7)))
    write(read_plan("week.csv", calendar=week), saved)
    assert "to 2027-04-11" in cli("solve", saved, "--start-date", "2027-04-05").stdout


@pytest.mark.breaks_a_plan
@pytest.mark.parametrize(
    ("id", "start", "finish"),
    [("A", 1, 0), ("A", -1, -1), ("B", -1, -1), ("C", -2, -2)],
    ids=["too short", "before its release", "before its predecessor", "overloads"],
)
def test_the_plans_checker_finds_wrong_dates(table, id, start, finish):
    plan = table(
        "id,duration,predecessors,release,resources\n"
        "A,2,,2027-03-02,Ann\nB,1,A,,\nC,1,,2027-03-02,Ann",
        "name,capacity\nAnn,1",
    )
    plan = proved(plan).plan
    assert not list(PlanChecker(plan).violations())

    key = plan.task(id).key
    placed = plan.dates[key]
    assert isinstance(placed.start, datetime)
    plan.dates[key] = placed._replace(
        start=placed.start + timedelta(start), finish=placed.finish + timedelta(finish)
    )
    assert list(PlanChecker(plan).violations())
