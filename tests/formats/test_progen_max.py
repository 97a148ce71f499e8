import csv

import pytest

from mrcpsp_cp import InputError, Link, read, solve, write
from tests.round_trips import differences

TWO_TASKS = """\
2 1 0 0
0 1 2 1 2 [0] [0]
1 1 2 2 3 [1] [4]
2 1 2 1 3 [-6] [2]
3 1 0
0 1 0 0
1 1 4 3
2 1 2 3
3 1 0 0
5
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "two.sch").write_text(TWO_TASKS)
    return tmp_path / "two.sch"


def test_a_cycle_of_arcs_becomes_a_range(file):
    instance = read(file)
    assert Link(1, 2, "SS", 1, 6) in instance.links
    assert [row["id"] for row in solve(instance).rows()] == ["0", "1", "2", "3"]
    assert solve(instance).value == 6
    file.write_text(TWO_TASKS.replace("[-6]", "[-3]"))
    assert solve(read(file)).status == "infeasible"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[-6]", "-6", 'line 4: a lag of activity 2 must be in brackets, not "-6"'),
        ("[-6]", "[x]", 'line 4: a lag must be a whole number, not "x"'),
        ("2 2 3 [1]", "2 7 3 [1]", "line 3: activity 1 cannot have the successor 7"),
        ("\n3 1 0\n", "\n", "line 5: expected activity 3, not 0"),
        ("2 1 0 0", "2 1 1 0", "line 1: only .sch files with renewable resources alone"),
        ("\n5\n", "\n", "the file ends before the capacity of resource 1"),
    ],
)
def test_a_fault_is_located(file, old, new, message):
    file.write_text(TWO_TASKS.replace(old, new))
    with pytest.raises(InputError, match=message):
        read(file)


def test_the_links_allow_just_what_the_files_arcs_do(data, tmp_path):
    import networkx as nx
    import psplib

    def distances(arcs):
        graph = nx.DiGraph()
        for i, j, lag in sorted(arcs, key=lambda arc: arc[2]):
            graph.add_edge(i, j, weight=-lag)
        return nx.floyd_warshall_numpy(graph, sorted(graph)).tolist()

    for path in sorted((data / "rcpsp-max").glob("*.sch"))[::8]:
        theirs, ours = psplib.parse(path, "rcpsp_max"), read(path)
        assert distances(
            (i, j, lag)
            for i, a in enumerate(theirs.activities)
            for j, lag in zip(a.successors, a.delays, strict=True)
        ) == distances((k.predecessor, k.successor, k.lag) for k in ours.links + ours.back_links)
        (table, *_) = write(ours, tmp_path / f"{path.stem}.csv")
        assert differences(ours, read(table)) == {}


def test_proofs_agree_with_the_published_tables(data):
    with open(data / "bounds.csv") as file:
        known = {row["instance"]: row for row in csv.DictReader(file)}
    for path in sorted((data / "rcpsp-max").glob("j30*.sch"))[::6]:
        row, result = known[path.stem], solve(read(path), time_limit=1)
        if row["note"] == "infeasible":
            assert result.schedule is None
        else:
            assert result.lower_bound <= int(row["best_known"])
            assert result.value >= int(row["lower_bound"])
