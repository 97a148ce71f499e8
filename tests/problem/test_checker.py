import random

import pytest

from mrcpsp_cp import Builder, Schedule, check
from mrcpsp_cp.problem import Placement
from tests.oracle import random_instance, schedules


@pytest.mark.parametrize("seed", range(40))
def test_the_checker_accepts_exactly_what_enumeration_finds(seed):
    instance, rng = random_instance(seed, 3), random.Random(seed)
    valid = {tuple(sorted(placed.items())) for placed in schedules(instance, 9)}
    drawn = [
        tuple(
            (j, (rng.randrange(len(a.modes)), rng.randint(0, 6)))
            for j, a in enumerate(instance.activities)
        )
        for _ in range(200)
    ]
    for candidate in drawn + sorted(valid)[:50]:
        violations = check(instance, dict(candidate))
        assert (not violations) == (candidate in valid)


def test_every_violation_is_listed_in_words():
    instance = (
        Builder()
        .renewable("Crew", 2)
        .nonrenewable("Money", 5)
        .activity("A", 3, {"Crew": 2, "Money": 4}, release=1)
        .activity("B", 2, {"Crew": 1, "Money": 4}, after="A", deadline=2)
        .build()
    )
    assert check(instance, Schedule((0, 0), (0, 1))) == [
        "A starts at 0, before its release at 1",
        "B finishes at 3, after its deadline of 2",
        "B starts at 1, but its predecessor A finishes at 3",
        "Crew is overloaded from 1 to 3: 3 needed and 2 available, for A, B",
        "Money is overspent: 8 used and 5 available",
    ]
    assert check(instance, {0: (4, 1)}) == ["B is missing", "A has no mode 5"]


def test_a_placement_with_a_wrong_finish_is_a_violation():
    instance = Builder().activity("A", 3).build()
    assert check(instance, {0: Placement(0, 1, 3)}) == [
        "A is placed from 1 to 3, which is not the 3 working periods that it needs"
    ]
