"""The date that can be promised."""

import json
import random
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from mrcpsp_cp import Builder, InputError, Recipe, Result, Schedule, generate, read, risk, solve
from tests import soak
from tests.random_plans import FIRST_WITH_SKILLS
from tests.risk_runs import carried_out, planned_durations

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")

TASKS = """\
id,name,optimistic,most likely,pessimistic,predecessors,deadline,resources
A,<b>Dig,2,4,12,,,Crew
B,Pour,3,3,3,,,Crew
C,Fence,1,2,3,,2027-03-02,
D,Inspect,1,1,1,"A, B, C",,
"""


def test_each_run_passes_the_checker_under_its_own_durations():
    seeds = [*range(150), *range(FIRST_WITH_SKILLS, FIRST_WITH_SKILLS + 60)]
    endings = Counter(soak.check_risk(None, None, seed) for seed in seeds)
    assert endings["valid"] > 60


def test_a_capacity_that_changes_long_after_the_end_changes_nothing():
    def outlook(spans):
        builder = Builder().renewable("Crane", 1, spans=spans).activity("dig", 3, {"Crane": 1})
        return risk(builder.build(), spread="50%", runs=500).finishes

    assert outlook([(214, 220, 0)]) == outlook([])


@pytest.mark.parametrize("seed", range(5))
def test_no_run_knows_the_future(seed):
    result = solve(generate(Recipe(activities=20), seed), "annealing", max_schedules=500, workers=1)
    rng = random.Random(seed)
    durations = [d and rng.randint(1, 2 * d) for d in planned_durations(result)]
    changed = [j for j, d in enumerate(durations) if d]
    runs = [
        durations,
        *([*durations[:j], rng.randint(1, 25), *durations[j + 1 :]] for j in changed),
    ]
    batch = carried_out(result, runs)
    for run, j in enumerate(changed, 1):
        had_begun = batch.starts[0] < min(batch.finishes[0, j], batch.finishes[run, j])
        assert (batch.starts[run, had_begun] == batch.starts[0, had_begun]).all()
    assert len({tuple(starts) for starts in batch.starts.tolist()}) > 5


def test_a_small_case_agrees_with_exact_enumeration():
    """A and then B have the crew, C runs beside them, and each has three durations alike."""
    instance = (
        Builder()
        .renewable("Crew", 1)
        .activity("A", 2, {"Crew": 1}, estimates=(0.5, 2, 3.5))
        .activity("B", 2, {"Crew": 1}, estimates=(0.5, 2, 3.5), target=4)
        .activity("C", 4, estimates=(2.5, 4, 5.5))
        .build()
    )
    result = Result(instance, "feasible", Schedule((0, 0, 0), (0, 2, 0)))
    outlook = risk(result, runs=100_000, distribution="uniform")
    cases = np.array(list(product([1, 2, 3], [1, 2, 3], [3, 4, 5])))
    crew = cases[:, 0] + cases[:, 1]
    ends = np.maximum(crew, cases[:, 2])

    def ranks(values):
        return [(values < v).sum() + (values == v).sum() / 2 for v in values]

    shares = {end: count / outlook.runs for end, count in outlook.finishes.items()}
    assert shares == pytest.approx(
        {end: n / 27 for end, n in Counter(ends.tolist()).items()}, abs=0.006
    )
    critical = [(crew == ends).mean()] * 2 + [(cases[:, 2] == ends).mean()]
    assert [a.criticality for a in outlook.activities] == pytest.approx(critical, abs=0.006)
    influence = [np.corrcoef(ranks(column), ranks(ends))[0, 1] for column in cases.T]
    assert [a.influence for a in outlook.activities] == pytest.approx(influence, abs=0.01)
    assert outlook.chances[0].probability == pytest.approx((crew <= 4).mean(), abs=0.006)
    assert outlook.percentiles == {10: 3, 50: 5, 80: 5, 90: 6}


@pytest.mark.parametrize(
    ("distribution", "mean"), [("pert", 300), ("triangular", 366.7), ("uniform", 450)]
)
def test_each_distribution_has_its_mean(distribution, mean):
    instance = Builder().activity("A", 200, estimates=(100, 200, 800)).build()
    expected = (100 + 4 * 200 + 800) / 6 if distribution == "pert" else mean
    assert risk(instance, runs=50_000, distribution=distribution).mean == pytest.approx(
        expected, abs=3
    )


def test_a_seed_repeats_on_any_number_of_workers():
    result = solve(generate(Recipe(activities=30), 1), "annealing", max_schedules=500, workers=1)
    one, three, other = (
        risk(result, runs=4500, spread="-20%..+80%", seed=seed, workers=workers).to_dict()
        for seed, workers in [(7, 1), (7, 3), (8, 1)]
    )
    assert one == three != other


