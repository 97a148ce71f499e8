import pytest

from mrcpsp_cp import read


@pytest.fixture
def table(tmp_path):
    """Reads a table from text in which two slashes stand for a line break."""

    def table(tasks, resources=None, encoding="utf-8", **options):
        (tmp_path / "tasks.csv").write_text(tasks.replace(" // ", "\n"), encoding)
        if resources:
            (tmp_path / "resources.csv").write_text(resources.replace(" // ", "\n"), encoding)
        return read(tmp_path / "tasks.csv", **options)

    return table
