"""All that the policy knows when it chooses a strategy."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.tuning import WITH_LP, searches
from mrcpsp_cp.presets import EARNINGS, NEIGHBOURHOODS
from mrcpsp_cp.search.core import Core, Role, StrategyClass
from mrcpsp_cp.search.dynamic_prover import ProgramOutlook
from mrcpsp_cp.search.strategies.annealing import Annealing
from mrcpsp_cp.search.strategies.back_end import seconds_to_build
from mrcpsp_cp.search.strategies.bounds import (
    BacklogBound,
    CompatibleSets,
    LinearBound,
    OverloadBound,
    PortfolioBound,
    WholeModesBound,
)
from mrcpsp_cp.search.strategies.neighbourhoods import (
    Corridor,
    Neighbourhood,
    Reheating,
    SqueezedWindow,
    WholeParts,
)
from mrcpsp_cp.search.strategies.raising import Climbing, Cuts, UnsatCores
from mrcpsp_cp.search.strategies.steady_proof import SteadyProof

_BOUNDS = BacklogBound, PortfolioBound, OverloadBound, LinearBound, WholeModesBound, CompatibleSets
_NEIGHBOURHOODS = Reheating, SqueezedWindow, Corridor, WholeParts


@dataclass(frozen=True, kw_only=True)
class Situation:
    spent: Mapping[StrategyClass, float]  # seconds, on this core

    # The instance
    mode_count: int
    is_small: bool = False
    bounds: Collection[StrategyClass] = ()  # those that suit it

    # The run
    elapsed: float = 0.0
    seconds_since_bound: float = 0.0
    annealing_gained_at: float = 0.0  # seconds into the run
    was_episode_fruitless: bool = True  # the latest of annealing to end, on any core
    has_schedule: bool = True
    counts_schedules: bool = False  # annealing is then limited by a budget
    program: ProgramOutlook = field(default_factory=ProgramOutlook)

    # One core of the hybrid
    role: Role = field(default_factory=Role)
    is_proof_in_reach: bool = False
    searches: Sequence[StrategyClass] = ()  # those of the back end that are worth a trial
    earnings: Mapping[StrategyClass, float] = field(default_factory=dict)  # of those that have run
    is_within_episode: bool = False
    resources_bind: bool = False  # by the linear relaxation, more than the links do
    whole_modes_may_gain: bool = True  # on the best bound so far
    has_stagnated: bool = False  # annealing, in its last episode
    neighbourhood_share: float = 0.0  # of annealing's time
    gains: Mapping[StrategyClass, int] = field(default_factory=dict)  # of each neighbourhood

    @classmethod
    def of(cls, core: Core) -> Self:
        incumbent = core.search.incumbent
        of_the_run = cls(
            spent=core.spent,
            mode_count=core.search.network.mode_count,
            is_small=core.is_small,
            bounds=[kind for kind in _BOUNDS if core.can_run(kind)],
            elapsed=incumbent.elapsed,
            seconds_since_bound=incumbent.elapsed - incumbent.bound_time,
            annealing_gained_at=incumbent.found_at.get("annealing", 0.0),
            has_schedule=incumbent.schedule is not None,
            counts_schedules=core.search.limits.max_schedules is not None,
            program=core.shared.program.outlook(),
        )
        if core.role.leads_all:
            return of_the_run
        annealing = core[Annealing]
        return replace(
            of_the_run,
            was_episode_fruitless=core.shared.was_episode_fruitless,
            role=core.role,
            is_proof_in_reach=core.is_proof_in_reach(),
            searches=_searches_worth_a_trial(core),
            earnings=core.earnings.recent,
            is_within_episode=annealing.is_within_episode,
            resources_bind=core[LinearBound].resources_bind,
            whole_modes_may_gain=core[LinearBound].whole_modes_may_gain,
            has_stagnated=annealing.has_stagnated,
            neighbourhood_share=annealing.neighbourhood_share if core.spent[Annealing] else 0.0,
            gains={kind: core[kind].gains for kind in _neighbourhoods(core)},
        )

    @property
    def has_annealing_stopped(self) -> bool:
        """Whether it has stopped earning. A long episode gains only as it cools, at its end."""
        silence = self.elapsed - self.annealing_gained_at
        patience = max(EARNINGS.patience, EARNINGS.patience_growth * self.annealing_gained_at)
        return self.was_episode_fruitless and silence > patience

    def has_run(self, kind: StrategyClass) -> bool:
        return self.spent[kind] > 0


def _neighbourhoods(core: Core) -> list[type[Neighbourhood]]:
    """The exact ones need CP-SAT, whose import would overrun a limit that is nearly reached."""
    has_time = core.search.stop.remaining > NEIGHBOURHOODS.last_seconds
    return [kind for kind in (_NEIGHBOURHOODS if has_time else [Reheating]) if core.can_run(kind)]


def _searches_worth_a_trial(core: Core) -> list[StrategyClass]:
    """The back end's searches for a core. One core tries them all, and the others one."""
    search = core.search
    network = search.network
    is_affordable = seconds_to_build(network) < EARNINGS.dearest_trial * search.stop.remaining
    if not core.role.may_prove or search.incumbent.doubt or not is_affordable:
        return []
    if core.is_small and core.shared.program.can_work:
        return []
    if not core.role.raises_bounds or search.backend != Backend():
        return [SteadyProof]
    if network.objective.parts:
        return [Cuts, UnsatCores, SteadyProof]
    if searches(network)[0] is WITH_LP:  # then the steady proof has the cuts
        return [Climbing, SteadyProof]
    return [Climbing, Cuts, SteadyProof]
