"""Tables as people publish them. In each, two slashes stand for a line break."""

import json
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Alignment

from mrcpsp_cp import InputError, Link, Unit, read, read_result, save, solve, write
from tests.formats.facts import MARCH, arcs, durations, warned

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")


@pytest.mark.parametrize(
    "titles",
    [
        "Activity,Immediate Predecessor(s),Time (days)",
        "task_id,depends_on,duration_days",
        "TaskName,PrecededBy,EstimatedDuration",
        "ACTIVITY CODE,PRECEDING ACTIVITIES,ORIGINAL DURATION(D)",
        "Task #,Predecessor IDs,Est. Days",
        "Step,Blocked by,Expected time",
        "Job,Prerequisite tasks,Duration [d]",
        "Item,Dependencies (IDs),Working days",
    ],
)
def test_a_column_has_many_titles(table, titles):
    instance = table(f"{titles} // A,,3 // B,A,4")
    assert (durations(instance), arcs(instance), warned(instance)) == ([3, 4], "A>B", "")


@pytest.mark.parametrize(
    "cell",
    [
        "A, B",
        "A;B",
        "A & B",
        "A and B",
        "A B",
        "A/B",
        "A|B",
        "A + B",
        "['A', 'B']",
        "[A, B]",
        "(A,B)",
        "{'A','B'}",
        "A, and B",
        "Dig, Order",
        "a,b,",
    ],
)
@pytest.mark.parametrize("none", ["", "-", "None", "[]", "NA", "nan", "\u2014"])
def test_a_list_and_an_empty_one_have_many_spellings(table, cell, none):
    rows = f'A,Dig,1,{none} // B,Order,1,{none} // C,Pour,1,"{cell}"'
    assert arcs(table(f"id,name,duration,predecessors // {rows}")) == "A>C B>C"


@pytest.mark.parametrize(
    ("cell", "kind", "lag"),
    [
        ("1FS+2 days", "FS", 2),
        ("1SS+50%", "SS", 2),
        ("1FS-25%", "FS", -1),
        ("1FF+1 wk", "FF", 5),
        ("1SS+16h", "SS", 2),
        ("1FS+7 edays", "FS", 5),
        ("1: SS 2", "SS", 2),
        ("1: FF -1d", "FF", -1),
        ("1-SS=P1D", "SS", 1),
        ("1-FS>P-2D", "FS", -2),
        ("1-FF", "FF", 0),
        ("1 (SS+2)", "SS", 2),
        ("1.0", "FS", 0),
        ("1.0SS+1", "SS", 1),
    ],
)
def test_every_tools_links_are_read(table, cell, kind, lag):
    assert table(f"id,duration,after // 1,4, // 2,1,{cell}").links == (Link(0, 1, kind, lag),)


@pytest.mark.parametrize(
    "text",
    [
        "id,duration,successors // A,1,B SS+2 // B,1,",
        "id,duration,predecessors,successors // A,1,,B // B,1,A SS+2,",
        "id,duration,Predecessors,Predecessor Details // A,1,, // B,1,A,A: SS 2",
        "id,duration,predecessor,link type,lag // A,1,,, // B,1,A,Start to Start,2",
        "id,duration,Predecessor 1,Predecessor 2 // A,1,, // B,1,,A SS+2",
        "Task,Days,Predecessors // A,1, // B,1,1SS+2",
        ",task,duration,predecessors // 0,A,1, // 1,B,1,0SS+2",
    ],
)
def test_a_link_may_stand_in_other_columns(table, text):
    assert table(text).links == (Link(0, 1, "SS", 2),)


@pytest.mark.parametrize(
    "text",
    [
        "id,Outline Level,name,duration,after // G,1,Ground,9, // a,2,,3, // b,2,,4, // "
        "W,1,Walls,9,G // c,2,,2, // d,2,,1,c",
        "id,WBS,name,duration,after // G,1,Ground,9, // a,1.1,,3, // b,1.2,,4, // "
        "W,2,Walls,9,G // c,2.1,,2, // d,2.2,,1,c",
        "id,name,duration,after // G,Ground,9, // a,  a,3, // b,  b,4, // W,Walls,9,G // c, "
        " c,2, // d,  d,1,c",
        "id,name,duration,after,parent // G,Ground,,, // W,Walls,,G, // a,,3,,G // b,,4,,G // "
        "c,,2,,W // d,,1,c,Walls",
        'id,name,duration,after // ,Ground,, // a,,3, // b,,4, // ,Walls,, // c,,2,"a,b" // d,,1,c',
        "id,name,duration,after // ,Ground,, // a,,3, // b,,4, // ,Walls,, // c,,2,Ground // "
        "d,,1,c",
        'id,phase,duration,after // a,Ground,3, // b,Ground,4, // c,Walls,2,"a,b" // d,Walls,1,c',
    ],
)
def test_groups_are_not_work_and_their_links_bind_all_in_them(table, text):
    instance = table(text)
    assert (durations(instance), arcs(instance)) == ([3, 4, 2, 1], "a>c b>c c>d")
    assert [a.outline for a in instance.activities] == [("Ground",)] * 2 + [("Walls",)] * 2


