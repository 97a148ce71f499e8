"""A quick warm start, then the dynamic program and the back end in turns, until a proof."""

from dataclasses import dataclass, replace

from mrcpsp_cp.choices import Form
from mrcpsp_cp.methods.catalogue import Start, start_with
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.tuning import TINY
from mrcpsp_cp.proofs.compatible import has_compatible_bound
from mrcpsp_cp.search import bounding
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.episodes import Episodes
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.provers import MEMORY, TURN_GROWTH, TURN_SECONDS, DynamicProver
from mrcpsp_cp.search.proving import attempt_proof
from mrcpsp_cp.search.rota import Strategy, take_turns
from mrcpsp_cp.search.start import first_schedule

_GLANCE_SECONDS = 0.25
_BOUND_PATIENCE = 0.1, 1.0  # a share of the time, and the most seconds
_ANNEALING_SHARE = 0.08
_EARLY_SHARE, _EARLY_SECONDS = 0.35, 8.0  # it has its time sooner, unless the instance is tiny
_BRIEF, _THOROUGH = 1e-4, 2e-3  # seconds of annealing for each mode


@dataclass(frozen=True)
class Params:
    start: Start = Start.OWN
    dp: bool = True
    memory: float = ranged(MEMORY, 0)  # GB for the dynamic program


def exact(search: Search, params: Params) -> None:
    start_with(search, params.start)
    modes = first_schedule(search)
    if modes is None or search.should_stop():
        return
    if params.start is Start.OWN:
        _anneal(search, modes, _BRIEF * search.choices)
        # Only the native interval model is cheap enough to build twice.
        if search.backend == Backend() and not search.should_stop():
            search.backend.load()
            _prove(search, search.share_of_time(0.3, _GLANCE_SECONDS))
        # A time-indexed model that is too large should be refused without a wait.
        longest = 10.0 if search.backend.form is Form.INTERVAL else 0.2
        _anneal(search, modes, min(_THOROUGH * search.choices, longest))
    program = DynamicProver(search, params.memory, is_wanted=params.dp)
    if not program.can_work:
        _raise_bound(search)
    strategies = [_Program(search, program), _BackEnd(search, program)]
    take_turns([*strategies, _Annealing(search, program, modes)], search.stop)


@dataclass(eq=False)
class _Program(Strategy):
    search: Search
    program: DynamicProver

    def promise(self) -> float:
        return self.program.promise()

    def take_turn(self) -> None:
        self.program.work_on_all_cores(self.search.stop.within(TURN_SECONDS))


@dataclass(eq=False)
class _BackEnd(Strategy):
    search: Search
    program: DynamicProver
    spent: float = _GLANCE_SECONDS

    def promise(self) -> float:
        return 1

    def take_turn(self) -> None:
        if self.program.can_work:
            growth = 1 if self.program.promise() > 1 else TURN_GROWTH
            _prove(self.search, max(TURN_SECONDS, growth * self.spent))
        else:
            _prove(self.search, None)
            self.search.stop.set()  # it ends without a proof only if it cannot be trusted


@dataclass(eq=False)
class _Annealing(Strategy):
    """A better schedule may spare the program its last and largest cutoff."""

    search: Search
    program: DynamicProver
    modes: list[int]
    spent: float = TURN_SECONDS

    def promise(self) -> float:
        may_help = self.program.can_work and self.search.max_schedules is None
        is_early = self.spent < _EARLY_SECONDS and self.search.choices > TINY
        share = (
            _EARLY_SHARE if is_early and not self.program.is_near_a_proof() else _ANNEALING_SHARE
        )
        return may_help * share * (1 + self.program.promise())

    def take_turn(self) -> None:
        search = replace(self.search, seed=self.search.seed + round(1000 * self.spent))
        _anneal(search, self.modes, max(TURN_SECONDS, self.spent / 2))


def _raise_bound(search: Search) -> None:
    """The bounds that the back end would be slow to reach."""
    network, patience = search.network, search.share_of_time(*_BOUND_PATIENCE)
    if search.should_stop() or search.backend != Backend():
        return
    if network.objective.parts:
        bounding.bound_parts(search, search.stop.within(patience))
        return
    relaxed = bounding.bound_linearly(search, search.stop.within(patience))
    if has_compatible_bound(network) and not search.should_stop():
        bounding.bound_by_sets(search, bounding.while_bound_rises(search, patience, None), relaxed)


def _anneal(search: Search, modes: list[int], seconds: float) -> None:
    if not search.should_stop():
        seconds = search.share_of_time(0.15, seconds)
        search.on_each_worker(
            "annealing",
            lambda _, worker: Episodes(worker, modes, search.incumbent.schedule).run(seconds),
        )


def _prove(search: Search, seconds: float | None) -> None:
    if not search.should_stop():
        attempt_proof(search, search.full_effort(seconds))
