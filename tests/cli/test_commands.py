import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from mrcpsp_cp import Builder
from tests.conftest import RESOURCES, ROOT, TASKS, command, wait_until
from tests.plans import solve_by_command

LARGE = ROOT / "instances/large-100.mm"


def test_solve_check_and_report_share_a_result(cli, plan):
    solved = cli(
        "solve",
        plan,
        "--start-date",
        "2027-03-01",
        "--holidays",
        "2027-03-02",
        "--json",
        "-o",
        "r.json",
        "-o",
        "r.csv",
    )
    document = json.loads(solved.stdout)
    assert (solved.returncode, document["status"], document["value"]) == (0, "optimal", 6)
    assert (
        document["activities"][0] | {"start_date": "2027-03-01", "finish_date": "2027-03-03"}
        == document["activities"][0]
    )
    assert cli("check", plan, "r.json").returncode == 0
    assert "proved to be the best" in cli("report", plan, "r.json", "-o", "r.html").stdout

    (plan.parent / "resources.csv").write_text(RESOURCES.replace("renewable,4", "renewable,9"))
    assert "Nothing is proved" in cli("report", plan, "r.json").stdout


def test_check_reads_an_edited_schedule(cli, plan):
    edited = plan.parent / "edited.csv"
    edited.write_text("Task;Mode;Start\nA;fast;0\nB;1;2\nC;;4\nD;;5\n")
    assert cli("check", plan, edited).stdout == "The schedule is valid, with a makespan of 7.\n"
    edited.write_text("Task;Mode;Start\nA;slow;0\nB;1;2\nC;;4\nC;;4\nZ;;5\n")
    checked = cli("check", plan, edited)
    assert checked.returncode == 1
    for words in (
        'no activity "Z"',
        "appears 2 times",
        "D (Inspect) is missing",
        "its predecessor A (Dig) finishes at 4",
    ):
        assert words in checked.stdout


def test_one_edited_cell_outweighs_its_twin_and_two_are_refused(cli, plan):
    dated = "--start-date", "2027-03-01"
    cli("solve", plan, *dated, "-o", "out.csv")
    saved = plan.with_name("out.csv").read_text()
    for edit in (",0,5,2027-03-03,", ",2,5,2027-03-01,"):
        plan.with_name("out.csv").write_text(
            saved.replace("Pour,1,,2,5,2027-03-03,", f"Pour,1,{edit}")
        )
        checked = cli("check", plan, "out.csv", *dated)
        assert (checked.returncode, "B (Pour) starts at 2027-03-01" in checked.stdout) == (1, True)
    plan.with_name("out.csv").write_text(saved.replace("Pour,1,,2,5,", "Pour,1,,3,6,"))
    assert "both start 3 and start 2" in cli("check", plan, "out.csv", *dated).stderr


def test_an_infeasible_plan_exits_with_3_and_says_why(cli, plan):
    plan.write_text(TASKS.replace(",2,9,", ",8,10,"))
    for name in ("solve", "explain"):
        done = cli(name, plan)
        assert done.returncode == 3
        assert "C (Fence) cannot start before 8, takes 3 and must finish by 10" in done.stdout


def test_no_schedule_and_no_proof_exits_with_4(cli, plan):
    plan.write_text("id,duration,deadline,Crew,Money\nA,2,3,3\nB,2,3,3\n")
    assert cli("solve", plan, "--method", "vns", "--max-schedules", 50).returncode == 4


def test_a_changed_plan_is_repaired_around_what_has_started(cli, plan):
    cli("solve", plan, "-o", "old.json")
    plan.write_text(TASKS.replace("B,Pour,,3,A", "E,Drain,,2,A,,,2,\nB,Pour,,3,E"))
    revised = json.loads(
        cli("solve", plan, "--warm-start", "old.json", "--now", 1, "--json").stdout
    )
    starts = {activity["id"]: activity["start"] for activity in revised["activities"]}
    assert (revised["value"], starts["A"], starts["E"], starts["B"]) == (8, 0, 2, 4)

    plan.write_text(TASKS.replace("A,,fast,2", "A,,fast,3"))
    refused = cli("solve", plan, "--warm-start", "old.json", "--now", 3)
    assert (refused.returncode, "breaks the plan" in refused.stderr) == (2, True)


