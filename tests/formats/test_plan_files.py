"""MS Project, Primavera and GanttProject: files that the tests write, and real ones if present."""

import json
import subprocess
from datetime import date, datetime

import pytest

from mrcpsp_cp import Builder, Calendar, InputError, InputWarning, read, save, solve
from mrcpsp_cp.formats.tools import recognition
from mrcpsp_cp.plans.origin import original_of
from mrcpsp_cp.problem.ways_out import Way
from tests.conftest import command

pytestmark = [
    pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning"),
]


def project_xml(*tasks, resources="", assignments="", head="", calendars=""):
    """Each task is an outline level, its hours and further elements. The plan starts on 1 March."""
    rows = "".join(
        f"<Task><UID>{n}</UID><ID>{n}</ID><Name>t{n}</Name><OutlineLevel>{level}</OutlineLevel>"
        f"<Duration>PT{hours}H0M0S</Duration><DurationFormat>7</DurationFormat>{more}</Task>"
        for n, (level, hours, more) in enumerate(tasks, 1)
    )
    return (
        '<?xml version="1.0"?><Project xmlns="http://schemas.microsoft.com/project">'
        f"<StartDate>2027-03-01T08:00:00</StartDate><CalendarUID>1</CalendarUID>{head}"
        "<ScheduleFromStart>1</ScheduleFromStart>"
        f"<Calendars>{calendar_xml(1, '23456')}{calendars}</Calendars><Tasks>{rows}</Tasks>"
        f"<Resources>{resources}</Resources><Assignments>{assignments}</Assignments></Project>"
    )


def calendar_xml(uid, days):
    """Sunday is day 1."""
    times = "".join(
        f"<WorkingTime><FromTime>{a}:00:00</FromTime><ToTime>{b}:00:00</ToTime></WorkingTime>"
        for a, b in (("08", "12"), ("13", "17"))
    )
    week = "".join(
        f"<WeekDay><DayType>{day}</DayType><DayWorking>{int(day in days)}</DayWorking>"
        f"<WorkingTimes>{times * (day in days)}</WorkingTimes></WeekDay>"
        for day in "1234567"
    )
    return (
        f"<Calendar><UID>{uid}</UID><Name>c{uid}</Name><IsBaseCalendar>1</IsBaseCalendar>"
        f"<WeekDays>{week}</WeekDays></Calendar>"
    )


def after(uid):
    return (
        f"<PredecessorLink><PredecessorUID>{uid}</PredecessorUID><Type>1</Type></PredecessorLink>"
    )


def constraint(kind, day):
    return (
        f"<ConstraintType>{kind}</ConstraintType>"
        f"<ConstraintDate>2027-03-{day}:00:00</ConstraintDate>"
    )


def assigned(*units):
    return "".join(
        f"<Assignment><UID>{n}</UID><TaskUID>{n}</TaskUID><ResourceUID>1</ResourceUID>"
        f"<Units>{own}</Units></Assignment>"
        for n, own in enumerate(units, 1)
    )


ANN = (
    "<Resource><UID>1</UID><ID>1</ID><Name>Ann</Name><Type>1</Type><MaxUnits>1</MaxUnits>"
    "</Resource>"
)


