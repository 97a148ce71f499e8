"""Raises the bound by having the back end refute one cutoff after another, from the bound upward.

Without an objective it has nothing to do but look for any schedule, and far from the optimum that
fails quickly. The stride from one cutoff to the next grows while refuting them is easy.
"""

import math
import time
from dataclasses import replace

from mrcpsp_cp.models.subproblem import LinearObjective
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.models.tuning import CLIMBING
from mrcpsp_cp.presets import CLIMB
from mrcpsp_cp.problem import Status
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.proof_attempt import improving_subproblem
from mrcpsp_cp.stop import Stop

SOURCE = "climb"


class Climb:
    """One core works on it at a time. Strides are in units of the objective's value."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._unit = search.network.objective.unit
        self._stride = 0
        self._attempts = 0
        self._hardest = 0.0  # the most seconds that one cutoff has taken, with or without an answer
        self._is_stuck = False
        self._has_overshot = False

    def seconds_to_prove(self) -> float:
        """A rough forecast. It is infinite until a cutoff has resisted."""
        gap = self._gap
        if not self._is_stuck:
            return math.inf
        strides = min(gap / self._stride - 1, CLIMB.most_forecast)
        return self._hardest * CLIMB.growth ** max(strides, 0)

    @property
    def _gap(self) -> int:
        incumbent = self._search.incumbent
        score = self._search.network.objective.highest_score
        score = score if incumbent.score is None else incumbent.score
        return max(1, score // self._unit - (incumbent.bound or 0) // self._unit)

    def work(self, stop: Stop) -> None:
        self._stride = self._stride or max(1, round(CLIMB.first_stride * self._gap))
        while not (stop.is_due or self._search.incumbent.doubt):
            self._try_a_cutoff(stop)

    def _try_a_cutoff(self, stop: Stop) -> None:
        """A long stride gets little time, since a shorter one may succeed at once."""
        is_least = self._stride <= max(1, CLIMB.least_stride * self._gap)
        patience = max(CLIMB.patience, CLIMB.patience_growth * self._hardest)
        began = time.monotonic()
        status = self._refute(self._next_cutoff(), stop.within(None if is_least else patience))
        seconds = time.monotonic() - began

        is_easy = seconds < max(CLIMB.patience / 2, self._hardest / 2)
        self._is_stuck = status is Status.UNKNOWN and is_least
        self._has_overshot |= status in (Status.FEASIBLE, Status.OPTIMAL)
        if status is Status.INFEASIBLE or self._is_stuck:
            self._hardest = max(self._hardest, seconds)
        if status is Status.INFEASIBLE and is_easy:
            self._stride = min(2 * self._stride, self._gap)
        elif status is Status.UNKNOWN and not is_least and not stop.is_due:
            self._stride = max(1, self._stride // CLIMB.retreat)

    def _next_cutoff(self) -> int | None:
        """None is above every schedule. Once a stride has led past the optimum, it bisects."""
        incumbent = self._search.incumbent
        bound = incumbent.bound or 0
        value = bound // self._unit + min(self._stride, self._gap)
        cutoff = value * self._unit - 1
        highest = incumbent.cutoff
        if highest is None:
            is_last = self._stride >= self._gap
            return None if is_last else cutoff
        return min(cutoff, (bound + highest) // 2 if self._has_overshot else highest)

    def _refute(self, cutoff: int | None, stop: Stop) -> Status:
        search = self._search
        subproblem = improving_subproblem(search, cutoff, stop)
        if subproblem is None:
            return Status.INFEASIBLE
        self._attempts += 1
        options = SolveOptions(stop, 1, search.limits.seed + self._attempts, CLIMBING)
        subproblem = replace(subproblem, objective=LinearObjective(), hint=None)
        status = search.solver.solve(subproblem, options, SOURCE).status
        if status is Status.INFEASIBLE:
            search.incumbent.rule_out(cutoff, SOURCE)
        return status
