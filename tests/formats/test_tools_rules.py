"""A tool's file gets its tool's own dates. Each file in `plans/` was written for one rule."""

import re
from datetime import date, datetime
from pathlib import Path

import pytest

from mrcpsp_cp import read, read_plan, solve
from mrcpsp_cp.formats.code_pages import code_page_of
from mrcpsp_cp.plans.origin import original_of
from tests.formats.random_tool_files import random_ms_project, random_xer, scheduled_by_mpxj
from tests.formats.test_plan_files import ANN, after, calendar_xml, project_xml

pytestmark = [pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")]

PLANS = Path(__file__).parent / "plans"


def xer_rows(data, table):
    block = data.decode("latin-1").replace("\r", "").split(f"%T\t{table}\n")[1].split("%T")[0]
    fields, *rows = (line.split("\t") for line in block.splitlines() if line != "%E")
    return [dict(zip(fields, row, strict=False)) for row in rows]


def stored_finishes(path):
    """The last day of each unfinished task, by its id, without any of our readers."""
    if path.suffix == ".xer":
        rows = (row for row in xer_rows(path.read_bytes(), "TASK") if not row.get("act_end_date"))
        return {row["task_code"]: row["early_end_date"][:10] for row in rows}
    return dict(re.findall(r"<ID>(\d+)</ID>.*?<Finish>(.{10})", path.read_text()))


def last_days(result):
    return {row["id"]: str(row["finish_date"])[:10] for row in result.rows()}


def spans(result):
    time = result.instance.calendar.clock_time
    return {
        row["name"]: (time(row["start"]), time(row["finish"], finishing=True))
        for row in result.rows()
        if row["start"] < row["finish"]
    }


@pytest.mark.parametrize("path", sorted((PLANS / "dates").glob("*.x*")), ids=lambda path: path.name)
def test_without_resources_each_task_ends_as_in_the_file(path):
    instance = read(path)
    ours, theirs = last_days(solve(instance.without_resources())), stored_finishes(path)
    compared = ours.keys() & theirs.keys()
    assert len(compared) >= original_of(instance).compared > 0
    assert {id: ours[id] for id in compared} == {id: theirs[id] for id in compared}
    assert original_of(instance).differing == ()


@pytest.mark.parametrize("name", ["gan-old-dates", "gan-own-start", "gan-rubber-link"])
def test_a_task_of_ganttproject_keeps_its_start_unless_a_strong_link_pulls_it(name, tmp_path):
    path = PLANS / "dates" / f"{name}.gan"
    assert solve(read(path)).rows()[-1]["start_date"] == date(2027, 3, 15)
    if name == "gan-rubber-link":
        (strong := tmp_path / "strong.gan").write_text(path.read_text().replace("Rubber", "Strong"))
        assert solve(read(strong)).rows()[-1]["start_date"] == date(2027, 3, 3)


@pytest.mark.parametrize(
    ("name", "last_day"),
    [
        ("p6-cost-as-resource.xer", "2027-03-05"),
        ("p6-must-finish-by.xer", "2027-03-12"),
        ("p6-remaining-units.xer", "2027-03-19"),
        ("msp-units-not-work.xml", "2027-03-05"),
        ("msp-priority-1000.xml", "2027-03-22"),
        ("msp-can-level-off.xml", "2027-03-05"),
        ("msp-ignore-resource-calendar.xml", "2027-03-02"),
    ],
)
def test_levelling_follows_the_tools_rules(name, last_day):
    result = solve(read(PLANS / "level" / name))
    assert (result.status, max(last_days(result).values())) == ("optimal", last_day)


@pytest.mark.parametrize(("make", "name"), [(random_xer, "p.xer"), (random_ms_project, "p.xml")])
def test_random_files_get_the_dates_of_mpxjs_schedulers(make, name, tmp_path):
    for seed in range(24):
        (tmp_path / name).write_bytes(data := make(seed))
        assert spans(solve(read(tmp_path / name).without_resources())) == scheduled_by_mpxj(data)


def changed(tmp_path, name, *replacements):
    data = (PLANS / name).read_bytes()
    for old, new in replacements:
        assert old in data
        data = data.replace(old, new)
    (path := tmp_path / Path(name).name).write_bytes(data)
    return path


def test_what_remains_of_work_that_began_out_of_turn_waits_unless_progress_overrides(tmp_path):
    under_way = (
        (
            b"TK_Complete\t8\t0\t",
            b"TK_Active\t24\t16\t",
        ),
        (b"\t2027-03-01 17:00", b"\t"),
    )
    result = solve(read(changed(tmp_path, "dates/p6-retained-logic.xer", *under_way)))
    assert last_days(result) == {"A": "2027-03-12", "B": "2027-03-16", "C": "2027-03-17"}
    assert str(result.rows()[1]["start_date"]) == "2027-03-01"
    override = b"%R\t1\t1\tY\tN\tY", b"%R\t1\t1\tN\tY\tY"
    result = solve(read(changed(tmp_path, "dates/p6-retained-logic.xer", *under_way, override)))
    assert last_days(result) == {"A": "2027-03-12", "B": "2027-03-09", "C": "2027-03-10"}


def test_the_summary_owns_up_to_other_dates_before_it_says_proved(tmp_path):
    stale = changed(tmp_path, "dates/p6-lag-calendar.xer", (b"PR_FS\t16", b"PR_FS\t40"))
    result = solve(read(stale))
    assert re.search(r"1 of 2 unfinished tasks get the dates .* proved", result.summary())
    assert result.warnings[0].endswith("not the one in the file for: CURE")


@pytest.mark.parametrize(
    ("name", "task"), [("p6-cp1251.xer", "Заливка бетона"), ("p6-utf8.xer", "Бетон Ёж с Árbol")]
)
def test_names_are_read_in_their_own_encoding(name, task):
    assert read(PLANS / "dates" / name).activities[0].name == task


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Préparation du béton, Würfel £", "cp1252"),
        ("Zażółć betonowanie ścian", "cp1250"),
        ("Beton dökümü şantiye ığ", "cp1254"),
        ("Монтаж опалубки", "cp1251"),
        ("Σκυροδέτηση πλάκας", "cp1253"),
        ("صب الخرسانة", "cp1256"),
        ("יציקת בטון לתקרה", "cp1255"),
        ("混凝土浇筑 钢筋绑扎", "gb18030"),
        ("コンクリート打設", "cp932"),
        ("콘크리트 타설", "cp949"),
    ],
)
def test_a_few_words_show_the_code_page(text, page):
    assert code_page_of(f"%R\t1\t{text}\tTT_Task".encode(page)) == page


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "  \r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: f"\n{text}\n\n".encode("utf-8-sig"),
    ],
    ids=range(4),
)
@pytest.mark.parametrize("name", ["p6-utf8.xer", "msp-short-friday.xml"])
def test_a_file_reads_the_same_however_it_was_saved(name, resave, tmp_path):
    (tmp_path / name).write_bytes(resave((PLANS / "dates" / name).read_text("utf-8")))
    assert read(tmp_path / name) == read(PLANS / "dates" / name)


