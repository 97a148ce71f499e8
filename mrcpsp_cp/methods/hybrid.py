"""Annealing, bounds and proofs side by side, on one incumbent. `policy` says who runs when."""

from mrcpsp_cp.methods import policy
from mrcpsp_cp.methods.catalogue import start_with
from mrcpsp_cp.methods.situation import Situation
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.core import Shared
from mrcpsp_cp.search.loop import take_turns_on_each_core
from mrcpsp_cp.search.settings import Settings
from mrcpsp_cp.search.start import first_schedule

SUPPORT = Support("hybrid", OF_PLANS | {Feature.SKILLS})
Params = Settings


def hybrid(search: Search, params: Params) -> None:
    search = start_with(search, params.start)
    modes = first_schedule(search)
    if modes is not None and not search.should_stop():
        shared = Shared(search, params, modes)
        take_turns_on_each_core(shared, lambda core: policy.hybrid(Situation.of(core)))