def test_a_range_belongs_to_its_mode():
    builder = Builder().activity("A", 9, estimates=(1, 9, 50)).mode(4, estimates=(4, 4, 6))
    assert set(risk(builder.build(), spread="50%").finishes) == {4, 5, 6}


def test_only_what_remains_varies(tmp_path):
    (tmp_path / "plan.csv").write_text(
        "id,duration,after,start,progress\nA,10,,0,100%\nB,10,A,10,60%\n"
    )
    outlook = risk(
        solve(read(tmp_path / "plan.csv", now=16), now=16),
        spread="0%..+100%",
        distribution="uniform",
    )
    assert set(outlook.finishes) == {20, 21, 22, 23, 24}

    plan = Builder().activity("A", 10).activity("B", 10, after="A").build()
    outlook = risk(
        solve(plan, warm_start=solve(plan), now=16), spread=(0, 1), distribution="uniform"
    )
    assert set(outlook.finishes) == {20, 21, 22, 23, 24}


def test_a_pin_or_a_maximal_lag_that_cannot_be_kept_is_counted():
    instance = (
        Builder()
        .activity("A", 2, estimates=(1.5, 2, 3.5))
        .activity("B", 1, after="A", pin=2)
        .activity("C", 2)
        .link("C", "B", max_lag=0)
        .build()
    )
    outlook = risk(instance, distribution="uniform")
    assert [chance.kind for chance in outlook.chances] == ["pin", "maximal lag"]
    assert [chance.probability for chance in outlook.chances] == pytest.approx([0.5, 0.5], abs=0.02)
    assert f"In {outlook.finishes[4]:,} runs" in outlook.summary()


def test_a_run_that_outlasts_its_resource_never_ends():
    builder = Builder().renewable("Crane", 1, breaks=[(2, None)])
    outlook = risk(
        builder.activity("A", 2, {"Crane": 1}, estimates=(1.5, 2, 3.5)).build(),
        distribution="uniform",
    )
    assert (set(outlook.finishes), outlook.percentile(80)) == ({2}, None)
    assert "never ends" in outlook.summary()


def test_runs_far_past_the_plan_are_followed():
    builder = Builder().activity("0", 1, estimates=(50, 50, 50))
    for j in range(1, 9):
        builder.activity(str(j), 1, after=str(j - 1), estimates=(50, 50, 50))
    assert risk(builder.build(), runs=3).finishes == {450: 3}


def test_stopping_gives_the_runs_so_far():
    def interrupt(done):
        if done >= 2000:
            raise KeyboardInterrupt

    outlook = risk(Builder().activity("A", 5).build(), spread="20%", callback=interrupt)
    assert (outlook.runs, outlook.interrupted, sum(outlook.finishes.values())) == (2000, True, 2000)


@pytest.mark.parametrize(
    ("estimates", "spread", "message"),
    [
        (None, None, "no task has a range of durations, such as the columns"),
        ((5, 3, 9), None, "A: its estimates 5, 3, 9 are out of order"),
        (None, "+30%..-10%", "is out of order"),
        (None, "some", "is no spread. Give a spread for all tasks as spread="),
    ],
)
def test_a_bad_range_says_how_to_give_one(estimates, spread, message):
    with pytest.raises(InputError, match=message):
        risk(Builder().activity("A", 3, estimates=estimates).build(), spread=spread)


def test_the_command_says_what_can_be_promised_and_where_to_act(cli):
    Path("plan.csv").write_text(TASKS)
    cli("solve", "plan.csv", "--start-date", "2027-03-01", "-o", "plan.json")
    names = "r.html", "r.svg", "r.xlsx", "r.csv", "r.json"
    done = cli("risk", "plan.csv", "plan.json", *(word for name in names for word in ("-o", name)))
    text = " ".join(done.stdout.split())
    assert "The chance of ending by 2027-03-10, as planned, is" in text
    assert all(words in text for words in ("80% by", "sampling error of up to 1.0", "independent"))
    assert "its deadline, 2027-03-02" in text

    content = json.loads(Path("r.json").read_text())
    assert (content["planned"], list(content["percentiles"])) == (8, ["10", "50", "80", "90"])
    assert content["mean"] == pytest.approx(9, abs=0.06)
    assert [(a["id"], a["criticality"]) for a in content["activities"]] == [
        ("A", 1),
        ("B", 1),
        ("C", 0),
        ("D", 1),
    ]
    assert openpyxl.load_workbook("r.xlsx")["Tasks"]["A2"].value == "A"
    assert "&lt;b&gt;Dig" in Path("r.html").read_text()
    assert "80%: 2027-03-1" in Path("r.svg").read_text()
