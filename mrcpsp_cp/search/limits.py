"""What a run may use."""

import math
import os
from dataclasses import dataclass

from mrcpsp_cp.presets import Allowance
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.stop import Stop

_MOST_WORKERS = 1024


@dataclass(frozen=True)
class Limits:
    stop: Stop
    workers: int = 1
    seed: int = 0
    max_schedules: int | None = None

    @property
    def is_timed(self) -> bool:
        return math.isfinite(self.stop.remaining)

    def seconds_for(self, allowance: Allowance) -> float:
        return min(allowance.share * self.stop.remaining, allowance.seconds)


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def require_limits(
    time_limit: float | None, max_schedules: int | None, workers: int | None, now: int | None = None
) -> None:
    if time_limit is not None and (math.isnan(time_limit) or time_limit < 0):
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit}")
    if max_schedules is not None and max_schedules < 1:
        raise InputError(f"the number of schedules must be at least 1, not {max_schedules}")
    if workers is not None and not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"the number of workers must be from 1 to {_MOST_WORKERS}, not {workers}")
    if now is not None and not 0 <= now <= Limit.PORTFOLIO_HORIZON.most:
        raise InputError(f"now must be from 0 to {Limit.PORTFOLIO_HORIZON.most:,}, not {now}")
