"""Primavera's roles are skills, and writing back assigns the people chosen."""

import pytest

from mrcpsp_cp import read, save, solve
from tests.formats.facts import needs, warned

pytest.importorskip("mpxj")
pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")

DAY = "(0||0(s|08:00|f|16:00)())"
WEEK = "".join(f"(0||{day}()({DAY if 1 < day < 7 else ''}))" for day in range(1, 8))
DATES = "2027-03-01 08:00|2027-03-02 16:00"


def xer(tmp_path, welders=2):
    """Seam needs the welders and Gate one more, for two days each. Ann and Cy can weld."""
    text = f"""ERMHDR|20.12|2027-03-01|Project|admin|admin|db|Project Management|USD
%T|CALENDAR
%F|clndr_id|default_flag|clndr_name|clndr_type|day_hr_cnt|week_hr_cnt|clndr_data
%R|1|Y|Site|CA_Base|8|40|WEEK
%T|ROLES
%F|role_id|role_name|role_short_name
%R|1|Schweißer|W
%T|PROJECT
%F|proj_id|proj_short_name|clndr_id|export_flag|plan_start_date|last_recalc_date
%R|1|YARD|1|Y|2027-03-01 08:00|2027-03-01 08:00
%T|PROJWBS
%F|wbs_id|proj_id|seq_num|proj_node_flag|wbs_short_name|wbs_name
%R|1|1|1|Y|YARD|YARD
%T|RSRC
%F|rsrc_id|clndr_id|rsrc_name|rsrc_short_name|rsrc_type
%R|1|1|Ann|A|RT_Labor
%R|2|1|Bob|B|RT_Labor
%R|3|1|Cy|C|RT_Labor
%T|RSRCROLE
%F|rsrc_id|role_id|skill_level
%R|1|1|3
%R|3|1|3
%T|TASK
%F|task_id|proj_id|wbs_id|clndr_id|task_code|task_name|task_type|status_code|target_drtn_hr_cnt\
|remain_drtn_hr_cnt|early_start_date|early_end_date|target_start_date|target_end_date
%R|100|1|1|1|Seam|Seam|TT_Task|TK_NotStart|16|16|{DATES}|{DATES}
%R|101|1|1|1|Gate|Gate|TT_Task|TK_NotStart|16|16|{DATES}|{DATES}
%T|TASKRSRC
%F|taskrsrc_id|task_id|proj_id|rsrc_id|role_id|target_qty_per_hr|remain_qty_per_hr|target_qty\
|remain_qty
%R|1|100|1||1|{welders}|{welders}|{16 * welders}|{16 * welders}
%R|2|101|1||1|1|1|16|16
%E
"""
    text = text.replace("|", "\t").replace(
        "WEEK", f"(0||CalendarData()((0||DaysOfWeek()({WEEK}))))"
    )
    (tmp_path / "yard.xer").write_text(text, "cp1252")
    return tmp_path / "yard.xer"


def test_those_who_hold_a_role_are_chosen_for_it(tmp_path):
    result = solve(read(xer(tmp_path)), "exact")
    assert result.value == 4
    assert result.rows()[result.instance.index("Seam")]["team"] == {"Schweißer": ["Ann", "Cy"]}


@pytest.mark.parametrize("name", ["out.xer", "out.xml"])
def test_writing_back_assigns_the_people(tmp_path, name):
    result = solve(read(xer(tmp_path)), "exact")
    (welder,) = result.rows()[result.instance.index("Gate")]["team"]["Schweißer"]
    copy = read(save(result, tmp_path / name))
    assert not copy.needs_teams
    assert sorted(needs(copy), key=len) == [{welder: 1}, {"Ann": 1, "Cy": 1}]
    assert solve(copy.without_resources(), "exact").schedule.starts == result.schedule.starts


def test_the_people_are_assigned_in_primaveras_xml_too(tmp_path):
    from mrcpsp_cp.formats.tools.mpxj.java import java
    from mrcpsp_cp.formats.tools.mpxj.projects import projects_in

    (project,) = projects_in(xer(tmp_path).read_bytes(), "yard.xer")
    java("primavera.PrimaveraPMFileWriter")().write(project, str(tmp_path / "yard.xml"))
    result = solve(read(tmp_path / "yard.xml"), "exact")
    seam = result.instance.index("Seam")
    assert needs(read(save(result, tmp_path / "out.xml")))[seam] == {"Ann": 1, "Cy": 1}


@pytest.mark.parametrize("welders", [0.5, 3])
def test_a_role_that_no_team_fits_stays_a_resource(tmp_path, welders):
    instance = read(xer(tmp_path, welders))
    assert not instance.needs_teams
    assert "are plain resources: Schweißer" in warned(instance)
    assert solve(instance, "exact").status == "optimal"


def test_a_tables_teams_are_assigned_in_a_tools_file(table, tmp_path):
    instance = table("id,duration,Weld // A,2,2", "name,skills // Ann,Weld // Bob,Fit // Cy,Weld")
    assert needs(read(save(solve(instance), tmp_path / "out.xml"))) == [{"Ann": 1, "Cy": 1}]
