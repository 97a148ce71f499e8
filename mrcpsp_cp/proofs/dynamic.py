"""Dynamic programming over the sets of activities that have started.

To refute a cutoff it builds every schedule in order of start, one activity in each layer, and
keeps only the states that no bound rules out and that no other state dominates.
"""

import threading
from collections.abc import Callable, Generator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.ancestry import ancestry
from mrcpsp_cp.network.deduction import deduce
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Windows, open_windows
from mrcpsp_cp.presets import DynamicPreset
from mrcpsp_cp.problem.features import DESCRIPTIVE, TIME_WINDOWS, Feature, Support
from mrcpsp_cp.proofs.compatible import Pricing
from mrcpsp_cp.proofs.layout import LANES, MODE_BITS, MOST_ACTIVITIES, CutoffProblem
from mrcpsp_cp.proofs.pool import Prices
from mrcpsp_cp.proofs.proof_arrays import ProofArrays, lagged_links
from mrcpsp_cp.stop import Stop

PROGRAM = Support(
    "the dynamic program", DESCRIPTIVE | TIME_WINDOWS | {Feature.LAGS, Feature.SOFT_RULES}
)

Tasks = Sequence[Callable[[], object]]
Steps = Generator[Tasks, None, None]
"""Work in batches. The tasks of one batch may run at once, and all end before the next begins."""

_LARGEST_TIME = 2 ** (30 - MODE_BITS)
_LARGEST_BUDGET = 2**30
_LARGEST_LOAD = 2**36


class BothWays(NamedTuple):
    """Whether to go backward is an index into it."""

    forward: CutoffProblem
    backward: CutoffProblem


def objection(network: Network) -> str | None:
    """Why the program cannot take an instance, or None if it can."""
    if lacking := PROGRAM.lacks(network):
        return f"it does not support {', '.join(lacking)}"
    lags = len(lagged_links(network))
    if not 0 < len(network) + lags <= MOST_ACTIVITIES:
        return f"it takes 1 to {MOST_ACTIVITIES} activities and lags"
    if network.mode_count + lags > 2**MODE_BITS:
        return f"it takes at most {2**MODE_BITS:,} modes"
    if network.horizon >= _LARGEST_TIME:
        return f"it needs a horizon under {_LARGEST_TIME:,}"
    arrays = ProofArrays(network)
    if not arrays.is_exact or arrays.capacity.max(initial=0) >= _LARGEST_LOAD:
        return "its renewable capacities must fit in one 64-bit word"
    if arrays.spare.max(initial=0) >= _LARGEST_BUDGET or len(arrays.spare) > 2 * LANES:
        return f"it takes {2 * LANES} budgets, each with under {_LARGEST_BUDGET:,} units to spare"
    return None


class DynamicProgram:
    """What all cutoffs and both directions share: the prices, and each activity's head and tail."""

    def __init__(self, network: Network, preset: DynamicPreset, seed: int) -> None:
        PROGRAM.require(network)
        self.network = network
        self.preset = preset
        self.arrays = ProofArrays(network, lags=True)
        self.prices = Prices(self.arrays)
        self.halt = np.zeros(1, bool)
        self.rng = np.random.default_rng(seed % 2**63)
        self.root = Pricing(self.arrays, self.halt, seed)
        self.root.begin()
        self._margins = np.zeros((2, self.arrays.count), int)
        self.steps_for_prices = preset.steps / 2  # a running mean
        self._local = threading.local()

    @property
    def pricing(self) -> Pricing:
        """This thread's."""
        if not hasattr(self._local, "pricing"):
            self._local.pricing = Pricing(self.arrays, self.halt)
        return self._local.pricing

    def find_heads_and_tails(self) -> Steps:
        """The compatible-set bound of each activity's ancestors, and of its descendants."""
        found = [self.root.prices]

        def bound(side: int, j: int, relatives: Array) -> None:
            self.pricing.begin(relatives, guess=found[0])
            self.pricing.improve(self.preset.steps, gap=0.1)
            self._margins[side, j] = self.pricing.bound(relatives)
            found.append(self.pricing.prices)

        takes_time = np.maximum.reduceat(self.arrays.duration, self.arrays.first[:-1]) > 0
        yield [
            partial(bound, side, j, relatives)
            for side, matrix in enumerate((self.arrays.follows, self.arrays.follows.T))
            for j, relatives in enumerate(matrix)
            if takes_time[j] and (relatives & takes_time).sum() > 1
        ]
        self.prices.add(found[:1], lasting=True)
        self.prices.add(found[1:])

    def under_cutoff(self, cutoff: int, stop: Stop | None = None) -> BothWays | None:
        """The instance under a cutoff. None refutes the cutoff."""
        arrays = self.arrays
        deduced = deduce(self.network, cutoff, stop, windows=self._windows(cutoff))
        if deduced is None:
            return None
        windows = deduced.windows
        spans = [
            (windows[j].earliest_start, windows[j].latest_finish) for j in range(len(self.network))
        ]
        spans += [
            (windows[link.predecessor].earliest_finish, windows[link.successor].latest_start)
            for link in arrays.lags
        ]
        release, latest = np.array(spans, np.int64).T.copy()
        is_open = [m in windows[j].modes for j, m in arrays.choices] + [True] * len(arrays.lags)
        # Each pass of the closure takes in at least one more of the deduced precedences.
        arcs = [*arrays.arcs, *deduced.precedences] * (1 + len(deduced.precedences))
        before = np.array(ancestry(arrays.count, arcs), np.int64)
        bits = np.arange(arrays.count)
        after = ((before[:, None] >> bits & 1) << bits[:, None]).sum(axis=0)
        problem = partial(self._problem, cutoff, np.array(is_open))
        return BothWays(
            forward=problem(before, after, release, latest),
            backward=problem(after, before, cutoff - latest, cutoff - release),
        )

    def _windows(self, cutoff: int) -> Windows:
        """What the heads and tails leave."""
        heads, tails = self._margins.tolist()
        return {
            j: window._replace(
                earliest_start=max(window.earliest_start, heads[j]),
                latest_finish=min(window.latest_finish, cutoff - tails[j]),
            )
            for j, window in open_windows(self.network).items()
        }

    def _problem(
        self,
        cutoff: int,
        is_open: Array,
        before: Array,
        after: Array,
        release: Array,
        latest: Array,
    ) -> CutoffProblem:
        arrays = self.arrays
        duration = np.where(is_open, arrays.duration, cutoff + 1)
        return CutoffProblem(
            first=arrays.first,
            owner=arrays.owner,
            duration=duration,
            word=arrays.modes.word,
            load=arrays.load,
            spend=arrays.spend,
            before=before,
            after=after,
            release=release,
            latest=latest,
            latest_start=latest - arrays.least(duration),
            least=arrays.least(np.where(is_open[:, None], arrays.spend, _LARGEST_BUDGET)),
            most=-arrays.least(-arrays.spend * is_open[:, None]),
            spare=arrays.spare,
            capacity=arrays.capacity,
            room=arrays.modes.room,
            guards=arrays.modes.guards,
            cutoff=cutoff,
        )
