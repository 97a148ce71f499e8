"""A quick warm start, then the dynamic program and the back end in turns, until a proof."""

from collections.abc import Mapping
from dataclasses import dataclass

from mrcpsp_cp.choices import Form
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.methods import policy
from mrcpsp_cp.methods.catalogue import Start, start_with
from mrcpsp_cp.methods.situation import Situation, Strategy
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.presets import EXACT, PROVERS, Allowance
from mrcpsp_cp.proofs.compatible import has_compatible_bound
from mrcpsp_cp.search import bounding
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.episodes import Episodes
from mrcpsp_cp.search.parameters import ranged
from mrcpsp_cp.search.provers import MEMORY, DynamicProver
from mrcpsp_cp.search.proving import attempt_proof
from mrcpsp_cp.search.start import first_schedule
from mrcpsp_cp.search.turns import take_turns

# Seconds. A time-indexed model that is too large should be refused without a wait.
_LONGEST_WARM_START = {Form.INTERVAL: 10.0, Form.TIME_INDEXED: 0.2}


@dataclass(frozen=True)
class Params:
    start: Start = Start.OWN
    dp: bool = True
    memory: float = ranged(MEMORY, 0)  # GB for the dynamic program


def exact(search: Search, params: Params) -> None:
    search = start_with(search, params.start)
    modes = first_schedule(search)
    if modes is None or search.should_stop():
        return
    if params.start is Start.OWN:
        _warm_start(search, modes)
    program = DynamicProver(search, params.memory, is_wanted=params.dp)
    if not program.can_work:
        _raise_bound(search)
    _Turns(search, program, modes).run()


def _warm_start(search: Search, modes: list[int]) -> None:
    """A brief anneal and a glance by the back end settle most instances."""
    mode_count = search.network.mode_count
    _anneal(search, modes, EXACT.brief_annealing * mode_count)
    # Only the native interval model is cheap enough to build twice.
    if search.backend == Backend() and not search.should_stop():
        search.backend.load()
        _prove(search, search.limits.seconds_for(EXACT.glance))
    longest = _LONGEST_WARM_START[search.backend.form]
    _anneal(search, modes, min(EXACT.thorough_annealing * mode_count, longest))


def _raise_bound(search: Search) -> None:
    """The bounds that the back end would be slow to reach."""
    if search.should_stop() or search.backend != Backend():
        return
    objective = search.network.objective
    patience = search.limits.seconds_for(EXACT.bound_patience)
    if objective.has_portfolio_bound:
        bounding.bound_parts(search, search.stop.within(patience))
    if objective.has_linear_bound:
        relaxed = bounding.bound_linearly(search, search.stop.within(patience))
        if has_compatible_bound(search.network) and not search.should_stop():
            stop = bounding.while_bound_rises(search, patience, None)
            bounding.bound_by_sets(search, stop, relaxed)


@dataclass(frozen=True)
class _Turns:
    """Each turn has all the cores. It is told the seconds that its strategy has had."""

    search: Search
    program: DynamicProver
    modes: list[int]

    def run(self) -> None:
        turns = {
            Strategy.DYNAMIC_PROGRAM: self._run_program,
            Strategy.STEADY_PROOF: self._run_back_end,
            Strategy.ANNEALING: self._anneal,
        }
        from_warm_start = {
            Strategy.STEADY_PROOF: EXACT.glance.seconds,
            Strategy.ANNEALING: PROVERS.turn_seconds,
        }
        take_turns(turns, self._shares, self.search.stop, from_warm_start)

    def _shares(self, spent: Mapping[Strategy, float]) -> policy.Shares:
        return policy.exact(Situation.of(self.search, self.program, spent))

    def _run_program(self, spent: float) -> None:
        self.program.work_on_all_cores(self.search.stop.within(PROVERS.turn_seconds))

    def _run_back_end(self, spent: float) -> None:
        outlook = self.program.outlook()
        if outlook.can_work:
            growth = 1 if outlook.has_time_for_cutoff else PROVERS.turn_growth
            _prove(self.search, max(PROVERS.turn_seconds, growth * spent))
        else:
            _prove(self.search, None)
            self.search.stop.set()  # it ends without a proof only if it cannot be trusted

    def _anneal(self, spent: float) -> None:
        seed = self.search.limits.seed + round(1000 * spent)
        seconds = max(PROVERS.turn_seconds, spent / 2)
        _anneal(self.search.with_limits(seed=seed), self.modes, seconds)


def _anneal(search: Search, modes: list[int], most_seconds: float) -> None:
    seconds = search.limits.seconds_for(Allowance(EXACT.longest_episode, most_seconds))

    def run_episode(worker: Worker) -> None:
        Episodes(worker, modes, search.incumbent.schedule).run(seconds)

    search.heuristics.on_each_worker("annealing", run_episode)


def _prove(search: Search, seconds: float | None) -> None:
    if not search.should_stop():
        attempt_proof(search, search.solver.all_cores(seconds))
