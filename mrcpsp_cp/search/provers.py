"""How the time for a proof is shared between the dynamic program and the back end."""

import threading
from functools import cached_property

from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.proofs.dynamic import Settings, objection
from mrcpsp_cp.search.bounding import COMPATIBLE_SETS, DYNAMIC_PROGRAM
from mrcpsp_cp.search.climbing import Climb
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.stop import Stop

MEMORY = 2.0  # GB
TURN_SECONDS = 0.3
TURN_GROWTH = 3  # the back end starts afresh in each turn, so its turns must grow
# The program's claim beside the back end's 1. Of 35 hard MMLIB50 instances, CP-SAT proved within
# about 3 s all that it proved in 5, so its silence counts against it.
_LEADING, _HOPELESS, _GAIN_PER_SILENT_SECOND = 8.0, 0.1, 0.5
_STATES_PER_SECOND = 1e6  # five times what one core does, since the forecast is rough
_UNTIMED_SECONDS = 3600.0


class DynamicProver:
    """The dynamic program, if it takes the instance. Another back end is asked for by name."""

    def __init__(self, search: Search, memory: float, *, is_wanted: bool = True) -> None:
        self._search, self._settings = search, Settings(memory=int(memory * 1e9))
        self._is_wanted, self._lock = is_wanted and search.backend == Backend(), threading.Lock()
        self._climb: Climb | None = None

    @cached_property
    def _applies(self) -> bool:
        return self._is_wanted and objection(self._search.network) is None

    @property
    def can_work(self) -> bool:
        return self._applies and not (self._climb and self._climb.has_ended)

    def promise(self) -> float:
        incumbent, climb = self._search.incumbent, self._climb
        if not self.can_work:
            return 0
        if climb is None:
            return _LEADING
        if not self._has_time_for(climb.states_for_cutoff()):
            return _HOPELESS
        if incumbent.prover in (DYNAMIC_PROGRAM, COMPATIBLE_SETS):
            return _LEADING
        silence = incumbent.elapsed - incumbent.bound_time
        return min(_LEADING, 1 + _GAIN_PER_SILENT_SECOND * silence)

    def is_near_a_proof(self) -> bool:
        climb = self._climb
        return bool(self.can_work and climb and self._has_time_for(climb.states_for_proof()))

    def _has_time_for(self, states: float) -> bool:
        seconds = min(self._search.stop.remaining, _UNTIMED_SECONDS) * self._search.workers
        return states < _STATES_PER_SECOND * seconds

    def work(self, stop: Stop) -> None:
        """On the calling thread, beside any others that do."""
        with self._lock:
            if self._climb is None:
                self._climb = Climb(self._search, self._settings)
        self._climb.work(stop)

    def work_on_all_cores(self, stop: Stop) -> None:
        self._search.side_by_side([lambda: self.work(stop)] * self._search.workers)
