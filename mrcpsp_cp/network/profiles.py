"""What is free of a network's renewables."""

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Mode, Placements
from mrcpsp_cp.problem.profile import Profile


class Profiles(dict[int, Profile]):
    """What is free of each renewable resource that can bind, once some activities are placed."""

    def __init__(self, network: Network, placements: Placements | None = None) -> None:
        super().__init__({k: Profile(network.instance.resources[k]) for k in network.renewables})
        for j, placement in (placements or {}).items():
            self.occupy(network.options[j][placement.mode], placement.span)

    def occupy(self, mode: Mode, span: tuple[int, int]) -> None:
        for k, amount in mode.demands.items():
            if k in self:
                self[k].occupy(*span, amount)
