import json
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from mrcpsp_cp import Builder, InputError, read, solve, trade_off, write
from tests.oracle import optimum, random_instance, with_costs, with_targets
from tests.plans import prove

CRASHING = """\
id,mode,duration,predecessors,Cost
A,normal,4,,400
A,rushed,3,,550
A,crashed,2,,700
B,normal,5,A,500
B,rushed,4,,650
C,normal,3,,300
C,crashed,1,,900
"""


@pytest.fixture
def tasks(tmp_path):
    (tmp_path / "resources.csv").write_text("name,type,capacity\nCost,nonrenewable,5000\n")
    (tmp_path / "tasks.csv").write_text(CRASHING)
    return tmp_path / "tasks.csv"


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ("--objective cost", 1200),
        ("--objective cost --finish-by 7", 1500),
        ("--objective cost --period-cost 200", 2850),
        ("--cost cost --period-cost 0.10", 1200.9),
        ("--objective cost --finish-by 7 --no-resources", 1500),
    ],
)
def test_the_cost_is_in_the_tables_own_units(cli, tasks, options, value):
    result = json.loads(cli("solve", tasks, "--json", *options.split()).stdout)
    assert (result["status"], result["value"], result["lower_bound"]) == ("optimal", value, value)


def test_a_saved_result_remembers_what_was_charged(cli, tasks):
    tasks.write_text(CRASHING.replace("300", "300.05"))
    done = cli("solve", tasks, "--period-cost", "200", "-o", "out.json", "-o", "out.html")
    assert "with a cost of 2,850.05. This is proved" in done.stdout
    assert "cost of 2850.05" in cli("check", tasks, "out.json").stdout
    assert "cost of 1656.05" in cli("check", tasks, "out.json", "--period-cost", "1").stdout
    assert "proved" in cli("report", tasks, "out.json").stdout
    assert "makespan of 6" in cli("check", tasks, "out.json", "--objective", "makespan").stdout


@pytest.mark.parametrize("objective", ["makespan", "cost"])
def test_the_time_cost_curve_has_every_step_and_none_between(cli, tasks, objective):
    cli("explain", tasks, "--objective", objective, "--trade-off", "Cost", "-o", "curve.csv")
    assert Path("curve.csv").read_text().splitlines() == [
        "Cost,makespan,certainty",
        '1199,,"infeasible, proved"',
        "1200,9,proved",
        "1350,8,proved",
        "1500,7,proved",
        "1650,6,proved",
    ]


def test_a_budgets_curve_equals_exhaustive_search_at_every_amount():
    steps = 0
    for seed in range(40):
        instance = replace(with_costs(random_instance(seed, 3), seed), objective="makespan")
        instance = with_targets(instance, seed) if seed % 2 else instance
        *others, money = instance.resources
        expected = {}
        for amount in range(
            sum(max(m.demands[len(others)] for m in a.modes) for a in instance.activities) + 1
        ):
            best = optimum(replace(instance, resources=(*others, replace(money, capacity=amount))))
            if best:
                expected.setdefault(best[0], amount)
        points = trade_off(prove(instance), "Money", method="exact", workers=1)
        assert all(point.is_proved for point in points)
        assert [(p.value, p.capacity) for p in points if p.value is not None] == [*expected.items()]
        steps += len(expected) > 1
    assert steps > 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--objective cost", "the cost could be Cost or Fuel. Name it with --cost"),
        ("--cost Coast", 'no nonrenewable resource is called "Coast". Did you mean "Cost"?'),
        ("--cost Cost --period-cost -3", "--period-cost: -3 is negative"),
        ("--cost Cost --period-cost 1.234", "could mean 1234 or 1.234"),
        ("--cost Cost --objective makespan", "are for the cost, not the makespan"),
        ("--cost Cost --method dp", "cannot take the cost objective"),
    ],
)
def test_an_unclear_cost_is_refused(cli, tasks, options, message):
    tasks.with_name("resources.csv").write_text("name,type,capacity\nCost,n,5000\nFuel,n,1\n")
    done = cli("solve", tasks, *options.split())
    assert done.returncode == 2
    assert message in done.stderr


def test_the_builder_and_json_keep_an_exact_overhead(tmp_path):
    builder = Builder().nonrenewable("Money", 9).activity("a", 3, {"Money": 4})
    write(builder.build("cost", period_cost=0.1), tmp_path / "plan.json")
    assert read(tmp_path / "plan.json").period_cost == Decimal("0.1")
    assert solve(read(tmp_path / "plan.json")).value == 4.3
    with pytest.raises(InputError, match="needs a nonrenewable resource"):
        Builder().activity("a", 3).build("cost")
