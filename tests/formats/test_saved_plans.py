"""`NAME.plan.json` holds all of a plan."""

import io
import json
from collections import defaultdict
from dataclasses import fields, is_dataclass
from datetime import date
from typing import get_args, get_type_hints

import pytest
from hypothesis import HealthCheck, Phase, given, settings

from mrcpsp_cp import InputError, Plan, read, read_plan, read_result, save, solve, write
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.parts import Placed, TaskProgress
from mrcpsp_cp.problem.message import Message
from tests.any_plans import plans
from tests.conftest import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")
seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=120,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
NOT_SAVED = {"ToolFile.as_read"}  # it is taken again when the plan is read
OLD_PLANS = sorted((ROOT / "tests/formats").glob("plans_version_*/*"))


def names_of(kind):
    names = [f.name for f in fields(kind)] if is_dataclass(kind) else getattr(kind, "_fields", [])
    return [name for name in names if f"{kind.__name__}.{name}" not in NOT_SAVED]


def spelt_out(value, seen=None):
    """A value with the type of each leaf, and with the fields that `==` passes over.

    `seen` gathers the values of each field.
    """
    kind = PlanContents if isinstance(value, Plan) else type(value)
    if names := names_of(kind):
        spelt = {name: spelt_out(getattr(value, name), seen) for name in names}
        for name in names if seen is not None else ():
            seen[f"{kind.__name__}.{name}"].add(repr(spelt[name]))
        return spelt
    if isinstance(value, dict):
        return [(key, spelt_out(item, seen)) for key, item in value.items()]
    if isinstance(value, list | tuple):
        return kind(spelt_out(item, seen) for item in value)
    return vars(value) if isinstance(value, Message) else (kind, value)


def all_fields(kind, found):
    """Those of a class, and of every class that one of them may hold."""
    for name in names_of(kind) if isinstance(kind, type) else ():
        if (field := f"{kind.__name__}.{name}") not in found:
            found.add(field)
            all_fields(get_type_hints(kind)[name], found)
    for inner in get_args(kind):
        all_fields(inner, found)
    return found


def saved_and_read(plan):
    stream = io.BytesIO()
    write(plan, stream, format="plan.json")
    return read_plan(io.BytesIO(stream.getvalue()))


def test_any_plan_comes_back_equal_and_the_generator_varies_every_field():
    seen = defaultdict(set)

    @seeded
    @given(plans)
    def comes_back(plan):
        again = saved_and_read(plan)
        assert spelt_out(again) == spelt_out(plan, seen)
        assert again == plan

    comes_back()
    assert {"Task.columns", "TaskProgress.percent", "Goal.cost"} < all_fields(PlanContents, set())
    assert {name for name in all_fields(PlanContents, set()) if len(seen[name]) < 2} == set()


