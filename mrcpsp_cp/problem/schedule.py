"""A mode and a start for every activity."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Self, TypeVar, cast

from mrcpsp_cp.problem.activity import Mode
from mrcpsp_cp.problem.holds import Hold, load_of, steps_of
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.placement import Placement, Placements, Team

Derived = TypeVar("Derived")


@dataclass(frozen=True)
class Schedule:
    """A mode and a start for each activity, in the order of the instance's activities.

    The methods take the instance, which gives the durations and the objective.

    Attributes:
        modes: Indices into each activity's modes, from 0.
        starts: Times, in periods from 0.
        teams: The people chosen for each activity's skills. It is empty if none needs any.
    """

    modes: tuple[int, ...]
    starts: tuple[int, ...]
    teams: tuple[Team, ...] = ()

    @classmethod
    def of(cls, placements: Placements) -> Self:
        """The schedule made of a placement for every activity."""
        placed = [placements[j] for j in range(len(placements))]
        teams = tuple(p.team for p in placed)
        modes = tuple(p.mode for p in placed)
        return cls(modes, tuple(p.start for p in placed), teams if any(teams) else ())

    def team(self, j: int) -> Team:
        """The people chosen for the activity with this index."""
        return self.teams[j] if self.teams else ()

    def placements(self, instance: Instance) -> dict[int, Placement]:
        """Each activity's mode, start, finish and team, by its index."""
        return dict(enumerate(self._derived(instance, _placements)))

    def _derived(
        self, instance: Instance, make: Callable[[Instance, "Schedule"], Derived]
    ) -> Derived:
        """`make` of both, which is worked out only once while the instance stays the same."""
        owner, known = vars(self).get("_known", (None, {}))
        if owner is not instance:
            known = {}
            vars(self)["_known"] = instance, known
        if make not in known:
            known[make] = make(instance, self)
        return cast(Derived, known[make])

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_known"}

    def started_before(self, instance: Instance, time: int) -> dict[int, Placement]:
        """The placements, by activity, of all that start before a time."""
        return {j: p for j, p in self.placements(instance).items() if p.start < time}

    def chosen_modes(self, instance: Instance) -> list[Mode]:
        """Each activity's mode, as if that had asked for its team by name."""
        modes = [a.modes[m] for a, m in zip(instance.activities, self.modes, strict=True)]
        return list(map(instance.people.named, modes, self.teams)) if self.teams else modes

    def finishes(self, instance: Instance) -> list[int]:
        """When each activity finishes, with its pauses counted."""
        if len(self.starts) != len(instance.activities):
            raise ValueError("the schedule and the instance differ in their number of activities")
        return [placement.finish for placement in self._derived(instance, _placements)]

    def makespan(self, instance: Instance) -> int:
        """The time at which the last activity finishes."""
        return max(self.finishes(instance), default=0)

    def project_ends(self, instance: Instance) -> list[int]:
        """When each project ends."""
        ends = [project.release for project in instance.projects]
        for activity, finish in zip(instance.activities, self.finishes(instance), strict=True):
            ends[activity.project] = max(ends[activity.project], finish)
        return ends

    def usage(self, instance: Instance) -> list[list[tuple[int, int]]]:
        """For each resource, (time, amount) steps: what is in use, or of a budget spent so far."""
        holds: list[list[Hold]] = [[] for _ in instance.resources]
        spent = {k: Counter({0: 0}) for k, each in enumerate(instance.resources) if each.is_budget}
        for j, placement in self.placements(instance).items():
            for hold in instance.holds(j, placement):
                holds[hold.resource].append(hold)
            for k, amount in instance.activities[j].modes[placement.mode].demands.items():
                if k in spent:
                    spent[k][placement.start] += amount
        return [steps_of(spent[k]) if k in spent else load_of(each) for k, each in enumerate(holds)]

    def ends(self, instance: Instance) -> list[int]:
        """The end of each of the objective's groups."""
        return instance.objective_function.ends(dict(enumerate(self.finishes(instance))))

    def extra(self, instance: Instance) -> int:
        """What the modes add to the cost objective, beyond the cheapest."""
        return instance.objective_function.least_extra(enumerate(zip(self.modes)))

    def value(self, instance: Instance) -> float:
        """The value of the instance's objective: an int, except for money that has decimals."""
        objective = instance.objective_function
        return objective.shown(objective.value(self.ends(instance)) + self.extra(instance))


def once_for_each_schedule(
    make: Callable[[Instance, Schedule], Derived],
) -> Callable[[Instance, Schedule], Derived]:
    """Have a schedule remember what a costly function makes of it. Nobody may change that."""
    return wraps(make)(lambda instance, schedule: schedule._derived(instance, make))


def _placements(instance: Instance, schedule: Schedule) -> list[Placement]:
    teams = schedule.teams or [()] * len(schedule.modes)
    choices = zip(schedule.modes, schedule.starts, teams, strict=True)
    return [instance.placement(j, *choice) for j, choice in enumerate(choices)]


GivenSchedule = Schedule | Mapping[int, Placement | tuple[int, int]]
"""A schedule, or by some activities' indices a placement, or just a mode and a start."""


def placements_of(instance: Instance, given: GivenSchedule) -> dict[int, Placement]:
    if isinstance(given, Schedule):
        return given.placements(instance)
    return {
        j: p if isinstance(p, Placement) else instance.placement(j, *p) for j, p in given.items()
    }
