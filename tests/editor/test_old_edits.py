"""Each folder holds edits as the release of that format version saved them, and what it showed."""

import base64
import json
import shutil

import pytest

from mrcpsp_cp import read
from mrcpsp_cp.editor.server import requests
from mrcpsp_cp.editor.server.desk import Desk
from tests.conftest import ROOT
from tests.editor.conftest import User

SAVED = sorted(path.parent for path in (ROOT / "tests/editor").glob("version_*/*/steps.jsonl"))


def resumed(folder, edits_folder):
    shutil.copytree(folder, edits_folder / folder.name)
    desk = Desk()
    desk.open(requests.Open(kind="saved", id=folder.name))
    return User(desk)


@pytest.mark.parametrize("folder", SAVED, ids=lambda folder: folder.name)
def test_old_edits_open_as_they_were_shown(folder, edits_folder):
    screen = json.loads(json.dumps(resumed(folder, edits_folder).screen))
    shown = json.loads((folder / "shown.json").read_text())
    old_rows = shown.pop("rows")
    rows = [row | {"span": row.get("bar", {}).get("span")} for row in screen["chart"]["rows"]]
    assert (screen["alarm"], screen["trouble"]) == ("", None)
    assert [
        {key: row[key] for key in old} for row, old in zip(rows, old_rows, strict=True)
    ] == old_rows
    assert {key: screen[key] for key in shown} == shown


@pytest.mark.parametrize("folder", SAVED, ids=lambda folder: folder.name)
def test_old_edits_can_all_be_undone_and_redone(folder, edits_folder):
    user = resumed(folder, edits_folder)
    rows = [row["cells"] for row in user.screen["chart"]["rows"]]
    steps = 0
    while user.screen["undo"]:
        user.take("undo")
        steps += 1
    for _ in range(steps):
        user.take("redo")
    assert steps
    assert [row["cells"] for row in user.screen["chart"]["rows"]] == rows


@pytest.mark.parametrize("name", ["table", "tool", "empty"])
def test_a_plan_that_was_downloaded_as_an_instance_opens_as_the_same_problem(name):
    path = ROOT / f"tests/editor/version_1/{name}-plan.json"
    user = User.opening(path)
    assert user.desk.workspace.solved().instance.fingerprint == read(path).fingerprint
    assert len(user.screen["reading"]["warnings"]) == (name == "tool")  # of its work that is done


@pytest.mark.parametrize("suffix", [".plan.json", ".xlsx"])
@pytest.mark.parametrize("folder", SAVED, ids=lambda folder: folder.name)
def test_a_download_opens_as_it_was_left(folder, suffix, edits_folder, tmp_path):
    def seen(user):
        for row in user.screen["chart"]["rows"]:  # a workbook lists links in the order of the rows
            row["cells"]["predecessors"] = sorted(row["cells"]["predecessors"].split(", "))
        rows = [
            (r["id"], r["depth"], r["cells"], r.get("bar", {}).get("span"))
            for r in user.screen["chart"]["rows"]
        ]
        return (
            rows,
            user.screen["settings"],
            user.screen["daysOff"],
            user.screen["goal"]["objective"],
        )

    user = resumed(folder, edits_folder)
    file = user.desk.download(requests.Named(name=suffix))
    (tmp_path / file["name"]).write_bytes(base64.b64decode(file["content"]))
    assert seen(User.opening(tmp_path / file["name"])) == seen(user)
