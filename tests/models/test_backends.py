import random
from itertools import combinations

import pytest

import mrcpsp_cp
from mrcpsp_cp import Builder, InputError, Status, solve
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import DistanceCut, LinearObjective, Subproblem
from mrcpsp_cp.models.toolkit import Interval, SolveOptions
from mrcpsp_cp.models.tuning import RELAXED
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Window
from tests.oracle import project_ends, random_instance, schedules, score, solved
from tests.plans import DELAY, prove, verdict, with_activities

FORMS = ["interval", "time-indexed"]
FOUR = [(library, form, None) for library in ("cpsat", "cpmpy") for form in FORMS]
OTHERS = [("cpmpy", form, solver) for solver in ("highs", "pumpkin") for form in FORMS]
END = 7


def backend_of(library, form, solver):
    if solver:
        pytest.importorskip({"highs": "highspy", "pumpkin": "pumpkin_solver"}[solver])
    return Backend.named(library, form, solver)


@pytest.mark.parametrize("names", FOUR + OTHERS, ids=str)
def test_the_whole_problem_equals_exhaustive_search(names):
    backend = backend_of(*names)
    for seed in range(25 if names[2] else 100):
        instance, best = solved(seed)
        outcome = backend.solve(Subproblem.whole(Network.of(instance)), SolveOptions())
        assert outcome.status is (Status.OPTIMAL if best else Status.INFEASIBLE), seed
        if best:
            assert not mrcpsp_cp.check(instance, outcome.placements), seed
            assert score(instance, outcome.placements) == best, seed


def test_highs_minimises_the_total_project_delay():
    pytest.importorskip("highspy")
    builder = Builder().renewable("Crew", 2).project("P")
    builder.activity("a", 1, {"Crew": 2}).activity("b", 6, {"Crew": 1})
    instance = builder.project("Q").activity("c", 1, {"Crew": 1}).build(DELAY)
    # a and b cannot overlap, so P is a period late. Q is on time if a comes last.
    assert verdict(prove(instance, solver="highs")) == ("optimal", 1)


def test_pumpkin_chooses_a_mode_around_a_span_of_no_capacity():
    pytest.importorskip("pumpkin_solver")
    builder = Builder().renewable("Crew", 7, spans=[(1, 4, 0)])
    instance = with_activities(builder, ["Crew"], [(2, 4), (3, 3)]).build()
    assert verdict(prove(instance, solver="pumpkin")) == ("optimal", 6)


def random_subproblem(seed):
    rng, instance = random.Random(seed), random_instance(seed, 3, least=3)
    network = Network.of(instance, keep_inefficient=True, horizon=END)
    reference = next(schedules(instance, END), None)
    if reference is None:
        return None
    reference = {j: instance.placement(j, *placement) for j, placement in reference.items()}
    fixed = {j: placement for j, placement in reference.items() if rng.random() < 0.2}
    free = {
        j: Window(
            tuple(m for m in own if rng.random() < 0.85) or own,
            rng.randint(0, 1),
            rng.randint(5, END),
        )
        for j, own in enumerate(network.modes)
        if j not in fixed
    }
    optional = {j: rng.randint(0, END) for j in free if seed % 3 == 0 and rng.random() < 0.6}
    cuts = [
        DistanceCut(
            reference,
            rng.choice([None, 1, 2]),
            rng.randint(0, 2),
            rng.randint(0, 1),
            rng.choice([0, 0, 3]),
        )
        for _ in range(rng.randint(0, 2))
    ]
    objective = LinearObjective(
        rng.randint(0, 2),
        rng.randint(0, 2),
        {(j, m): rng.randint(-9, 3) for j in free for m in free[j].modes},
        {j: rng.randint(-2, 2) for j in free},
    )
    return Subproblem(
        network,
        free,
        fixed,
        optional,
        reserved={j: reference[j].mode for j in optional},
        cutoff=network.objective.unit * rng.randint(3, 6) if rng.random() < 0.3 else None,
        cuts=cuts,
        objective=objective if rng.random() < 0.6 else None,
        hint=reference if rng.random() < 0.5 else None,
    )


