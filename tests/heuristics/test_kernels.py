import random

from mrcpsp_cp import Activity, Instance, Mode, Resource, check
from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.searcher import Assignment
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.heuristics.tuning import preset_for
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.stop import Stop
from tests.oracle import random_instance


def wide_instance(seed):
    """Up to 40 resources of any size, so that lanes fall on every boundary of a word."""
    rng = random.Random(seed)
    resources = tuple(
        Resource(f"R{k}", 2 ** rng.randint(1, 42) - rng.randint(0, 1))
        for k in range(rng.randint(1, 40))
    )

    def mode():
        used = [k for k in range(len(resources)) if rng.random() < 0.25]
        return Mode(
            rng.randint(0, 6),
            {
                k: rng.choice([1, resources[k].capacity, (resources[k].capacity + 1) // 2])
                for k in used
            },
        )

    return Instance(tuple(Activity(str(j), (mode(), mode())) for j in range(15)), resources)


def cases():
    for seed in range(80):
        network = Network.of(wide_instance(seed) if seed % 2 else random_instance(seed, 14))
        if all(network.modes):
            yield seed, network, Worker(SGSArrays(network), Assignment(seed, None, Stop()))


def test_packed_generation_equals_generation_on_step_functions():
    from mrcpsp_cp.heuristics.kernels.generation import decode

    compared = 0
    for seed, network, worker in cases():
        for _ in range(5):
            modes = [worker.rng.choice(own) for own in network.modes]
            order = serial.priority_order(network, [worker.rng.random() for _ in modes])
            solution = worker.arrays.solution(order, modes)
            decode(worker.sgs, solution)
            if (solution.spare >= 0).all():
                assert worker.arrays.schedule(solution) == serial.generate(network, order, modes), (
                    seed
                )
                compared += 1
    assert compared > 200


def test_annealing_keeps_every_solution_valid_and_its_cost_true():
    from mrcpsp_cp.heuristics.annealer import Annealer

    valid = 0
    for seed, network, worker in cases():
        annealer = Annealer(worker, preset_for(network))
        solution = annealer.decoded(
            worker.arrays.solution(network.instance.order, [own[0] for own in network.modes])
        )
        for temperature in (2, 0.3, 0.01):
            annealer.sweep(solution, temperature)
            for schedule, cost in (
                (worker.arrays.schedule(p), p.score[0]) for p in (solution, worker.best)
            ):
                if schedule:
                    assert not check(network.instance, schedule), seed
                    ends = (
                        schedule.project_ends(network.instance)
                        if network.instance.objective != "makespan"
                        else [schedule.makespan(network.instance)]
                    )
                    assert sum(ends) <= worker.arrays.grid * (cost + 1e-6), seed
                    valid += 1
    assert valid > 300
