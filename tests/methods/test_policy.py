"""Who runs when: who leads, and who still gets turns. The sizes are left to tuning."""

from collections import Counter, defaultdict

import pytest

from mrcpsp_cp import presets
from mrcpsp_cp.methods import policy
from mrcpsp_cp.methods.situation import Situation
from mrcpsp_cp.methods.team_policy import TeamSituation, with_teams
from mrcpsp_cp.search.core import Role
from mrcpsp_cp.search.dynamic_prover import ProgramOutlook
from mrcpsp_cp.search.loop import take_turns
from mrcpsp_cp.search.strategies.annealing import Annealing
from mrcpsp_cp.search.strategies.bounds import (
    CompatibleSets,
    LinearBound,
    PortfolioBound,
    WholeModesBound,
)
from mrcpsp_cp.search.strategies.dynamic_program import ProgramTurn
from mrcpsp_cp.search.strategies.neighbourhoods import Corridor, Reheating
from mrcpsp_cp.search.strategies.occasional_proof import OccasionalProof
from mrcpsp_cp.search.strategies.parallel_proof import ParallelProof
from mrcpsp_cp.search.strategies.raising import Climbing, Cuts
from mrcpsp_cp.search.strategies.restarts import Restart
from mrcpsp_cp.search.strategies.steady_proof import SteadyProof
from mrcpsp_cp.search.strategies.team_proof import TeamProof
from tests.search.fake_core import FakeCore

ANNEALER, PROVER, ALONE = Role(0, is_alone=False), Role(1, is_alone=False), Role(0, is_alone=True)
TINY, SMALL, LARGE = presets.TINY, presets.SMALL, 2 * presets.SMALL
LEADING = ProgramOutlook(can_work=True, has_begun=True, raised_the_bound=True)
NEAR_A_PROOF = ProgramOutlook(can_work=True, has_begun=True, is_near_a_proof=True)
HOPELESS = ProgramOutlook(can_work=True, has_begun=True, has_time_for_cutoff=False)
OF_THE_MAKESPAN = LinearBound, WholeModesBound, CompatibleSets


def turns(shares, count, since=0, **facts):
    """Annealing goes on earning, unless the facts say otherwise."""
    facts = {"is_small": facts["mode_count"] <= SMALL, "was_episode_fruitless": False} | facts
    core = FakeCore(count)
    take_turns(
        core, lambda _: shares(Situation(spent=core.spent, elapsed=since + core.now / 50, **facts))
    )
    return core.taken


def time_had(shares, **facts):
    """Each strategy's part of a long run. A single trial does not count."""
    return {kind: n / 1000 for kind, n in Counter(turns(shares, 1000, **facts)).items() if n > 1}


def ranking(shares, **facts):
    had = time_had(shares, **facts)
    return sorted(had, key=had.get, reverse=True)


@pytest.mark.parametrize(
    ("facts", "bounds"),
    [
        ({"resources_bind": True}, [LinearBound, CompatibleSets, WholeModesBound]),
        ({"resources_bind": False}, [LinearBound, WholeModesBound, CompatibleSets]),
        ({"resources_bind": True, "whole_modes_may_gain": False}, [LinearBound, CompatibleSets]),
        ({"bounds": [PortfolioBound, WholeModesBound]}, [PortfolioBound]),
    ],
)
def test_the_first_prover_raises_each_bound_once_and_then_anneals(facts, bounds):
    facts = {"role": PROVER, "mode_count": LARGE, "bounds": OF_THE_MAKESPAN} | facts
    assert turns(policy.hybrid, len(bounds) + 2, **facts) == [*bounds, Annealing, Annealing]


def test_an_even_core_only_anneals_on_a_large_instance():
    facts = {"mode_count": LARGE, "is_proof_in_reach": True, "program": NEAR_A_PROOF}
    assert set(turns(policy.hybrid, 50, role=ANNEALER, **facts)) == {Annealing}


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({"role": PROVER, "mode_count": LARGE}, [SteadyProof, Annealing]),
        ({"role": PROVER, "mode_count": TINY}, [SteadyProof]),
        ({"role": PROVER, "mode_count": TINY, "program": LEADING}, [ProgramTurn, SteadyProof]),
        (
            {"role": ANNEALER, "mode_count": SMALL, "program": NEAR_A_PROOF},
            [ProgramTurn, Annealing],
        ),
    ],
)
def test_a_prover_leads_in_the_hybrid_when_a_proof_is_in_reach(facts, expected):
    assert ranking(policy.hybrid, is_proof_in_reach=True, **facts) == expected


