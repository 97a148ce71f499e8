"""Tables as programs and textbooks write them: no amount is dropped, and no choice invented."""

from decimal import Decimal

import pytest

from mrcpsp_cp import Estimates, InputError, Link, read, solve, write
from tests.formats.facts import MARCH, arcs, durations, ids, needs, warned

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")


@pytest.mark.parametrize(
    "cell",
    [
        "{'fitter':3, 'tester':1}",
        '{""fitter"": 3.0, ""tester"": ""1""}',
        "{fitter: 3, tester: 1}",
        "[('fitter', 3), ('tester', 1)]",
        "[['fitter', 3], [1, 'tester']]",
        "[{'name': 'fitter', 'units': 3}, {'tester': 1}]",
        "fitter:3 tester:1",
        "'fitter': 3, 'tester': 1",
    ],
)
def test_amounts_may_be_printed_by_a_program(table, cell):
    instance = table(f'id,duration,resources // A,1,"{cell}" // B,1,{{}}')
    assert needs(instance) == [{"fitter": 3, "tester": 1}, {}]


@pytest.mark.parametrize(
    "text",
    [
        "Task,Assigned To,Days // A,Ann,3 // A,Bob,3 // B,Ann,2",
        "Task,Assigned To,Days // A,Ann,3 // B,Ann,2 // A,Bob,3",
        "id,duration,assignee // A,3,Ann // ,,Bob // B,2,Ann",
        "id,duration,work,resource // A,3,24h,Ann // A,3,24h,Bob // B,2,,Ann",
        "Task,Resource,Start,End // A,Ann,2027-03-01,2027-03-03 // A,Bob,2027-03-01,2027-03-03 // "
        "B,Ann,2027-03-04,2027-03-05",
        "id,duration,resources,resources // A,3,Ann,Bob // B,2,Ann,",
    ],
)
def test_a_row_for_each_person_needs_them_all(table, text):
    instance = table(text)
    assert (durations(instance), needs(instance)) == ([3, 2], [{"Ann": 1, "Bob": 1}, {"Ann": 1}])


@pytest.mark.parametrize(
    "text",
    [
        "id,duration,machine // A,3,Lathe // A,3,Mill",
        "id,mode,duration,resources // A,one,3,Lathe // A,two,3,Mill",
        "id,duration,resources // A,3,Lathe // A,4,Mill",
    ],
)
def test_rows_that_offer_a_choice_stay_modes(table, text):
    assert needs(table(text)) == [{"Lathe": 1}, {"Mill": 1}]


@pytest.mark.parametrize(
    "rows",
    ["C,5,A,FS,0,Ann // C,5,B,SS,2,Ann", "C,5,A,,,Ann // C,,B,SS,2,", "C,5,A,,,Ann // ,,B SS+2,,,"],
)
def test_a_row_for_each_link_is_one_task(table, rows):
    instance = table(
        f"id,duration,predecessor,link type,lag,resources // A,1,,,, // B,1,,,, // {rows}"
    )
    assert (durations(instance), needs(instance)[-1]) == ([1, 1, 5], {"Ann": 1})
    assert instance.links == (Link(0, 2), Link(1, 2, "SS", 2))


def test_modes_that_differ_in_their_links_are_still_refused(table):
    with pytest.raises(InputError, match="Its modes must agree"):
        table("id,duration,after // A,1, // B,1, // C,5,A // C,4,B")


@pytest.mark.parametrize(
    "text",
    [
        "id,duration,unit // A,2,weeks // B,16,hrs // C,3,",
        "id,Time unit,name,duration // A,w,,2 // B,Hour(s),,16 // C,d,,3",
        "Vorgang;Dauer;Einheit // A;2;Wochen // B;16;Std. // C;3;Tage",
        'id,Original Estimate // A,"288,000" // B,5.76e4 // C,86400.0',
        "id,Duration (seconds) // A,288000 // B,57600 // C,86400",
    ],
)
def test_a_unit_may_have_a_column_of_its_own(table, text):
    assert durations(table(text, calendar=MARCH)) == [10, 2, 3]


def test_a_quantity_of_work_is_neither_a_time_nor_a_crew(table):
    instance = table("id,duration,resources,quantity,unit // A,2,Crew,40,m // B,3,Crew,15,m")
    assert (durations(instance), needs(instance)) == ([2, 3], [{"Crew": 1}] * 2)


def test_units_beside_the_resources_are_their_amounts(table):
    instance = table('id,duration,resource,units // A,2,Mason,300% // B,1,"Mason, Hoist",2;1')
    assert needs(instance) == [{"Mason": 3}, {"Mason": 2, "Hoist": 1}]


