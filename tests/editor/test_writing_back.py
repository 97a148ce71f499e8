"""Edits of a tool's file go into the file that is downloaded."""

import base64
from pathlib import Path

import pytest

from mrcpsp_cp import read, read_plan, save, solve
from mrcpsp_cp.editor.server import requests
from mrcpsp_cp.plans.origin import original_of
from tests.editor.conftest import User, moment

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")

REAL = ["software-development.mpp", "new-product.xml", "harbour-pointe-baseline.xer"]


def by_name(user):
    """Primavera orders its rows itself. A milestone may stand at either end of a night."""
    found = []
    for row in user.screen["chart"]["rows"]:
        if "bar" in row:
            start, finish = row["bar"]["span"]
            days = (moment(start).date(), moment(finish).date()) if start < finish else ()
            length = "" if row["cells"]["progress"] else row["cells"]["duration"]
            found.append((row["name"], length, row["cells"]["needs"], row["depth"], days))
    return sorted(found)


def downloaded(user, suffix, folder):
    file = user.desk.download(requests.Named(name=suffix))
    (folder / file["name"]).write_bytes(base64.b64decode(file["content"]))
    return folder / file["name"]


def edit_in_every_way(user):
    rows = [row for row in user.screen["chart"]["rows"] if "bar" in row]
    a, b, c, d, e = [row["id"] for row in rows if row["cells"]["duration"] != "0 days"][:5]
    resource = user.screen["resources"][0]["fields"]["name"]
    first_day = user.screen["settings"]["first day"]
    user.set(a, "name", "Größer & <neu>")
    user.set(a, "duration", "4 days")
    user.set(b, "needs", "Crane: 2")
    user.set_resource(resource, "capacity", "3")
    user.set_resource("Crane", "name", "Tower crane")
    user.take("add task", after=c)
    (new,) = {row["id"] for row in user.screen["chart"]["rows"] if row["name"] == "New task"}
    user.set(new, "predecessors", f"{b} SS+2 days")
    user.set(new, "needs", "Tower crane")
    user.take("move task", task=new, step=-1)
    user.take("delete task", task=d)
    user.set(e, "release", str(moment(user.spans[e][1] + 9 * 1440).date()))
    user.take("set days off", text=str(moment(user.spans[new][1]).date()))
    user.set(c, "start", str(moment(user.spans[c][1] + 14 * 1440).date()))
    assert (user.screen["trouble"], user.screen["settings"]["first day"]) == (None, first_day)


def check_the_download(user, suffix, folder):
    """With no limits and no search, the file must give the levelled dates by itself."""
    path = downloaded(user, suffix, folder)
    again = User.opening(path)
    assert by_name(again) == by_name(user)
    assert original_of(read(path)).differing == ()
    limits = [
        {r["fields"]["name"]: r["fields"]["capacity"] for r in u.screen["resources"]}
        for u in (again, user)
    ]
    assert limits[0].items() <= limits[1].items()


@pytest.mark.parametrize("suffix", [".xml", ".xer"])
def test_edits_are_written_into_the_tools_own_file(user, suffix, tmp_path):
    user.take("delete resource", resource="Money")
    of_the_tool = User.opening(downloaded(user, suffix, tmp_path))
    edit_in_every_way(of_the_tool)
    check_the_download(of_the_tool, suffix, tmp_path)


@pytest.mark.parametrize("name", REAL)
def test_edits_of_real_plans_are_written(data, name, tmp_path):
    user = User.opening(data.parent / "plans" / name)
    edit_in_every_way(user)
    check_the_download(user, ".xer" if name.endswith(".xer") else ".xml", tmp_path)


@pytest.mark.parametrize("suffix", [".xml", ".xer"])
def test_groups_and_progress_are_written(user, suffix, tmp_path):
    user.take("delete resource", resource="Money")
    user = User.opening(downloaded(user, suffix, tmp_path))
    a, b, c, *_ = user.spans
    user.set(a, "progress", "100")
    user.set(c, "progress", "50")
    user.take("add task", after=a)

    user.take("indent", task=b)
    again = User.opening(downloaded(user, suffix, tmp_path))
    assert by_name(again) == by_name(user)
    rows = again.screen["chart"]["rows"]
    progress = {row["name"]: row["cells"].get("progress") for row in rows}
    assert [progress[name] for name in ("Clear", "New task", "Drains")] == ["100%", None, "50%"]


def test_a_change_of_goal_alone_leaves_the_source_to_be_edited_in_place(tmp_path):
    source = Path(__file__).parents[1] / "formats/plans/write/write-constraints.xer"
    user = User.opening(source)
    before = downloaded(user, ".xer", tmp_path).read_bytes()
    user.take("set goal", goal={"objective": "makespan"})
    assert downloaded(user, ".xer", tmp_path).read_bytes() == before


def test_save_takes_a_plan_that_a_program_has_changed(user, tmp_path):
    plan = read_plan(downloaded(user, ".xml", tmp_path))
    plan.work[0].modes[0].minutes = 2400
    save(solve(plan.to_instance(), "exact"), tmp_path / "out.xml")
    assert read_plan(tmp_path / "out.xml").work[0].modes[0].minutes == 2400


def test_a_pinned_task_of_a_tools_file_can_have_several_modes(user, tmp_path):
    user = User.opening(downloaded(user, ".xml", tmp_path))
    *_, last = user.spans
    user.set(last, "start", "2027-03-15")
    user.take("add mode", task=last)
    user.take("set mode", task=last, mode=1, field="duration", text="1")
    user.run("optimise")
    assert user.days[last] == (15, 15)
    assert User.opening(downloaded(user, ".xml", tmp_path)).days[last] == (15, 15)


def test_progress_of_a_task_without_resources_goes_to_the_other_tool(user, tmp_path):
    user = User.opening(downloaded(user, ".xml", tmp_path))
    first, *_ = user.spans
    user.set(first, "needs", "")
    user.set(first, "progress", "100")
    assert original_of(read(downloaded(user, ".xer", tmp_path))).done == {0}


def test_a_tools_latest_dates_give_way_only_while_they_must(user, tmp_path):
    user = User.opening(downloaded(user, ".xml", tmp_path))
    *_, last = user.spans
    assert not user.set(last, "deadline", "2027-03-12")["hasGivenWay"]
    user.set_resource("Digger", "other capacities", "2027-03-03..2027-03-12 = 0")
    assert (user.screen["hasGivenWay"], user.screen["figures"]["late"]) == (True, 1)
    assert not user.set(last, "deadline", "2027-04-30")["hasGivenWay"]
