"""What the runs say of a schedule, as figures and in plain words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from mrcpsp_cp.choices import Distribution
from mrcpsp_cp.problem import InputError, Instance

PERCENTILES = 10, 50, 80, 90
_Z = 1.96  # for an interval that holds 19 times in 20


class ActivityRisk(NamedTuple):
    """`criticality` is a share of the runs, and `influence` a rank correlation with the finish."""

    activity: int
    criticality: float
    influence: float


class Chance(NamedTuple):
    """How often an activity keeps a "deadline", "target" or "pin" at a `time`.

    A "maximal lag" has no time, but the activity that it counts from, its `predecessor`.
    """

    kind: str
    activity: int
    time: int | None
    probability: float
    predecessor: int | None = None


@dataclass(frozen=True, repr=False)
class Risk:
    """How a schedule fares when durations turn out otherwise. Times are in periods.

    Attributes:
        instance: The problem.
        planned: When the schedule ends.
        runs: How many were made.
        finishes: How many runs end at each time, in order. One that can never end is left out.
        activities: For each, how often it is critical and how much it moves the finish.
        chances: For each deadline, target, pin and maximal lag, how often it is kept.
        distribution: Of each duration within its range.
        broken_runs: Those in which a pin or a maximal lag could not be kept.
        held: The activities that the schedule has later than they need be. They start no sooner.
        interrupted: Whether it stopped before all runs were made.
    """

    instance: Instance
    planned: int
    runs: int
    finishes: dict[int, int]
    activities: list[ActivityRisk]
    chances: list[Chance]
    distribution: Distribution
    broken_runs: int = 0
    held: list[int] = field(default_factory=list)
    interrupted: bool = False

    def probability(self, time: int | date) -> float:
        """Of ending by a period, a time of day, or the end of a day."""
        if isinstance(time, date):
            if self.instance.calendar is None:
                raise InputError(f"{time} is a date, and the plan has none")
            time = self.instance.calendar.boundary_after(time)
        return sum(count for finish, count in self.finishes.items() if finish <= time) / self.runs

    def percentile(self, percent: float) -> int | None:
        """The first time by which so many runs end. None if too many never do."""
        return next((time for time, share in self.curve if share >= percent / 100 - 1e-12), None)

    @property
    def curve(self) -> list[tuple[int, float]]:
        """Each finish, with the share of the runs that end by then."""
        curve = []
        ended = 0
        for time, count in self.finishes.items():
            ended += count
            curve.append((time, ended / self.runs))
        return curve

    @property
    def percentiles(self) -> dict[int, int | None]:
        """By percent, the time by which that share of the runs has ended."""
        return {percent: self.percentile(percent) for percent in PERCENTILES}

    @property
    def mean(self) -> float | None:
        """Of the runs that end."""
        ended = sum(self.finishes.values())
        return sum(time * count for time, count in self.finishes.items()) / ended if ended else None

    @property
    def sampling_error(self) -> float:
        """The most by which a probability is off, 19 times in 20."""
        return min(1.0, _Z * 0.5 / math.sqrt(self.runs))

    def when(self, time: int | None) -> str:
        """A finish as a date, or else as a length of time."""
        calendar = self.instance.calendar
        if time is None:
            return "never"
        if calendar and calendar.has_date(time):
            return str(calendar.moment(time, finishing=True))
        return self.instance.time_unit.length(time)

    def summary(self) -> str:
        """The outlook in a few sentences."""
        return " ".join([*self._promises(), *self._caveats(), *self._assumptions()])

    def _promises(self) -> Iterator[str]:
        by = "by" if self.instance.calendar else "within"
        chance = in_percent(self.probability(self.planned))
        yield f"The chance of ending {by} {self.when(self.planned)}, as planned, is {chance}."
        half, four_in_five, nine_in_ten = (self.when(self.percentile(p)) for p in PERCENTILES[1:])
        yield (
            f"It is 50% {by} {half}, 80% {by} {four_in_five} and 90% {by} {nine_in_ten}."
        ).replace(f"{by} never", "never")

    def _caveats(self) -> Iterator[str]:
        if endless := self.runs - sum(self.finishes.values()):
            yield f"In {endless:,} runs it never ends, since a resource is gone for good by then."
        if self.broken_runs:
            yield (
                f"In {self.broken_runs:,} runs ({in_percent(self.broken_runs / self.runs)}) "
                "a pin or a maximal lag cannot be kept, and the task starts late instead."
            )
        if self.held:
            yield (
                f"The schedule has {len(self.held):,} of its tasks later than they need be, "
                "and they start no sooner in any run."
            )

    def _assumptions(self) -> Iterator[str]:
        stopped = ", after which it was stopped" if self.interrupted else ""
        yield (
            f"This rests on {self.runs:,} runs{stopped}, so each chance has a sampling error of up "
            f"to {math.ceil(1000 * self.sampling_error) / 10} points."
        )
        yield (
            "It assumes that durations are independent of each other, and that tasks keep their "
            "planned order, modes and teams."
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain values that `json.dumps` accepts."""
        instance = self.instance
        content: dict[str, Any] = {
            "instance": instance.name,
            "runs": self.runs,
            "distribution": str(self.distribution),
            "interrupted": self.interrupted,
            "planned": self.planned,
            "probability": self.probability(self.planned),
            "sampling_error": self.sampling_error,
            "mean": self.mean,
            "percentiles": {str(percent): time for percent, time in self.percentiles.items()},
        }
        if instance.calendar:
            dates = {"planned": self.planned} | content["percentiles"]
            content["dates"] = {
                name: None if t is None else self.when(t) for name, t in dates.items()
            }
        return content | {
            "broken_runs": self.broken_runs,
            "summary": self.summary(),
            "curve": [{"finish": time, "probability": share} for time, share in self.curve],
            "chances": [self._chance(chance) for chance in self.chances],
            "activities": [
                self._named(j) | {"criticality": criticality, "influence": round(influence, 6)}
                for j, criticality, influence in self.activities
            ],
        }

    def _named(self, j: int) -> dict[str, Any]:
        activity = self.instance.activities[j]
        named = {"project": self.instance.projects[activity.project].name, "id": activity.id}
        return named | {"name": activity.name} if activity.name else named

    def _chance(self, chance: Chance) -> dict[str, Any]:
        terms: dict[str, Any] = {"time": chance.time}
        if chance.predecessor is not None:
            terms = {"predecessor": self.instance.activities[chance.predecessor].id}
        return {
            "kind": chance.kind,
            **self._named(chance.activity),
            **terms,
            "probability": chance.probability,
        }

    def __repr__(self) -> str:
        return f"<Risk: planned {self.planned}, 80% by {self.percentile(80)}>"


def in_percent(share: float) -> str:
    """Only what always or never happened is 100% or 0%."""
    if 0 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"
