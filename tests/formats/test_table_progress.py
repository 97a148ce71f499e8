"""What a table says is done is not scheduled again."""

import json
from pathlib import Path

import pytest

from mrcpsp_cp import InputError, solve
from tests.formats.facts import MARCH, durations, warned

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")


def spans(instance, **options):
    return [(row["start"], row["finish"]) for row in solve(instance, "exact", **options).rows()]


def plan(titles, first, second):
    """A from 1 to 2 March, B from 3 to 8 March, and C for a day after it."""
    return (
        f"id,duration,after,start,finish,{titles} // A,2,,2027-03-01,2027-03-02,{first} // "
        f"B,4,A,2027-03-03,2027-03-08,{second} // C,1,B,2027-03-09,2027-03-09,"
    )


@pytest.mark.parametrize(
    ("titles", "first", "second"),
    [
        ("% Complete", "100%", "25%"),
        ("Percent complete", "100", "25"),
        ("Progress", "1", "0.25"),
        ("Progress", "Done", "30%"),
        ("Status,Remaining", "Completed,0", "In Progress,3 days"),
        (
            "Actual Start,Actual Finish,Remaining Duration",
            "2027-03-01,2027-03-02,",
            "2027-03-03,NA,3",
        ),
        ("Statut,Durée restante", "Terminé,", "En cours,3 jours"),
    ],
)
def test_work_under_way_has_its_remainder_from_now(table, titles, first, second):
    instance = table(plan(titles, first, second), calendar=MARCH, now="2027-03-10")
    assert spans(instance) == [(0, 2), (2, 10), (10, 11)]
    assert "without --now" not in warned(instance)


def test_without_now_a_plan_that_is_on_time_keeps_its_dates(table):
    instance = table(plan("% complete", "100%", "50%"))
    assert spans(instance) == [(0, 2), (2, 6), (6, 7)]
    assert "up to 2027-03-03, the first unfinished task's start" in warned(instance)


def test_without_now_the_latest_actual_date_counts(table):
    instance = table(plan("actual start,actual finish", "2027-03-02,2027-03-05", ","))
    assert spans(instance) == [(1, 5), (5, 9), (9, 10)]
    assert "up to 2027-03-08, the latest actual date" in warned(instance)


def test_work_that_was_done_early_frees_its_successors_now(table):
    instance = table(plan("done", "x", "yes"), calendar=MARCH, now="2027-03-05")
    assert spans(instance) == [(0, 2), (2, 4), (4, 5)]


def test_without_dates_only_what_remains_takes_time(table):
    instance = table("id,duration,after,status,% done // A,2,,Done, // B,4,A,,50% // C,1,B,To Do,")
    assert spans(instance) == [(0, 0), (0, 2), (2, 3)]


def test_work_under_way_holds_its_people(table):
    text = "id,duration,resources,start,progress // A,4,Ann,0,50% // B,1,Ann,, // C,1,Bob,,"
    assert spans(table(text, now=3)) == [(0, 5), (5, 6), (3, 4)]


def test_a_task_that_has_begun_runs_in_the_mode_of_the_row_that_says_so(table):
    assert durations(table("id,mode,duration,progress // A,fast,2, // A,slow,8,50%")) == [4]


@pytest.mark.parametrize("cells", ["Green|Amber", "Not started|0%"])
def test_a_status_that_reports_no_work_changes_nothing(table, cells):
    first, second = cells.split("|")
    assert durations(table(f"id,duration,status // A,2,{first} // B,3,{second}")) == [2, 3]


def test_a_word_that_is_not_known_is_pointed_out(table):
    instance = table("id,duration,status // A,2,Done // B,3,Parked")
    assert "mean not started: Parked" in warned(instance)


def test_a_date_that_cannot_be_read_is_refused(table):
    with pytest.raises(InputError, match="row 2, actual start"):
        table("id,duration,actual start // A,2,31/02/2027", calendar=MARCH)


def test_a_saved_result_is_checked_at_its_own_now(cli):
    Path("plan.csv").write_text(plan("% complete", "100%", "25%").replace(" // ", "\n"))
    result = json.loads(
        cli("solve", "plan.csv", "--now", "2027-03-10", "--json", "-o", "a.json").stdout
    )
    assert [row["shift"] for row in result["activities"]] == [0, 0, 4]
    assert cli("check", "plan.csv", "a.json").returncode == 0
    assert cli("report", "plan.csv", "a.json", "-o", "a.html").returncode == 0
    later = cli(
        "solve", "plan.csv", "--now", "2027-03-11", "--warm-start", "a.json", "--least-change"
    )
    assert "with a slip of 2" in later.stdout


@pytest.mark.parametrize("dates", ["01/03/2027,03/03/2027", "3/1/2027,3/3/2027"])
def test_a_duration_settles_which_number_is_the_month(table, dates):
    instance = table(f"id,duration,start,finish,progress // A,3,{dates},100%")
    assert instance.calendar.start == MARCH.start
