"""A feature that no engine has declared is refused everywhere."""

import importlib
import pkgutil
from enum import Enum

import numpy as np
import pytest

from mrcpsp_cp import (
    Builder,
    InputError,
    OpenModel,
    analyse,
    find_conflict,
    risk,
    save,
    solve,
    write,
)
from mrcpsp_cp.choices import Method
from mrcpsp_cp.formats.migrations import old_fingerprint
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.heuristics.team_arrays import TeamArrays
from mrcpsp_cp.methods.catalogue import driver
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import Subproblem
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.network.deduction import deduce
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.implied import cliques
from mrcpsp_cp.network.reduction import reduce
from mrcpsp_cp.network.staff_relaxation import Pools
from mrcpsp_cp.network.teams_as_modes import TeamsAsModes
from mrcpsp_cp.network.windows import open_windows, time_windows
from mrcpsp_cp.placing.timetable import Timetable
from mrcpsp_cp.presets import DYNAMIC
from mrcpsp_cp.problem import Schedule, features
from mrcpsp_cp.problem.certificate import Certificate, certificate_faults
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.proofs.classical import Bounds
from mrcpsp_cp.proofs.compatible import Pricing
from mrcpsp_cp.proofs.dynamic import DynamicProgram, objection
from mrcpsp_cp.proofs.mixing import mixing_bound
from mrcpsp_cp.proofs.overload import overload_bounds
from mrcpsp_cp.proofs.portfolio import portfolio_bound
from mrcpsp_cp.proofs.proof_arrays import ProofArrays
from mrcpsp_cp.proofs.relaxation import linear_relaxation
from mrcpsp_cp.proofs.work import quick_bound
from mrcpsp_cp.search import strategies
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.core import Strategy
from mrcpsp_cp.search.limits import Limits
from mrcpsp_cp.search.polish import polish
from mrcpsp_cp.stop import Stop


class MadeUp(Enum):
    TIME_TRAVEL = "time travel"


def plan():
    """It has a mode that cannot run, one that is inefficient, and a link that others imply."""
    builder = Builder().renewable("R1", 2)
    builder.activity("1", 2, {"R1": 2}).mode(3, {"R1": 2}).mode(1, {"R1": 3})
    builder.activity("2", 2, {"R1": 2}, after="1").activity("3", 2, {"R1": 2}, after=["1", "2"])
    return builder.activity("4", 2, {"R1": 2}).build()


def give_it_the_feature(instance):
    vars(instance)["features"] = instance.features | {MadeUp.TIME_TRAVEL}
    return instance


@pytest.fixture
def network():
    """As if `Network` had opted in, and nothing else."""
    network = Network.of(plan())
    give_it_the_feature(network.instance)
    return network


refused = pytest.raises(InputError, match="time travel")
ON_A_NETWORK = {
    "the network": lambda network: Network.of(network.instance),
    "windows": time_windows,
    "deduction": lambda network: deduce(network, 9),
    "work": lambda network: quick_bound(network, open_windows(network)),
    "classical": lambda network: Bounds(network, open_windows(network)),
    "linear": lambda network: linear_relaxation(network, open_windows(network), Stop()),
    "mixing": lambda network: mixing_bound(network, open_windows(network), Stop()),
    "overloads": lambda network: list(overload_bounds(network, 0, 9, Stop())),
    "portfolio": lambda network: portfolio_bound(network, open_windows(network), max, Stop()),
    "compatible sets": lambda network: Pricing(ProofArrays(network), np.zeros(1, bool)),
    "dynamic program": lambda network: DynamicProgram(network, DYNAMIC, 0),
    "serial scheme": Timetable,
    "kernels": SGSArrays,
    "team kernels": lambda network: TeamArrays(network.instance, network),
    "pools": lambda network: Pools(network.instance),
    "teams as modes": lambda network: TeamsAsModes(network.instance),
    "model": lambda network: Backend().solve(Subproblem.whole(network), SolveOptions(Stop())),
    "open model": lambda network: OpenModel(network.instance),
    "info": lambda network: analyse(network.instance),
    "conflict": lambda network: find_conflict(network.instance),
}


@pytest.mark.parametrize("name", ON_A_NETWORK)
def test_an_engine_takes_the_plan_but_refuses_the_feature(name, network):
    ON_A_NETWORK[name](Network.of(plan()))
    with refused:
        ON_A_NETWORK[name](network)


@pytest.mark.parametrize("method", Method)
def test_no_method_takes_it(method, network):
    with refused:
        solve(network.instance, method)
    with refused:
        driver(method, {}).require_suitable(network)


def test_no_strategy_suits_it(network):
    names = (module.name for module in pkgutil.iter_modules(strategies.__path__))
    modules = [importlib.import_module(f"{strategies.__name__}.{name}") for name in names]
    kinds = {v for m in modules for v in vars(m).values() if isinstance(v, type)}
    kinds = {kind for kind in kinds if issubclass(kind, Strategy) and hasattr(kind, "support")}
    assert any(kind.suits(Network.of(plan())) for kind in kinds)
    assert not any(kind.suits(network) or kind.support.covers(network) for kind in kinds)


def test_reductions_stay_out(network):
    every_mode = [(0, 1, 2), (0,), (0,), (0,)]
    plain = Network.of(plan())
    assert reduce(plain.instance, every_mode).modes[0] == (0,)
    assert reduce(network.instance, every_mode).modes == every_mode
    assert (len(plain.links_into[2]), len(network.links_into[2])) == (1, 2)
    assert list(cliques(plain, 0))
    assert not list(cliques(network, 0))


def test_the_polish_stays_out(network):
    def polished(network):
        return polish(Search.of(network, Limits(Stop(5)), Backend(), "test"), idle)

    idle = Schedule((0, 0, 0, 0), (1, 3, 5, 7))
    assert polished(Network.of(plan())) != idle
    assert polished(network) == idle


def test_no_proof_covers_it(network):
    certificate = Certificate(((0, 0, 0), (0,), (0,), (0,)), {}, 0, 1)
    assert not certificate_faults(plan(), certificate)
    assert "time travel" in certificate_faults(network.instance, certificate)[0]
    assert "time travel" in objection(network)
    assert old_fingerprint(network.instance) is None


@pytest.mark.parametrize("suffix", [".json", ".mm", ".csv", ".tsv", ".xlsx"])
def test_no_format_holds_the_instance(suffix, tmp_path):
    write(plan(), tmp_path / f"plan{suffix}")
    with refused:
        write(give_it_the_feature(plan()), tmp_path / f"plan{suffix}")


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".html", ".svg", ".xml", ".xer"])
def test_no_format_holds_its_schedule(suffix, tmp_path):
    result = solve(plan())
    give_it_the_feature(result.instance)
    with refused:
        save(result, tmp_path / f"schedule{suffix}")


def test_it_is_not_simulated():
    result = solve(plan())
    give_it_the_feature(result.instance)
    with refused:
        risk(result, runs=10, spread=(-0.1, 0.1))


def test_the_families_that_engines_share_do_not_grow():
    """A feature that joined one would be taken by every engine at once, unseen."""
    assert len(features.FOR_ANY_GOAL) == 29
    assert Feature.SKILLS not in features.FOR_ANY_GOAL
