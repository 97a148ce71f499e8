"""One core of a search, and the strategies that take turns on it."""

import itertools
import time
from abc import ABC, abstractmethod
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import dataclass
from typing import ClassVar, TypeVar, cast

from mrcpsp_cp.heuristics.tuning import suits_packed_kernel
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import FEW, HYBRID, SMALL, TINY
from mrcpsp_cp.problem.features import Support
from mrcpsp_cp.search.climb import Climb
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.dynamic_prover import UNTIMED_SECONDS, DynamicProver
from mrcpsp_cp.search.earnings import Earnings
from mrcpsp_cp.search.settings import Settings

_SEEDS_APART = 1000  # of two cores; no attempt repeats one that has failed


class Strategy(ABC):
    """One way to find schedules or raise the bound. Each core has its own object of each class."""

    support: ClassVar[Support]

    def __init__(self, core: "Core") -> None:
        self.core = core
        self.search = core.search

    @classmethod
    def suits(cls, network: Network) -> bool:
        """Whether it is valid for a network, and of any use there."""
        return cls.support.covers(network)

    @abstractmethod
    def take_turn(self, spent: float) -> None:
        """Work for a while. `spent` is the seconds that it has had so far."""


StrategyClass = type[Strategy]
AStrategy = TypeVar("AStrategy", bound=Strategy)


@dataclass(frozen=True)
class Role:
    """What one core is for."""

    index: int = 0
    is_alone: bool = True
    wants_bounds: bool = True
    may_prove: bool = True
    leads_all: bool = False  # the other cores join in each of its turns

    @property
    def is_prover(self) -> bool:
        return self.may_prove and (self.index % 2 == 1 or self.is_alone)

    @property
    def raises_bounds(self) -> bool:
        return self.wants_bounds and (self.index == 1 or self.is_alone)


class Shared:
    """What all cores of a search have in common. `modes` are within the budgets."""

    def __init__(self, search: Search, settings: Settings, modes: list[int]) -> None:
        self.search = search
        self.settings = settings
        self.modes = modes
        is_wanted = settings.proofs and settings.dp
        self.program = DynamicProver(search, settings.memory, is_wanted=is_wanted)
        self.climb = Climb(search)
        self.was_episode_fruitless = False  # the latest of annealing to end, on any core

    def role(self, index: int) -> Role:
        has_room = self.search.network.mode_count <= HYBRID.largest_model
        wants_proofs = self.settings.proofs
        return Role(index, self.search.limits.workers == 1, wants_proofs, wants_proofs and has_room)


class Core:
    """One thread of a search. `core[kind]` is its own strategy of a class."""

    def __init__(self, shared: Shared, role: Role) -> None:
        self.shared = shared
        self.search = search = shared.search
        self.settings = shared.settings
        self.role = role
        self.resources = ExitStack()  # closed when its turns end
        self.spent: dict[StrategyClass, float] = defaultdict(float)  # seconds
        self.earnings = Earnings[StrategyClass](search.incumbent.history)
        self.seeds = itertools.count(search.limits.seed + _SEEDS_APART * role.index)
        self._strategies: dict[StrategyClass, Strategy] = {}

    def __getitem__(self, kind: type[AStrategy]) -> AStrategy:
        if kind not in self._strategies:
            self._strategies[kind] = kind(self)
        return cast(AStrategy, self._strategies[kind])

    def can_run(self, kind: StrategyClass) -> bool:
        return kind.suits(self.search.network)

    def give_turn(self, kind: StrategyClass) -> None:
        """Run one turn of a strategy and count its time, unless it does not suit the problem."""
        if self.can_run(kind) and not self.search.should_stop():
            began = time.perf_counter()
            self[kind].take_turn(self.spent[kind])
            self.spent[kind] += time.perf_counter() - began

    @property
    def is_small(self) -> bool:
        """Whether annealing soon saturates, so that a proof is worth trying at any gap."""
        network = self.search.network
        is_tiny_plan = self.is_modest_plan and network.mode_count <= TINY
        return is_tiny_plan or (network.mode_count <= SMALL and len(network) <= FEW)

    @property
    def is_modest_plan(self) -> bool:
        """Whether it is a planner's plan that the back end may well prove, whatever the gap.

        Such a plan has few scarce resources, and its gap counts short periods.
        """
        network = self.search.network
        return network.mode_count <= HYBRID.modest_plan and not network.derived(suits_packed_kernel)

    def is_proof_in_reach(self) -> bool:
        """Whether a proof seems possible in time, by the gap or by how the climb has gone."""
        incumbent = self.search.incumbent
        gap = incumbent.gap
        is_close = gap is None or gap <= self.settings.proof_gap
        is_close = is_close or self.is_small or self.is_modest_plan
        seconds_left = min(self.search.stop.remaining, UNTIMED_SECONDS)
        has_time = self.shared.climb.seconds_to_prove() < seconds_left
        return self.role.may_prove and (is_close or has_time) and not incumbent.doubt
