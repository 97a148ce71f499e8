"""A plan can be changed, and converted again."""

import copy
from decimal import Decimal

import pytest

from mrcpsp_cp import (
    Assignment,
    InputError,
    Plan,
    PlanLink,
    PlanResource,
    Task,
    TaskMode,
    read,
    read_plan,
    solve,
    write,
)

DAY = 480
TABLE = """id,name,duration,predecessors,resources
1,Ground,,,
1.1,Dig,2 days,,Crew
1.2,Drain,1 day,,Crew
2,Pour,3 days,1,Crew
"""


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "shed.csv"
    path.write_text(TABLE)
    return path


def makespan(plan):
    result = solve(plan.to_instance(), method="exact", workers=1)
    assert result.status == "optimal"
    return result.value


def test_an_unchanged_plan_converts_to_what_read_gives(table):
    converted, direct = read_plan(table).to_instance(), read(table)
    assert converted == direct
    assert converted.provenance.notes == direct.provenance.notes


def test_converting_leaves_the_plan_as_it_was(table):
    plan = read_plan(table)
    before = copy.deepcopy(plan)
    assert plan.to_instance() == plan.to_instance()
    assert plan == before


def test_each_change_shows_in_the_next_conversion(table):
    plan = read_plan(table)
    assert makespan(plan) == 6
    plan.resource("Crew").capacity = Decimal(2)
    assert makespan(plan) == 5
    plan.task("2").modes.append(TaskMode(DAY, name="precast"))
    assert makespan(plan) == 3


def test_a_task_that_joins_a_group_is_bound_by_the_groups_links(table):
    plan = read_plan(table)
    key = 1 + max(task.key for task in plan.tasks)
    plan.tasks.append(Task(key, "1.3", "Survey", [TaskMode(7 * DAY)], parent=plan.task("1").key))
    assert makespan(plan) == 10


def test_the_period_shrinks_to_fit_a_shorter_duration(table):
    plan = read_plan(table)
    plan.task("1.2").modes[0].minutes = DAY // 2
    instance = plan.to_instance()
    assert instance.time_unit.parts == 2
    assert [activity.modes[0].duration for activity in instance.activities] == [4, 1, 6]


def test_a_change_that_makes_a_cycle_is_refused_until_it_is_undone(table):
    plan = read_plan(table)
    plan.links.append(PlanLink(plan.task("2").key, plan.task("1.1").key))
    with pytest.raises(InputError, match="cycle"):
        plan.to_instance()
    plan.links.pop()
    assert makespan(plan) == 6


def test_a_plan_can_be_written_in_python():
    crew = [Assignment(1, Decimal(1))]
    plan = Plan(
        tasks=[Task(1, "dig", modes=[TaskMode(DAY, crew)]), Task(2, "pour", modes=[TaskMode(DAY)])],
        links=[PlanLink(1, 2, lag=DAY)],
        resources=[PlanResource(1, "Crew", Decimal(1))],
    )
    assert makespan(plan) == 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda plan: plan.tasks.remove(plan.task("2")), "link"),
        (lambda plan: plan.tasks.remove(plan.task("1")), "not there"),
        (lambda plan: plan.resources.clear(), "resource"),
        (lambda plan: setattr(plan.task("2"), "key", plan.task("1.1").key), "key"),
        (lambda plan: setattr(plan.task("1"), "parent", plan.task("1").key), "within itself"),
        (lambda plan: setattr(plan.task("2").modes[0], "minutes", -DAY), "whole number from 0"),
    ],
)
def test_a_change_that_leaves_the_plan_broken_gets_a_clear_error(table, change, message):
    plan = read_plan(table)
    change(plan)
    with pytest.raises(InputError, match=message):
        plan.to_instance()


def test_a_wrong_name_gets_a_suggestion(table):
    with pytest.raises(InputError, match='"Crew"'):
        read_plan(table).resource("Crwe")


def test_an_instance_is_no_plan(table):
    (path,) = write(read(table), table.with_suffix(".json"))
    with pytest.raises(InputError, match="no plan"):
        read_plan(path)
