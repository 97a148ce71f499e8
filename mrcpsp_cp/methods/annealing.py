"""Simulated annealing alone."""

from dataclasses import dataclass
from functools import partial

from mrcpsp_cp.presets import PROJECT_ORDER
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.episodes import Episodes, Outset
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.start import first_schedule

SUPPORT = Support("annealing", OF_PLANS | {Feature.SKILLS})


@dataclass(frozen=True)
class Params:
    order_share: float = ranged(PROJECT_ORDER.share, 0, 0.9)


def annealing(search: Search, params: Params) -> None:
    modes = first_schedule(search)
    if modes is not None:
        outset = Outset(modes, search.annealing_start, params.order_share)
        search.heuristics.anneal_on_each_worker(
            "annealing", outset, partial(_anneal_throughout, search)
        )


def _anneal_throughout(search: Search, episodes: Episodes) -> None:
    worker = episodes.worker
    seconds = 1.0
    while worker.may_go_on():
        if worker.budget or search.limits.is_timed:
            episodes.run(worker.stop.remaining)
        else:
            episodes.run(seconds := 2 * seconds)
