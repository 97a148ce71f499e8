from mrcpsp_cp import Recipe, generate
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.limits import Limits
from mrcpsp_cp.search.start import first_schedule
from mrcpsp_cp.stop import Stop


def test_a_later_step_keeps_the_arrays_and_the_count_of_schedules():
    network = Network.of(generate(Recipe(10)))
    search = Search.of(network, Limits(Stop(), max_schedules=100), Backend(), "annealing")
    first_schedule(search)
    with search.heuristics.worker("annealing") as first:
        assert first.budget == 99
    for step in (search.with_limits(seed=1), search.from_incumbent()):
        with step.heuristics.worker("annealing") as worker:
            assert worker.arrays is first.arrays
            assert worker.budget == 99