def test_a_stray_byte_does_not_garble_the_names(tmp_path):
    path = changed(tmp_path, "dates/p6-utf8.xer", (b"5 days", b"5 d\xe4ys"))
    assert read(path).activities[0].name == "Бетон Ёж с Árbol"


def dated(start, finish):
    return (
        f"<Start>2027-03-{start:02}T08:00:00</Start><Finish>2027-03-{finish:02}T17:00:00</Finish>"
    )


def working(task, resource, hours):
    return (
        f"<Assignment><UID>{task}{resource}</UID><TaskUID>{task}</TaskUID><ResourceUID>{resource}"
        f"</ResourceUID><Units>1</Units><Work>PT{hours}H0M0S</Work></Assignment>"
    )


def person(uid, more=""):
    return (
        ANN.replace(">1</UID><ID>1<", f">{uid}</UID><ID>{uid}<")
        .replace("Ann", f"P{uid}")
        .replace("</Resource>", f"{more}</Resource>")
    )


def plan_of(tmp_path, *tasks, **parts):
    (path := tmp_path / "plan.xml").write_text(project_xml(*tasks, **parts))
    return path


def test_people_who_never_work_together_get_the_dates_that_their_tool_gave(tmp_path):
    path = plan_of(
        tmp_path,
        (1, 32, dated(1, 4)),
        calendars=calendar_xml(2, "23") + calendar_xml(3, "45"),
        resources=person(1, "<CalendarUID>2</CalendarUID>")
        + person(2, "<CalendarUID>3</CalendarUID>"),
        assignments=working(1, 1, 16) + working(1, 2, 16),
    )
    result = solve(read(path))
    assert last_days(result) == {"1": "2027-03-04"}
    assert "work goes on while one of its resources is off" in result.warnings[0]


def test_can_level_is_passed_over_where_it_is_off_for_everyone(tmp_path):
    off = "<CanLevel>0</CanLevel>"
    work = working(1, 1, 8) + working(2, 1, 8) + working(1, 2, 8)
    for second, value in ((off, 2), ("", 1)):
        resources = person(1, off) + person(2, second)
        path = plan_of(tmp_path, (1, 8, ""), (1, 8, ""), resources=resources, assignments=work)
        assert solve(read(path)).value == value
    assert solve(read(path, capacities={"P1": 1})).value == 2


def test_a_resource_that_leaves_too_soon_makes_the_plan_late_and_not_infeasible(tmp_path):
    leaves = (
        "<AvailabilityPeriods><AvailabilityPeriod><AvailableFrom>2027-01-01T00:00:00</AvailableFrom>"
        "<AvailableTo>2027-03-02T23:59:00</AvailableTo><AvailableUnits>1</AvailableUnits>"
        "</AvailabilityPeriod></AvailabilityPeriods>"
    )
    work = working(1, 1, 16) + working(2, 1, 8)
    path = plan_of(tmp_path, (1, 16, ""), (1, 8, ""), resources=person(1, leaves), assignments=work)
    result = solve(read(path))
    assert (result.value, max(row["late"] for row in result.rows())) == (3, 1)


