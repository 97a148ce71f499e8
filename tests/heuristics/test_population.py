from mrcpsp_cp import Recipe, check, generate, solve
from mrcpsp_cp.heuristics.annealer import Annealer
from mrcpsp_cp.heuristics.population import Population
from mrcpsp_cp.heuristics.searcher import Assignment
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.heuristics.tuning import preset_for
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.limits import Limits
from mrcpsp_cp.search.start import first_schedule
from mrcpsp_cp.stop import Stop

INSTANCE = generate(Recipe(30, resource_strength=0.2, order_strength=0.3), seed=2)


def test_children_keep_the_precedences_and_an_account_of_the_budgets(monkeypatch):
    children = []
    quench = Annealer.quench

    def noted(annealer, child):
        children.append((child.order.tolist(), child.slots["mode"].copy(), child.spare.tolist()))
        quench(annealer, child)

    monkeypatch.setattr(Annealer, "quench", noted)
    network = Network.of(INSTANCE)
    search = Search.of(network, Limits(Stop(), max_schedules=200_000), Backend(), "annealing")
    modes = first_schedule(search)
    greedy = search.incumbent.score
    with search.heuristics.worker("annealing") as worker:
        annealer = Annealer(worker, preset_for(network))
        founder = annealer.decoded(worker.arrays.first_solution(modes, None))
        list(Population(annealer, 6).evolve(founder, lambda share: worker.timer(share, 600)))

    assert len({tuple(order) for order, _, _ in children}) > 10
    for order, chosen, spare in children:
        assert sorted(order) == list(range(len(order)))
        assert all(order.index(i) < order.index(j) for i, j in network.arcs())
        options = [
            network.options[j][m]
            for j, m in (worker.arrays.choices[c] for c in chosen[: len(network)])
        ]
        assert spare == [
            INSTANCE.resources[k].capacity - sum(mode.demands.get(k, 0) for mode in options)
            for k in network.nonrenewables
        ]
    assert check(INSTANCE, search.incumbent.schedule) == []
    assert search.incumbent.score < greedy


def test_mothers_come_from_another_core_too_and_stay_as_they_were(monkeypatch):
    mothers = []
    crossed = Population._crossed

    def noted(population, father, mother):
        mothers.append(mother)
        return crossed(population, father, mother)

    network = Network.of(INSTANCE)
    search = Search.of(network, Limits(Stop(), max_schedules=400_000), Backend(), "annealing")
    modes = first_schedule(search)

    def evolved(index):
        with search.heuristics.worker("annealing", index, 2) as worker:
            annealer = Annealer(worker, preset_for(network))
            founder = annealer.decoded(worker.arrays.first_solution(modes, None))
            population = Population(annealer, 6)
            list(population.evolve(founder, lambda share: worker.timer(share, 600)))
            return population, worker.populations[index]

    first, members = evolved(0)
    before = [member.order.tolist() for member in members]
    first.copy_of_best().order[:] = 0
    monkeypatch.setattr(Population, "_crossed", noted)
    evolved(1)

    migrants = [mother for mother in mothers if any(mother is member for member in members)]
    assert 0 < len(migrants) < len(mothers)
    assert [member.order.tolist() for member in members] == before


def test_a_budget_of_schedules_has_no_population_and_repeats(monkeypatch):
    monkeypatch.delattr(Population, "evolve")
    first, second = (solve(INSTANCE, "annealing", max_schedules=300_000, workers=1) for _ in "12")
    assert first.schedule == second.schedule


def test_a_child_that_comes_as_time_runs_out_is_not_annealed_without_its_times():
    stop = Stop()
    worker = Worker(SGSArrays(network := Network.of(INSTANCE)), Assignment(0, None, stop))
    annealer = Annealer(worker, preset_for(network))
    child = worker.arrays.first_solution([modes[0] for modes in network.modes])
    stop.set()
    annealer.quench(annealer.decoded(child))
    assert worker.schedules == 0
