"""Annealing on all cores at once. Each turn is a new episode, from the incumbent."""

from mrcpsp_cp.choices import Form
from mrcpsp_cp.heuristics.sgs_arrays import KERNELS
from mrcpsp_cp.heuristics.worker import Worker
from mrcpsp_cp.presets import EXACT, PROVERS, Allowance
from mrcpsp_cp.search.core import Strategy
from mrcpsp_cp.search.episodes import Episodes

# Seconds. A time-indexed model that is too large should be refused without a wait.
_LONGEST_WARM_START = {Form.INTERVAL: 10.0, Form.TIME_INDEXED: 0.2}


class Restart(Strategy):
    support = KERNELS

    def take_turn(self, spent: float) -> None:
        self._anneal(max(PROVERS.turn_seconds, spent / 2), round(1000 * spent))

    def _anneal(self, most_seconds: float, seed_offset: int = 0) -> None:
        search = self.search
        if seed_offset:
            search = search.with_limits(seed=search.limits.seed + seed_offset)
        seconds = search.limits.seconds_for(Allowance(EXACT.longest_episode, most_seconds))

        def run_episode(worker: Worker) -> None:
            Episodes(worker, self.core.shared.modes, search.incumbent.schedule).run(seconds)

        search.heuristics.on_each_worker("annealing", run_episode)


class BriefStart(Restart):
    def take_turn(self, spent: float) -> None:
        self._anneal(EXACT.brief_annealing * self.search.network.mode_count)


class ThoroughStart(Restart):
    def take_turn(self, spent: float) -> None:
        longest = _LONGEST_WARM_START[self.search.backend.form]
        self._anneal(min(EXACT.thorough_annealing * self.search.network.mode_count, longest))