def test_explain_counts_in_days_where_a_period_is_part_of_one(cli):
    Path("two.csv").write_text("id,duration,resources\nA,2d,Lathe\nB,12h,Lathe\n")
    *_, header, lathe = cli("explain", "two.csv").stdout.splitlines()
    assert header.endswith("days saved")
    assert lathe.split() == ["Lathe", "1", "2", "1.5", "proved"]


def test_explain_counts_tardiness_in_days_too(cli):
    Path("two.csv").write_text(
        "id,duration,resources,target\nA,2d,Lathe,2027-03-02\nB,12h,Lathe,2027-03-02\n"
    )
    options = "--objective", "tardiness", "--start-date", "2027-03-01"
    *_, header, lathe = cli("explain", "two.csv", *options).stdout.splitlines()
    assert header.endswith("working days of tardiness saved")
    assert lathe.split() == ["Lathe", "1", "2", "1.5", "proved"]
    cli("explain", "two.csv", *options, "--trade-off", "Lathe", "-o", "curve.svg")
    assert "working days of tardiness" in Path("curve.svg").read_text()


def test_explain_info_and_example(cli, plan):
    assert "proved" in cli("explain", plan).stdout.splitlines()[-1]
    assert (
        "impossible, proved"
        in cli("explain", plan, "--trade-off", "crew", "-o", "curve.svg").stdout
    )
    assert (plan.parent / "curve.svg").exists()
    facts = json.loads(cli("info", plan, "--json").stdout)
    assert (facts["critical_path"], facts["lower_bounds"]["LB1"]) == (6, 6)
    assert "LBX2" in cli("info", plan, "--times").stdout
    assert cli("example", "new").returncode == 0
    assert cli("solve", "new/small-10.mm", "--exact").returncode == 0


def test_the_examples_join_other_files_but_replace_none(cli):
    Path("mine.csv").write_text("mine")
    assert "to this folder." in cli("example", ".").stdout
    assert cli("example", ".").returncode == 0
    Path("small-10.mm").write_text("edited")
    Path("library.xlsx").unlink()
    refused = cli("example", ".")
    assert refused.returncode == 2
    assert "small-10.mm: an example would replace it" in refused.stderr
    assert Path("small-10.mm").read_text() == "edited"
    assert not Path("library.xlsx").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.mm", "missing.mm: there is no such file"),
        ("solve .", "this is a folder"),
        ("solve tasks.csv --time-limit -1", "time limit must be"),
        ("solve tasks.csv --workers 0", "workers must be"),
        ("solve tasks.csv -o tasks.csv", "this is an input"),
        ("solve tasks.csv -o resources.csv", "this is an input"),
        ("solve tasks.csv -o nowhere/r.json", "cannot be written"),
        ("solve tasks.csv -o r.docx", "extension must be"),
        ("solve tasks.csv --start-date 03/04/2027", "could be"),
        ("solve tasks.csv --set colour=red", 'no parameter "colour"'),
        ("solve tasks.csv --warm-start tasks.csv", 'needs a column "start"'),
        ("convert tasks.csv out.mm", "cannot hold"),
        ("explain tasks.csv --trade-off Crow", 'Did you mean "Crew"'),
        ("generate --order-strength 2", "from 0 to 1"),
    ],
)
def test_bad_usage_gets_a_message_and_loses_nothing(cli, plan, arguments, message):
    done = cli(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert {path.name: path.read_text() for path in plan.parent.iterdir()} == {
        "tasks.csv": TASKS,
        "resources.csv": RESOURCES,
    }


def test_bundled_instances_come_from_their_documented_commands(cli, tmp_path):
    lines = [
        line
        for line in (ROOT / "instances/README.md").read_text().splitlines()
        if "mrcpsp-cp generate" in line
    ]
    assert len(lines) == 4
    for line in lines:
        arguments = line.split("`")[3].split()[1:]
        cli(*arguments)
        assert (tmp_path / arguments[-1]).read_text() == (
            ROOT / "instances" / arguments[-1]
        ).read_text()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=str)
def test_a_signal_loses_no_schedule(cli, tmp_path, number):
    process = subprocess.Popen(
        command("solve", LARGE, "--time-limit", 600, "-o", "r.json"),
        stdout=subprocess.PIPE,
        text=True,
    )
    wait_until((tmp_path / "r.json").exists)
    process.send_signal(number)
    printed = process.communicate(timeout=60)[0]
    if number != signal.SIGKILL:
        assert (process.returncode, "The schedule takes" in printed) == (0, True)
    saved = json.loads((tmp_path / "r.json").read_text())
    resumed = cli("solve", LARGE, "--warm-start", "r.json", "--time-limit", 0, "--json")
    assert json.loads(resumed.stdout)["value"] <= saved["value"]


