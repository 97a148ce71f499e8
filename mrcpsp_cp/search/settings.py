"""What a user can change in the search loop. `hybrid` offers it all, and others a part."""

from dataclasses import dataclass
from enum import StrEnum

from mrcpsp_cp.choices import Method
from mrcpsp_cp.presets import PROJECT_ORDER
from mrcpsp_cp.search.dynamic_prover import MEMORY
from mrcpsp_cp.search.parameters import ranged


class Start(StrEnum):
    """The heuristic that supplies another method's warm start."""

    OWN = "own"
    ANNEALING = Method.ANNEALING
    DECOMPOSITION = Method.DECOMPOSITION
    FOUR_LAYER = Method.FOUR_LAYER
    VNS = Method.VNS
    ALNS = Method.ALNS


@dataclass(frozen=True)
class Settings:
    start: Start = Start.OWN
    proofs: bool = True
    proof_gap: int = ranged(3, 0)  # periods; within this, any instance is worth a proof
    order_share: float = ranged(PROJECT_ORDER.share, 0, 0.9)
    urgency: bool = True
    polishing: float = ranged(0.25, 0, 0.9)  # the neighbourhoods' share, where links overlap
    dp: bool = True
    memory: float = ranged(MEMORY, 0)  # GB for the dynamic program
