"""A quick warm start, then the dynamic program and the back end in turns, until a proof."""

from collections.abc import Iterator
from dataclasses import dataclass

from mrcpsp_cp.methods import policy
from mrcpsp_cp.methods.catalogue import start_with
from mrcpsp_cp.methods.situation import Situation
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.presets import EXACT, PROVERS
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.core import Core, Role, Shared, StrategyClass
from mrcpsp_cp.search.dynamic_prover import MEMORY
from mrcpsp_cp.search.loop import take_turns
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.settings import Settings, Start
from mrcpsp_cp.search.start import first_schedule
from mrcpsp_cp.search.strategies.bounds import (
    BacklogBound,
    CompatibleSets,
    LinearBound,
    OverloadBound,
    PortfolioBound,
)
from mrcpsp_cp.search.strategies.parallel_proof import Glance, ParallelProof
from mrcpsp_cp.search.strategies.restarts import BriefStart, Restart, ThoroughStart

SUPPORT = Support("exact", OF_PLANS | {Feature.SKILLS})


@dataclass(frozen=True)
class Params:
    start: Start = Start.OWN
    dp: bool = True
    memory: float = ranged(MEMORY, 0)  # GB for the dynamic program


def exact(search: Search, params: Params) -> None:
    search = start_with(search, params.start)
    modes = first_schedule(search)
    if modes is None or search.should_stop():
        return
    core = Core(Shared(search, Settings(**vars(params)), modes), Role(leads_all=True))
    for kind in _opening(core):
        core.give_turn(kind)
    core.spent |= {ParallelProof: EXACT.glance.seconds, Restart: PROVERS.turn_seconds}
    take_turns(core, lambda core: policy.exact(Situation.of(core)))


def _opening(core: Core) -> Iterator[StrategyClass]:
    """A warm start, and then the bounds that the back end would be slow to reach."""
    # Only the native interval model is cheap enough to build twice.
    is_native = core.search.backend == Backend()
    if core.settings.start is Start.OWN:
        yield from (BriefStart, Glance, ThoroughStart) if is_native else (BriefStart, ThoroughStart)
    if is_native and not core.search.should_stop() and not core.shared.program.can_work:
        yield from (BacklogBound, PortfolioBound, OverloadBound, LinearBound, CompatibleSets)
