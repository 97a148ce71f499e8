import pytest

from mrcpsp_cp import InputError, read, solve

TWO_PROJECTS = """\
2
2
3 1

2 0
1 0
4 2 0 2 1:2 2:2
1 3 0 0

2 5
1 1
2 1 1 0
3 0 1 0
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "two.rcmp").write_text(TWO_PROJECTS)
    return tmp_path / "two.rcmp"


def test_projects_share_resources_and_may_be_linked(file):
    instance = read(file, objective="makespan")
    assert [(p.name, p.release) for p in instance.projects] == [("1", 0), ("2", 5)]
    assert [(k.predecessor, k.successor) for k in instance.links] == [(0, 1), (0, 3)]
    assert instance.activities[2].modes[0].demands == {0: 1, 1: 1}
    assert solve(instance, "exact").value == 10  # the second project's two share R2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2:2", "2:3", "line 7: there is no activity 2:3"),
        ("2:2", "2", "line 7: a successor of activity 1:1 must be project:activity"),
        ("2 5\n1 1", "2 5\n1 7", "line 11: project 2 must mark"),
        ("3 0 1 0\n", "3 0 1", "the file ends before the number of successors of activity 2:2"),
    ],
)
def test_a_fault_is_located(file, old, new, message):
    file.write_text(TWO_PROJECTS.replace(old, new))
    with pytest.raises(InputError, match=message):
        read(file)


def test_public_files_agree_with_the_psplib_package(data):
    psplib = pytest.importorskip("psplib")
    path = sorted(data.glob("mplib/*.rcmp"))[0]
    ours, theirs = read(path), psplib.parse(path, instance_format="mplib")
    assert [r.capacity for r in ours.resources] == [r.capacity for r in theirs.resources]
    assert [(a.modes[0].duration, sum(a.modes[0].demands.values())) for a in ours.activities] == [
        (a.modes[0].duration, sum(a.modes[0].demands)) for a in theirs.activities
    ]
    arcs = {(i, j) for i, activity in enumerate(theirs.activities) for j in activity.successors}
    assert {(link.predecessor, link.successor) for link in ours.links} == arcs
