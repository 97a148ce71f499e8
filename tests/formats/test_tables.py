import csv
import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrcpsp_cp import Calendar, InputError, InputWarning, Link, LinkType, read
from mrcpsp_cp.plans.cells.notation import Notation
from tests.conftest import RESOURCES, ROOT, TASKS

MARCH = Calendar(date(2027, 3, 1))


def with_semicolons(text):
    out = io.StringIO()
    csv.writer(out, delimiter=";").writerows(
        [c.replace(".", ",") for c in row] for row in csv.reader(io.StringIO(text))
    )
    return out.getvalue()


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: with_semicolons(text).replace(";", "\t").encode("utf-16"),
    "semicolons and decimal commas": lambda text: with_semicolons(text).encode("cp1252"),
    "title and empty rows": lambda text: (
        "Our plan, 2027\n\n" + text.replace("\n", "\n,,\n")
    ).encode(),
    "shouted header": lambda text: (
        text.split("\n")[0].upper().replace(",", " , ") + text[text.index("\n") :]
    ).encode(),
    "synonyms": lambda text: (
        text.replace("id,name", "Task ID,Activity").replace("predecessors", "Depends on").encode()
    ),
    "units": lambda text: (
        text.replace(",3,A", ",3 days,A")
        .replace(",4,,", ",4.0,,")
        .replace("SS+1", "ss + 1d")
        .encode()
    ),
    "empty ids": lambda text: text.replace("\nA,,", "\n,,").encode(),
}


@pytest.mark.parametrize("saved", SAVED_AS)
def test_a_plan_reads_alike_however_it_was_saved(plan, saved):
    clean = read(plan)
    plan.write_bytes(SAVED_AS[saved](TASKS))
    (plan.parent / "resources.csv").write_bytes(SAVED_AS[saved](RESOURCES))
    assert read(plan) == clean


def test_a_plan_means_what_it_says(plan):
    instance = read(plan)
    assert [(m.name, m.duration, m.demands) for m in instance.activities[0].modes] == [
        ("slow", 4, {0: 2, 1: 1050}),
        ("fast", 2, {0: 4, 1: 2000}),
    ]
    assert instance.links == (Link(0, 1), Link(1, 3), Link(2, 3, LinkType.SS, 1))
    assert instance.resources[0].steps == ((0, 4), (20, 2), (22, 4))
    assert instance.resources[1].quantity(instance.resources[1].capacity) == 30


def test_the_bundled_workbook_holds_the_bundled_tables():
    assert (
        read(ROOT / "instances/library.xlsx").activities
        == read(ROOT / "instances/library/tasks.csv").activities
    )


def test_all_faults_are_reported_at_once(plan):
    plan.write_text(
        "id,duration,predecessors,Crew,Money\nWiring,-2,,1\nB,2,Wirng,x\n"
        "C,1,D\nD,1,C\nD,2,B\nE,,\nF,2 laps\n"
    )
    with pytest.raises(InputError) as raised:
        read(plan)
    problems = sorted(problem.removeprefix(f"{plan}, ") for problem in raised.value.problems)
    expected = [
        "row 2, duration: -2 is negative",
        'row 3, Crew: "x" is not a number',
        'row 3, predecessors: no task is called "Wirng". Did you mean "Wiring"?',
        "row 4, predecessors: the links form a cycle: C -> D -> C",
        'row 6, predecessors: task "D" has "C" in row 5',
        "row 7, duration: this cell is empty",
        'row 8, duration: "2 laps" is not in minutes',
    ]
    assert [
        problem[: len(start)] for problem, start in zip(problems, expected, strict=True)
    ] == expected


def test_accents_survive_and_another_code_page_is_pointed_out(plan):
    accented = TASKS.replace("Dig", "Déblai à côté")
    for content in (accented.encode("cp1252"), accented.encode().replace(b"Pour", b"Pour\xe9")):
        plan.write_bytes(content)
        assert read(plan).activities[0].name == "Déblai à côté"
    plan.write_bytes(TASKS.replace("Dig", "Котлован").encode("cp1251"))
    with pytest.warns(InputWarning, match="was read as Windows-1251"):
        read(plan)


def test_an_unknown_column_is_named(plan):
    plan.write_text(TASKS.replace("Crew", "Crews"))
    with pytest.warns(InputWarning) as caught:
        read(plan)
    assert any(
        '"Crews" is ignored' in str(w.message) and 'mean "Crew"' in str(w.message) for w in caught
    )


def test_dates_are_whole_days_with_both_ends_included(plan):
    plan.write_text(TASKS.replace(",2,9,", ",2027-03-03,11 March 2027,"))
    (plan.parent / "resources.csv").write_text(RESOURCES.replace("20,22", "29/03/2027,30/03/2027"))
    instance = read(plan, calendar=MARCH)
    assert (instance.activities[2].release, instance.activities[2].deadline) == (2, 9)
    assert instance.resources[0].steps == ((0, 4), (20, 2), (22, 4))
    with pytest.raises(InputError, match="needs a first day"):
        read(plan)


def test_what_is_ambiguous_is_refused_unless_another_cell_settles_it():
    with pytest.raises(InputError, match="could be 03 April or 04 March"):
        Notation([], MARCH).day("03/04/2027")
    assert Notation(["03/25/2027"], MARCH).day("03/04/2027") == date(2027, 3, 4)
    with pytest.raises(InputError, match="could mean 1234 or"):
        Notation([], None).amount("1.234")
    assert Notation(["12,50"], None).amount("1.234") == 1234


@given(
    st.decimals(0, 10**9, places=2),
    st.sampled_from([",.", ".,", " ,", "'."]),
    st.sampled_from(["{}", "${}", "{} €"]),
)
def test_money_stays_exact(amount, marks, pattern):
    text = pattern.format(f"{amount:,}".translate(str.maketrans(",.", marks)))
    assert Notation([], None).amount(text) == amount


def test_a_workbook_keeps_numbers_dates_and_other_scripts(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Notes"],
        ["Resource", "Type", "Capacity"],
        ["Бюджет", "Non-renewable", 0.1 + 0.2],
    ):
        book.active.append(row)
    tasks = book.create_sheet()
    for row in (
        ["Task", "Duration", "Predecessors", "Deadline", "Бюджет"],
        [1, 2.0, None, None, 0.1],
        ["基礎", 1, 1, date(2027, 3, 5), 0.2],
    ):
        tasks.append(row)
    book.save(tmp_path / "plan.xlsx")
    instance = read(tmp_path / "plan.xlsx", calendar=MARCH)
    assert [(a.id, a.deadline) for a in instance.activities] == [("1", None), ("基礎", 5)]
    assert (instance.links, instance.resources[0].quantity(instance.resources[0].capacity)) == (
        (Link(0, 1),),
        Decimal("0.3"),
    )

    tasks["E2"] = "=1/10"
    book.save(tmp_path / "plan.xlsx")
    with pytest.raises(InputError, match='row 2, Бюджет: "=1/10" is not a number'):
        read(tmp_path / "plan.xlsx", calendar=MARCH)


def test_projects_may_repeat_ids_and_link_across(tmp_path):
    (tmp_path / "t.csv").write_text(
        "project,id,duration,predecessors\nX,1,2,\nX,2,2,1\nY,1,3,X:2\nY,2,1,1\n"
    )
    instance = read(tmp_path / "t.csv")
    assert (instance.objective, instance.links) == (
        "total_project_delay",
        (Link(0, 1), Link(1, 2), Link(2, 3)),
    )
    assert read(tmp_path / "t.csv", objective="makespan").objective == "makespan"
