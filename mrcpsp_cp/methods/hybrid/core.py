"""What all the strategies on one core of the hybrid share."""

from dataclasses import dataclass
from functools import cached_property

from mrcpsp_cp.methods.hybrid.params import Params
from mrcpsp_cp.methods.situation import Role
from mrcpsp_cp.presets import HYBRID, SMALL
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.provers import DynamicProver


@dataclass(frozen=True)
class Core:
    search: Search
    params: Params
    index: int
    program: DynamicProver

    @cached_property
    def role(self) -> Role:
        has_room = self.search.network.mode_count <= HYBRID.largest_model
        return Role(
            self.index,
            is_alone=self.search.limits.workers == 1,
            wants_bounds=self.params.proofs,
            may_prove=self.params.proofs and has_room,
        )

    @property
    def is_small(self) -> bool:
        return self.search.network.mode_count <= SMALL

    def is_proof_in_reach(self) -> bool:
        """On a small instance annealing soon saturates, so a proof is worth trying at any gap."""
        incumbent = self.search.incumbent
        gap = incumbent.gap
        is_close = self.is_small or gap is None or gap <= self.params.proof_gap
        return self.role.may_prove and is_close and not incumbent.doubt