@pytest.mark.parametrize(
    "codes", ["1 1.1 1.1.1 1.1.2 2", "1.0 1.1 1.1.1 1.1.2 2.0", "A A.1 A.1.1 A.1.2 B"]
)
def test_codes_as_ids_nest_and_pass_their_dates_down(table, codes):
    a, b, c, d, e = codes.split()
    rows = f"{a},All,,,2, // {b},Some,,,,20 // {c},,3,,, // {d},,4,,3, // {e},,1,{a},,"
    instance = table(f"WBS,Task,Duration,Depends on,Release,Deadline // {rows}")
    assert [(x.outline, x.release, x.deadline) for x in instance.activities] == [
        (("All", "Some"), 2, 20),
        (("All", "Some"), 3, 20),
        ((), 0, None),
    ]
    assert solve(instance).value == 8


def test_a_workbooks_indent_is_an_outline(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Task", "Days"], ["All", 5], ["a", 2], ["b", 3]):
        book.active.append(row)
    book.active["A3"].alignment = book.active["A4"].alignment = Alignment(indent=1)
    book.save(tmp_path / "plan.xlsx")
    instance = read(tmp_path / "plan.xlsx")
    assert durations(instance) == [2, 3]
    assert "row 2, Task: this row and others like it are taken for groups" in warned(instance)


@pytest.mark.parametrize(
    "text",
    [
        "id,duration,after // 1,2, // 1.1,3,1",
        "id,duration // 1,2 // 1.5,3",
        "id,name,duration // a,Dig,2 // b, Pour,3",
        "id,duration // 10,2 //    9,3",
        "id,level,duration // a,1,2 // b,2,3",
        "id,name,duration,Start,Finish // a,,2,2027-03-01,2027-03-20 // b,,3,,",
    ],
)
def test_what_only_resembles_an_outline_or_dates_keeps_its_meaning(table, text):
    instance = table(text)
    assert (durations(instance), instance.calendar) == ([2, 3], None)


def test_a_link_to_a_groups_finish_binds_its_last_task_or_says_that_it_cannot_tell(table):
    head = "id,level,duration,after // x,1,9, // G,1,,x FF // a,2,1, // b,2,1,"
    assert (arcs(instance := table(head + "a")), warned(instance)) == ("a>b x>b", "")
    assert arcs(instance := table(head)) == "x>a x>b"
    assert "row 3, after: this link should bind one task" in warned(instance)


def test_a_name_that_comes_again_far_off_is_another_task(table):
    instance = table(
        "Task,Days,After // Draft,3, // Review,1,Draft // Build,8,Review // Review,3,Build // "
        "Ship,1,Review"
    )
    assert arcs(instance) == "Build>Review (2) Draft>Review Review (2)>Ship Review>Build"
    assert "That of row 5 is taken" in warned(instance)


@pytest.mark.parametrize(
    ("title", "cells", "calendar", "periods", "unit"),
    [
        ("Duration (weeks)", "2;3", None, [2, 3], Unit("week")),
        ("Duration (weeks)", "2;3", MARCH, [10, 15], Unit("working day")),
        ("Weeks", "1.5;1", None, [15, 10], Unit("day", 2)),
        ("duration_hrs", "16;4", None, [16, 4], Unit("hour")),
        ("DurationInHours", "16;4", MARCH, [4, 1], Unit("working day", 2)),
        ("Duration", "2h;1.5 hours", None, [4, 3], Unit("hour", 2)),
        ("Duration", "2 wks;3 days?;8 hrs;0 days", None, [10, 3, 1, 0], Unit()),
        ("Duration", "1 mon;1w 2d", MARCH, [20, 7], Unit("working day")),
        ("Duration", "0.25;1h 20m", MARCH, [3, 2], Unit("working day", 12)),
        ("Duration (w/ buffer)", "2;3", MARCH, [2, 3], Unit("working day")),
        ("Duration (min)", "45;1 h", None, [45, 60], Unit("minute")),
    ],
)
def test_the_period_is_the_longest_that_divides_all(table, title, cells, calendar, periods, unit):
    rows = " // ".join(f"t{j},{cell}" for j, cell in enumerate(cells.split(";")))
    instance = table(f"id,{title} // {rows}", calendar=calendar)
    assert (durations(instance), instance.time_unit) == (periods, unit)


def test_bare_times_are_in_the_unit_of_the_durations(table):
    text = "id,Duration (weeks),after,deadline,Crew // A,1,,,1 // B,1,A FS+1,4,"
    instance = table(
        text, "name,type,capacity,from,to // Crew,r,1,, // Crew,r,0,1,2", calendar=MARCH
    )
    assert (instance.links[0].lag, instance.activities[1].deadline) == (5, 20)
    assert instance.resources[0].steps == ((0, 1), (5, 0), (10, 1))


def test_parts_of_a_day_show_times_that_read_back(table, tmp_path):
    text = "id,hours,after,Kiln // A,6,, // B,6,A,1 // M,0,B,"
    instance = table(text, "name,type,capacity,workdays // Kiln,r,1,Mon;Wed", calendar=MARCH)
    result = solve(instance)
    assert [(row["start_date"], row["finish_date"]) for row in result.to_dict()["activities"]] == [
        ("2027-03-01 08:00", "2027-03-01 15:00"),
        ("2027-03-01 15:00", "2027-03-03 12:00"),
        ("2027-03-03 12:00", "2027-03-03 12:00"),
    ]
    assert "takes 2.5 working days" in result.summary()
    for suffix in ("json", "csv", "xlsx"):
        assert (
            read_result(save(result, tmp_path / f"out.{suffix}"), instance).schedule
            == result.schedule
        )
    assert read(*write(instance, tmp_path / "plan.json")) == instance
    finer = table(text.replace("M,0", "M,1"), calendar=MARCH)
    assert solve(finer, warm_start=tmp_path / "out.json", now=7).schedule.starts == (0, 6, 20)


def test_a_day_may_have_other_hours(table):
    instance = table("id,duration // A,15h // B,1 day", calendar=MARCH, hours_per_day=7.5)
    assert (durations(instance), instance.calendar.clock_time(1, finishing=True)) == (
        [2, 1],
        datetime(2027, 3, 1, 15, 30),
    )


@pytest.mark.parametrize("title", ["Duration (weeks)", "Hours", "Duration"])
def test_units_and_groups_survive_writing(table, tmp_path, title):
    instance = table(f"id,{title},after,group // A,2.5,,G > H // B,1,A SS+0.5,G")
    for name in ("copy.json", "copy.xlsx"):
        copy = read(*write(instance, tmp_path / name))
        assert (copy.activities, copy.links, copy.unit) == (
            instance.activities,
            instance.links,
            instance.unit,
        )


@pytest.mark.parametrize(
    "titles", ["Start,End", "Start Date,Due Date", "Planned start,Planned finish"]
)
def test_dates_stand_in_for_durations(table, titles):
    instance = table(f"Task,{titles} // A,04/03/2027,08/03/2027 // B,15/03/2027,15/03/2027")
    assert (durations(instance), instance.calendar.start) == ([3, 1], date(2027, 3, 4))


@pytest.mark.parametrize(
    "cell",
    [
        "Mason[200%],Hoist",
        "Mason[2]; Hoist[100%]",
        "2 masons & hoist",
        "Mason x2 + Hoist",
        "Mason (2), Hoist",
        "Mason:2,Hoist:1",
        "Mason,Mason,Hoist",
    ],
)
def test_resources_may_be_named_in_one_cell(table, cell):
    sheet = "Resource Name,Type,Max. Units // Mason,Work,300% // Hoist,Work,100% // Sand,Material,"
    instance = table(f'id,duration,Resource Names // A,1,"{cell}" // B,1,Sand[5 t]', sheet)
    assert [a.modes[0].demands for a in instance.activities] == [{0: 2, 1: 1}, {2: 5}]
    assert [r.capacity for r in instance.resources][:2] == [3, 1]


def test_alternatives_and_crew_sizes_become_modes(table):
    instance = table('id,duration,effort,resources // A,4,,"Lathe | Mill, Ann" // B,,7,Crew[2..3]')
    assert [(r.name, r.capacity) for r in instance.resources] == [
        ("Lathe", 1),
        ("Ann", 1),
        ("Mill", 1),
        ("Crew", 3),
    ]
    assert [(m.name, m.duration, m.demands) for a in instance.activities for m in a.modes] == [
        ("Lathe", 4, {0: 1, 1: 1}),
        ("Mill", 4, {1: 1, 2: 1}),
        ("Crew 2", 4, {3: 2}),
        ("Crew 3", 3, {3: 3}),
    ]


def test_columns_can_be_named_and_a_refusal_shows_how(cli, tmp_path):
    Path("plan.csv").write_text("Työ;Kesto;Hinta;Edeltäjä\n1;3;50;\n2;4;70;1\n")
    refusal = cli("solve", "plan.csv")
    assert refusal.returncode == 2
    assert 'The titles are "Työ", "Kesto", "Hinta", "Edeltäjä"' in refusal.stderr
    assert all(f'--column "{field}=TITLE"' in refusal.stderr for field in ("id", "duration"))
    named = "--column", "id=työ", "--column", "duration=Kesto"
    result = json.loads(cli("solve", "plan.csv", *named, "--json", "-o", "out.html").stdout)
    advice = 'It looks like links. To read it, give --column "predecessors=Edeltäjä"'
    assert (result["value"], advice in "".join(result["warnings"])) == (4, True)
    assert "It looks like links" in Path("out.html").read_text()
    facts = cli("info", "plan.csv", *named, "--column", "predecessors=Edeltäjä").stdout
    assert '"Kesto" is duration, "Edeltäjä" is predecessors' in facts
    assert (
        'no column is called "Daur"' in cli("info", "plan.csv", "--column", "duration=Daur").stderr
    )


@pytest.mark.parametrize(
    ("title", "kind"), [("Owner", "resources"), ("Build option", "modes"), ("Linked to", "links")]
)
def test_an_ignored_column_that_may_matter_is_a_warning(table, title, kind):
    assert f"It looks like {kind}" in warned(table(f"id,duration,{title} // A,1,x"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,duration", "there are no tasks"),
        ("id,name,duration // ,Phase one,", "there are no tasks"),
        (
            "id,after,duration,notes // 1,,4, // 2,,3, // 3,1,2,5,",
            'row 4, after: .* shifted. Put quotes around "1,2"',
        ),
        ("id,after,duration,notes // 1,,4 // 2,,3,soon // 3,1,2,5", "row 4, after: .* shifted"),
        ("id,duration,cost,notes // A,4,9, // B,2,5,9,", "row 3, id: this row has more cells"),
        ("Task,Days,After // A,1, // B,, // C,1,B", "row 3, Days: this cell is empty"),
        ("id,duration // A,1 // B,", "row 3, duration: this cell is empty"),
        ("id,level,duration,after // G,1,, // a,2,1,G", "row 3, after: .* one holds the other"),
        ("id,duration // A,2 sprints", '"2 sprints" is not in minutes, hours'),
        ("id,duration,after // 1,1, // 2,1, // 3,1,1 + 2", "could be a lag or two tasks"),
        ("id,start,end // A,2027-03-05,2027-03-01", "row 2, end: the task ends before it begins"),
        ("id,duration,resources // A,1,Crew[1..3]", "a range of crew sizes needs an effort"),
    ],
)
def test_what_is_unclear_is_refused(table, text, message):
    with pytest.raises(InputError, match=message):
        table(text)


def test_a_misspelt_resource_is_refused(table):
    with pytest.raises(InputError, match='row 3, resources: no resource is called "Masn"'):
        table("id,duration,resources // A,1,Mason // B,1,Masn", "name,type,capacity // Mason,r,1")


@pytest.mark.parametrize(
    ("tail", "doubt"),
    [
        ("\n\nID,Name,e-mail // 0,Ann,", "another table begins here"),
        ("* all durations are our own estimates", "taken for a footnote"),
    ],
)
def test_what_follows_the_tasks_is_passed_over_with_a_warning(table, tail, doubt):
    instance = table(f"ID,Outline Level,Duration // 0,1e0,9 // 1,2.0,3 // {tail}")
    assert (durations(instance), doubt in warned(instance)) == ([3], True)
