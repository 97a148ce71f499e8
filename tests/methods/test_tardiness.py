import json
from pathlib import Path

import pytest

from mrcpsp_cp import Builder, InputError, InputWarning, read, write

TASKS = "id,duration,target,weight,Press\nA,4,4,1,1\nB,2,3,5,1\nC,3,5,2,1\nD,1,,,\n"


@pytest.fixture
def tasks(tmp_path):
    (tmp_path / "resources.csv").write_text("name,type,capacity\nPress,renewable,1\n")
    (tmp_path / "tasks.csv").write_text(TASKS)
    return tmp_path / "tasks.csv"


def test_the_outputs_say_what_is_late_and_by_how_much(cli, tasks):
    outputs = "-o", "out.json", "-o", "out.html", "-o", "out.svg", "-o", "out.csv"
    done = cli("solve", tasks, "--objective", "tardiness", *outputs)
    assert "with a tardiness of 5. This is proved" in done.stdout
    assert "Late: A, by 5 periods." in done.stdout
    result = json.loads(Path("out.json").read_text())
    assert [row["late"] for row in result["activities"]] == [5, 0, 0, None]
    assert all("5 late" in Path(name).read_text() for name in ("out.html", "out.svg"))
    assert "tardiness of 5" in cli("check", tasks, "out.json").stdout
    assert cli("check", tasks, "out.csv").returncode == 0


@pytest.mark.parametrize("name", ["copy.json", "copy.xlsx"])
def test_targets_survive_writing(tasks, name):
    (copy,) = write(read(tasks), tasks.with_name(name))
    aims = [(a.target, a.weight) for a in read(copy).activities]
    assert aims == [(4, 1), (3, 5), (5, 2), (None, 1)]


def test_columns_that_hold_something_else_are_ignored_with_a_warning(tasks):
    tasks.write_text(TASKS.replace("B,2,3,5", "B,2,3,5 kg"))
    with pytest.warns(InputWarning) as caught, pytest.raises(InputError, match="needs a task with"):
        read(tasks, objective="tardiness")
    assert 'row 3, weight: "5 kg" is not a number' in str(caught[0].message)


def test_a_resource_called_weight_stays_a_resource(tasks):
    tasks.with_name("resources.csv").write_text("name,type,capacity\nPress,r,1\nWeight,n,9\n")
    first = read(tasks).activities[1]
    assert (first.target, first.weight, first.modes[0].demands) == (3, 1, {0: 1, 1: 5})


def test_weights_that_could_overflow_are_refused():
    builder = Builder().activity("a", 10**5, target=0, weight=10**6)
    with pytest.raises(InputError, match="weights times the horizon"):
        builder.build("tardiness")
