"""The time at which the last activity finishes."""

from typing import Self

from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.objectives.base import ObjectiveFunction, Scored


class Makespan(ObjectiveFunction):
    preset = "makespan"
    features = frozenset()
    is_makespan = True

    @classmethod
    def of(cls, instance: Scored) -> Self:
        return cls(len(instance.activities), instance.horizon)

    def require_horizon(self, horizon: int) -> None:
        Limit.HORIZON.enforce(horizon)