@pytest.fixture
def file(tmp_path):
    def file(text, name="plan.xml"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return file


def dates(result):
    calendar = result.instance.calendar
    spans = zip(result.schedule.starts, result.schedule.finishes(result.instance), strict=True)
    names = (activity.name or activity.id for activity in result.instance.activities)
    return sorted(
        (name, *(calendar.clock_time(time, finishing=True) for time in span))
        for name, span in zip(names, spans, strict=True)
    )


def test_outline_constraints_deadlines_and_priorities_are_carried_over(file):
    instance = read(
        file(
            project_xml(
                (1, 99, ""),
                (2, 16, constraint(4, "03T08") + "<Priority>900</Priority>"),
                (2, 4, "<Deadline>2027-03-02T17:00:00</Deadline>"),
                (1, 8, after(1) + constraint(7, "12T17")),
                (1, 8, after(4) + constraint(7, "02T17")),
                (1, 8, constraint(1, "01T08")),
            )
        )
    )
    facts = [(a.outline, a.release, a.deadline, a.target, a.priority) for a in instance.activities]
    assert facts == [
        (("t1",), 4, None, None, 400),
        (("t1",), 0, None, 4, 0),
        ((), 0, 20, None, 0),
        ((), 0, None, 4, 0),
        ((), 0, None, None, 0),
    ]
    (unmet,) = instance.provenance.warnings
    assert [a.as_late_as_possible for a in instance.activities] == [False] * 4 + [True]
    assert unmet.endswith("cannot meet are read as targets: task 5 (t5)")
    assert solve(instance).rows()[3]["finish_date"] == datetime(2027, 3, 8, 17)


def test_a_task_keeps_its_own_calendar_even_without_resources(file):
    tasks = (
        (1, 48, "<CalendarUID>2</CalendarUID>"),
        (1, 48, ""),
        (1, 24, "<CalendarUID>3</CalendarUID>"),
    )
    text = project_xml(*tasks, calendars=calendar_xml(2, "1234567") + calendar_xml(3, "24"))
    result = solve(read(file(text)).without_resources())
    assert [row["finish_date"].day for row in result.rows()] == [6, 8, 8]


def test_what_has_started_stays_and_the_rest_waits_for_the_status_date(file):
    began = (
        "<Start>2027-03-02T08:00:00</Start><Finish>2027-03-05T17:00:00</Finish>"
        "<ActualStart>2027-03-02T08:00:00</ActualStart>"
    )
    text = project_xml(
        (1, 8, ""), (1, 32, began + after(1)), (1, 8, ""),
        resources=ANN, assignments=assigned(1, 1),
        head="<StatusDate>2027-03-03T17:00:00</StatusDate>",
    )  # fmt: skip
    result = solve(read(file(text)))
    assert [row["start_date"].day for row in result.rows()] == [8, 2, 4]
    assert "started out of turn are dropped: 2 (t2)" in result.warnings[0]


def test_an_assignment_above_capacity_is_named_with_ways_to_go_on(cli, file):
    plan = file(
        project_xml(
            (1, 8, ""), (1, 8, ""), (1, 8, ""), resources=ANN, assignments=assigned(2, 1, 1)
        )
    )
    done = cli("solve", plan, "--json")
    assert (done.returncode, json.loads(done.stdout)["value"]) == (0, 1)
    assert "Ann (has 1, needs 2). To set a limit, give --capacity NAME=N" in done.stderr
    assert json.loads(cli("solve", plan, "--capacity", "ann=200%", "--json").stdout)["value"] == 2
    assert cli("solve", plan, "--capacity", "Ann=1").returncode == 3
    assert 'Did you mean "Ann"?' in cli("solve", plan, "--capacity", "Anne=1").stderr
    done = cli("solve", plan, "--over-capacity", "stop")
    assert done.returncode == 3
    assert "Ann has a capacity of 1, and task 1 (t1) needs 2" in done.stderr
    assert "--over-capacity cap" in done.stdout
    for way, value in (("cap", 3), ("raise", 2)):
        done = cli("solve", plan, "--over-capacity", way, "--json", "-o", "out.xml")
        assert json.loads(done.stdout)["value"] == solve(read("out.xml")).value == value
    assert cli("solve", plan, "-o", plan).returncode == 2
    with pytest.raises(InputError, match="this is an input"):
        save(solve(read(plan, over_capacity="cap")), plan)


@pytest.mark.parametrize("suffix", ["xml", "xer"])
def test_a_table_is_written_for_either_tool_and_reads_back(tmp_path, suffix):
    builder = Builder("shed", Calendar(date(2027, 3, 1), holidays=(date(2027, 3, 5),)))
    builder.renewable("Crew", 3, [(9, 12, 2)]).renewable(
        "Kiln", 1, breaks=[(2, 3)], workdays="Mon-Thu"
    )
    builder.activity("dig", 4, {"Crew": 2}).mode(2, {"Crew": 3}).activity("fire", 5, {"Kiln": 1})
    builder.activity("<pour> & é", 3, {"Crew": 2}).link("dig", "<pour> & é", "SS", 1, 9)
    result = solve(builder.activity("end", 0, after="fire").build())
    with pytest.warns(InputWarning) as caught:
        copy = read(save(result, tmp_path / f"out.{suffix}"))
    assert "maximal lags are left out: <pour> & é" in "\n".join(str(w.message) for w in caught)
    assert dates(solve(copy)) == dates(result)
    assert (original_of(copy).overloaded, len(copy.links)) == ((), 2)
    assert copy.resources[0].steps == result.instance.resources[0].steps


GANTT = """<?xml version="1.0" encoding="UTF-8"?><project name="" version="3.3">
<calendars><day-types><default-week sun="1" mon="0" tue="0" wed="0" thu="0" fri="0" sat="1"/>
</day-types><date year="" month="3" date="3" type="HOLIDAY"/></calendars><tasks>
<task id="0" name="All" start="2027-03-01" duration="4"><depend id="3" type="2" difference="1"/>
<task id="1" name="a" start="2027-03-01" duration="3">
<depend id="2" type="1" difference="1"/></task>
<task id="2" name="b" start="2027-03-02" duration="2" priority="2"/></task>
<task id="3" name="end" meeting="true" start="2027-03-09" duration="0"/></tasks>
<resources><resource id="7" name="Ann"/></resources><allocations>
<allocation task-id="1" resource-id="7" load="100.0"/>
<allocation task-id="2" resource-id="7" load="50.0"/>
</allocations>
<vacations><vacation start="2027-03-08" end="2027-03-09" resourceid="7"/></vacations></project>"""


def test_ganttproject_needs_no_java(file, monkeypatch):
    monkeypatch.setattr(recognition, "find_spec", lambda name: None)
    result = solve(read(file(GANTT, "plan.gan")))
    assert [row["finish_date"].day for row in result.rows()] == [4, 9, 10]
    assert result.summary().endswith("own schedule ends on 2027-03-09, and overloads Ann.")
    with pytest.raises(InputError, match=r'pip install "mrcpsp-cp\[mpxj\]"'):
        read(file(project_xml((1, 8, ""))))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (project_xml((1, 8, ""))[:-60], "this file is damaged"),
        (project_xml(), "it has no tasks"),
        (project_xml((1, 8, after(2)), (1, 8, after(1))), "the links form a cycle"),
        ("ERMHDR\t19.12\t2027\n%T\tTASK\n%F\ttask_id\n%R\t1", "Is it cut short"),
        ('<?xml version="1.0"?><html lang="en"/>', "not a project of MS Project or Primavera"),
        (GANTT[:-30], "this GanttProject file is damaged"),
        (GANTT.replace('duration="3"', 'duration="x"'), 'task "a": its duration cannot be "x"'),
        (GANTT.replace('depend id="3"', 'depend id="9"'), "one is not there"),
    ],
    ids=range(8),
)
def test_a_damaged_file_gets_a_clear_error(file, text, message):
    with pytest.raises(InputError, match=message):
        read(file(text))


