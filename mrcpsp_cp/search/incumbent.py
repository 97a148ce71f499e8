"""The one incumbent, to which all searches of a run offer their schedules and bounds."""

import threading
import time
from collections import Counter
from collections.abc import Callable

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Schedule, Status, check
from mrcpsp_cp.problem.certificate import Certificate
from mrcpsp_cp.results.data import Forecast, Progress
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.stop import Stop


class Incumbent:
    """Holds the best schedule and the best bound on the score, and stops the run when they meet."""

    def __init__(self, network: Network, stop: Stop, method: str, began: float | None) -> None:
        """Times count from `began`, or else from now."""
        self._network = network
        self._stop = stop
        self._method = method
        self._began = time.monotonic() if began is None else began
        self._lock = threading.RLock()
        self._history: list[Progress] = []
        self._statistics: Counter[str] = Counter()
        self._warnings: list[str] = []
        self._is_infeasible = False
        self.schedule: Schedule | None = None
        self.score: int | None = None
        self.bound: int | None = None
        self.finder = self.prover = ""  # the sources of the schedule and of the bound
        self.found_at: dict[str, float] = {}  # by source, when it last gave a better schedule
        self.bound_time = 0.0
        self.certificate: Certificate | None = None
        self.forecast: Forecast | None = None
        self.doubt = ""  # why a solver could not be asked for a proof
        self.changed = threading.Event()
        self.proves_for: Incumbent | None = None  # if this is of a relaxation of that one's plan

    @property
    def cutoff(self) -> int | None:
        """The highest score that would be an improvement."""
        score = self.score
        return None if score is None else score - 1

    @property
    def gap(self) -> float | None:
        """From the bound to the value, in the objective's units."""
        value = self._value(self.score)
        bound = self._value(self.bound)
        return None if value is None or bound is None else value - bound

    @property
    def is_settled(self) -> bool:
        """Whether optimality or infeasibility is proved."""
        return self._is_infeasible or (self.score is not None and self.score == self.bound)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def has_another_gained(self, score: int | None, source: str) -> bool:
        """Whether a search other than `source` found the best schedule, since that had `score`."""
        return self.score != score and self.finder != source

    def history(self) -> tuple[Progress, ...]:
        with self._lock:
            return tuple(self._history)

    def offer(self, schedule: Schedule | None, source: str) -> bool:
        """Keep a schedule if it is the best so far, and say whether it is."""
        if schedule is None:
            return False
        score = self._network.score(schedule)
        if self.score is not None and score >= self.score:
            return False
        if violations := self._violations(schedule):
            raise AssertionError(f"{source} made an invalid schedule: {violations[0]}")
        with self._lock:
            if self.score is not None and score >= self.score:
                return False
            self.schedule = schedule
            self.score = score
            self.finder = source
            self.found_at[source] = self.elapsed
            self._record(source)
        return True

    def _violations(self, schedule: Schedule) -> list[str]:
        instance = self._network.instance
        commitments = self._network.commitments
        if commitments.now and not commitments.are_kept_by(schedule):
            return [f"it changes the work started before {instance.when(commitments.now)}"]
        return check(instance, schedule)

    def tidy(self, improve: Callable[[Schedule], Schedule]) -> None:
        """Once all searches have ended, swap in a neater schedule unless it scores more."""
        if self.schedule is None or self.offer(neater := improve(self.schedule), "polish"):
            return
        is_as_good = neater != self.schedule and self._network.score(neater) == self.score
        if is_as_good and not self._violations(neater):
            self.schedule = neater

    def raise_bound(self, bound: int | None, source: str, cutoff: int | None = None) -> None:
        """Take a proof that no schedule scores less than `bound`, among those within `cutoff`."""
        if bound is not None and cutoff is not None:
            bound = min(bound, cutoff + 1)
        with self._lock:
            if bound is not None and (self.bound is None or bound > self.bound):
                self.bound = bound
                self.prover = source
                self.bound_time = self.elapsed
                self._record(source)

    def rule_out(self, cutoff: int | None, source: str) -> None:
        """Take a proof that no schedule scores at most `cutoff`; without one, that none exists."""
        if cutoff is not None:
            self.raise_bound(cutoff + 1, source)
            return
        with self._lock:
            self._is_infeasible = True
            self._record(source)

    def count(self, what: str, amount: int = 1) -> None:
        with self._lock:
            self._statistics[what] += amount

    def warn(self, message: str) -> None:
        with self._lock:
            self._warnings.append(message)

    def _record(self, source: str) -> None:
        score = self.score
        bound = self.bound
        if score is not None and (self._is_infeasible or (bound is not None and bound > score)):
            self._is_infeasible = False
            self.bound = None
            raise AssertionError(f"after {source}, a schedule and a proof contradict each other")
        step = Progress(self.elapsed, self._value(score), self._value(bound), source)
        if not self._history or self._history[-1][1:3] != step[1:3]:
            self._history.append(step)
        if self.proves_for and self._is_infeasible:
            self.proves_for.rule_out(None, source)
        elif self.proves_for:
            self.proves_for.raise_bound(bound, source)
        if self.is_settled:
            self._stop.set()
        self.changed.set()

    def _value(self, score: int | None) -> float | None:
        objective = self._network.objective
        return None if score is None else objective.shown(objective.value_of(score))

    def result(self, *, interrupted: bool = False) -> Result:
        with self._lock:
            if self.schedule is None:
                status = Status.INFEASIBLE if self._is_infeasible else Status.UNKNOWN
            else:
                status = Status.OPTIMAL if self.score == self.bound else Status.FEASIBLE
            proof = None if self._is_infeasible else self.certificate
            doubts = [self.doubt] if self.doubt and not self.is_settled else []
            now = self._network.commitments.now
            started = self._network.commitments.started
            return Result(
                self._network.instance,
                status,
                self.schedule,
                None if self._is_infeasible else self._value(self.bound),
                self.elapsed,
                self._method,
                self.history(),
                dict(self._statistics),
                (*self._warnings, *doubts),
                interrupted,
                now,
                started=started if now and self.schedule is None else None,
                certificate=proof if proof and proof.bound == self.bound else None,
                forecast=None if self.is_settled else self.forecast,
            )