JIRA = (
    "Summary,Issue key,Issue id,Parent id,Original Estimate,Inward issue link (Blocks),"
    "Inward issue link (Blocks),Outward issue link (Blocks),Outward issue link (Relates) // "
    "Map,MAP-1,101,,,,,, // Font,MAP-2,102,101,57600,,,,MAP-3 // "
    "Coast,MAP-3,103,101,28800,,,MAP-5, // "
    "Towns,MAP-4,104,99,86400,MAP-2,MAP-3,WEB-7, // Print,MAP-5,105,,28800,,,,"
)


@pytest.mark.parametrize("calendar", [None, MARCH])
def test_jira_counts_seconds_and_has_a_column_for_each_link(table, calendar):
    instance = table(JIRA, calendar=calendar)
    assert durations(instance) == [2, 1, 3, 1]
    assert arcs(instance) == "MAP-2>MAP-4 MAP-3>MAP-4 MAP-3>MAP-5"
    assert (instance.activities[0].name, instance.activities[0].outline) == ("Font", ("Map",))
    assert "not in the file are left out: WEB-7" in warned(instance)
    assert "--column" not in warned(instance)


@pytest.mark.parametrize(
    ("titles", "cells", "start"),
    [
        ("Earliest begin", "2027-03-08", 5),
        ("Start on or after", "8 March 2027", 5),
        ("Constraint Type,Constraint Date", "Start No Earlier Than,2027-03-08", 5),
        ("Constraint Type,Constraint Date", "As Soon As Possible,NA", 0),
        ("Constraint Type,Constraint Date", "Must Finish On,2027-03-09", 5),
        ("Constraint Type,Constraint Date", "FNET,2027-03-09", 5),
        ("Primary Constraint,Primary Constraint Date", "Mandatory Start,2027-03-08", 5),
        ("Einschränkungsart,Einschränkungstermin", "Anfang nicht früher als,08.03.2027", 5),
        ("Constraint", "weather permitting", 0),
    ],
)
def test_a_start_constraint_is_read_in_its_tools_words(table, titles, cells, start):
    instance = table(f"id,duration,{titles} // A,2,{cells}", calendar=MARCH)
    assert solve(instance, "exact").schedule.starts == (start,)


def test_letters_are_apart_where_each_is_an_id(table):
    text = 'id,duration,after // A,1, // F,1, // S,1, // X,1,AF // Y,1,AFS // Z,1,"XY, S"'
    assert arcs(table(text)) == "A>X A>Y F>X S>Z X>Z Y>Z"
    with pytest.raises(InputError, match='no task is called "AQ"'):
        table("id,duration,after // A,1, // B,1,AQ")


def test_nan_is_an_empty_cell_unless_it_is_a_name(table):
    instance = table(
        "id,mode,duration,after,deadline,Crew // NA,None,2,NaN,NaT,nan // B,NaN,3,NA,NA,1.0",
        "name,capacity,from // Crew,2,NaN",
    )
    assert (arcs(instance), needs(instance)) == ("NA>B", [{}, {"Crew": 1}])
    assert [activity.modes[0].name for activity in instance.activities] == ["None", ""]


def test_a_repeated_title_is_harmless_unless_the_columns_differ(table):
    assert ids(table("id,duration,id,note,note // A,1,A,x,y // B,1,,,")) == "A B"
    with pytest.raises(InputError, match="appears twice, and the two differ in row 3"):
        table("id,duration,duration // A,1,1 // B,1,2")


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Optimistic,Most Likely,Pessimistic", "2,4,9"),
        ("Optimistic time (a),Most probable time (m),Pessimistic time (b)", "2,4,9"),
        ("a,m,b", "2,4,9"),
        ("to,tm,tp", "2,4,9"),
        ("min,mode,max", "2,4,9"),
        ("Min days,Likely days,Max days", "2,4,9"),
        ("Best case,duration,Worst case", "2,4,9"),
        ("Tiempo optimista,Tiempo más probable,Tiempo pesimista", "2,4,9"),
        ("duration", "2/4/9"),
        ("duration", "2-4-9 days"),
        ("duration", '"(2, 4, 9)"'),
        ("duration", '"2,4,9"'),
        ("duration", "2d; 4d; 9d"),
    ],
)
def test_three_estimates_are_kept_and_the_likeliest_is_planned(table, tmp_path, titles, cells):
    instance = table(f"id,{titles} // A,{cells}")
    (mode,) = instance.activities[0].modes
    assert (mode.duration, mode.estimates, mode.name) == (4, Estimates(2, 4, 9), "")
    for name in ("copy.json", "copy.xlsx"):
        write(instance, tmp_path / name)
        assert read(tmp_path / name).activities[0].modes == (mode,)


