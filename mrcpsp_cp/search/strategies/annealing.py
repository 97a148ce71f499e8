"""Annealing in episodes: short ones first, which give the provers a good cutoff."""

import time
from collections.abc import Iterator
from functools import cached_property

from mrcpsp_cp.placing.tables import GENERAL_KERNEL
from mrcpsp_cp.presets import HYBRID, NEIGHBOURHOODS
from mrcpsp_cp.search.core import Core, Strategy
from mrcpsp_cp.search.episodes import Episodes, Outset
from mrcpsp_cp.stop import Stop


class Annealing(Strategy):
    support = GENERAL_KERNEL

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self._episode: Iterator[None] | None = None
        self._began = 0.0  # the latest episode, in seconds into the run
        self._left_at = 0.0
        self.seconds = 0.0  # of the latest episode
        self.has_stagnated = False

    @cached_property
    def episodes(self) -> Episodes:
        search = self.search
        settings = self.core.settings
        modes = self.core.shared.modes
        outset = Outset(modes, search.annealing_start, settings.order_share, settings.urgency)
        opening = search.heuristics.episodes("annealing", outset, self.core.role.index)
        return self.core.resources.enter_context(opening)

    @property
    def neighbourhood_share(self) -> float:
        """Annealing misses schedules that start against the links' order."""
        network = self.search.network
        is_worth_it = not network.is_sequential and len(network) <= NEIGHBOURHOODS.largest_plan
        return self.core.settings.polishing if is_worth_it else 0.0

    @property
    def is_within_episode(self) -> bool:
        return self._episode is not None

    def take_turn(self, spent: float) -> None:
        """A whole episode on a small instance, and otherwise a slice of one."""
        core = self.core
        worker = self.episodes.worker
        if self._episode is None:
            self.seconds = self._next_length()
            self._began = core.search.incumbent.elapsed
            self._episode = self.episodes.episode(self.seconds * (1 - self.neighbourhood_share))
        else:
            worker.seconds_away += time.monotonic() - self._left_at
        turn = Stop(None if core.is_small else HYBRID.slice)
        if not any(turn.is_due for _ in self._episode):
            self._end_episode()
        self._left_at = time.monotonic()

    def _end_episode(self) -> None:
        core = self.core
        self._episode = None
        is_telling = (
            core.is_small and self.seconds > HYBRID.telling_episode and not core.role.is_prover
        )
        is_fruitless = core.search.incumbent.found_at.get("annealing", 0.0) < self._began
        core.shared.was_episode_fruitless = is_fruitless
        self.has_stagnated = core.role.is_alone or (is_telling and is_fruitless)
        if not self.episodes.worker.may_go_on():
            core.search.stop.set()  # the budget of schedules may have run out

    def _next_length(self) -> float:
        core = self.core
        search = core.search
        remaining = search.stop.remaining
        mode_count = search.network.mode_count
        seconds = HYBRID.growth * self.seconds or HYBRID.first_episode * mode_count
        if core.is_small:  # many restarts beat one long run
            longest = (
                HYBRID.restart_growth * search.incumbent.elapsed
                + HYBRID.longest_restart * mode_count
            )
            seconds = min(seconds, longest)
        # Elsewhere one long episode is better than restarts.
        elif search.network.objective.parts or (core.role.is_prover and not core.role.is_alone):
            seconds = max(seconds, remaining if search.limits.is_timed else HYBRID.untimed_episode)

        is_proof_far = self.seconds > 0 and not core.is_small and not core.is_proof_in_reach()
        stretch = HYBRID.last_stretch_without_proof if is_proof_far else HYBRID.last_stretch
        return remaining if remaining < stretch * seconds else seconds
