"""Who runs when, where teams are to be chosen."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from mrcpsp_cp.methods.policy import FIRST, NONE, earned
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.presets import EARNINGS, PROVERS, TEAMS
from mrcpsp_cp.search.core import Core, Role, StrategyClass
from mrcpsp_cp.search.loop import Shares
from mrcpsp_cp.search.strategies.staff_bound import StaffBound
from mrcpsp_cp.search.strategies.team_annealing import TeamAnnealing
from mrcpsp_cp.search.strategies.team_proof import TeamProof


@dataclass(frozen=True, kw_only=True)
class TeamSituation:
    spent: Mapping[StrategyClass, float]  # seconds, on this core
    role: Role = field(default_factory=Role)
    is_exact: bool = False  # the method is `exact`
    can_anneal: bool = True
    may_bound: bool = True
    may_prove: bool = True
    model_size: int = 0  # activities times kinds of people
    has_schedule: bool = True
    is_near: bool = False  # the schedule, to the bound
    earnings: Mapping[StrategyClass, float] = field(default_factory=dict)

    @classmethod
    def of(cls, core: Core, *, is_exact: bool) -> Self:
        can_anneal = core[TeamAnnealing].can_go_on  # which offers its first schedule
        gap = core.search.incumbent.gap
        return cls(
            spent=core.spent,
            role=core.role,
            is_exact=is_exact,
            can_anneal=can_anneal,
            may_bound=core.settings.proofs and core.search.backend == Backend(),
            may_prove=core.settings.proofs and not core.search.incumbent.doubt,
            model_size=core[TeamProof].model_size,
            has_schedule=gap is not None,
            is_near=gap is not None and gap <= core.settings.proof_gap,
            earnings=core.earnings.recent,
        )


def with_teams(now: TeamSituation) -> Shares:
    """Everyone anneals first. One core then solves the relaxation, and proofs get the rest."""
    if now.can_anneal and not now.spent[TeamAnnealing]:
        return {TeamAnnealing: FIRST}
    if now.may_bound and now.role.raises_bounds and not now.spent[StaffBound]:
        return {StaffBound: FIRST}
    proof = _proof_share(now) if now.may_prove else NONE
    return {TeamProof: proof, TeamAnnealing: 1.0 if now.can_anneal else NONE}


def _proof_share(now: TeamSituation) -> float:
    """It leads where it is likely. Elsewhere it has a trial, and then what it earns."""
    is_likely = now.model_size <= (TEAMS.largest_model if now.is_near else TEAMS.small_model)
    is_needed = not now.has_schedule or now.is_exact or not now.can_anneal
    if is_needed or (is_likely and now.role.is_prover):
        return PROVERS.leading if now.role.is_prover and not now.role.is_alone else 1.0
    if now.role.is_prover and now.model_size <= TEAMS.largest_model:
        return earned(now.earnings.get(TeamProof), EARNINGS.least_share)
    return NONE
