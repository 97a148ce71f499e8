"""Searching, comparing, keeping edits, and two tabs at one desk."""

import base64
import subprocess
from datetime import date

import httpx
import numpy as np
import pytest
from PIL import Image

from mrcpsp_cp import InputError, read, read_result
from mrcpsp_cp.editor.server import requests
from mrcpsp_cp.editor.server.desk import Desk
from mrcpsp_cp.report.saving import RESULT_SUFFIXES
from tests.conftest import command, wait_until
from tests.editor.conftest import MONDAY, TASKS, User, moment
from tests.editor.downloads import DAYS_IN, lines_in_pdf

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")


def resumed(site):
    user = User.opening(site, start_date=MONDAY)
    offer = user.screen["offers"][0]
    user.screen = user.desk.open(requests.Open(kind="saved", id=offer["id"]))
    return user, offer


def test_optimise_closes_the_gaps_and_can_be_undone(user):
    user.set("A", "duration", "1")
    report = user.run("optimise")
    assert (user.days["D"], report["best"], report["bound"]) == ((9, 9), *["7 working days"] * 2)
    assert user.screen["figures"]["isProved"]
    assert user.take("undo")["figures"]["length"] == "8 working days"


def test_an_edit_stops_the_search_and_keeps_what_it_had_found():
    user = User(Desk())
    user.screen = user.desk.open(requests.Open(kind="example"))
    user.set("18", "duration", "1")
    user.set("17", "duration", "1")
    user.desk.start(requests.Start(kind="optimise", seconds=3600))
    wait_until(lambda: "best" in user.desk.pulse()["job"]["report"])
    best = int(user.desk.pulse()["job"]["report"]["best"].split()[0])
    user.set("1", "name", "Pack")
    assert not user.desk.pulse()["job"]["isRunning"]
    assert int(user.screen["figures"]["length"].split()[0]) <= best


def test_two_scenarios_are_set_side_by_side(user):
    user.take("keep scenario", name="As planned")
    user.set("B", "duration", "5")
    user.set("B", "needs", "Digger, Money: 250")
    user.take("delete task", task="E")
    both = user.desk.compare(requests.Compare(first="As planned", second=""))
    assert [(moment(side["end"]).day, side["cost"]) for side in both["sides"]] == [
        (10, 600),
        (12, 650),
    ]
    assert [(d["id"], d["spans"][1] is None) for d in both["differences"]] == [
        ("B", False),
        ("D", False),
        ("E", True),
    ]
    user.take("open scenario", name="As planned")
    assert user.days["E"] == (5, 10)
    user.take("undo")
    assert "E" not in user.days


def test_a_saving_leaves_out_what_optimise_would_save_anyway(user):
    user.set("A", "duration", "1")
    user.set("E", "duration", "1")
    report = user.run("savings")
    assert report["gain"] == "1 working day"
    assert [(row["resource"], row["saved"]) for row in report["savings"]] == [
        ("Digger", 2),
        ("Money", 0),
    ]


def test_risk_gives_dates_within_its_spread(user):
    report = user.run("risk", spread="-0%..+100%")
    days = [moment(time).day for _, time in report["dates"]]
    assert 10 <= days[0] < days[-1] <= 22  # as planned, and with every task twice as long
    assert report["tasks"][0][0] in {user.row(id)["key"] for id in "ABCE"}


@pytest.fixture
def download(user, tmp_path):
    """Saves the schedule after B has got a new name and two more days, which put off D."""
    user.set("B", "name", "Strip footings")
    user.set("B", "duration", "5")

    def saved(suffix):
        file = user.desk.download(requests.Named(name=suffix))
        assert file["name"] == (
            "site.plan.json" if suffix == ".plan.json" else f"site-levelled{suffix}"
        )
        (tmp_path / file["name"]).write_bytes(base64.b64decode(file["content"]))
        return tmp_path / file["name"]

    return saved


@pytest.mark.parametrize("suffix", [s for s in RESULT_SUFFIXES if s not in (".png", ".pdf")])
def test_a_download_has_the_edited_name_and_dates(download, suffix):
    days = {
        "Clear": (1, 2),
        "Strip footings": (5, 11),
        "Drains": (3, 4),
        "Slab": (12, 12),
        "Fence": (5, 10),
    }
    assert DAYS_IN[suffix](download(suffix)) == {
        name: (date(2027, 3, first), date(2027, 3, last)) for name, (first, last) in days.items()
    }


def test_a_downloaded_png_is_a_chart_that_follows_the_edits(user, download):
    def pixels():
        with Image.open(download(".png"), formats=["PNG"]) as image:
            return np.asarray(image.convert("RGB"))

    edited = pixels()
    height, width, _ = edited.shape
    assert 200 <= height < width <= 4000
    is_coloured = np.ptp(edited, axis=2) > 50  # as bars are, and text and axes are not
    assert 0.02 < is_coloured.mean() < 0.5
    user.take("undo")
    assert not np.array_equal(pixels(), edited)


def test_a_downloaded_pdf_has_the_edited_name_and_end(download):
    lines = lines_in_pdf(download(".pdf").read_bytes())
    assert "B Strip footings" in lines
    assert "from 2027-03-01 to 2027-03-12" in " ".join(lines)


def test_the_edited_plan_and_its_schedule_pass_the_checker(user, tmp_path):
    user.set("B", "duration", "5")
    for kind in (".plan.json", ".json"):
        file = user.desk.download(requests.Named(name=kind))
        (tmp_path / file["name"]).write_bytes(base64.b64decode(file["content"]))
    plan = read(tmp_path / "site.plan.json")
    assert read_result(tmp_path / "site-levelled.json", plan).makespan == 10


