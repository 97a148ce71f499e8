"""The bound from overloads. For many seeds: `python -m tests.proofs.test_overload FIRST LAST`."""

import random
import sys
from collections import Counter
from datetime import date, timedelta

from mrcpsp_cp import Builder, Calendar, WorkCalendar, solve
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import time_windows
from mrcpsp_cp.proofs.overload import overload_bounds
from mrcpsp_cp.proofs.work import quick_bound
from mrcpsp_cp.stop import Stop
from tests.oracle_by_conflicts import Undecided, optimum

MONDAY = date(2027, 3, 1)
EVERY_DAY = Calendar(MONDAY, weekdays=tuple(range(7)))


def bound(instance):
    network = Network.of(instance)
    return max(overload_bounds(network, 0, network.horizon, Stop()), default=0)


def crowded_plan(seed):
    """Few links and scarce resources, in several calendars."""
    rng = random.Random(seed)

    def holidays():
        return [MONDAY + timedelta(rng.randrange(20)) for _ in range(rng.randint(0, 2))]

    closed = holidays()
    weeks = rng.sample(["Mon-Fri", "Mon-Sat", "Mon-Wed", "Thu-Sun", "7 days"], 2)
    calendars = [None, *(WorkCalendar.of(week, [*closed, *holidays()]) for week in weeks)]
    builder = Builder(calendar=Calendar(MONDAY, tuple(range(7)), tuple(closed)))
    capacities = {"A": rng.randint(1, 6), "B": rng.randint(2, 9)}
    builder.renewable("A", capacities["A"], breaks=[(4, 6)] if rng.random() < 0.3 else [])
    builder.renewable("B", capacities["B"], [(2, 5, 1)] if rng.random() < 0.2 else [])

    def mode():
        needs = {name: rng.randint(0, most) for name, most in capacities.items()}
        return {"duration": rng.randint(0, 7), "demands": needs, "calendar": rng.choice(calendars)}

    for j in range(rng.randint(3, 5)):
        builder.activity(str(j), **mode(), release=rng.choice([0, 0, 3, 8]))
        if rng.random() < 0.25:
            builder.mode(**mode())
        if j and rng.random() < 0.5:
            kind = rng.choice(["FS", "SS", "FF", "SF"])
            builder.link(
                str(rng.randrange(j)),
                str(j),
                kind,
                rng.randint(-2, 3),
                calendar=rng.choice(calendars),
            )
    return builder.build()


def endings(seeds):
    counts = Counter()
    for seed in seeds:
        instance = crowded_plan(seed)
        try:
            best, _ = optimum(instance)
        except Undecided:
            continue
        found = bound(instance)
        network = Network.of(instance)
        assert found <= best, seed
        counts["plans"] += 1
        counts["optimal"] += found == best
        counts["above the quick bound"] += found > quick_bound(network, time_windows(network))
    return counts


def test_it_never_passes_the_optimum_and_often_passes_the_quick_bound():
    counts = endings(range(200))
    assert counts["above the quick bound"] > counts["plans"] / 10 > 10


def test_work_in_a_longer_week_still_takes_weekdays_from_the_others():
    """A week's work spans five weekdays, wherever it starts. So there are 15 in all."""
    builder = Builder(calendar=EVERY_DAY).renewable("Crane", 1).activity("a", 7, {"Crane": 1})
    for name in "bc":
        builder.activity(name, 5, {"Crane": 1}, calendar="Mon-Fri")
    assert bound(builder.build()) == 19


def test_tasks_that_need_over_half_count_in_full():
    builder = Builder().renewable("Crew", 10)
    for name in "abc":
        builder.activity(name, 4, {"Crew": 6})
    assert bound(builder.build()) == 12


def test_the_default_search_proves_a_large_plan_with_it():
    builder = Builder(calendar=EVERY_DAY).renewable("Crane", 1)
    for j in range(400):
        week, days = ("7 days", 7) if j % 2 else ("Mon-Fri", 5)
        builder.activity(str(j), days, {"Crane": 1}, calendar=week)
    result = solve(builder.build(), time_limit=60, workers=1)
    assert (result.status, result.value) == ("optimal", 400 * 7 - 2)
    assert "overloads" in {step.source for step in result.history}


def test_an_overload_before_a_deadline_takes_few_cutoffs():
    builder = Builder().renewable("Crane", 1).activity("long", 20_000).activity("more", 20_000)
    for name in "abc":
        builder.activity(name, 2, {"Crane": 1}, deadline=5)
    network = Network.of(builder.build())
    bounds = list(overload_bounds(network, 20_000, network.horizon, Stop()))
    assert bounds[-1] == network.horizon
    assert len(bounds) < 50


def test_a_plan_with_a_task_that_cannot_run_gets_no_bound():
    builder = Builder().renewable("Crane", 1)
    for name, need in zip("abc", [1, 1, 2], strict=True):
        builder.activity(name, 2, {"Crane": need})
    assert bound(builder.build()) == 0


def test_among_many_times_it_finds_the_span_that_is_overloaded():
    """From time 37 the crane is never idle. Before it, there is room to spare."""
    builder = Builder().renewable("Crane", 1)
    for j in range(50):
        builder.activity(str(j), 1, {"Crane": 1}, release=2 * j)
    builder.activity("a", 30, {"Crane": 1}, release=37).activity("b", 30, {"Crane": 1}, release=37)
    assert bound(builder.build()) == 37 + 60 + len(range(38, 100, 2))


if __name__ == "__main__":
    print(endings(range(int(sys.argv[1]), int(sys.argv[2]) + 1)))
