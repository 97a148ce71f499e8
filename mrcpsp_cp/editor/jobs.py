"""Background jobs, such as a search. Each runs in a thread, reports, and can be stopped."""

import logging
import time
from abc import ABC, abstractmethod
from itertools import count
from threading import Event, Thread
from typing import Any, ClassVar

from mrcpsp_cp.analysis.risk.simulation import risk
from mrcpsp_cp.analysis.sensitivity import each_saving
from mrcpsp_cp.editor.solving.outcomes import Solved
from mrcpsp_cp.editor.views.figures import in_words
from mrcpsp_cp.editor.wording import refusal
from mrcpsp_cp.editor.workspace import Workspace
from mrcpsp_cp.methods.solving import solve
from mrcpsp_cp.plans.conversion.instance import converted
from mrcpsp_cp.plans.origin import origin_in
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.report.risk import chance_in_words, ranking
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.risk import in_percent

_SECONDS_FOR_A_SAVING = 2.0
_RUNS = 10_000
_MOST_LISTED = 8
_MOST_POINTS = 200

_numbers = count(1)


class Job(ABC):
    """Background work on the `version` that was current when it began. The page gets `report`."""

    kind: ClassVar[str]

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.version = workspace.current
        self.report: dict[str, Any] = {}
        self.stop = Event()
        self._number = next(_numbers)
        self._error = ""
        self._began = time.monotonic()
        self._thread = Thread(target=self._run_guarded, name="mrcpsp-job", daemon=True)

    @abstractmethod
    def run(self) -> None: ...

    def start(self) -> None:
        self._thread.start()

    def finish(self) -> None:
        """Stop the job and wait for it. The caller must not hold the workspace's lock."""
        self.stop.set()
        self._thread.join()

    def to_dict(self) -> dict[str, Any]:
        return {
            "number": self._number,
            "kind": self.kind,
            "isRunning": self._thread.is_alive(),
            "isOutdated": self.version is not self.workspace.current,
            "seconds": time.monotonic() - self._began,
            "error": self._error,
            "report": self.report,
        }

    def _run_guarded(self) -> None:
        try:
            self.run()
        except InputError as error:
            self._error = refusal(error)
        except Exception as error:
            logging.getLogger("mrcpsp_cp").exception("a worker failed: %r", error)
            self._error = f"this is a fault of ours, and your plan is unharmed: {error!r}"


class Optimising(Job):
    kind = "optimise"

    def __init__(self, workspace: Workspace, seconds: float) -> None:
        super().__init__(workspace)
        self._seconds = seconds
        self._best: Solved | None = None
        self.report = {"limit": seconds, "points": []}

    def run(self) -> None:
        version = self.version
        self._instance = converted(version.plan)
        old = origin_in(self._instance).placements(version.dates)
        try:
            result = solve(
                self._instance,
                time_limit=self._seconds,
                warm_start=old or None,
                callback=self._watch,
                stop=self.stop,
            )
            self._watch(result)
        finally:
            with self.workspace.lock:
                if self.workspace.current is version:
                    self.workspace.adopt(self._best)

    def _watch(self, result: Result) -> None:
        if result.schedule is None:
            return
        is_better = self._best is None or self._best.schedule != result.schedule
        self._best = Solved(self.version.plan, self._instance, result)
        points = [step[:3] for step in result.history[-_MOST_POINTS:]]
        self.report = self.report | {
            "best": in_words(result, result.value),
            "bound": in_words(result, result.lower_bound),
            "points": points,
        }
        with self.workspace.lock:
            if is_better and self.workspace.current is self.version:
                self.workspace.show(self._best)


class Savings(Job):
    """Finds what more of each resource would save.

    It searches first, since what Optimise would save is no merit of any resource.
    """

    kind = "savings"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._solved = workspace.solved()
        self.report = {"savings": []}

    def run(self) -> None:
        options: dict[str, Any] = {"time_limit": _SECONDS_FOR_A_SAVING, "stop": self.stop}
        shown = self._solved.result
        best = solve(shown.instance, warm_start=shown.schedule, **options)
        if best.value is None or shown.value is None:
            return
        gain = shown.value - best.value
        self.report = self.report | {"gain": in_words(best, gain) if gain > 0 else ""}
        for saving in each_saving(best, options):
            row = {
                "resource": saving.resource,
                "extra": float(saving.extra),
                "saved": saving.saved,
                "words": in_words(best, saving.saved),
                "isProved": saving.is_proved,
            }
            self.report = self.report | {"savings": [*self.report["savings"], row]}


class Risking(Job):
    kind = "risk"

    def __init__(self, workspace: Workspace, spread: str) -> None:
        super().__init__(workspace)
        self._solved = workspace.solved()
        self._spread = spread

    def run(self) -> None:
        solved = self._solved
        outlook = risk(solved.result, runs=_RUNS, spread=self._spread or None, callback=self._watch)
        times = (time for time in outlook.percentiles.values() if time is not None)
        unlikely = sorted(outlook.chances, key=lambda chance: chance.probability)
        self.report = {
            "summary": outlook.summary(),
            "planned": in_percent(outlook.probability(outlook.planned)),
            "dates": [
                (percent, solved.axis.at(time, finishing=True))
                for percent, time in zip(outlook.percentiles, times, strict=False)
            ],
            "tasks": [
                (solved.keys[task.activity], task.influence, in_percent(task.criticality))
                for task in ranking(outlook)[:_MOST_LISTED]
            ],
            "chances": [
                (solved.keys[c.activity], chance_in_words(outlook, c), in_percent(c.probability))
                for c in unlikely[:_MOST_LISTED]
            ],
        }

    def _watch(self, runs: int) -> bool:
        self.report = {"share": runs / _RUNS}
        return self.stop.is_set()
