"""Iterated variable neighbourhood search (Geiger, 2017)."""

import math
import threading
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from enum import StrEnum
from functools import partial

from mrcpsp_cp.heuristics.kernels.generation import decode
from mrcpsp_cp.heuristics.layout import Solution
from mrcpsp_cp.heuristics.sgs_arrays import clone
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.methods.vns import kernels
from mrcpsp_cp.methods.vns.kernels import EX, INV, SMC, TMC
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Feature, Support
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.start import first_schedule

SUPPORT = Support("vns", FOR_ANY_GOAL - {Feature.MAXIMAL_LAGS})

_SHARED_FROM = 300  # activities, section 4.1.3
_WHOLE_UP_TO = 110  # activities; larger neighbourhoods are sampled


class Variant(StrEnum):
    AUTO = "auto"
    INDEPENDENT = "independent"  # (a): a search on each thread
    SHARED = "shared"  # (b): all threads on slices of one neighbourhood


@dataclass(frozen=True)
class Params:
    variant: Variant = Variant.AUTO
    slices: int = ranged(70, 1)  # s, section 4.1.3
    repairs: int = ranged(500, 0)  # repair_max, section 3.3
    constructions: int = ranged(20, 1)  # rep_max, which the paper leaves open
    shortlist: int = ranged(3, 1, 1000)  # l, which the paper leaves open
    sample: int = ranged(10, 1)  # ours: moves for each activity in a pass over a large solution
    tolerance: float = ranged(0.003, 0)  # ours: by what share a worse local optimum may pass


def vns(search: Search, params: Params) -> None:
    modes = first_schedule(search)
    if modes is None:
        return

    def run(workers: list[Worker]) -> None:
        _Team(search, workers, params).run(modes)

    is_large = len(search.network) >= _SHARED_FROM
    if params.variant is Variant.INDEPENDENT or (params.variant is Variant.AUTO and not is_large):
        search.heuristics.on_each_worker("vns", lambda worker: run([worker]))
        return
    with ExitStack() as stack:
        workers = [
            search.heuristics.worker("vns", index, search.limits.workers)
            for index in range(search.limits.workers)
        ]
        run([stack.enter_context(worker) for worker in reversed(workers)])


class _Team:
    """The threads that work on one current solution."""

    def __init__(self, search: Search, workers: list[Worker], params: Params) -> None:
        self._search = search
        self._workers = workers
        self._params = params
        self._lead = workers[0]
        self._lock = threading.Lock()
        self._solution: Solution = self._lead.best

    def run(self, modes: list[int]) -> None:
        """Algorithm 2."""
        lead = self._lead
        if not lead.may_go_on():
            return
        self._construct(modes)
        self._descend(SMC)
        accepted = self._solution
        while lead.may_go_on():
            self._reach_local_optimum()
            if self._is_acceptable_after(accepted):
                accepted = self._solution
            self._solution = clone(accepted)
            kernels.perturb(lead.sgs, self._solution, lead.scratch, self._params.repairs)

    def _reach_local_optimum(self) -> None:
        before = math.inf
        while self._solution.score[0] < before - 1e-7 and self._lead.may_go_on():
            before = self._solution.score[0]
            for kind in (EX, INV, SMC):
                self._descend(kind)
            self._explore(TMC)

    def _is_acceptable_after(self, accepted: Solution) -> bool:
        """The paper accepts every local optimum, and then drifts away from the good ones."""
        value = abs(accepted.score[0] - self._lead.arrays.score_when_due)
        allowed = self._params.tolerance * value * self._lead.rng.expovariate(1)
        return bool(self._solution.score[0] <= accepted.score[0] + allowed + 1e-7)

    def _construct(self, modes: list[int]) -> None:
        """The best of the warm start or else the greedy schedule, and of some random ones."""
        lead = self._lead
        params = self._params
        repairs = self._params.repairs
        solution = lead.arrays.first_solution(modes, self._search.warm_start)
        decode(lead.sgs, solution)
        for _ in range(params.constructions):
            if lead.may_go_on():
                kernels.construct(lead.sgs, solution, lead.scratch, repairs, params.shortlist)
        self._solution = clone(lead.best)

    def _descend(self, kind: int) -> None:
        """Repeat until no gain, unless passes are samples: then the others get their turn first."""
        before = math.inf
        is_whole = self._lead.arrays.size <= _WHOLE_UP_TO
        while self._solution.score[0] < before - 1e-7 and self._lead.may_go_on():
            before = self._solution.score[0]
            self._explore(kind)
            if kind != SMC and not is_whole:
                break

    def _explore(self, kind: int) -> None:
        """One pass over a neighbourhood, whose slices go to whichever thread is free."""
        size = self._lead.arrays.size
        count = size if kind == SMC else size * size
        stride = self._lead.rng.randrange(1, count + 1)
        while math.gcd(stride, count) > 1:
            stride -= 1
        if size > _WHOLE_UP_TO:
            count = min(count, 2 * size * self._params.sample)  # half of the numbers are no move
        # Slices also bound how long a new best schedule goes unreported.
        length = -(-count // self._params.slices) if len(self._workers) > 1 else count
        length = min(length, 1 + 10_000_000 // size)
        slices = iter([(at, min(at + length, count), stride) for at in range(0, count, length)])
        self._search.threads.side_by_side(
            [partial(self._work, w, kind, slices) for w in self._workers]
        )

    def _work(self, worker: Worker, kind: int, slices: Iterator[tuple[int, int, int]]) -> None:
        for first, end, stride in slices:
            if not worker.may_go_on():
                break
            solution = clone(self._solution)
            kernels.explore(worker.sgs, solution, worker.scratch, kind, first, end, stride)
            with self._lock:
                if solution.score[0] <= self._solution.score[0] + 1e-7:
                    self._solution = solution
