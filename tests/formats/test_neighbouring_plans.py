"""Writing one plan's tables leaves the other plans in that folder as they were."""

import pytest

from mrcpsp_cp import InputError, read, write

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")

ONE_CRANE = "id,duration,resources\nA,3,Crane\nB,2,Crane\n"


@pytest.fixture
def site(tmp_path):
    (tmp_path / "site.csv").write_text("id,duration,resources\nX,3,2 Crane\n")
    return read(tmp_path / "site.csv")


@pytest.mark.parametrize("suffix", ["csv", "tsv"])
def test_a_plans_resources_go_into_a_file_of_its_own(tmp_path, site, suffix):
    (tmp_path / "other.csv").write_text(ONE_CRANE)
    written = write(site, tmp_path / f"copy.{suffix}")
    assert [file.name for file in written] == [f"copy.{suffix}", f"copy.resources.{suffix}"]
    assert read(tmp_path / "other.csv").resources[0].capacity == 1
    assert read(written[0]).resources[0].capacity == 2


def test_a_plan_of_the_same_name_does_not_take_them(tmp_path, site):
    (tmp_path / "copy.tsv").write_text(ONE_CRANE.replace(",", "\t"))
    with pytest.raises(InputError, match=r"copy\.tsv would then read"):
        write(site, tmp_path / "copy.csv")
    assert sorted(file.name for file in tmp_path.iterdir()) == ["copy.tsv", "site.csv"]


def test_a_workbook_with_its_own_resources_is_in_nobodys_way(tmp_path, site):
    write(site, tmp_path / "copy.xlsx")
    write(site, tmp_path / "copy.csv")
    write(site, tmp_path / "copy.tsv")
    assert read(tmp_path / "copy.tsv").resources == site.resources


@pytest.mark.parametrize("name", ["resources.xlsx", "Resources.csv", "site.resources.csv"])
@pytest.mark.parametrize("command", ["convert site.csv", "solve site.csv -o", "generate -o"])
def test_no_output_becomes_a_plans_table_of_resources(tmp_path, site, cli, command, name):
    done = cli(*command.split(), name)
    assert (done.returncode, "site.csv would read this" in done.stderr) == (2, True)
    assert not (tmp_path / name).exists()
