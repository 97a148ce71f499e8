"""How late some groups of activities end: whole projects, or single activities with targets."""

from collections.abc import Mapping
from typing import Self

from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.objectives.base import Group, ObjectiveFunction, Scored
from mrcpsp_cp.problem.ways_out import Way


class Lateness(ObjectiveFunction):
    """The weighted lateness of the parts. The makespan breaks ties."""

    preset = "lateness"

    @property
    def scored(self) -> tuple[Group, ...]:
        return self.parts

    @property
    def unit(self) -> int:
        """It outweighs any makespan within the horizon."""
        return self.horizon + 1

    def require_horizon(self, horizon: int) -> None:
        Limit.PORTFOLIO_HORIZON.enforce(horizon)
        Limit.LATENESS.enforce(horizon * sum(part.weight for part in self.parts))


class ProjectDelay(Lateness):
    """The sum over the projects of how far each ends after its critical path would."""

    features = frozenset({Feature.PROJECT_DELAY})
    counts_due_dates = True

    @classmethod
    def of(cls, instance: Scored) -> Self:
        members: list[list[int]] = [[] for _ in instance.projects]
        for j, activity in enumerate(instance.activities):
            members[activity.project].append(j)
        releases = [project.release for project in instance.projects]
        parts = tuple(map(Group, members, instance.due_dates, releases))
        return cls(len(instance.activities), instance.horizon, parts)

    def digest(self) -> Mapping[str, object]:
        """Only the sum of the due dates counts. An empty project ends at its release."""
        idle = sum(part.floor for part in self.parts if not part.members)
        return {"delay from": [sum(part.due for part in self.parts) - idle]}


class Tardiness(Lateness):
    """The weighted sum of the periods by which activities finish after their targets."""

    features = frozenset({Feature.TARDINESS})

    @classmethod
    def of(cls, instance: Scored) -> Self:
        parts = tuple(
            Group([j], activity.target, activity.target, activity.weight)
            for j, activity in enumerate(instance.activities)
            if activity.target is not None and activity.weight
        )
        if not parts:
            raise InputError("tardiness needs a task with a target, and a weight above 0")
        return cls(len(instance.activities), instance.horizon, parts)


class Slip(Tardiness):
    """The sum of the periods by which activities finish later than in an earlier schedule."""

    features = frozenset({Feature.SLIP})

    @classmethod
    def of(cls, instance: Scored) -> Self:
        parts = tuple(
            Group([j], activity.old_finish, activity.old_finish)
            for j, activity in enumerate(instance.activities)
            if activity.old_finish is not None
        )
        if not parts:
            raise InputError("slip needs an earlier schedule", way=Way.ASK_FOR_LEAST_CHANGE)
        return cls(len(instance.activities), instance.horizon, parts)