def worth(subproblem, placed):
    """What some placements are worth, by `Subproblem`'s docstring; None if it forbids them."""
    instance, free = subproblem.network.instance, subproblem.free
    finish = {
        j: start + instance.activities[j].modes[m].duration for j, (m, start, *_) in placed.items()
    }
    if any(placed[j][:2] != placement[:2] for j, placement in subproblem.fixed.items()):
        return None
    for j in free.keys() & placed.keys():
        if (
            placed[j][0] not in free[j].modes
            or placed[j][1] < free[j].earliest_start
            or finish[j] > free[j].latest_finish
        ):
            return None
    modes = subproblem.reserved | {j: m for j, (m, *_) in placed.items()}
    for k, resource in enumerate(instance.resources):
        spent = sum(instance.activities[j].modes[m].demands.get(k, 0) for j, m in modes.items())
        if not resource.renewable and spent > resource.capacity:
            return None
    for cut in subproblem.cuts:
        distance = 0
        for j, (mode, start, *_) in cut.reference.items():
            changed = j not in placed or placed[j][0] != mode
            distance += (
                1 + cut.mode_penalty if changed else abs(placed[j][1] - start) > cut.tolerance
            )
        if distance < cut.at_least or (cut.at_most is not None and distance > cut.at_most):
            return None

    finish |= {j: end for j, end in subproblem.optional.items() if j not in placed}
    ends = (
        project_ends(instance, {}) if instance.objective == DELAY else [0] * len(instance.projects)
    )
    for j, time in finish.items():
        ends[instance.activities[j].project] = max(ends[instance.activities[j].project], time)
    cost = makespan = max(finish.values())
    if instance.objective == DELAY:
        cost += (END + 1) * (sum(ends) - sum(instance.due_dates))
    if subproblem.cutoff is not None and cost > subproblem.cutoff:
        return None
    if custom := subproblem.objective:
        own = (
            custom.modes[j, m] + custom.starts[j] * start
            for j, (m, start, *_) in placed.items()
            if j in free
        )
        return (
            custom.ends * (sum(ends) if instance.objective == DELAY else makespan)
            + custom.makespan * makespan
            + sum(own)
        )
    return cost


def test_random_subproblems_equal_exhaustive_search_on_every_back_end():
    feasible = 0
    for seed in range(130):
        if (subproblem := random_subproblem(seed)) is None:
            continue
        optional, instance = subproblem.optional, subproblem.network.instance
        omissions = (
            set(out) for size in range(len(optional) + 1) for out in combinations(optional, size)
        )
        every = (
            placed
            for out in omissions
            for placed in schedules(instance, END, among={0, 1, 2} - out)
        )
        best = min(
            (w for placed in every if (w := worth(subproblem, placed)) is not None), default=None
        )
        feasible += best is not None
        for names in FOUR + OTHERS * (seed % 2):
            outcome = backend_of(*names).solve(subproblem, SolveOptions())
            assert outcome.is_proof, (seed, names)
            assert outcome.bound == best, (seed, names)
            assert best is None or worth(subproblem, outcome.placements) == best, (seed, names)
    assert feasible > 40


@pytest.mark.parametrize("names", FOUR, ids=str)
def test_each_back_end_proves_published_optima(names, data, published):
    for path in sorted(data.glob("j10/*.mm"))[:100:12]:
        result = solve(mrcpsp_cp.read(path), "exact", backend=names[0], form=names[1], workers=1)
        assert (result.status, result.value) == ("optimal", int(published[path.stem]["best_known"]))


def test_a_time_indexed_model_that_is_too_large_is_refused():
    builder = Builder().renewable("R", 3)
    for id in range(9):
        builder.activity(str(id), 100_000 + id, {"R": 2}).mode(250_000, {"R": 1})
    with pytest.raises(InputError, match=r"[\d,]+ variables.*form=.interval"):
        solve(builder.build(), "exact", form="time-indexed")


def test_a_missing_solver_says_what_to_install():
    with pytest.raises(InputError, match="pip install"):
        Backend.named(None, "interval", "hexaly")
    with pytest.raises(InputError, match='Did you mean "highs"'):
        Backend.named(None, "interval", "higs")


def test_exported_models_have_the_same_optimum_in_other_tools(cli, plan):
    from ortools.sat import cp_model_pb2
    from ortools.sat.python import cp_model

    highspy = pytest.importorskip("highspy")
    for name in ("model.lp", "model.mps"):
        assert cli("convert", plan, name).returncode == 0
        highs = highspy.Highs()
        highs.readModel(name)
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(6)
    assert cli("convert", plan, "model.pb").returncode == 0
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    model.proto.parse_text_format(
        str(cp_model_pb2.CpModelProto.FromString((plan.parent / "model.pb").read_bytes()))
    )
    assert (solver.solve(model), solver.objective_value) == (cp_model.OPTIMAL, 6)


@pytest.mark.parametrize("library", ["cpsat", "cpmpy"])
def test_work_goes_on_in_another_mode_after_a_resource_has_gone(library):
    """The crane leaves at 1. Both tasks would rather have it, but start later."""
    kit = Backend.named(library, "interval", None).toolkit()
    usage = [(kit.interval(Interval(1, 8, 9), "gone"), 2)]
    wishes = []
    for j, release in enumerate((2, 5)):
        by_crane = kit.boolean(f"by_crane_{j}", None)
        start = kit.integer(release, 6, f"start_{j}", None)
        demand = kit.integer(0, 2, f"demand_{j}", None)
        kit.require(demand == 2 * by_crane)
        usage.append((kit.interval(Interval(start, 1, start + 1), f"task_{j}"), demand))
        wishes += [(-1, start), (-2, by_crane)]
    kit.cumulative(usage, 2)
    kit.minimise(kit.weighted_sum(wishes))
    status, _, bound = kit.solve(SolveOptions(tuning=RELAXED), None)
    assert (status, bound) == ("optimal", -12)