def test_a_plan_that_is_only_looked_at_leaves_no_trace(user, edits_folder):
    assert not edits_folder.exists()


def test_edits_come_back_with_their_dates_history_and_scenarios(user, site):
    user.set("A", "duration", "1")
    user.run("optimise")
    user.take("keep scenario", name="Quick")
    user.set("B", "finish", "2027-03-12")
    user.set("C", "progress", "50")
    user.set("D", "name", "Raft")
    user.take("undo")
    again, offer = resumed(site)
    assert (again.spans, again.screen["scenarios"]) == (user.spans, ["Quick"])
    assert again.screen["redo"] == "Renamed D (Raft)"
    assert not offer["isOutdated"]
    assert site.read_text() == TASKS


def test_edits_of_a_file_that_has_changed_are_offered_as_such(user, site):
    user.set("B", "duration", "5")
    site.write_text(TASKS.replace("Clear,2", "Clear,9"))
    again, offer = resumed(site)
    assert offer["isOutdated"]
    assert again.spans == user.spans


@pytest.mark.parametrize("tail", [b'{"kind":"set ta', b"\0\0\0\n"])
def test_a_spoilt_last_line_loses_no_earlier_edit(user, site, edits_folder, tail):
    user.set("B", "duration", "5")
    (steps,) = edits_folder.glob("*/steps.jsonl")
    steps.write_bytes(steps.read_bytes() + tail)
    again, _ = resumed(site)
    assert again.spans == user.spans
    again.set("D", "duration", "2")
    assert resumed(site)[0].days["D"] == (12, 15)


def test_two_editors_of_the_same_edits_both_keep_theirs(user, site, edits_folder):
    user.set("B", "duration", "5")
    other, _ = resumed(site)
    user.set("A", "name", "Mine")
    other.set("A", "name", "Theirs")
    texts = [path.read_text() for path in edits_folder.glob("*/steps.jsonl")]
    assert sorted(("Mine" in text, "Theirs" in text) for text in texts) == [(0, 1), (1, 0)]


def test_edits_that_cannot_be_saved_say_so_and_are_saved_later(user, site, edits_folder):
    edits_folder.write_text("in the way")
    assert "not being saved" in user.set("B", "duration", "5")["alarm"]
    edits_folder.unlink()
    assert user.set("A", "name", "Clear up")["alarm"] == ""
    assert resumed(site)[0].spans == user.spans


def test_a_tab_cannot_change_what_it_has_not_seen(user):
    other = User(user.desk, "two")
    user.set("B", "duration", "5")
    with pytest.raises(InputError, match="another tab changed the plan first"):
        other.set("B", "duration", "1")
    other.screen = other.desk.screen()
    assert other.set("B", "duration", "1")["undo"] == "B (Footings) now takes 1 day"


def test_a_tab_cannot_change_a_plan_that_another_has_opened_since(user):
    user.desk.open(requests.Open(kind="example"))
    with pytest.raises(InputError, match="another tab"):
        user.take("add task")


def test_a_column_that_was_missed_is_picked(tmp_path):
    (tmp_path / "p.csv").write_text("id,Kesto,Muu\nA,2,7\nB,3,8\n")
    user = User.opening(tmp_path / "p.csv")
    reading = user.screen["reading"]
    assert 'needs a column "duration"' in " ".join(reading["problems"])
    assert reading["columns"] == [("id", "id"), ("Kesto", ""), ("Muu", "")]
    user.take("read", reading={"columns": {"duration": "Kesto"}})
    assert user.spans == {"A": (0, 2), "B": (0, 3)}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.csv": b""}, "a.csv: it is empty"),
        ({"../../a.png": b"\x89PNG\0\0"}, "^a.png: this is a binary file"),
        ({"a.csv": b"x", "b.csv": b"y"}, "a.csv: the format is not recognised"),
        ({"..": b"x"}, "has no name"),
    ],
)
def test_a_bad_upload_is_refused_and_the_open_plan_stays(user, files, message):
    encoded = {name: base64.b64encode(content) for name, content in files.items()}
    with pytest.raises(InputError, match=message):
        user.desk.open(requests.Open(kind="upload", files=encoded))
    assert user.desk.screen() == user.screen


def test_a_killed_editor_loses_no_edit(site):
    arguments = "open", site, "--no-browser", "--port", 0, "--start-date", MONDAY
    with subprocess.Popen(command(*arguments), stdout=subprocess.PIPE, text=True) as editor:
        try:
            with httpx.Client(base_url=editor.stdout.readline().strip(), trust_env=False) as client:
                step = {"kind": "set mode", "task": 1, "field": "duration", "text": "5"}
                answer = client.post(
                    "api/take", json={"step": step, "tab": "t", "seen": 9}, timeout=60
                )
        finally:
            editor.kill()
    assert answer.json()["answer"]["isSaved"]
    assert resumed(site)[0].days["B"] == (5, 11)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing.csv"], "nothing.csv: there is no such file"),
        (["--capacity", "Crew=2"], "need its FILE"),
        (["--port", "70000"], "--port 70000"),
        (["site.csv", "--objective", "fun"], "the objective is one of"),
    ],
)
def test_the_command_refuses_bad_input_before_it_listens(cli, site, arguments, message):
    done = cli("open", "--no-browser", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