def test_the_command_needs_no_java_of_the_machines_and_shows_no_trace(tmp_path):
    (tmp_path / "bad.mpp").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(range(256)) * 20)
    done = subprocess.run(
        command("info", "bad.mpp"), cwd=tmp_path, env={"PATH": ""}, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert done.stderr.startswith("error: bad.mpp: this ")
    assert "java" not in done.stderr.lower()


@pytest.fixture(scope="session")
def plans(data):
    if not (data.parent / "plans").is_dir():
        pytest.skip("the real plans are not beside the data")
    return data.parent / "plans"


@pytest.mark.parametrize(
    ("name", "tasks", "finish", "overloaded"),
    [
        ("software-development.mpp", 74, "2013-05-06 15:00", 4),
        ("new-product-dev.mpp", 21, "2012-09-19 17:00", 0),
        ("home-move.mpp", 126, "2004-03-01 17:00", 0),
        ("mpxj-sample98.mpp", 16, "2003-05-26 17:00", 0),
        ("new-product.xml", 36, "2001-05-23 17:00", 2),
        ("mpxj-sample1.xml", 18, "2003-03-18 08:00", 2),
        ("airport.xer", 66, "2013-02-27 17:00", 0),
        ("harbour-pointe.xer", 131, "2014-09-24 10:40", 4),
        ("harbour-pointe-baseline.xer", 131, "2014-09-12 17:00", 1),
        ("house-building.gan", 16, "2024-10-11 17:00", 3),
    ],
)
def test_real_plans_end_where_a_forward_pass_does_and_can_be_levelled(
    plans, tmp_path, name, tasks, finish, overloaded
):
    instance = read(plans / name, over_capacity="cap")
    assert (len(instance.activities), len(original_of(instance).overloaded)) == (
        tasks,
        overloaded,
    )
    free = solve(instance.without_resources())
    assert instance.calendar.clock_time(free.makespan, finishing=True) == datetime.fromisoformat(
        finish
    )
    levelled = solve(instance, time_limit=60)
    assert levelled.status == "optimal"
    for suffix in ("xml", "xer"):
        copy = read(save(levelled, tmp_path / f"levelled.{suffix}"))
        assert original_of(copy).overloaded == ()
        assert dates(solve(copy.without_resources())) == dates(levelled)


def test_one_of_several_projects_can_be_chosen(plans):
    first = read(plans / "p6-product-programme.xml")
    assert first.provenance.warnings[0].way is Way.CHOOSE_A_PROJECT
    other = read(plans / "p6-product-programme.xml", project="Hemaform Program")
    assert first.fingerprint != other.fingerprint
