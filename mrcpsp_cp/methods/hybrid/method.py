"""Annealing and the exact back end side by side, on one incumbent.

Even cores lead with annealing and odd ones with proofs. Each turns to the other when its own
stops earning: a prover when the gap is too wide, an annealer when it has stagnated.
"""

from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial

from mrcpsp_cp.methods.catalogue import Start, start_with
from mrcpsp_cp.methods.hybrid import strategies as can
from mrcpsp_cp.methods.hybrid.bounds import bounds
from mrcpsp_cp.methods.hybrid.polishing import polishers
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.episodes import ORDER_SHARE
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.provers import MEMORY, DynamicProver
from mrcpsp_cp.search.rota import take_turns
from mrcpsp_cp.search.start import first_schedule


@dataclass(frozen=True)
class Params:
    start: Start = Start.OWN
    proofs: bool = True
    proof_gap: int = ranged(3, 0)  # periods; within this, any instance is worth a proof
    order_share: float = ranged(ORDER_SHARE, 0, 0.9)
    urgency: bool = True
    polishing: float = ranged(0.25, 0, 0.9)  # its share of the time, where annealing is inexact
    dp: bool = True
    memory: float = ranged(MEMORY, 0)  # GB for the dynamic program


def hybrid(search: Search, params: Params) -> None:
    start_with(search, params.start)
    modes = first_schedule(search)
    if modes is None or search.should_stop():
        return
    program = DynamicProver(search, params.memory, is_wanted=params.proofs and params.dp)
    cores = [can.Core(search, params, index, program) for index in range(search.workers)]
    search.side_by_side([partial(_run, core, modes) for core in cores])


def _run(core: can.Core, modes: list[int]) -> None:
    with ExitStack() as stack:
        annealing = can.Annealing(core, modes, stack)
        strategies = [
            *bounds(core),
            can.SteadyProof(core),
            can.Dynamic(core),
            can.OccasionalProof(core, annealing),
            annealing,
            *polishers(annealing),
        ]
        take_turns(strategies, core.search.stop)