def test_a_duration_beside_the_estimates_is_the_one_planned(table):
    (mode,) = table("id,a,m,b,Expected time // A,2,4,12,5").activities[0].modes
    assert (mode.duration, mode.estimates) == (5, Estimates(2, 4, 12))


def test_a_time_in_three_units_is_one_duration(table):
    assert durations(table("id,duration // A,1w 2d 8h")) == [8]


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Normal Time,Crash Time,Normal Cost,Crash Cost", "6,3,$100,$200"),
        ("NT,CT,NC,CC", "6,3,100,200"),
        ("Duration,Crash duration,Cost,Additional cost to crash", "6,3,100,100"),
        ("Duration,Max crash days,Cost,Crash cost/day", "6,3,100,33.333333"),
        ("Tiempo normal,Tiempo acelerado,Costo normal,Costo acelerado", "6,3,100,200"),
    ],
)
def test_each_period_of_crashing_is_a_mode_at_its_share_of_the_cost(table, titles, cells):
    instance = table(f"id,{titles} // A,{cells}")
    assert durations(instance) == [6, 5, 4, 3]
    costs = [Decimal(cost) for cost in ("100", "133.33", "166.67", "200")]
    assert [need["Cost"] for need in needs(instance)] == costs


def test_crashing_meets_a_date_at_the_least_cost(table):
    rows = "A,,4,2,10,30 // B,A,5,2,10,25 // C,B,1,-,7,"
    text = f"id,after,duration,crash time,cost,crash cost // {rows}"
    assert solve(table(text, objective="cost").finishing_by(6), "exact").value == 27 + 15 + 10
    limited = table(text, "name,type,capacity // Money,nonrenewable,37")
    assert solve(limited, "exact").makespan == 8


@pytest.mark.parametrize(
    ("cells", "message"),
    [("3,4,10,20", "longer than its normal"), ("4,3,10,5", "less than the normal cost"),
     ("4,3,10,", "this cell is empty"), ("400,3,1,2", "over 99 periods")],
)  # fmt: skip
def test_crashing_that_makes_no_sense_is_refused(table, cells, message):
    with pytest.raises(InputError, match=message):
        table(f"id,duration,crash time,cost,crash cost // A,{cells}")


@pytest.mark.parametrize(
    "text",
    [
        "id,duration,Edeltäjät // A,1, // B,2,A // C,3,A;B",
        "id,duration,Seuraajat // A,1,B;C // B,2,C // C,3,",
        "Työ,Kesto,Edeltäjät // A,1, // B,2,A // C,3,A;B",
        "Työ,Hinta,Kesto,after // A,10,1 d, // B,20,2 d,A // C,30,3 d,A;B",
    ],
)
def test_an_unknown_title_is_judged_by_its_cells_and_called_a_guess(table, text):
    instance = table(text)
    assert (durations(instance), arcs(instance)) == ([1, 2, 3], "A>B A>C B>C")
    assert "which is a guess" in warned(instance)


@pytest.mark.parametrize("title", ["Slack", "Helpers", "Related to"])
def test_what_only_resembles_links_is_not_guessed(table, title):
    assert table(f"id,duration,{title} // 1,5, // 2,5,1 // 3,5,1 // 4,5,2").links == ()


def test_a_guess_can_be_turned_off(table):
    text = "id,duration,Edeltäjät // A,1, // B,2,A"
    assert table(text, columns={"predecessors": ""}).links == ()


@pytest.mark.parametrize(
    ("title", "cells", "advice"),
    [
        ("Next steps", "x|", 'give --column "successors='),
        ("Outward issue link (Clones)", "B|", "is ignored.\n"),
        ("Helpers", "7|9", "If it is a resource"),
        ("Price", "7|9", "as nonrenewable"),
        ("Total float", "7|9", "is ignored.\n"),
        ("% Billable", "50%|90%", "is ignored.\n"),
        ("Task Mode", "Auto|Auto", "is ignored.\n"),
    ],
)
def test_advice_fits_the_column(table, title, cells, advice):
    first, second = cells.split("|")
    assert advice in warned(table(f"id,duration,{title} // A,1,{first} // B,1,{second}")) + "\n"


def test_completion_time_is_a_duration(table):
    assert durations(table("Activity,Completion time (days) // A,3")) == [3]


def test_many_errors_of_one_kind_are_reported_once(cli, tmp_path):
    rows = "".join(f"T{n},1,gone{n}\n" for n in range(1344))
    (tmp_path / "plan.csv").write_text(f"id,duration,after\n{rows}Z,soon,\n")
    first, second = sorted(cli("info", "plan.csv").stderr.splitlines(), key=len)
    assert '"soon" is not a number' in first
    assert 'row 2, after: no task is called "gone0". (and 1,343 more like it: row 3, 4' in second