def imported_by(*arguments):
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); "
    script += "from mrcpsp_cp.cli import main; main()"
    return set(
        subprocess.run(
            [sys.executable, "-c", script, *arguments], capture_output=True, text=True
        ).stdout.split()
    )


def test_heavy_libraries_load_only_when_needed():
    assert not imported_by("--help") & {"numpy", "ortools", "networkx", "pydantic"}
    easy = imported_by("solve", str(ROOT / "instances/small-10.mm"), "--exact")
    assert "networkx" in easy
    assert not easy & {"numba", "cpmpy", "matplotlib"}


def test_a_first_run_anneals_and_leaves_nothing_behind(tmp_path):
    environment = os.environ | {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    arguments = command("solve", LARGE, "--max-schedules", 20_000, "--json", "--quiet")
    run = subprocess.run(arguments, env=environment, capture_output=True, text=True)
    assert "annealing" in {step["source"] for step in json.loads(run.stdout)["history"]}
    assert (run.stderr, list(tmp_path.iterdir())) == ("", [])


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_json_output_is_utf8_under_any_code_page(encoding, tmp_path):
    name = "Café roof \U0001f3e0 \x85"
    instance = Builder().activity("a", 1, name=name).build()
    result = solve_by_command(instance, tmp_path, PYTHONIOENCODING=encoding)
    assert result["activities"][0]["name"] == name


@pytest.mark.parametrize("arguments", [("solve", "tasks.csv", "-o"), ("convert", "tasks.csv")])
def test_a_workbook_that_is_open_is_saved_under_another_name(cli, plan, monkeypatch, arguments):
    def replace_as_on_windows(source, target):
        if target.name == "out.xlsx":
            raise PermissionError(13, "Access is denied")
        source.rename(target)

    for name in ("out.xlsx", "out (2).xlsx"):
        Path(name).write_text("old")
    monkeypatch.setattr(Path, "replace", replace_as_on_windows)
    done = cli(*arguments, "out.xlsx")
    assert done.returncode == 0
    assert "seems to have it open" in done.stderr
    assert "Wrote out (3).xlsx" in done.stderr
    assert Path("out.xlsx").read_text() == Path("out (2).xlsx").read_text() == "old"
    assert Path("out (3).xlsx").read_bytes().startswith(b"PK")


def test_the_summary_says_what_the_resources_cost_and_no_resources_shows_it(cli):
    Path("tasks.csv").write_text("id,duration,Crew\nA,3,1\nB,4,1\n")
    Path("resources.csv").write_text("name,type,capacity\nCrew,renewable,1\n")
    limited, free = cli("solve", "tasks.csv"), cli("solve", "tasks.csv", "--no-resources")
    assert "limits cost 3 periods: the links and dates alone allow 4." in limited.stdout
    assert "takes 4 periods" in free.stdout
    assert "limits" not in free.stdout


def test_finish_by_is_a_deadline_on_every_task(cli, plan):
    dated = "solve", plan, "--start-date", "2027-03-01", "--finish-by"
    assert cli(*dated, "2027-03-08").returncode == cli(*dated, 6).returncode == 0  # six days
    late = cli(*dated, "2027-03-05")
    assert (late.returncode, "must finish by 2027-03-05 (time 5)" in late.stdout) == (3, True)
    assert (
        "2027-03-05 is a date, so the plan needs a first day"
        in cli("solve", plan, "--finish-by", "2027-03-05").stderr
    )


def test_messages_say_task_to_a_planner_and_activity_to_a_researcher(cli):
    Path("named.csv").write_text("id,name,duration,deadline\n1,Dig,3,2\n")
    Path("bare.csv").write_text("id,duration,deadline\n1,3,2\n")
    assert "task 1 (Dig) takes" in cli("solve", "named.csv").stdout
    assert "activity 1 takes" in cli("solve", "bare.csv").stdout


def test_a_valid_schedule_that_ends_after_the_last_date_is_given_none(cli):
    Path("far.csv").write_text("id,duration\nA,1\n")
    Path("dates.csv").write_text("id,mode,start\nA,1,9000000\n")
    done = cli("check", "far.csv", "dates.csv", "--start-date", "2027-03-01")
    assert done.stdout == "The schedule is valid, with a makespan of 9000001.\n"
