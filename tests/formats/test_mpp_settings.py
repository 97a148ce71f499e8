"""An `.mpp` file has the settings that MS Project writes into the same plan's XML."""

import re

import pytest

from mrcpsp_cp import read, read_plan, save, solve

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")


@pytest.fixture
def pairs(data):
    if not (folder := data.parent / "plans/pairs").is_dir():
        pytest.skip("the real plans are not beside the benchmark data")
    return folder


def test_the_one_resource_of_an_mpp_file_is_levelled(pairs):
    result = solve(read(pairs / "one-resource.mpp"))
    assert (result.value, [w for w in result.warnings if "can level" in w]) == (6, [])


def test_one_plan_is_read_alike_in_both_formats(pairs):
    mpp, xml = (read_plan(pairs / f"assignments.{suffix}") for suffix in ("mpp", "xml"))
    assert (mpp.dates_beat_links, mpp.resources) == (xml.dates_beat_links, xml.resources)


@pytest.mark.parametrize(
    "setting", ["CanLevel", "HonorConstraints", "LevelAssignments", "LevelingCanSplit"]
)
def test_an_mpp_file_is_written_with_the_settings_of_its_xml(pairs, tmp_path, setting):
    ours = save(solve(read(pairs / "assignments.mpp")), tmp_path / "out.xml")
    found = [
        set(re.findall(rf"<{setting}>(\w+)", file.read_text(encoding="utf-8")))
        for file in (ours, pairs / "assignments.xml")
    ]
    assert found[0] == found[1] != set()
