import pytest

from mrcpsp_cp import Builder, Schedule
from mrcpsp_cp.network.deduction import deduce
from mrcpsp_cp.network.distances import Distances
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_grid import ModeGrid
from tests.oracle import schedules, score, solved


def within(instance, limit):
    found = schedules(instance, instance.horizon, is_hopeless=lambda p: score(instance, p) > limit)
    return [
        Schedule.of({j: instance.placement(j, *p) for j, p in placed.items()}) for placed in found
    ]


@pytest.mark.parametrize("plain", [False, True])
def test_deductions_hold_for_every_schedule_under_the_cutoff(plain):
    ordered = 0
    for seed in range(150):
        instance, best = solved(seed, plain=plain)
        if not best:
            continue
        network, good = Network.of(instance, keep_inefficient=True), within(instance, best)
        deductions = deduce(network, network.score(good[0]))
        distances = Distances(network, deductions.windows, ModeGrid(network, deductions.windows))
        assert distances.close()
        ordered += bool(deductions.precedences)
        for schedule in good[:: 1 + len(good) // 200]:
            starts, finishes = schedule.starts, schedule.finishes(instance)
            assert all(finishes[i] <= starts[j] for i, j in deductions.precedences), seed
            for j, window in deductions.windows.items():
                assert schedule.modes[j] in window.modes, seed
                assert starts[j] in window.starts(finishes[j] - starts[j]), seed
                assert all(
                    starts[j] - finishes[i] >= distances.between[i, j] for i in deductions.windows
                ), seed
    assert ordered > 3


def test_the_reduction_keeps_an_optimal_schedule():
    removed = 0
    for seed in range(150):
        instance, best = solved(seed)
        network = Network.of(instance)
        removed += network.reduction.inefficient
        if best:
            kept = (
                all(m in own for m, own in zip(s.modes, network.modes, strict=True))
                for s in within(instance, best)
            )
            assert any(kept), seed
    assert removed > 30


def test_a_longer_mode_survives_where_a_link_holds_the_finish():
    builder = Builder().activity("A", 5).activity("B", 1).mode(5)
    assert Network.of(builder.build()).modes[1] == (0,)
    assert Network.of(builder.link("A", "B", "FF").build()).modes[1] == (0, 1)


def test_three_that_must_overlap_and_do_not_fit_refute_the_cutoff():
    builder = Builder().renewable("R", 5)
    for id in "ABC":
        builder.activity(id, 10, {"R": 2})
    assert deduce(Network.of(builder.build()), 19) is None
    assert deduce(Network.of(builder.build()), 20) is not None
