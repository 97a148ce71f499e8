"""What a search found, and what it proved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from mrcpsp_cp.plans.origin import old_spans_of
from mrcpsp_cp.problem.certificate import Certificate
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.objectives.names import Objective
from mrcpsp_cp.problem.placement import Baseline
from mrcpsp_cp.problem.schedule import Placements, Schedule
from mrcpsp_cp.problem.status import Status


class Progress(NamedTuple):
    """The best value and lower bound after `time` seconds, and the search that last moved one."""

    time: float
    value: float | None
    lower_bound: float | None
    source: str


class Forecast(NamedTuple):
    """A guess at when, in seconds into the run, `cutoff` will be reached or refuted."""

    time: float
    cutoff: int


@dataclass(frozen=True, repr=False)
class ResultData:
    """The fields of a `Result`, which documents them and adds the ways to show them."""

    instance: Instance
    status: Status
    schedule: Schedule | None = None
    lower_bound: float | None = None
    runtime: float = 0.0
    method: str = ""
    history: tuple[Progress, ...] = ()
    statistics: Mapping[str, int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    interrupted: bool = False
    now: int = 0
    has_own_constraints: bool = False
    finding: str = ""
    started: Placements | None = None
    certificate: Certificate | None = None
    baseline: Baseline = field(default_factory=dict)
    forecast: Forecast | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "status", Status(self.status))
        warnings = dict.fromkeys((*self.instance.provenance.warnings, *self.warnings))
        object.__setattr__(self, "warnings", tuple(warnings))
        if not self.baseline:
            object.__setattr__(self, "baseline", old_spans_of(self.instance))

    @cached_property
    def shifts(self) -> dict[int, int]:
        """By how many periods each activity of the baseline now starts later, or sooner."""
        if self.schedule is None:
            return {}
        shifts = {}
        for j, (old_start, _) in self.baseline.items():
            start = self.schedule.starts[j]
            working = self.instance.working_time(j, self.schedule.modes[j], self.schedule.team(j))
            is_same = working and working.worked(start) == working.worked(old_start)
            shifts[j] = 0 if is_same else start - old_start
        return shifts

    @property
    def objective(self) -> Objective:
        """What `value` measures."""
        return self.instance.objective

    @property
    def value(self) -> float | None:
        """Of the objective, in the user's own units. None without a schedule."""
        return None if self.schedule is None else self.schedule.value(self.instance)

    @property
    def makespan(self) -> int | None:
        """The periods until the last activity finishes. None without a schedule."""
        return None if self.schedule is None else self.schedule.makespan(self.instance)

    @property
    def gap(self) -> float | None:
        """The share of the value by which a better schedule could at most undercut it."""
        value = self.value
        if value is None or self.lower_bound is None:
            return None
        return (value - self.lower_bound) / max(abs(value), 1)
