"""Annealing on all cores at once. Each turn is a new episode, from the incumbent."""

from mrcpsp_cp.choices import Form
from mrcpsp_cp.placing.tables import GENERAL_KERNEL
from mrcpsp_cp.presets import EXACT, PROVERS, Allowance
from mrcpsp_cp.search.core import Strategy
from mrcpsp_cp.search.episodes import Outset

# Seconds. A time-indexed model that is too large should be refused without a wait.
_LONGEST_WARM_START = {Form.INTERVAL: 10.0, Form.TIME_INDEXED: 0.2}


class Restart(Strategy):
    support = GENERAL_KERNEL

    def take_turn(self, spent: float) -> None:
        self._anneal(max(PROVERS.turn_seconds, spent / 2), round(1000 * spent))

    def _anneal(self, most_seconds: float, seed_offset: int = 0) -> None:
        search = self.search
        if seed_offset:
            search = search.with_limits(seed=search.limits.seed + seed_offset)
        seconds = search.limits.seconds_for(Allowance(EXACT.longest_episode, most_seconds))
        outset = Outset(self.core.shared.modes, search.incumbent.schedule)
        search.heuristics.anneal_on_each_worker("annealing", outset, lambda each: each.run(seconds))


class BriefStart(Restart):
    def take_turn(self, spent: float) -> None:
        self._anneal(EXACT.brief_annealing * self.search.network.mode_count)


class ThoroughStart(Restart):
    def take_turn(self, spent: float) -> None:
        longest = _LONGEST_WARM_START[self.search.backend.form]
        self._anneal(min(EXACT.thorough_annealing * self.search.network.mode_count, longest))