def test_a_link_into_a_fixed_task_gives_way_only_if_levelling_must(tmp_path):
    def solved(day):
        fixed = dated(day, day) + "<Priority>1000</Priority>" + after(1) + after(2)
        work = working(1, 1, 8) + working(2, 1, 8)
        tasks = (1, 8, ""), (1, 8, ""), (1, 8, fixed)
        return solve(read(plan_of(tmp_path, *tasks, resources=person(1), assignments=work)))

    assert solved(3).warnings == ()
    result = solved(2)
    assert last_days(result)["3"] == "2027-03-02"
    assert "so they have given way: task 3 (t3) starts at 2027-03-02 (time 1)" in result.warnings[0]


def test_only_levelling_heeds_ms_projects_status_date_and_drops_its_delays(tmp_path):
    done = dated(1, 1) + "<PercentComplete>100</PercentComplete>"
    delay = "<LevelingDelay>100800</LevelingDelay><LevelingDelayFormat>8</LevelingDelayFormat>"
    tasks = (1, 8, done), (1, 8, dated(2, 2) + after(1)), (1, 8, dated(8, 8) + delay)
    instance = read(plan_of(tmp_path, *tasks, head="<StatusDate>2027-03-03T17:00:00</StatusDate>"))
    assert original_of(instance).differing == ()
    assert [*last_days(solve(instance.without_resources())).values()][1:] == [
        "2027-03-02",
        "2027-03-08",
    ]
    assert [*last_days(solve(instance)).values()][1:] == ["2027-03-04", "2027-03-04"]


def test_warnings_are_brief_on_the_screen_and_whole_in_the_result(tmp_path, cli):
    inactive = [(1, 8, "<Active>0</Active>")] * 300
    done = cli("solve", plan_of(tmp_path, (1, 8, ""), *inactive), "--json", "--quiet")
    assert done.stderr.strip().endswith("2 (t2), 3 (t3), 4 (t4) and 297 more")
    assert "301 (t301)" in done.stdout


def test_a_plan_says_which_calendar_each_lag_counts():
    (link,) = read_plan(PLANS / "dates" / "p6-lag-calendar.xer").links
    assert (link.lag, link.calendar.name) == (16 * 60, "5 days")
    assert read_plan(PLANS / "dates" / "p6-lag-24h.xer").links[0].is_elapsed
    assert read_plan(PLANS / "dates" / "p6-utf8.xer").tasks[-1].start == datetime(2027, 3, 1, 8)


def must_start_on_wednesday(tmp_path, stored_day, setting):
    """Task 2 must start on 3 March, but follows a task that ends on the 5th."""
    constraint = "<ConstraintType>2</ConstraintType><ConstraintDate>2027-03-03T08:00:00"
    link = "<PredecessorLink><PredecessorUID>1</PredecessorUID><Type>1</Type></PredecessorLink>"
    stored = dated(stored_day, stored_day) if stored_day else ""
    return plan_of(
        tmp_path,
        (1, 40, dated(1, 5)),
        (1, 8, f"{stored}{constraint}</ConstraintDate>{link}"),
        head=f"<HonorConstraints>{setting}</HonorConstraints>",
    )


@pytest.mark.parametrize("setting", [0, 1])
@pytest.mark.parametrize("stored_day", [3, 8])
def test_the_files_dates_show_whether_constraints_are_honoured(tmp_path, stored_day, setting):
    result = solve(read(must_start_on_wednesday(tmp_path, stored_day, setting)))
    assert last_days(result)["2"] == f"2027-03-0{stored_day}"


@pytest.mark.parametrize(("setting", "day"), [(0, "2027-03-08"), (1, "2027-03-03")])
def test_without_dates_the_setting_says_whether_they_are(tmp_path, setting, day):
    assert last_days(solve(read(must_start_on_wednesday(tmp_path, None, setting))))["2"] == day


def test_the_summary_counts_overloads_of_resources_that_are_not_levelled(tmp_path):
    people = person(1, "<CanLevel>0</CanLevel>") + person(2, "")
    work = working(1, 1, 8) + working(2, 1, 8) + working(1, 2, 8)
    tasks = (1, 8, dated(1, 1)), (1, 8, dated(1, 1))
    summary = solve(read(plan_of(tmp_path, *tasks, resources=people, assignments=work))).summary()
    assert summary.endswith("and overloads 1 resource that is not levelled here: P1.")


def test_a_task_that_is_late_without_any_link_shows_nothing_of_that_setting(tmp_path):
    missed = (
        "<ConstraintType>7</ConstraintType><ConstraintDate>2027-03-02T17:00:00</ConstraintDate>"
    )
    head = "<HonorConstraints>1</HonorConstraints>"
    assert read_plan(plan_of(tmp_path, (1, 40, dated(1, 5) + missed), head=head)).dates_beat_links
