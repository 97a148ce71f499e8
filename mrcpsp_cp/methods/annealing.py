"""Simulated annealing alone."""

from dataclasses import dataclass

from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.episodes import ORDER_SHARE, Episodes
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.start import first_schedule


@dataclass(frozen=True)
class Params:
    order_share: float = ranged(ORDER_SHARE, 0, 0.9)


def annealing(search: Search, params: Params) -> None:
    modes = first_schedule(search)
    if modes is not None:
        search.on_each_worker("annealing", _anneal_throughout, params, modes)


def _anneal_throughout(search: Search, params: Params, modes: list[int], worker: Worker) -> None:
    episodes, seconds = Episodes(worker, modes, search.annealing_start, params.order_share), 1.0
    while worker.may_go_on():
        if worker.budget or search.is_timed:
            episodes.run(worker.stop.remaining)
        else:
            episodes.run(seconds := 2 * seconds)