@pytest.mark.parametrize("path", OLD_PLANS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_plan_that_a_release_saved_opens_with_its_dates(path):
    plan = read_plan(path)
    assert read_result(path, plan).schedule
    assert (plan.task("Roof").columns, plan.goal.finish_by) == ({"Firm": "Acme"}, date(2027, 4, 30))


def test_every_command_reads_a_saved_plan_with_its_goal(cli, plan):
    cli("convert", plan, "site.plan.json", "--start-date", "2027-03-01", "--finish-by", "6")
    assert "to 2027-03-08" in cli("solve", "site.plan.json", "-o", "done.plan.json").stdout
    for arguments in (
        ("check", "site.plan.json", "done.plan.json"),
        ("check", "done.plan.json"),
        ("report", "done.plan.json", "-o", "site.html"),
        ("risk", "site.plan.json", "done.plan.json", "--spread", "20%", "--runs", "50"),
        ("explain", "done.plan.json", "--time-limit", "1"),
        ("info", "done.plan.json"),
    ):
        assert cli(*arguments).returncode == 0
    assert cli("solve", "site.plan.json", "--finish-by", "5").returncode == 3


def test_a_first_day_moves_a_saved_plan_and_keeps_its_week(cli, plan):
    cli("convert", plan, "site.plan.json", "--start-date", "2027-03-01", "--workdays", "Mon-Sun")
    moved = cli("solve", "site.plan.json", "--start-date", "2027-03-04")
    assert "from 2027-03-04 to 2027-03-09" in moved.stdout


def test_holidays_need_no_first_day_beside_a_saved_plan(cli, plan):
    cli("convert", plan, "site.plan.json", "--start-date", "2027-03-01")
    assert "to 2027-03-09" in cli("solve", "site.plan.json", "--holidays", "2027-03-02").stdout


@pytest.mark.parametrize("saved", ["now.plan.json", "now.xlsx"])
def test_a_saved_plan_keeps_the_day_before_which_nothing_starts(cli, plan, saved):
    first = cli("solve", plan, "--start-date", "2027-03-01", "--now", "2027-03-08", "-o", saved)
    assert "to 2027-03-17" in first.stdout
    assert "to 2027-03-17" in cli("solve", saved).stdout


def test_a_proof_does_not_outlast_a_change_of_the_first_day(cli, plan):
    cli("convert", plan, "site.plan.json", "--start-date", "2027-03-01")
    cli("solve", "site.plan.json", "--start-date", "2027-03-02", "-o", "later.json")
    assert "Nothing is proved" in cli("report", "site.plan.json", "later.json").stdout


def test_work_that_was_due_to_start_is_named_when_it_moves(cli, plan):
    cli("solve", plan, "--start-date", "2027-03-01", "-o", "site.xlsx")
    assert "but have no progress" in cli("solve", "site.xlsx", "--now", "2027-03-02").stderr


@pytest.mark.parametrize("saved", ["a.plan.json", "a.xlsx"])
def test_work_that_is_only_said_to_be_under_way_goes_on_as_planned(cli, tmp_path, saved):
    (tmp_path / "a.csv").write_text("id,duration,start,status\nA,9,2027-03-01,In progress\n")
    cli("convert", "a.csv", saved)
    assert "to 2027-03-11" in cli("solve", saved, "--now", "2027-03-08").stdout


def test_what_remains_outlasts_a_later_first_day(cli, tmp_path):
    (tmp_path / "a.csv").write_text("id,duration,start,progress\nA,4,2027-03-01,50%\n")
    cli("convert", "a.csv", "a.plan.json")
    assert "to 2027-03-16" in cli("solve", "a.plan.json", "--start-date", "2027-03-15").stdout


def test_work_under_way_keeps_its_team():
    plan = Plan(start=date(2027, 3, 1), status_date=date(2027, 3, 3))
    for name in ("Ann", "Cy"):
        plan.add_resource(name, skills="Weld")
    frame = plan.add_task("Frame", 4, {"Weld": 1})
    plan.add_task("Inspect", 4, {"Ann": 1})
    frame.progress = TaskProgress(False, date(2027, 3, 3), 960, 960, date(2027, 3, 1))
    assert solve(plan, "exact").value == 6
    plan.dates[frame.key] = Placed(0, plan.start, plan.start, {"Weld": ["Ann"]})
    assert solve(saved_and_read(plan), "exact").value == 8


def test_an_old_schedule_does_not_take_back_a_holiday(cli, plan):
    cli("solve", plan, "--start-date", "2027-03-01", "-o", "old.json")
    cli("convert", plan, "new.plan.json", "--start-date", "2027-03-01", "--holidays", "2027-03-02")
    assert "to 2027-03-09" in cli("solve", "new.plan.json", "--warm-start", "old.json").stdout


def test_the_least_change_keeps_to_the_dates_last_chosen(plan, tmp_path):
    late = read_plan(plan)
    late.task("A").limits = read_plan(io.StringIO("id,duration,release\nA,1,5")).tasks[0].limits
    save(solve(late, "exact"), tmp_path / "late.plan.json")
    again = read_plan(tmp_path / "late.plan.json")
    again.task("A").limits = []
    assert solve(again, "exact", least_change=True).makespan == 11
    assert solve(again, "exact").makespan == 6


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c["tasks"][1].update(dedline=3), r"tasks\[1\].dedline"),
        (lambda c: c["tasks"][0]["modes"][0].update(minutes="long"), r"modes\[0\].minutes"),
        (lambda c: c["tasks"][0].update(calendar=7), "none at the position 7"),
        (lambda c: c["links"][0].update(successor=99), "one is not there"),
        (lambda c: c.update(tasks=5), "tasks"),
        (lambda c: c.update(file={"tool": "x", "content": "AAAA"}), "damaged"),
        (lambda c: c.update(format_version=2), "later release"),
    ],
)
def test_a_fault_in_a_saved_plan_is_named(plan, tmp_path, change, message):
    (path,) = write(read_plan(plan), tmp_path / "site.plan.json")
    content = json.loads(path.read_text())
    change(content)
    path.write_text(json.dumps(content))
    with pytest.raises(InputError, match=f"site.plan.json.*{message}"):
        read(path)
