import json
from functools import cache
from pathlib import Path

import pytest

from mrcpsp_cp import Builder, InputError, InputWarning, analyse, check, read, solve, write
from tests.oracle import optimum, random_instance, with_targets
from tests.plans import prove

pytestmark = pytest.mark.usefixtures("kernels")
TASKS = "id,duration,target,weight,Press\nA,4,4,1,1\nB,2,3,5,1\nC,3,5,2,1\nD,1,,,\n"


@cache
def aimed(seed):
    instance = with_targets(random_instance(seed, 4, least=3), seed)
    return instance, optimum(instance)


@pytest.fixture
def tasks(tmp_path):
    (tmp_path / "resources.csv").write_text("name,type,capacity\nPress,renewable,1\n")
    (tmp_path / "tasks.csv").write_text(TASKS)
    return tmp_path / "tasks.csv"


@pytest.mark.parametrize("backend", ["cpsat", "cpmpy"])
@pytest.mark.parametrize("form", ["interval", "time-indexed"])
def test_proofs_equal_exhaustive_search(backend, form):
    for seed in range(40):
        instance, best = aimed(seed)
        result = prove(instance, backend=backend, form=form)
        assert result.status == ("optimal" if best else "infeasible"), seed
        assert best is None or (result.value, result.makespan) == best, seed


def test_no_bound_exceeds_the_optimum():
    for instance, best in filter(lambda case: case[1], map(aimed, range(40))):
        assert max(analyse(instance).lower_bounds.values()) <= best[0]


@pytest.mark.parametrize(
    "method", ["annealing", "vns", "alns", "four-layer", "decomposition", "local-branching"]
)
def test_every_heuristic_is_sound_and_nearly_always_optimal(method):
    cases, reached = [case for case in map(aimed, range(30)) if case[1]], 0
    for instance, best in cases:
        budget = {"annealing": 20_000, "decomposition": 40, "local-branching": 40}.get(method, 400)
        result = solve(instance, method, max_schedules=budget, workers=1)
        assert result.lower_bound <= best[0]
        assert result.schedule is None or not check(instance, result.schedule)
        reached += result.value == best[0]
    assert reached >= 0.85 * len(cases)


def test_the_outputs_say_what_is_late_and_by_how_much(cli, tasks):
    outputs = "-o", "out.json", "-o", "out.html", "-o", "out.svg", "-o", "out.csv"
    done = cli("solve", tasks, "--objective", "tardiness", *outputs)
    assert "with a tardiness of 5. This is proved" in done.stdout
    assert "Late: A, by 5 periods." in done.stdout
    result = json.loads(Path("out.json").read_text())
    assert [row["late"] for row in result["activities"]] == [5, 0, 0, None]
    assert result["format_version"] == 2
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
