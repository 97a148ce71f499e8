"""What `--set` can change in the hybrid."""

from dataclasses import dataclass

from mrcpsp_cp.methods.catalogue import Start
from mrcpsp_cp.presets import PROJECT_ORDER
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.provers import MEMORY


@dataclass(frozen=True)
class Params:
    start: Start = Start.OWN
    proofs: bool = True
    proof_gap: int = ranged(3, 0)  # periods; within this, any instance is worth a proof
    order_share: float = ranged(PROJECT_ORDER.share, 0, 0.9)
    urgency: bool = True
    polishing: float = ranged(0.25, 0, 0.9)  # the neighbourhoods' share, where annealing is inexact
    dp: bool = True
    memory: float = ranged(MEMORY, 0)  # GB for the dynamic program
