"""The time at which the last activity finishes."""

from typing import Self

from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.objectives.base import Fingerprint, ObjectiveFunction, Scored


class Makespan(ObjectiveFunction):
    preset = "makespan"
    format_version = 1
    is_makespan = True
    has_linear_bound = True

    @classmethod
    def of(cls, instance: Scored) -> Self:
        return cls(len(instance.activities), instance.horizon)

    def require_horizon(self, horizon: int) -> None:
        Limit.HORIZON.enforce(horizon)

    def fingerprint(self) -> Fingerprint:
        return Fingerprint()
