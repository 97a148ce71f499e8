"""Dynamic programming over the sets of activities that have started.

To refute a cutoff it builds every schedule in order of start, one activity in each layer, and
keeps only the states that no bound rules out and that no other state dominates.
"""

import threading
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.ancestry import ancestry
from mrcpsp_cp.network.deduction import deduce
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import open_windows
from mrcpsp_cp.proofs.arrays import LANES, MODE_BITS, MOST_ACTIVITIES, Course
from mrcpsp_cp.proofs.compatible import Pricing
from mrcpsp_cp.proofs.packed import Packed, lagged_links
from mrcpsp_cp.proofs.pool import Prices
from mrcpsp_cp.stop import Stop

Batch = Sequence[Callable[[], object]]
Steps = Generator[Batch, None, None]
"""Work in batches. The tasks of one batch may run at once, and all end before the next begins."""

_LARGEST_TIME, _LARGEST_BUDGET, _LARGEST_LOAD = 2 ** (30 - MODE_BITS), 2**30, 2**36


def objection(network: Network) -> str | None:
    """Why the program cannot take an instance, or None if it can."""
    resources, lags = network.instance.resources, len(lagged_links(network))
    if not network.objective.is_makespan:
        return "it minimises only the makespan"
    if not network.is_sequential:
        return "it needs finish-to-start links without negative or maximal lags"
    if any(len(resources[k].steps) > 1 for k in network.renewables):
        return "it needs capacities that never change"
    if network.instance.pausing:
        return "it needs resources without breaks"
    if not 0 < len(network) + lags <= MOST_ACTIVITIES:
        return f"it takes 1 to {MOST_ACTIVITIES} activities and lags"
    if sum(map(len, network.modes)) + lags > 2**MODE_BITS:
        return f"it takes at most {2**MODE_BITS:,} modes"
    if network.horizon >= _LARGEST_TIME:
        return f"it needs a horizon under {_LARGEST_TIME:,}"
    packed = Packed(network)
    if not packed.is_exact or packed.capacity.max(initial=0) >= _LARGEST_LOAD:
        return "its renewable capacities must fit in one 64-bit word"
    if packed.spare.max(initial=0) >= _LARGEST_BUDGET or len(packed.spare) > 2 * LANES:
        return f"it takes {2 * LANES} budgets, each with under {_LARGEST_BUDGET:,} units to spare"
    return None


@dataclass(frozen=True)
class Settings:
    """Tuned on hard j30 and MMLIB50 instances outside the panels, where the optimum is flat."""

    memory: int = 2 * 10**9  # bytes
    threshold: int = 2000  # a layer of more states gets new prices
    effort: int = 200  # steps of pricing in a round for each state; expanding one takes about 600
    rounds: int = 3
    worthwhile: float = 0.15  # the share of a layer that a round must prune, for another to follow
    pool: int = 64  # the most prices that are tried on each state
    near: float = 1.0  # periods; a sample that cannot come so near to being pruned is given up
    gap: float = 0.05  # periods; a sample's prices need come no nearer to the best
    steps: int = 1_000_000  # the most for one sample's or tail's prices


class Program:
    """What all cutoffs and both directions share: the prices, and each activity's head and tail."""

    def __init__(self, network: Network, settings: Settings, seed: int) -> None:
        self.network, self.settings = network, settings
        self.packed = Packed(network, lags=True)
        self.prices, self.halt = Prices(self.packed), np.zeros(1, bool)
        self.rng = np.random.default_rng(seed % 2**63)
        self.root = Pricing(self.packed, self.halt, seed)
        self.root.begin()
        self._margins = np.zeros((2, self.packed.count), int)
        self.steps_for_prices = settings.steps / 2  # a running mean
        self._local = threading.local()

    @property
    def pricing(self) -> Pricing:
        """This thread's."""
        if not hasattr(self._local, "pricing"):
            self._local.pricing = Pricing(self.packed, self.halt)
        return self._local.pricing

    def find_heads_and_tails(self) -> Steps:
        """The compatible-set bound of each activity's ancestors, and of its descendants."""
        found = [self.root.prices]

        def bound(side: int, j: int, relatives: Array) -> None:
            self.pricing.begin(relatives, guess=found[0])
            self.pricing.improve(self.settings.steps, gap=0.1)
            self._margins[side, j] = self.pricing.bound(relatives)
            found.append(self.pricing.prices)

        takes_time = np.maximum.reduceat(self.packed.duration, self.packed.first[:-1]) > 0
        yield [
            partial(bound, side, j, relatives)
            for side, matrix in enumerate((self.packed.follows, self.packed.follows.T))
            for j, relatives in enumerate(matrix)
            if takes_time[j] and (relatives & takes_time).sum() > 1
        ]
        self.prices.add(found[:1], lasting=True)
        self.prices.add(found[1:])

    def courses(self, cutoff: int, stop: Stop | None = None) -> tuple[Course, Course] | None:
        """The instance under a cutoff, forward and backward. None refutes the cutoff."""
        network, packed = self.network, self.packed
        given = {
            j: window._replace(
                earliest_start=max(window.earliest_start, int(self._margins[0, j])),
                latest_finish=min(window.latest_finish, cutoff - int(self._margins[1, j])),
            )
            for j, window in open_windows(network).items()
        }
        if (deduced := deduce(network, cutoff, stop, windows=given)) is None:
            return None
        windows = deduced.windows
        spans = [(windows[j].earliest_start, windows[j].latest_finish) for j in range(len(network))]
        spans += [
            (windows[link.predecessor].earliest_finish, windows[link.successor].latest_start)
            for link in packed.lags
        ]
        release, latest = np.array(spans, np.int64).T.copy()
        is_open = [m in windows[j].modes for j, m in packed.choices] + [True] * len(packed.lags)
        # Each pass of the closure takes in at least one more of the deduced precedences.
        arcs = [*packed.arcs, *deduced.precedences] * (1 + len(deduced.precedences))
        before = np.array(ancestry(packed.count, arcs), np.int64)
        bits = np.arange(packed.count)
        after = ((before[:, None] >> bits & 1) << bits[:, None]).sum(axis=0)
        course = partial(self._course, cutoff, np.array(is_open))
        forward = course(before, after, release, latest)
        return forward, course(after, before, cutoff - latest, cutoff - release)

    def _course(
        self,
        cutoff: int,
        is_open: Array,
        before: Array,
        after: Array,
        release: Array,
        latest: Array,
    ) -> Course:
        packed = self.packed
        duration = np.where(is_open, packed.duration, cutoff + 1)
        least = packed.least(np.where(is_open[:, None], packed.spend, _LARGEST_BUDGET))
        most = -packed.least(-packed.spend * is_open[:, None])
        return Course(
            *(packed.first, packed.owner, duration, packed.modes.word, packed.load, packed.spend),
            *(before, after, release, latest, latest - packed.least(duration), least, most),
            *(packed.spare, packed.capacity),
            *(packed.modes.room, packed.modes.guards, cutoff),
        )
