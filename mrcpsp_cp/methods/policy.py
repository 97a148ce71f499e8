"""Who runs when: in `exact` and in `hybrid`.

Before each turn a core gives every strategy a share of its time, and `search.loop` runs the one
that is furthest behind its share. The shares follow from a situation and from nothing else.
"""

import math

from mrcpsp_cp.methods.situation import Situation
from mrcpsp_cp.presets import EARNINGS, EXACT, HYBRID, PROVERS, TINY
from mrcpsp_cp.search.core import StrategyClass
from mrcpsp_cp.search.loop import Shares
from mrcpsp_cp.search.strategies.annealing import Annealing
from mrcpsp_cp.search.strategies.bounds import (
    BacklogBound,
    CompatibleSets,
    LinearBound,
    OverloadBound,
    PortfolioBound,
    WholeModesBound,
)
from mrcpsp_cp.search.strategies.dynamic_program import ProgramTurn
from mrcpsp_cp.search.strategies.occasional_proof import OccasionalProof
from mrcpsp_cp.search.strategies.parallel_proof import ParallelProof
from mrcpsp_cp.search.strategies.restarts import Restart
from mrcpsp_cp.search.strategies.steady_proof import SteadyProof

FIRST = math.inf
NONE = 0.0


def exact(now: Situation) -> Shares:
    """All cores work on one strategy at a time."""
    return {
        ProgramTurn: _program_beside_back_end(now),
        ParallelProof: 1.0,
        Restart: _annealing_beside_provers(now),
    }


def hybrid(now: Situation) -> Shares:
    """Each core for itself. Even ones lead with annealing, and odd ones with bounds and proofs."""
    if now.role.raises_bounds and (bound := _next_bound(now)):
        return {bound: FIRST}
    is_proving = now.role.is_prover and not now.role.is_alone and now.is_proof_in_reach
    annealing = (1 - now.neighbourhood_share) * _fading(now, now.has_annealing_stopped)
    return {
        **_back_end(now, is_proving=is_proving),
        ProgramTurn: _program_in_hybrid(now),
        OccasionalProof: FIRST if _has_annealing_given_way(now) else NONE,
        Annealing: NONE if is_proving and now.is_small else annealing,
        **_neighbourhoods(now),
    }


def _back_end(now: Situation, *, is_proving: bool) -> Shares:
    """Each of its searches has a trial, and then a share by what it earns.

    An annealer gives them time only once it has stopped earning itself.
    """
    is_free = now.role.is_prover or now.has_annealing_stopped
    is_too_soon = now.role.is_alone and not now.has_run(Annealing)
    searches = now.searches if is_free and not is_too_soon else ()
    least = EARNINGS.idle_share if now.has_annealing_stopped else EARNINGS.least_share
    shares = {search: earned(now.earnings.get(search), least) for search in searches}
    if is_proving or (
        is_free and now.is_proof_in_reach and not now.is_small and not now.role.is_alone
    ):
        proof_share = HYBRID.proof_share / (1 - HYBRID.proof_share)
        shares[SteadyProof] = max(proof_share, shares.get(SteadyProof, NONE))
    return shares


def earned(earnings: float | None, least: float) -> float:
    """The share that a search has earned. With no `earnings` yet, it gets a trial."""
    if earnings is None:
        return EARNINGS.most_share
    return min(max(earnings / EARNINGS.par, least), EARNINGS.most_share)


def _fading(now: Situation, is_fruitless: bool) -> float:
    """In a long run, what has stopped earning gets less and less."""
    if not is_fruitless or now.elapsed <= EARNINGS.long_run:
        return 1.0
    return max(EARNINGS.long_run / now.elapsed, EARNINGS.least_share)


def _next_bound(now: Situation) -> StrategyClass | None:
    """Each is raised once at most. Compatible sets come early where resources bind, not links."""
    is_relaxed = now.has_run(LinearBound)
    in_order: list[tuple[StrategyClass, bool]] = [
        (BacklogBound, True),
        (PortfolioBound, True),
        (OverloadBound, True),
        (LinearBound, now.mode_count > TINY),
        (CompatibleSets, is_relaxed and now.resources_bind),
        (WholeModesBound, is_relaxed and now.role.may_prove and now.whole_modes_may_gain),
        (CompatibleSets, is_relaxed and not now.is_proof_in_reach),
    ]
    due = (bound for bound, is_due in in_order if is_due and bound in now.bounds)
    return next((bound for bound in due if not now.has_run(bound)), None)


def _program_beside_back_end(now: Situation) -> float:
    """The dynamic program leads while it raises the bound, or the back end stays silent."""
    program = now.program
    if not program.can_work:
        return NONE
    if not program.has_begun:
        return PROVERS.leading
    if not program.has_time_for_cutoff:
        return PROVERS.hopeless
    if program.raised_the_bound:
        return PROVERS.leading / _fading(now, is_fruitless=True)
    return min(PROVERS.leading, 1 + PROVERS.gain_per_silent_second * now.seconds_since_bound)


def _program_in_hybrid(now: Situation) -> float:
    if now.role.is_prover and now.is_small:  # CP-SAT settles an easy one in its first turn
        return _program_beside_back_end(now) if now.elapsed > PROVERS.turn_seconds else NONE
    if now.role.is_prover:  # then it serves once, as a bound
        return NONE if now.has_run(ProgramTurn) else _program_beside_back_end(now)
    has_annealed = now.elapsed > HYBRID.annealing_before_joining
    is_long_run = now.elapsed > EARNINGS.long_run and now.has_annealing_stopped
    is_gaining = now.program.raised_the_bound and now.program.has_time_for_cutoff
    if (
        now.is_small
        and has_annealed
        and (now.program.is_near_a_proof or (is_long_run and is_gaining))
    ):
        return HYBRID.joining_share
    return NONE


def _has_annealing_given_way(now: Situation) -> bool:
    """To the back end, unless the dynamic program is about to end the run."""
    is_program_ahead = bool(_program_in_hybrid(now)) or now.program.is_near_a_proof
    is_program_ahead &= not now.role.is_alone
    return now.has_stagnated and now.is_proof_in_reach and not is_program_ahead


def _neighbourhoods(now: Situation) -> Shares:
    """They divide their share by the schedules that each has found."""
    if now.spent[Annealing] < HYBRID.telling_episode or not now.has_schedule:
        return {}
    if now.is_within_episode:  # they polish what it ends with
        return {}
    total = sum(now.gains.values())
    return {name: now.neighbourhood_share * gains / total for name, gains in now.gains.items()}


def _annealing_beside_provers(now: Situation) -> float:
    """A better schedule may spare the dynamic program its last and largest cutoff."""
    if not now.program.can_work or now.counts_schedules:
        return NONE
    is_early = now.spent[Restart] < EXACT.early_seconds and now.mode_count > TINY
    is_urgent = is_early and not now.program.is_near_a_proof
    share = EXACT.early_annealing_share if is_urgent else EXACT.annealing_share
    return share * _fading(now, now.has_annealing_stopped) * (1 + _program_beside_back_end(now))
