"""The general kernel's search, on what the packed kernel cannot do."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

from mrcpsp_cp import Builder, Calendar, Recipe, generate, solve
from mrcpsp_cp.problem import Placement
from tests import soak
from tests.random_plans import FIRST_WITH_SKILLS, random_case


def annealed(instance, schedules=3000, **options):
    return solve(instance, "annealing", max_schedules=schedules, workers=1, **options)


@pytest.mark.parametrize("first", [0, FIRST_WITH_SKILLS])
def test_it_nearly_always_finds_what_exhaustive_search_does(first):
    seeds = (s for s in range(first, first + 150) if random_case(s).instance.horizon < 60)
    words = Counter(soak.run("general kernel", seed) for seed in seeds)
    assert words["best"] > 40
    assert words["worse"] + words["none"] <= 0.06 * words["best"]


def test_times_are_exact_however_short_a_period_is():
    """Three jobs fill a gap of a million periods to the last one, and only those three do."""
    builder = Builder()
    builder.renewable("Crane", 1)
    durations = [333_331, 333_333, 333_336, 333_332, 500_001]
    for j, duration in enumerate(durations):
        builder.activity(str(j), duration, {"Crane": 1})
    builder.activity("pinned", 7, {"Crane": 1}, pin=1_000_000)
    assert annealed(builder.build()).makespan == sum(durations) + 7


def test_pinned_work_keeps_its_resources_from_the_first_schedule_on():
    builder = Builder()
    builder.renewable("Crew", 1)
    for j in range(300):
        builder.activity(f"free {j}", 3, {"Crew": 1}, deadline=2000 + j % 2)
        builder.activity(f"pinned {j}", 2, {"Crew": 1}, pin=5 * j + 3)
    builder.link("free 0", "free 1", "SS")
    assert annealed(builder.build(), schedules=1).makespan == 1500


def test_a_team_pauses_for_each_member():
    """Ann and Bo share only Wednesdays, so two days of work end on the second one."""
    builder = Builder(calendar=Calendar(date(2027, 3, 1)))
    builder.renewable("Ann", 1, skills=["Weld"], workdays=(0, 1, 2))
    builder.renewable("Bo", 1, skills=["Fit"], workdays=(2, 3, 4))
    builder.activity("Frame", 2, {"Weld": 1, "Fit": 1})
    result = annealed(builder.build())
    assert (result.schedule.starts, result.makespan) == ((2,), 8)


def test_started_work_gets_a_team_that_must_pause():
    """Bo would finish sooner, but was away when the work began."""
    builder = Builder()
    builder.renewable("Ann", 1, skills=["Weld"], breaks=[(2, 9)])
    builder.renewable("Bo", 1, skills=["Weld"], breaks=[(0, 1)])
    builder.activity("Seam", 4, {"Weld": 1})
    result = annealed(builder.build(), warm_start={0: Placement(0, 0, 4)}, now=1)
    assert (result.schedule.starts, result.makespan) == ((0,), 11)


def test_a_seeded_run_repeats_on_two_cores():
    instance = generate(Recipe(60), 1)
    rng = random.Random(0)
    links = tuple(replace(link, lag=rng.randint(-2, 0)) for link in instance.links)
    instance = replace(instance, links=links)
    runs = [solve(instance, "annealing", max_schedules=4000, workers=2) for _ in range(3)]
    assert len({run.value for run in runs}) == 1
    assert runs[0].value < annealed(instance, schedules=3).value


def test_a_team_works_through_a_hundred_thousand_weeks_at_once():
    builder = Builder(calendar=Calendar(date(2027, 3, 1)))
    builder.renewable("Ann", 1, skills=["Weld"], workdays=(0, 1, 2), breaks=[(500, 510)])
    builder.renewable("Bo", 1, skills=["Fit"], workdays=(1, 2, 3))
    builder.activity("Frame", 200_000, {"Weld": 1, "Fit": 1})
    result = annealed(builder.build())
    assert (result.schedule.starts, result.makespan) == ((1,), 5 * 100_001 + 3)


def job_share():
    builder = Builder(calendar=Calendar(date(2027, 3, 1)))
    builder.renewable("Ann", 1, skills=["Fit"], workdays=(0, 1, 2))
    builder.renewable("Cy", 1, skills=["Fit"], workdays=(3, 4))
    return builder


def test_people_who_are_never_on_together_form_no_team():
    builder = (
        job_share().activity("Long", 10**8).activity("Lift", 1, {"Fit": 2}).mode(4, {"Fit": 1})
    )
    assert annealed(builder.build(), schedules=30).schedule.modes == (0, 1)


def test_a_team_waits_years_for_someone_who_is_away():
    builder = job_share().renewable("Bo", 1, skills=["Fit"], breaks=[(0, 10**7)], workdays=(3,))
    result = annealed(builder.activity("Lift", 1, {"Fit": 2}).build(), schedules=30)
    assert result.schedule.starts == (10**7 + 3,)


def test_a_large_budget_of_schedules_leaves_the_time_limit_in_force():
    builder = job_share()
    for j in range(200):
        builder.activity(str(j), 2, {"Fit": 1})
    with soak.within(0.3):
        assert annealed(builder.build(), schedules=10**9, time_limit=0.3).status == "feasible"


def test_a_team_is_tried_for_on_each_weekday_after_a_long_absence():
    builder = Builder(calendar=Calendar(date(2027, 3, 1)))
    builder.renewable("Ann", 1, skills=["Fit"], workdays=(2,))
    builder.renewable("Cy", 1, skills=["Fit"], workdays=(3,))
    builder.renewable("Bo", 1, skills=["Fit"], workdays=(1, 2), breaks=[(0, 1000)])
    assert annealed(builder.activity("Lift", 1, {"Fit": 2}).build()).makespan == 1003
