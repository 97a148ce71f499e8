"""A project as a person wrote it."""

from mrcpsp_cp.plans.building import PlanBuilding
from mrcpsp_cp.plans.conversion.instance import converted
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.problem import InputError, Instance, checker
from mrcpsp_cp.problem.schedule import GivenSchedule


class Plan(PlanBuilding):
    """Tasks in their outline, with links, resources, dates and a goal, in the user's own units.

    Tables and planning tools' files are both read into one. It can be changed in place, solved and
    saved. Saved as `NAME.plan.json`, it comes back equal in every field.

    Attributes:
        tasks: The tasks and their groups.
        links: The links between any of them.
        resources: People, equipment and budgets.
        units: The length of a day, the unit that the plan counts in, and its days if it has dates.
        calendar: That of tasks which have none, or words such as "Mon-Sat". With one, the first
            day follows from `start`.
        start: No task that is yet to start does so before this. With one, the plan has dates.
        finish: When the file's own schedule ends.
        must_finish: A deadline on every task.
        status_date: No task starts before it, once any has started or if `status_date_binds`.
        is_lenient: Whether rules that contradict each other give way with a warning, as they do in
            planning tools. Latest dates are then soft, and so are the links into a fixed task.
        dates_beat_links: Whether a task is fixed at a latest date that its links would miss.
        out_of_turn: What becomes of work that has started before its predecessors allow.
        goal: What it is solved for.
        over_capacity: "cap", "raise" or "stop", for a task that alone needs more than there is.
        dates: The mode, start, finish and team last chosen for each task, by its key. They bind
            nothing, but a search begins from them.
        columns: The titles of the user's own columns, in their order.
        parts: Of a portfolio that was read from several files, the dates and rules of each.
        is_edited: Whether it is known to differ from its file. Any change is noticed without this.
        notes: How the file was read. `warnings` say what may not be as its author meant.
    """

    def to_instance(self) -> Instance:
        """Convert the plan as it now stands. Later changes do not reach the instance.

        Returns:
            The problem to solve, with an activity for each task that is not a group. After those
            comes a milestone for each link between two large groups.

        Raises:
            InputError: With every fault that was found, such as links that form a cycle.
        """
        return converted(tidied(self))

    def __repr__(self) -> str:
        return f"<Plan {self.name!r}: {len(self.tasks)} tasks, {len(self.resources)} resources>"


def instance_of(problem: Plan | Instance) -> Instance:
    if not isinstance(problem, Plan | Instance):
        raise InputError(f"expected a plan or an instance, and not a {type(problem).__name__}")
    return problem.to_instance() if isinstance(problem, Plan) else problem


def check(instance: Plan | Instance, schedule: GivenSchedule) -> list[str]:
    """Check a schedule against every rule of an instance.

    Args:
        instance: The problem.
        schedule: A schedule, or by each activity's index its placement, or its mode and start.

    Returns:
        Every violation, in words. An empty list means that the schedule is valid.
    """
    return checker.check(instance_of(instance), schedule)
