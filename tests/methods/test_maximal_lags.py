import random
from dataclasses import replace

import pytest

from mrcpsp_cp import Builder, InputError, Link, Schedule, check, find_conflict, read, solve
from tests.oracle import optimum, random_instance, with_maximal_lags
from tests.plans import prove


def table(folder, *rows):
    (folder / "tasks.csv").write_text("\n".join(["id,duration,predecessors", *rows]))
    return folder / "tasks.csv"


@pytest.mark.parametrize(
    ("cell", "link"),
    [
        ("A FS+1..4", Link(0, 1, "FS", 1, 4)),
        ("A SS..3", Link(0, 1, "SS", 0, 3)),
        ("Aff-3 days .. -1 day", Link(0, 1, "FF", -3, -1)),
        ("A+1\u20262", Link(0, 1, "FS", 1, 2)),
    ],
)
def test_a_range_of_lags_is_read(tmp_path, cell, link):
    assert read(table(tmp_path, "A,1,", f"B,1,{cell}")).links == (link,)


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("", "A FS+4..1", "row 3, predecessors: the lag in .* cannot be from 4 to 1"),
        ("", "A FS+1..", "row 3, predecessors: the lag in .* or a range"),
        ("B SS-3", "A SS+1", "the links form a cycle: A -> B -> A"),
    ],
)
def test_a_bad_range_or_a_loop_is_refused(tmp_path, first, second, message):
    with pytest.raises(InputError, match=message):
        read(table(tmp_path, f"A,1,{first}", f"B,1,{second}"))


def test_an_impossible_cycle_is_named_task_by_task(cli, tmp_path):
    rows = "Mix,1,", "Cart,400000000,Mix", 'Pour,2,"Cart, Mix FS..399999999"', "Other,1,Mix SS..1"
    done = cli("solve", table(tmp_path, *rows))
    assert done.returncode == 3
    assert "Cart cannot start until Mix finishes" in done.stdout
    assert "Pour must start no later than 399999999 after Mix finishes" in done.stdout
    assert "Other" not in done.stdout


def test_a_conflict_may_need_both_a_maximal_lag_and_a_resource():
    builder = Builder().renewable("Crew", 1).activity("a", 3, {"Crew": 1})
    instance = builder.activity("b", 1, {"Crew": 1}).link("a", "b", "SS", 0, 2).build()
    assert "b must start no later than 2 after a starts" in find_conflict(instance).statements
    assert check(instance, Schedule((0, 0), (0, 3))) == [
        "b starts at 3, but its predecessor a starts at 0 and the lag is at most 2"
    ]


def test_what_the_links_alone_allow_equals_exhaustive_search():
    for seed in range(150):
        instance = with_maximal_lags(random_instance(seed, 4, least=3), seed).without_resources()
        activities = tuple(replace(a, deadline=None) for a in instance.activities)
        instance = replace(instance, activities=activities, objective="makespan")
        if len(instance.projects) == 1 and (best := optimum(instance)):
            assert instance.unhindered_makespan == best[0], seed


def test_work_under_way_leaves_its_successor_no_more_than_the_lag():
    builder = Builder().activity("mix", 1).activity("pour", 2).link("mix", "pour", "FS", 0, 3)
    earlier = Schedule((0, 0), (0, 4))
    assert prove(builder.build(), warm_start=earlier, now=4).value == 6
    assert prove(builder.build(), warm_start={0: (0, 0)}, now=5).status == "infeasible"


def pours(count):
    """Each is mixed, carted and poured without much of a wait, by crews that all share."""
    rng, builder = random.Random(count), Builder().renewable("Mixer", 2).renewable("Crew", 5)
    for p in range(count):
        earlier = [f"pour {rng.randrange(p)}"] if p else []
        builder.activity(f"mix {p}", rng.randint(1, 3), {"Mixer": 1}, after=earlier)
        builder.activity(f"cart {p}", rng.randint(1, 4), {"Crew": rng.randint(1, 3)})
        builder.activity(f"pour {p}", 6, {"Crew": 2}).mode(4, {"Crew": 3})
        builder.link(f"mix {p}", f"cart {p}", "FS", 0, 1).link(f"cart {p}", f"pour {p}", "FS", 0, 0)
    return builder.build()


def test_annealing_alone_schedules_and_improves_a_large_plan():
    instance = pours(200)
    first, last = (solve(instance, "annealing", max_schedules=n, workers=1) for n in (1, 100_000))
    assert last.lower_bound <= last.value < first.value
