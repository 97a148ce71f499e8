"""Each folder holds files as the release of that format version wrote them."""

import json
from dataclasses import replace
from datetime import date

import pytest

from mrcpsp_cp import Builder, Calendar, InputError, InputWarning, read, read_result, solve, write
from mrcpsp_cp.formats.migrations import old_fingerprint
from tests.conftest import ROOT

FOLDER = ROOT / "tests/formats"
RESULTS = sorted(FOLDER.glob("version_*/*result.json"))
WITH_A_STAND_IN = FOLDER / "version_2/stand_in.instance.json"


def instance_of(result):
    return read(result.with_name(result.name.replace("result", "instance")))


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_an_old_result_opens_whole_and_with_its_proof(path, tmp_path):
    instance = instance_of(path)
    result = read_result(path, instance)
    old = json.loads(path.read_text())
    del old["format_version"], old["fingerprint"]
    assert result.status == "optimal"
    assert {key: result.to_dict()[key] for key in old} == old
    assert solve(instance, "exact").value == result.value

    write(instance, tmp_path / "instance.json")
    (tmp_path / "result.json").write_text(json.dumps(result.to_dict()))
    assert read(tmp_path / "instance.json") == instance
    assert (
        read_result(tmp_path / "result.json", instance_of(tmp_path / "result.json")).status
        == "optimal"
    )


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_an_old_proof_is_dropped_once_the_plan_has_changed(path):
    instance = instance_of(path)
    first, *others = instance.resources
    richer = replace(instance, resources=(replace(first, capacity=first.capacity + 1), *others))
    assert read_result(path, richer).status == "feasible"


def test_a_resource_that_stood_for_a_calendar_becomes_one():
    instance = read(WITH_A_STAND_IN)
    assert [resource.name for resource in instance.resources] == ["Crew"]
    assert [calendar.name for calendar in instance.calendars] == ["Short week"]


def test_its_proof_is_dropped_if_the_calendar_changes_under_the_same_name():
    instance = read(WITH_A_STAND_IN)
    (old,) = instance.calendars
    longer = replace(old, exceptions=old.exceptions[:1])
    activities = tuple(
        replace(a, modes=tuple(replace(m, calendar=m.calendar and longer) for m in a.modes))
        for a in instance.activities
    )
    result = read_result(
        FOLDER / "version_2/stand_in.result.json", replace(instance, activities=activities)
    )
    assert result.status == "feasible"


def test_one_that_can_also_run_short_stays_a_resource(tmp_path):
    content = json.loads(WITH_A_STAND_IN.read_text())
    content["resources"][-1]["capacity"] = 1
    (tmp_path / "plan.json").write_text(json.dumps(content))
    with pytest.warns(InputWarning, match="among the resources"):
        instance = read(tmp_path / "plan.json")
    assert [resource.name for resource in instance.resources] == ["Crew", "Short week"]


def test_a_new_file_cannot_have_one(tmp_path):
    content = json.loads(WITH_A_STAND_IN.read_text()) | {"format_version": 4}
    (tmp_path / "plan.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match="is_calendar"):
        read(tmp_path / "plan.json")


def test_the_old_digest_is_not_trusted_where_it_hides_a_link():
    builder = Builder(calendar=Calendar(date(2027, 3, 5), weekdays=tuple(range(7))))
    builder.activity("a", 1).activity("b", 1).link("a", "b", "FS", 0, 1, calendar="Mon-Fri")
    assert old_fingerprint(builder.build())
    assert old_fingerprint(builder.link("a", "b").build()) is None
