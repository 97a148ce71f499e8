"""What a schedule is worth: the weighted lateness of groups of activities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from mrcpsp_cp.problem.errors import InputError

if TYPE_CHECKING:
    from mrcpsp_cp.problem.instance import Instance


class Objective(StrEnum):
    """What to minimise. Under any but the makespan, the makespan breaks ties."""

    MAKESPAN = "makespan"
    TOTAL_PROJECT_DELAY = "total_project_delay"
    TARDINESS = "tardiness"

    @property
    def words(self) -> str:
        return self.value.replace("_", " ")

    def parts(self, instance: "Instance") -> "tuple[Group, ...]":
        """The groups whose lateness makes up the value. Without any, it is the makespan."""
        if self is Objective.MAKESPAN:
            return ()
        if self is Objective.TARDINESS:
            aims = ((j, a.target, a.weight) for j, a in enumerate(instance.activities))
            groups = tuple(Group([j], t, t, w) for j, t, w in aims if t is not None and w)
            if not groups:
                raise InputError("tardiness needs a task with a target, and a weight above 0")
            return groups
        members: list[list[int]] = [[] for _ in instance.projects]
        for j, activity in enumerate(instance.activities):
            members[activity.project].append(j)
        releases = (project.release for project in instance.projects)
        return tuple(map(Group, members, instance.due_dates, releases))


class Group(NamedTuple):
    """Activities that end with their last finish, or at `floor`. Time past `due` has a weight."""

    members: Sequence[int]
    due: int = 0
    floor: int = 0
    weight: int = 1

    @property
    def is_target(self) -> bool:
        """Whether it is one activity that gains nothing by finishing before it is due."""
        return len(self.members) == 1 and self.floor == self.due


@dataclass(frozen=True)
class ObjectiveFunction:
    """Turns the ends of groups into a *cost*: one integer that orders schedules, ties included.

    The groups are the `parts`, which share no activity, and last the whole, whose end is the
    makespan. That breaks ties: a `unit` of value outweighs any makespan within the horizon.
    """

    parts: tuple[Group, ...]
    activities: int
    horizon: int

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return *self.parts, Group(range(self.activities))

    @cached_property
    def group_of(self) -> list[int]:
        """Each activity's part, or the whole if it is in none."""
        part = {j: g for g, group in enumerate(self.parts) for j in group.members}
        return [part.get(j, len(self.parts)) for j in range(self.activities)]

    @cached_property
    def targets(self) -> dict[int, int]:
        """The time at which each activity that has a target is due."""
        return {part.members[0]: part.due for part in self.parts if part.is_target}

    @property
    def scored(self) -> tuple[Group, ...]:
        """The groups that count in the value."""
        return self.parts or self.groups

    @property
    def unit(self) -> int:
        return self.horizon + 1 if self.parts else 1

    @cached_property
    def rates(self) -> list[int]:
        """What each period of each group's end costs."""
        return [*(self.unit * part.weight for part in self.parts), 1]

    def ends(self, finishes: Mapping[int, int]) -> list[int]:
        """Each group's end, given some activities' finishes."""
        ends = [group.floor for group in self.groups]
        for j, finish in finishes.items():
            ends[self.group_of[j]] = max(ends[self.group_of[j]], finish)
        return [*ends[:-1], max(finishes.values(), default=0)]

    def value(self, ends: Sequence[int]) -> int:
        return sum(g.weight * (end - g.due) for g, end in zip(self.scored, ends, strict=False))

    def cost(self, ends: Sequence[int]) -> int:
        terms = zip(self.rates, ends, self.groups, strict=True)
        return sum(rate * (end - group.due) for rate, end, group in terms)

    def value_of(self, cost: int) -> int:
        """A cost, or a bound on it, in the objective's units."""
        return cost // self.unit

    def latest_finishes(self, cutoff: int, earliest_ends: Sequence[int]) -> list[int]:
        """When each activity must finish, for a cost of at most `cutoff`."""
        spare = cutoff - self.cost(earliest_ends)
        ends = [end + spare // rate for end, rate in zip(earliest_ends, self.rates, strict=True)]
        return [min(ends[g], ends[-1]) for g in self.group_of]
