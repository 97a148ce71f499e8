"""A project as a person wrote it."""

from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.instance import Conversion
from mrcpsp_cp.plans.parts import PlanResource, Task
from mrcpsp_cp.plans.remarks import collected
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.problem.errors import suggestion


class Plan(PlanContents):
    """Tasks in their outline, with links, resources and dates, in the user's own units.

    Tables and planning tools' files are both read into one. It can be changed in place, and
    converted as often as needed.

    Attributes:
        tasks: The tasks and their groups.
        links: The links between any of them.
        resources: People, equipment and budgets.
        units: The length of a day, the unit that the plan counts in, and its days if it has dates.
        calendar: That of tasks which have none. With one, the first day follows from `start`.
        start: No task that is yet to start does so before this.
        finish: When the file's own schedule ends.
        must_finish: A deadline on every task.
        status_date: No task starts before it, once any has started or if `status_date_binds`.
        is_lenient: Whether rules that contradict each other give way with a warning, as they do in
            planning tools. Latest dates are then soft, and so are the links into a fixed task.
        dates_beat_links: Whether a task is fixed at a latest date that its links would miss.
        out_of_turn: What becomes of work that has started before its predecessors allow.
        is_edited: Whether it differs from its file, whose dates it then need not give.
        notes: How the file was read. `warnings` say what may not be as its author meant.
    """

    def to_instance(self) -> Instance:
        """Convert the plan as it now stands. It is not changed.

        Returns:
            The problem to solve, with an activity for each task that is not a group. After those
            comes a milestone for each link between two large groups.

        Raises:
            InputError: With every fault that was found, such as links that form a cycle.
        """
        with collected() as remarks:
            instance = Conversion(self).instance()
        return instance.with_provenance(
            notes=(*self.notes, *remarks.notes),
            warnings=tuple(dict.fromkeys((*self.warnings, *remarks.warnings))),
        )

    def task(self, id: str, project: str | None = None) -> Task:
        """Find a task or a group.

        Args:
            id: Its id.
            project: Its project's name, if several have a task with that id.

        Returns:
            The plan's own task, so that changing it changes the plan.
        """
        found = [task for task in self.tasks if task.id == id and project in (None, task.project)]
        if not found:
            ids = (task.id for task in self.tasks)
            raise InputError(f'no task is called "{id}".{suggestion(id, ids)}')
        if len(found) > 1:
            raise InputError(f'several tasks are called "{id}". Name the project')
        return found[0]

    def resource(self, name: str) -> PlanResource:
        """Find a resource.

        Args:
            name: Its name.

        Returns:
            The plan's own resource, so that changing it changes the plan.
        """
        for resource in self.resources:
            if resource.name == name:
                return resource
        names = (resource.name for resource in self.resources)
        raise InputError(f'no resource is called "{name}".{suggestion(name, names)}')

    def __repr__(self) -> str:
        return f"<Plan {self.name!r}: {len(self.tasks)} tasks, {len(self.resources)} resources>"
