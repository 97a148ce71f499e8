"""A quick warm start, then the back end on all workers until it has a proof."""

from dataclasses import dataclass

from mrcpsp_cp.jit import loading
from mrcpsp_cp.methods.catalogue import Start, start_with
from mrcpsp_cp.problem.choices import Form, Library
from mrcpsp_cp.search.context import ANNEALING_KERNELS, Search
from mrcpsp_cp.search.proving import attempt_proof
from mrcpsp_cp.search.start import first_schedule

_SECONDS_BEFORE_LOADING = 0.6  # about what importing numba and loading the kernels takes
_GLANCE_SECONDS = 0.25
_BRIEF, _THOROUGH = 1e-4, 2e-3  # seconds of annealing for each mode


@dataclass(frozen=True)
class Params:
    start: Start = Start.OWN


def exact(search: Search, params: Params) -> None:
    start_with(search, params.start)
    modes = first_schedule(search)
    if modes is None or search.should_stop():
        return
    if params.start is Start.OWN:
        is_loaded = loading.is_loaded(ANNEALING_KERNELS)
        if is_loaded:
            _anneal(search, modes, _BRIEF * search.choices)
        # Only the native interval model is cheap enough to build twice.
        if (search.backend.library, search.backend.form) == (Library.CPSAT, Form.INTERVAL):
            search.backend.load()
            seconds = _GLANCE_SECONDS if is_loaded else _SECONDS_BEFORE_LOADING
            _prove(search, search.share_of_time(0.3, seconds))
        # A time-indexed model that is too large should be refused without a wait.
        longest = 10.0 if search.backend.form is Form.INTERVAL else 0.2
        _anneal(search, modes, min(_THOROUGH * search.choices, longest))
    _prove(search, None)


def _anneal(search: Search, modes: list[int], seconds: float) -> None:
    """Anneal on every worker, unless that would mean waiting for the compiler."""
    if not search.should_stop() and loading.is_ready(ANNEALING_KERNELS):
        from mrcpsp_cp.search.episodes import Episodes

        seconds = search.share_of_time(0.15, seconds)
        search.on_each_worker(
            ANNEALING_KERNELS,
            "annealing",
            lambda _, worker: Episodes(worker, modes, search.incumbent.schedule).run(seconds),
        )


def _prove(search: Search, seconds: float | None) -> None:
    if not search.should_stop():
        attempt_proof(search, search.full_effort(seconds))
