"""How the time for a proof is shared between the dynamic program and the back end."""

import threading
from functools import cached_property
from typing import TYPE_CHECKING

from mrcpsp_cp.jit import loading
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.problem.stop import Stop
from mrcpsp_cp.proofs.compatible import KERNELS
from mrcpsp_cp.proofs.dynamic import Settings, objection
from mrcpsp_cp.search.bounding import are_kernels_ready
from mrcpsp_cp.search.context import Search

if TYPE_CHECKING:
    from mrcpsp_cp.search.climbing import Climb

MEMORY = 2.0  # GB
TURN_SECONDS = 0.3
LEADING = 8.0
# The program's claim beside the back end's 1: by whether it can finish, and whether it last
# raised the bound.
_PROMISE = {(True, True): LEADING, (True, False): 1.0, (False, True): 1.0, (False, False): 0.1}
_STATES_PER_SECOND = 1e6  # twice what one core does, since the forecast is rough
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
    def may_come(self) -> bool:
        """Whether it can work now, or could once its kernels are compiled."""
        return self._applies and not (self._climb and self._climb.has_ended)

    def promise(self) -> float:
        search, climb = self._search, self._climb
        if not (self.may_come and are_kernels_ready()):
            return 0
        if climb is None:
            return LEADING
        seconds = min(search.stop.remaining, _UNTIMED_SECONDS) * search.workers
        can_finish = climb.states_to_go() < _STATES_PER_SECOND * seconds
        has_raised = search.incumbent.prover in ("dynamic program", "compatible sets")
        return _PROMISE[can_finish, has_raised]

    def work(self, stop: Stop) -> None:
        """On the calling thread, beside any others that do."""
        with self._lock:
            if self._climb is None:
                loading.load(KERNELS)
                from mrcpsp_cp.search.climbing import Climb

                self._climb = Climb(self._search, self._settings)
        self._climb.work(stop)

    def work_on_all_cores(self, stop: Stop) -> None:
        self._search.side_by_side([lambda: self.work(stop)] * self._search.workers)