SEARCHES = {"mode_count": LARGE, "searches": [Climbing, Cuts]}


def test_each_search_of_the_back_end_has_a_trial_before_a_prover_anneals():
    assert turns(policy.hybrid, 3, role=PROVER, **SEARCHES) == [Climbing, Cuts, Annealing]


def test_a_search_gets_more_time_the_more_it_earns_and_is_never_given_up():
    def had(earnings):
        return time_had(
            policy.hybrid, role=PROVER, earnings={Climbing: earnings, Cuts: 0.0}, **SEARCHES
        )

    idle, fair, rich = (had(times * presets.EARNINGS.par) for times in (0, 1, 100))
    assert 0 < idle[Climbing] < fair[Climbing] < rich[Climbing]
    assert rich[Cuts] < rich[Annealing] < rich[Climbing]


def test_an_annealer_gives_the_back_end_time_only_once_it_has_stopped_earning():
    facts = {"role": ANNEALER, "earnings": {Climbing: 1.0, Cuts: 0.0}, **SEARCHES}
    assert ranking(policy.hybrid, **facts) == [Annealing]
    since = 2 * presets.EARNINGS.patience
    stopped = ranking(policy.hybrid, was_episode_fruitless=True, since=since, **facts)
    assert stopped == [Climbing, Annealing, Cuts]


@pytest.mark.parametrize(
    ("shares", "core"), [(policy.hybrid, ANNEALER), (policy.hybrid, PROVER), (policy.exact, ALONE)]
)
def test_in_a_long_run_a_gaining_dynamic_program_has_nearly_all_of_each_core(shares, core):
    facts = {"program": LEADING, "was_episode_fruitless": True, "is_proof_in_reach": True}
    assert time_had(shares, since=1000, role=core, mode_count=TINY, **facts)[ProgramTurn] > 0.9


def test_a_stagnant_annealer_tries_a_proof_unless_the_dynamic_program_is_near_one():
    def proves(core, program):
        facts = {"has_stagnated": True, "is_proof_in_reach": True, "mode_count": TINY}
        return OccasionalProof in turns(policy.hybrid, 5, role=core, program=program, **facts)

    assert proves(ANNEALER, HOPELESS)
    assert proves(ALONE, NEAR_A_PROOF)
    assert not proves(ANNEALER, NEAR_A_PROOF)


def test_neighbourhoods_divide_their_share_by_what_each_has_found():
    facts = {"neighbourhood_share": 0.25, "gains": {Corridor: 4, Reheating: 1}}
    had = time_had(policy.hybrid, role=ANNEALER, mode_count=LARGE, **facts)
    assert had == pytest.approx({Annealing: 0.75, Corridor: 0.2, Reheating: 0.05}, abs=0.005)


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({}, [ParallelProof]),
        ({"program": LEADING}, [ProgramTurn, ParallelProof, Restart]),
        ({"program": HOPELESS, "counts_schedules": True}, [ParallelProof, ProgramTurn]),
        (
            {"program": NEAR_A_PROOF, "seconds_since_bound": 4, "counts_schedules": True},
            [ProgramTurn, ParallelProof],
        ),
    ],
)
def test_exact_favours_whichever_prover_is_gaining(facts, expected):
    assert ranking(policy.exact, mode_count=TINY, **facts) == expected


def test_with_skills_a_wide_gap_has_a_trial_of_a_proof_and_then_what_that_earns():
    def share(**facts):
        facts = {"role": PROVER, "model_size": presets.TEAMS.small_model + 1} | facts
        return with_teams(TeamSituation(spent=defaultdict(lambda: 1.0), **facts))[TeamProof]

    assert 0 < share(earnings={TeamProof: 0.0}) < share(earnings={TeamProof: 0.2}) <= share()
    assert share(is_near=True, earnings={TeamProof: 0.0}) > 1
    assert share(role=ANNEALER) == share(model_size=presets.TEAMS.largest_model + 1) == 0
