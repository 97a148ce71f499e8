"""The dynamic program as one of a run's provers, and its chances."""

import threading
from dataclasses import dataclass, replace
from functools import cached_property, partial

from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.presets import DYNAMIC
from mrcpsp_cp.proofs.dynamic import objection
from mrcpsp_cp.search.bounding import COMPATIBLE_SETS, DYNAMIC_PROGRAM
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.cutoffs import CutoffSearch
from mrcpsp_cp.stop import Stop

MEMORY = DYNAMIC.memory / 1e9  # GB
UNTIMED_SECONDS = 3600.0


@dataclass(frozen=True)
class ProgramOutlook:
    can_work: bool = False
    has_begun: bool = False
    has_time_for_cutoff: bool = True  # by a rough forecast, as is the next
    is_near_a_proof: bool = False
    raised_the_bound: bool = False  # last, or its prices did


class DynamicProver:
    """The dynamic program, if it takes the instance. Another back end is asked for by name."""

    def __init__(self, search: Search, memory: float, *, is_wanted: bool = True) -> None:
        self._search = search
        self._preset = replace(DYNAMIC, memory=int(memory * 1e9))
        self._is_wanted = is_wanted and search.backend == Backend()
        self._lock = threading.Lock()
        self._cutoffs: CutoffSearch | None = None

    @cached_property
    def _applies(self) -> bool:
        return self._is_wanted and objection(self._search.network) is None

    @property
    def can_work(self) -> bool:
        return self._applies and not (self._cutoffs and self._cutoffs.has_ended)

    def outlook(self) -> ProgramOutlook:
        cutoffs = self._cutoffs
        if cutoffs is None or not self.can_work:
            return ProgramOutlook(self.can_work)
        return ProgramOutlook(
            can_work=True,
            has_begun=True,
            has_time_for_cutoff=self._has_time_for(cutoffs.states_for_cutoff()),
            is_near_a_proof=self._has_time_for(cutoffs.states_for_proof()),
            raised_the_bound=self._search.incumbent.prover in (DYNAMIC_PROGRAM, COMPATIBLE_SETS),
        )

    def _has_time_for(self, states: float) -> bool:
        limits = self._search.limits
        seconds = min(limits.stop.remaining, UNTIMED_SECONDS) * limits.workers
        return states < self._preset.states_per_second * seconds

    def work(self, stop: Stop) -> None:
        """On the calling thread, beside any others that do."""
        with self._lock:
            if self._cutoffs is None:
                self._cutoffs = CutoffSearch(self._search, self._preset)
        self._cutoffs.work(stop)

    def work_on_all_cores(self, stop: Stop) -> None:
        search = self._search
        search.threads.side_by_side([partial(self.work, stop)] * search.limits.workers)
