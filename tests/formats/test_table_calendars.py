"""A table's tasks may have calendars, and its times may be elapsed. It starts on Monday 1 March."""

import json
from datetime import date

import pytest

from mrcpsp_cp import Calendar, InputWarning, read, solve

WEEK = Calendar(date(2027, 3, 1), holidays=(date(2027, 3, 10),))


def solved(tmp_path, *rows, header="id,duration,predecessors,calendar", calendar=WEEK):
    (tmp_path / "plan.csv").write_text("\n".join([header, *rows]))
    return solve(read(tmp_path / "plan.csv", calendar=calendar))


def last(result):
    row = result.rows()[-1]
    return str(row["start_date"])[5:], str(row["finish_date"])[5:]


@pytest.mark.parametrize(
    ("row", "dates"),
    [
        ("B,1,A FS+2 edays", ("03-08", "03-08")),
        ("B,1,A FS+2 days", ("03-11", "03-11")),  # Wednesday is a holiday
        ("B,1,A FS+1 day,Mon-Sat", ("03-08", "03-08")),
        ("B,14 edays,A", ("03-06", "03-19")),
        ("B,1 wk,A,Mon-Sat", ("03-06", "03-13")),
        ("B,7,A,7-Day Workweek", ("03-06", "03-12")),
        ("B,2,A,Standard", ("03-08", "03-09")),
        ("B,1,A FS+66 ehours", ("03-08 11:00", "03-09 11:00")),
        ("B,2 days,A,24 hours", ("03-05 17:00", "03-07 17:00")),
        ("B,2 days,A,Mon-Fri 22:00-6:00", ("03-05 22:00", "03-09 06:00")),
    ],
)
def test_a_task_and_its_lag_count_its_own_calendar(tmp_path, row, dates):
    result = solved(tmp_path, "A,5", row)
    assert (last(result), result.warnings) == (dates, ())


def test_calendars_with_the_same_hours_still_give_days(tmp_path):
    instance = solved(tmp_path, "A,5", "B,14 edays,A", "C,2,A,6 days").instance
    assert (instance.calendar.periods_per_day, instance.calendar.weekdays) == (1, tuple(range(7)))
    assert solved(tmp_path, "A,5", "B,2,A,Mon-Fri").instance.calendar == WEEK


def test_a_title_can_say_that_durations_are_elapsed(tmp_path):
    assert last(solved(tmp_path, "A,7", header="id,Duration (calendar days)")) == ("03-01", "03-07")


def test_a_numbered_date_counts_the_plans_own_days(tmp_path):
    result = solved(tmp_path, "A,3 edays", "B,1,5", header="id,duration,release")
    assert last(result) == ("03-08", "03-08")


def test_what_cannot_be_used_is_said(tmp_path):
    with pytest.warns(InputWarning, match='row 2, calendar: "Site B" is no working week'):
        assert last(solved(tmp_path, "A,6,,Site B")) == ("03-01", "03-08")
    with pytest.warns(InputWarning, match="5 working days. Give a calendar"):
        assert solved(tmp_path, "A,7 edays", calendar=None).value == 5


def test_a_saved_result_brings_back_the_tables_own_week(cli, tmp_path):
    (tmp_path / "plan.csv").write_text("id,duration,predecessors\nA,5\nB,6,A+2ed\n")
    cli("solve", "plan.csv", "--start-date", "2027-03-01", "-o", "result.json")
    assert cli("check", "plan.csv", "result.json").returncode == 0
    done = cli("solve", "plan.csv", "--warm-start", "result.json", "--now", "2027-03-09", "--json")
    assert json.loads(done.stdout)["activities"][1]["finish_date"] == "2027-03-15"


def test_a_result_saved_on_a_five_day_axis_opens_by_its_dates(cli, tmp_path):
    (tmp_path / "plan.csv").write_text("id,duration,predecessors\nA,5\nB,6,A+2ed\n")
    rows = [
        {"id": "A", "mode": 1, "start": 0, "finish": 5},
        {"id": "B", "mode": 1, "start": 7, "finish": 13},
    ]
    old = {
        "format_version": 1,
        "value": 13,
        "calendar": {"start": "2027-03-01"},
        "activities": rows,
    }
    (tmp_path / "old.json").write_text(json.dumps(old))
    assert cli("report", "plan.csv", "old.json", "-o", "old.csv").returncode == 0
    assert "2027-03-10,2027-03-17" in (tmp_path / "old.csv").read_text()
