"""What a schedule is worth: the weighted lateness of groups of activities, and its modes' cost."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from mrcpsp_cp.problem.costs import Costs, as_number
from mrcpsp_cp.problem.errors import InputError

if TYPE_CHECKING:
    from mrcpsp_cp.problem.instance import Instance


class Objective(StrEnum):
    """What to minimise. Under project delay and tardiness, the makespan breaks ties."""

    MAKESPAN = "makespan"
    TOTAL_PROJECT_DELAY = "total_project_delay"
    TARDINESS = "tardiness"
    COST = "cost"

    @property
    def words(self) -> str:
        return self.value.replace("_", " ")

    def parts(self, instance: "Instance") -> "tuple[Group, ...]":
        """The groups whose lateness makes up the value. Without any, the makespan counts."""
        if self in (Objective.MAKESPAN, Objective.COST):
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
    With `costs`, ends alone give the cost in the cheapest modes, and other modes add an `extra`.
    """

    parts: tuple[Group, ...]
    activities: int
    horizon: int
    costs: Costs | None = None

    @property
    def is_makespan(self) -> bool:
        return not (self.parts or self.costs)

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return *self.parts, Group(range(self.activities), weight=self._period_cost)

    @property
    def _period_cost(self) -> int:
        return self.costs.per_period if self.costs else 1

    @property
    def _least(self) -> int:
        return self.costs.least if self.costs else 0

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
        return [*(self.unit * part.weight for part in self.parts), self._period_cost]

    def ends(self, finishes: Mapping[int, int]) -> list[int]:
        """Each group's end, given some activities' finishes."""
        ends = [group.floor for group in self.groups]
        for j, finish in finishes.items():
            ends[self.group_of[j]] = max(ends[self.group_of[j]], finish)
        return [*ends[:-1], max(finishes.values(), default=0)]

    def extra(self, choices: Iterable[tuple[int, Iterable[int]]]) -> int:
        """The least that some activities add to the cost, each in one of the modes given."""
        costs = self.costs
        return sum(min(costs.extras[j][m] for m in own) for j, own in choices) if costs else 0

    def value(self, ends: Sequence[int]) -> int:
        terms = zip(self.scored, ends, strict=False)
        return self._least + sum(group.weight * (end - group.due) for group, end in terms)

    def cost(self, ends: Sequence[int]) -> int:
        terms = zip(self.rates, ends, self.groups, strict=True)
        return self._least + sum(rate * (end - group.due) for rate, end, group in terms)

    @property
    def highest_cost(self) -> int:
        """Of any schedule within the horizon. A bound above it proves that there is none."""
        ends = [max(self.horizon, group.floor) for group in self.groups]
        return self.costs.most(self.horizon) if self.costs else self.cost(ends)

    def value_of(self, cost: int) -> int:
        """A cost, or a bound on it, without its tie-break."""
        return cost // self.unit

    def shown(self, value: int) -> float:
        """A value in the user's own units. It is whole, except for money that has decimals."""
        return as_number(Decimal(value).scaleb(-self.costs.decimals)) if self.costs else value

    def latest_finishes(self, cutoff: int, earliest_ends: Sequence[int]) -> list[int]:
        """When each activity must finish, for a cost of at most `cutoff` without extras."""
        spare, terms = (
            cutoff - self.cost(earliest_ends),
            zip(earliest_ends, self.rates, strict=True),
        )
        ends = [end + spare // rate if rate else self.horizon for end, rate in terms]
        return [min(ends[g], ends[-1]) for g in self.group_of]
