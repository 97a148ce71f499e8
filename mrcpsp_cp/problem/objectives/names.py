"""The objectives by name."""

from enum import StrEnum

from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.objectives.base import Group, ObjectiveFunction, Scored
from mrcpsp_cp.problem.objectives.cost import Cost
from mrcpsp_cp.problem.objectives.lateness import Lateness, ProjectDelay, Slip, Tardiness
from mrcpsp_cp.problem.objectives.makespan import Makespan


class Objective(StrEnum):
    """What to minimise. Under project delay, tardiness and slip, the makespan breaks ties.

    Attributes:
        MAKESPAN: The time at which the last activity finishes.
        TOTAL_PROJECT_DELAY: The sum of how far each project ends after its critical path would.
        TARDINESS: The weighted sum of the periods by which activities miss their targets.
        COST: The use of one budget, plus an overhead for each period.
        SLIP: The sum of the periods by which activities finish after their old finishes.
    """

    MAKESPAN = "makespan"
    TOTAL_PROJECT_DELAY = "total_project_delay"
    TARDINESS = "tardiness"
    COST = "cost"
    SLIP = "slip"

    @property
    def words(self) -> str:
        """Its name in a sentence."""
        return self.value.replace("_", " ")

    def function(self, instance: Scored) -> ObjectiveFunction:
        """What it makes of an instance's schedules."""
        if self not in CLASSES:
            raise InputError(
                f"the {self.words} objective has no definition, so it cannot be solved"
            )
        return CLASSES[self].of(instance)

    def parts(self, instance: Scored) -> tuple[Group, ...]:
        """The groups of an instance's activities whose lateness makes up the value."""
        return self.function(instance).parts if issubclass(CLASSES[self], Lateness) else ()


CLASSES: dict[Objective, type[ObjectiveFunction]] = {
    Objective.MAKESPAN: Makespan,
    Objective.TOTAL_PROJECT_DELAY: ProjectDelay,
    Objective.TARDINESS: Tardiness,
    Objective.COST: Cost,
    Objective.SLIP: Slip,
}
