"""A summary or a total is never work, and work is never taken for one."""

import pytest

from mrcpsp_cp import InputError
from tests.formats.facts import MARCH, arcs, durations, ids, warned

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")


@pytest.mark.parametrize(
    "text",
    [
        # One space for each level, an ideographic one, and one after a delimiter's own.
        "id,name,duration // G,Shell,7 // a, Dig,3 // b, Pour,4 // c,Roof,2",
        "id,name,duration // G,Shell,4 // a,\u3000Dig,3 // b,\u3000Pour,4 // c,Roof,2",
        "id, name, duration // G, Shell, 7 // a,  Dig, 3 // b,  Pour, 4 // c, Roof, 2",
        "id,name,duration // P,All,9 // G, Shell,7 // a,  Dig,3 // b,  Pour,4 // c, Roof,2",
        # With an owner.
        "id,wbs,assignee,duration // G,1,Ida,7 // a,1.1,Ida,3 // b,1.2,Ola,4 // c,2,Ida,2",
        "id,name,resources,duration // G,Shell,Ida,9 // a,  Dig,Ida,3 // b,  Pour,,4 // c,Roof,,2",
        # An empty level.
        "id,outline level,duration // G,,7 // a,1,3 // b,1,4 // c,,2",
        "id,outline level,duration // P,,9 // G,1,7 // a,2,3 // b,2,4 // c,1,2",
        "id,outline level,duration // G,1,7 // a,,3 // b,,4 // H,1,2 // c,,2",
        "id,outline level,duration // P,1,9 // G,,7 // a,3,3 // b,3,4 // c,2,2",
        "id,outline level,wbs,duration // G,,1,7 // a,,1.1,3 // b,,1.2,4 // c,,2,2",
        "id,level,duration // G,1,7 // a,2,3 // b,2,4 // c,1,2",
        # By what the row says it is.
        "id,type,duration // G,Summary,8 // a,Task,3 // b,Task,4 // c,Task,2",
        "id,name,Summary,duration // G,,Yes,8 // a,,No,3 // b,,No,4 // c,,No,2",
        # By dates or durations alone.
        "id,duration,start,finish // G,7,2027-03-01,2027-03-09 // a,3,2027-03-01,2027-03-03 // "
        "b,4,2027-03-04,2027-03-09 // c,2,2027-03-08,2027-03-09",
        "id,start,finish,assignee // G,2027-03-01,2027-03-09, // a,2027-03-01,2027-03-03,Ida // "
        "b,2027-03-04,2027-03-09,Ida // c,2027-03-10,2027-03-11,Ida",
        "id,duration,resources // G,9, // a,3,Ida // b,4,Ida // c,2,Ola",
        # Totals.
        "id,outline level,name,duration // a,1,,3 // b,1,,4 // c,1,,2 // 9,,Total,9",
        "id,duration,after // a,3, // b,4,a // Subtotal,7, // c,2,b // Grand total:,9,",
        "id,name,duration // a,,3 // b,,4 // ,Shell total,7 // c,,2",
        "id,duration,after // a,3, // b,4,a // c,2,b // Total,9,c",
        "Vorgang;Dauer // a;3 // b;4 // c;2 // Summe;9",
    ],
)
def test_only_the_work_is_scheduled(table, text):
    instance = table(text)
    assert (ids(instance), durations(instance)) == ("a b c", [3, 4, 2])


def test_unlinked_rows_that_each_add_up_the_next_are_groups(table):
    instance = table("id,duration,after // G,7, // a,3, // b,4,a // H,5, // c,2,b // d,3,c")
    assert ids(instance) == "a b c d"
    assert "row 2, duration: this row and others like it are taken for groups" in warned(instance)


@pytest.mark.parametrize(
    "text",
    [
        "id,name,duration // a,Dig,3 // b, Pour,3 // c,Roof,2",
        "id,name,duration // a,Dig,1 // b, Pour,3 // c, Roof,2",
        "id,duration // a,5 // b,3 // c,2",
        "id,duration,after // a,5, // b,3,a // c,2,a",
        "id,wbs,duration,assignee // a,1,1,Ida // b,1.1,3,Ola // c,1.2,2,Ola",
        "id,wbs,duration,after // a,1,5, // b,1.1,3,a // c,1.2,2,a",
        "id,start,finish,assignee // a,2027-03-01,2027-03-05,Ida // b,2027-03-01,2027-03-03,Ola // "
        "c,2027-03-04,2027-03-05,Ola",
        "id,name,duration,after // a,Dig,5, // b,Total station survey,3, // c,Sum,2,b",
    ],
)
def test_work_that_only_resembles_a_summary_stays(table, text):
    assert ids(table(text)) == "a b c"


@pytest.mark.parametrize(
    ("links", "project"),
    [("2|3SS+1 day|5", ""), ("2|3SS+1 day|5", "0,All,9, // "), ("1.1|1.2SS+1|2.1", "")],
)
def test_links_beside_a_wbs_count_rows_unless_they_name_codes(table, links, project):
    first, second, third = links.split("|")
    instance = table(
        f"WBS,Task Name,Duration,Predecessors // {project}1,Pond,5, // 1.1,Dig,3, // "
        f"1.2,Line,2,{first} // 2,Plant,5, // 2.1,Reeds,4,{second} // 2.2,Lilies,1,{third}"
    )
    assert arcs(instance) == "1.1>1.2 1.2>2.1 2.1>2.2"
    assert "ignored" not in warned(instance)
    assert ("count the rows" in warned(instance)) == (first == "2")


def test_links_between_groups_name_their_codes(table):
    text = "WBS,Duration,Predecessors // 1,, // 1.1,3, // 2,,1 // 2.1,4, // 3,1,2"
    assert arcs(table(text)) == "1.1>2.1 2.1>3"


@pytest.mark.parametrize(
    "text",
    [
        "id,type,duration,after // a,Task,3, // m,Milestone,,a // c,Task,2,m",
        "id,Milestone,duration,after // a,No,3, // m,Yes,,a // c,No,2,m",
        "id,name,duration,after // a,,3, // m,Gate 2 review,,a // c,,2,m",
        "id,name,duration,after // a,,3, // m,,Milestone,a // c,,2,m",
        "Vorgang;Meilenstein;Dauer;Vorgänger // a;Nein;3; // m;Ja;;a // c;Nein;2;m",
        "id,type,start,end,after // a,,2027-03-01,2027-03-03, // m,gate,,2027-03-03,a // "
        "c,,2027-03-04,2027-03-05,m",
    ],
)
def test_a_milestone_may_leave_its_duration_empty(table, text):
    instance = table(text, calendar=MARCH)
    assert (durations(instance), arcs(instance)) == ([3, 0, 2], "a>m m>c")


def test_start_and_end_are_milestones_but_another_empty_duration_is_refused(table):
    assert durations(table("Task,Days,After // Start,, // A,2,Start // End,,A")) == [0, 2, 0]
    with pytest.raises(
        InputError, match=r"row 3, Days: this cell is empty. For a milestone, write 0"
    ):
        table("Task,Days,After // A,2, // Paint,,A")
