"""Each activity's range of durations, and draws from those."""

import re
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mrcpsp_cp.choices import Distribution
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.problem import Estimates, InputError, Instance, Mode, Schedule
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.ways_out import Way

_PERCENT = r"\s*([-+\u2212]?\d{1,5}(?:\.\d+)?)\s*%"
_NO_RANGES = Message(
    'no task has a range of durations, such as the columns "optimistic", "most likely" and '
    '"pessimistic" give',
    way=Way.GIVE_A_SPREAD,
)


class Spread(NamedTuple):
    """Shares of the planned duration, such as -0.1 and 0.3."""

    least: float
    most: float

    @classmethod
    def of(cls, given: "str | tuple[float, float] | None") -> "Spread | None":
        if given is None:
            return None
        if not isinstance(given, str):
            spread = cls(*given)
        elif match := re.fullmatch(rf"{_PERCENT}?\s*\.\.{_PERCENT}\s*", given):
            spread = cls(*(float(n.replace("\u2212", "-")) / 100 for n in match.groups()))
        elif match := re.fullmatch(r"\s*±?(\d{1,3}(?:\.\d+)?)\s*%\s*", given):
            spread = cls(-float(match[1]) / 100, float(match[1]) / 100)
        else:
            raise InputError(f'"{given}" is no spread', way=Way.GIVE_A_SPREAD)
        if not -1 <= spread.least <= 0 <= spread.most < float("inf"):
            raise InputError(
                f"the spread {spread.least:+.0%}..{spread.most:+.0%} is out of order. It runs from "
                "at most 100% below the planned duration to above it",
                way=Way.GIVE_A_SPREAD,
            )
        return spread

    def around(self, duration: int) -> Estimates:
        return Estimates(duration * (1 + self.least), duration, duration * (1 + self.most))


def require_ranges(instance: Instance, spread: Spread | None) -> None:
    faults = []
    has_any = spread is not None
    for j, activity in enumerate(instance.activities):
        for estimates in filter(None, (mode.estimates for mode in activity.modes)):
            has_any = True
            if list(estimates) != sorted(estimates):
                given = ", ".join(f"{n / instance.time_unit.parts:g}" for n in estimates)
                faults.append(
                    f"{instance.label(j)}: its estimates {given} are out of order. "
                    "Give the optimistic, the most likely and the pessimistic, from least to most"
                )
    if not has_any:
        faults.append(_NO_RANGES)
    if faults:
        raise InputError(*faults)


@dataclass(frozen=True)
class Ranges:
    """By activity, in periods. Each includes whatever has been worked already."""

    least: Array
    likeliest: Array
    most: Array
    distribution: Distribution

    @classmethod
    def of(
        cls,
        instance: Instance,
        schedule: Schedule,
        now: int,
        spread: Spread | None,
        distribution: Distribution,
    ) -> Self:
        modes = schedule.chosen_modes(instance)
        rows = [
            _of_remainder(mode, _worked(instance, schedule, j, now), spread)
            for j, mode in enumerate(modes)
        ]
        least, likeliest, most = np.array(rows, float).reshape(-1, 3).T
        Limit.HORIZON.enforce(int(most.sum()))
        return cls(least, likeliest, most, distribution)

    @property
    def varying(self) -> Array:
        """The activities' indices."""
        return np.flatnonzero(self.least < self.most)

    @property
    def longest(self) -> Array:
        return _nearest(self.most)

    def draw(self, rng: np.random.Generator, runs: int) -> Array:
        """A row of durations for each run."""
        durations = np.tile(_nearest(self.likeliest), (runs, 1))
        varying = self.varying
        least = self.least[varying]
        width = self.most[varying] - least
        peak = (self.likeliest[varying] - least) / width
        size = runs, len(varying)
        if self.distribution is Distribution.PERT:
            shares = rng.beta(1 + 4 * peak, 1 + 4 * (1 - peak), size)
        elif self.distribution is Distribution.TRIANGULAR:
            shares = rng.triangular(0, peak, 1, size)
        else:
            shares = rng.random(size)
        durations[:, varying] = _nearest(least + shares * width)
        return durations


def _nearest(periods: Array) -> Array:
    return np.floor(periods + 0.5).astype(np.int32)


def _worked(instance: Instance, schedule: Schedule, j: int, now: int) -> int:
    """As the plan records it, or else as the schedule has it by now."""
    if j in instance.marks.done:
        return instance.activities[j].modes[0].duration
    start = schedule.starts[j]
    working = instance.working_time(j, schedule.modes[j], schedule.team(j))
    return max(0, working.worked(now) - working.worked(start) if working else now - start)


def _of_remainder(mode: Mode, worked: int, spread: Spread | None) -> Estimates:
    """What remains of work under way varies in proportion."""
    estimates = mode.estimates or (spread or Spread(0, 0)).around(mode.duration)
    if not worked:
        return estimates
    worked = min(worked, mode.duration)
    remainder = estimates.scaled(1 - worked / mode.duration if mode.duration else 0)
    return Estimates(*(worked + periods for periods in remainder))
