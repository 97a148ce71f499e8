"""A schedule is written into its source, which loses nothing, or into the other tool's format."""

import difflib
import re
from xml.etree import ElementTree

import pytest

from mrcpsp_cp import InputWarning, read, read_plan, save, solve
from mrcpsp_cp.formats.tools.text.xml_text import XmlFile
from mrcpsp_cp.plans.origin import original_of
from tests.formats.random_tool_files import random_ms_project, random_xer, scheduled_by_mpxj
from tests.formats.test_plan_files import after
from tests.formats.test_tools_rules import (
    PLANS,
    changed,
    dated,
    person,
    plan_of,
    spans,
    working,
    xer_rows,
)

pytestmark = [pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")]


def written(source, tmp_path, suffix=None):
    return save(solve(read(source)), tmp_path / f"levelled{suffix or source.suffix}")


@pytest.mark.parametrize(
    "path",
    [
        p
        for p in sorted(PLANS.glob("*/*.x*"))
        if p.parent.name != "level" and "expect" not in p.name
    ],
    ids=lambda path: path.name,
)
def test_a_file_that_needs_no_levelling_is_written_byte_for_byte(path, tmp_path):
    assert written(path, tmp_path).read_bytes() == path.read_bytes()


def test_only_the_delayed_activity_is_marked_and_its_expected_finish_moves(tmp_path):
    data = written(PLANS / "write" / "write-expected-finish.xer", tmp_path).read_bytes()
    b, a, c = xer_rows(data, "TASK")
    assert (b["cstr_type"], b["cstr_date"]) == ("CS_MSOA", "2027-03-03 08:00")
    assert b["expect_end_date"] == b["early_end_date"] == "2027-03-09 17:00"
    assert a["cstr_type"] == c["cstr_type"] == ""
    assert xer_rows(data, "TASKRSRC")[1]["restart_date"] == "2027-03-03 08:00"


def test_an_assignment_stays_as_far_into_its_activity(tmp_path):
    later = b"Y\t2027-03-01 08:00\t2027-03-01 08:00", b"Y\t2027-03-01 08:00\t2027-03-03 08:00"
    source = changed(tmp_path, "write/write-repeated-assignment.xer", later)
    rows = xer_rows(written(source, tmp_path).read_bytes(), "TASKRSRC")
    assert [
        (row["restart_date"][5:], row["reend_date"][5:], row["remain_qty"]) for row in rows
    ] == [
        ("03-03 08:00", "03-09 17:00", "40"),
        ("03-17 08:00", "03-23 17:00", "40"),
    ]


def test_primavera_works_out_the_levelled_dates_and_keeps_latest_dates(tmp_path):
    source = tmp_path / "plan.xer"
    marks = 0
    for seed in range(20):
        source.write_bytes(data := random_xer(seed))
        result = solve(read(source), time_limit=0.2, workers=1)
        copy = save(result, tmp_path / "levelled.xer").read_bytes()
        assert scheduled_by_mpxj(copy) == spans(result), seed
        assert copy.count(b"CS_MEOB") == data.count(b"CS_MEOB")
        marks += copy.count(b"CS_MSOA")
    assert marks > 10


def test_ms_project_gets_a_delay_and_all_else_stays(tmp_path):
    timephased = (
        "<TimephasedData><Type>1</Type><Start>2027-03-01T08:00:00</Start>"
        "<Finish>2027-03-01T12:00:00</Finish><Value>PT4H0M0S</Value></TimephasedData></Assignment>"
    )
    source = plan_of(
        tmp_path,
        (1, 16, dated(1, 2)),
        (2, 8, dated(1, 1) + "<Notes>Caf&#233; &amp; <![CDATA[<bar>]]></Notes>"),
        (2, 16, dated(1, 2)),
        (1, 40, dated(3, 9) + after(3)),
        resources=person(1),
        assignments=working(2, 1, 8).replace("</Assignment>", timephased) + working(3, 1, 16),
    )
    source.write_text(source.read_text().replace("><", ">\n<"))
    copy = written(source, tmp_path)
    lines = difflib.ndiff(*(path.read_text().splitlines() for path in (source, copy)))
    assert sorted(re.sub("</.*|2027-03-", "", line[2:]) for line in lines if line[0] == "+") == [
        "<Duration>PT24H0M0S",
        "<Finish>03T12:00:00",
        "<Finish>03T17:00:00",
        "<Finish>03T17:00:00",
        "<LevelingDelay>28800",
        "<LevelingDelayFormat>8",
        "<Start>03T08:00:00",
        "<Start>03T08:00:00",
    ]
    assert re.search("<LevelingDelayFormat>8</LevelingDelayFormat>\n<Notes>", copy.read_text())
    assert original_of(read(copy)).overloaded == ()
    assert written(copy, tmp_path / ".." / tmp_path.name, ".XML").read_bytes() == copy.read_bytes()


@pytest.mark.parametrize(("make", "source"), [(random_xer, "p.xer"), (random_ms_project, "p.xml")])
def test_the_other_tools_format_has_the_same_dates(make, source, tmp_path):
    suffix = ".xml" if source.endswith("xer") else ".xer"
    for seed in range(8):
        (tmp_path / source).write_bytes(make(seed))
        result = solve(read(tmp_path / source), time_limit=0.2, workers=1)
        copy = read(save(result, tmp_path / f"other{suffix}"))
        assert spans(solve(copy.without_resources())) == spans(result), seed


def test_ids_and_codes_reach_ms_project(tmp_path):
    text = written(PLANS / "write" / "write-ids-and-codes.xer", tmp_path, ".xml").read_text()
    assert {"CIV-1010", "NORTH"} <= set(re.findall("<Value>(.*?)<", text))
    assert re.findall("<Alias>(.*?)<", text) == ["Activity ID", "Area"]


def test_costs_milestones_and_a_data_date_reach_primavera(tmp_path):
    data = written(PLANS / "write" / "write-costs.xml", tmp_path, ".xer").read_bytes()
    (project,) = xer_rows(data, "PROJECT")
    assert (project["export_flag"], project["last_recalc_date"]) == ("Y", "2027-03-01 08:00")
    assert [row["task_type"] for row in xer_rows(data, "TASK")] == ["TT_Task", "TT_FinMile"]
    assert [float(row["target_cost"]) for row in xer_rows(data, "TASKRSRC")] == [400]


def test_names_in_any_script_reach_primavera(tmp_path):
    with pytest.warns(InputWarning, match="written as UTF-8"):
        copy = written(PLANS / "write" / "write-chinese.xml", tmp_path, ".xer")
    assert read(copy).activities[0].name == "浇筑混凝土"


def test_primaveras_xml_is_edited_as_its_own(data, tmp_path):
    source = data.parent / "plans" / "p6-office-update.xml"
    if not source.exists():
        pytest.skip("the real plans are not beside the data")
    result = solve(read(source, project="OZB-16"))
    copy = save(result, tmp_path / "levelled.xml")
    assert len(copy.read_bytes().splitlines()) == len(source.read_bytes().splitlines())
    again = read(copy, project="OZB-16")
    assert (original_of(again).differing, original_of(again).overloaded) == ((), ())
    assert read_plan(copy).tasks == read_plan(source).tasks


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_xml_is_edited_in_its_own_encoding(encoding):
    text = '<?xml version="1.0"?>\r\n<a>\r\n <b x="1"/>\r\n <d>Бетон</d>\r\n <e>1</e>\r\n</a>'
    file = XmlFile(text.encode(encoding))
    for name in "bcef":
        file.put(file.root, name, "2", before=["d"] if name == "c" else [])
    edited = file.to_bytes().decode(encoding)
    assert edited.split("\r\n")[2:-1] == [
        " <b>2</b>",
        " <c>2</c>",
        " <d>Бетон</d>",
        " <e>2</e>",
        " <f>2</f>",
    ]
    assert len(ElementTree.fromstring(edited)) == 5
