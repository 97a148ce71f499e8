import pytest

from mrcpsp_cp import Builder, Recipe, Schedule, generate, solve
from mrcpsp_cp.heuristics.searcher import Assignment
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.methods.decomposition.method import Params, _rebuilds
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.search.spans import time_window
from mrcpsp_cp.stop import Stop


def chains_for_one_crew(*projects):
    """Projects of activities in a chain, and the schedule that serves them in turn."""
    builder, starts, time = Builder().renewable("Crew", 1), [], 0
    for p, durations in enumerate(projects):
        builder.project(str(p))
        for j, duration in enumerate(durations):
            builder.activity(f"{p}.{j}", duration, {"Crew": 1}, after=[f"{p}.{j - 1}"][:j])
            starts.append(time)
            time += duration
    in_turn = Schedule((0,) * len(starts), tuple(starts))
    return builder.build(objective="total_project_delay"), in_turn


@pytest.mark.parametrize(("end", "starts"), [(6, (1, 0, 6)), (8, (3, 0, 1))])
def test_a_window_delays_one_project_where_others_gain_more(end, starts):
    instance, long_first = chains_for_one_crew([5], [1], [2])
    window = time_window(Network.of(instance), long_first, 0, end)
    assert Schedule.of(Backend().solve(window, SolveOptions(Stop())).placements).starts == starts


@pytest.mark.parametrize(("shift", "ends"), [(0, [45, 75]), (0.5, [75, 30])])
def test_only_a_rebuild_that_moves_projects_puts_the_short_one_first(shift, ends):
    instance, long_first = chains_for_one_crew([3] * 15, [2] * 15)
    network = Network.of(instance)
    worker = Worker(SGSArrays(network), Assignment(0, None, Stop()))
    best = min(_rebuilds(worker, long_first, Params(shift=shift)), key=network.score)
    assert best.ends(instance)[:2] == ends


def test_vns_gains_by_going_back_from_much_worse_local_optima():
    instance = generate(Recipe(10, resource_strength=0.1, projects=6), seed=1)

    def total(**params):
        options = {"max_schedules": 150_000, "workers": 1, "params": params}
        return sum(solve(instance, "vns", seed=seed, **options).value for seed in range(3))

    assert total() < total(tolerance=1000)
