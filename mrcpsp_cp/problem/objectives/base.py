"""What every objective is: the weighted ends of groups of activities, plus its modes' cost."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from mrcpsp_cp.problem.activity import Activity
from mrcpsp_cp.problem.features import Features
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.unit import Unit
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar
from mrcpsp_cp.problem.time.working_time import WorkingTime


class Scored(Protocol):
    """What an objective may read of an instance."""

    @property
    def activities(self) -> Sequence[Activity]: ...
    @property
    def resources(self) -> Sequence[Resource]: ...
    @property
    def projects(self) -> Sequence[Project]: ...
    @property
    def cost(self) -> str | None: ...
    @property
    def period_cost(self) -> Decimal | float: ...
    @property
    def cost_periods(self) -> int: ...

    @property
    def cost_calendar(self) -> WorkCalendar | None: ...

    @property
    def calendar(self) -> Calendar | None: ...

    @property
    def due_dates(self) -> Sequence[int]: ...
    @property
    def horizon(self) -> int: ...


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
class ObjectiveFunction(ABC):
    """Turns a schedule into its *score*: one integer that orders schedules, ties included.

    The groups are the `parts`, which share no activity, and last the whole, whose end is the
    makespan. Their ends give the score in the cheapest modes, and other modes add an `extra`.

    The models, the heuristics and the general bounds work on that form.
    """

    activities: int
    horizon: int
    parts: tuple[Group, ...] = ()
    counted: WorkingTime | None = None  # the periods of the makespan that count, if not all

    preset: ClassVar[str]  # of annealing
    features: ClassVar[Features]  # the engines that support them take it
    is_makespan: ClassVar[bool] = False
    counts_due_dates: ClassVar[bool] = False  # of the projects, which follow from the modes
    leaves_makespan_open: ClassVar[bool] = False  # a best score may come with a needless makespan

    @classmethod
    @abstractmethod
    def of(cls, instance: Scored) -> Self: ...

    @abstractmethod
    def require_horizon(self, horizon: int) -> None:
        """Raise `InputError` unless every score up to this horizon fits 64 bits."""

    def digest(self) -> Mapping[str, object]:
        """All that decides a schedule's score, as JSON values."""
        return {"parts": self.parts}

    # The value, as users see it

    def shown(self, value: int) -> float:
        """A value in the user's own units."""
        return value

    @property
    def is_time(self) -> bool:
        """Whether the value is a number of periods, with neither weights nor money in it."""
        return all(part.weight == 1 for part in self.parts)

    def in_words(self, shown: float, unit: Unit) -> str:
        """A value as users see it, or a difference of two, in words."""
        return unit.length(shown) if self.is_time else str(shown)

    def settings(self) -> dict[str, Any]:
        """What a result must record, beside the objective's name, to give its value a meaning."""
        return {}

    # Groups

    @property
    def makespan_weight(self) -> int:
        return 1

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return *self.parts, Group(range(self.activities), weight=self.makespan_weight)

    @property
    def scored(self) -> tuple[Group, ...]:
        """The groups that count in the value."""
        return self.groups

    @cached_property
    def group_of(self) -> list[int]:
        """Each activity's part, or the whole if it is in none."""
        part_of = {j: g for g, part in enumerate(self.parts) for j in part.members}
        return [part_of.get(j, len(self.parts)) for j in range(self.activities)]

    @cached_property
    def targets(self) -> dict[int, int]:
        """The time at which each activity that has a target is due."""
        return {part.members[0]: part.due for part in self.parts if part.is_target}

    @property
    def orders_projects(self) -> bool:
        """Whether much depends on the order in which whole parts are served."""
        return bool(self.parts) and not self.targets

    def ends(self, finishes: Mapping[int, int]) -> list[int]:
        """Each group's end, given some activities' finishes."""
        ends = [group.floor for group in self.groups]
        for j, finish in finishes.items():
            ends[self.group_of[j]] = max(ends[self.group_of[j]], finish)
        return [*ends[:-1], max(finishes.values(), default=0)]

    # Modes

    @property
    def budget(self) -> int | None:
        """The index of the resource whose use counts in the value, if modes have a cost."""
        return None

    @property
    def least_cost(self) -> int:
        """What the cheapest modes cost in all."""
        return 0

    @property
    def most_extra(self) -> int:
        """What the dearest modes cost beyond the cheapest."""
        return 0

    def extra(self, j: int, m: int) -> int:
        """What a mode costs beyond its activity's cheapest."""
        return 0

    def least_extra(self, choices: Iterable[tuple[int, Iterable[int]]]) -> int:
        """The least that some activities add, each in one of the modes given."""
        return 0

    # The score

    @property
    def unit(self) -> int:
        """The score of one unit of value. What is left over breaks ties."""
        return 1

    @cached_property
    def rates(self) -> list[int]:
        """What each period of each group's end adds to the score."""
        return [*(self.unit * part.weight for part in self.parts), self.makespan_weight]

    def value(self, ends: Sequence[int]) -> int:
        terms = zip(self.scored, self._as_counted(ends), strict=False)
        return self.least_cost + sum(group.weight * (end - group.due) for group, end in terms)

    def score(self, ends: Sequence[int]) -> int:
        terms = zip(self.rates, self._as_counted(ends), self.groups, strict=True)
        return self.least_cost + sum(rate * (end - group.due) for rate, end, group in terms)

    def _as_counted(self, ends: Sequence[int]) -> Sequence[int]:
        return [*ends[:-1], self.counted.worked(ends[-1])] if self.counted else ends

    def value_of(self, score: int) -> int:
        """A score, or a bound on it, without its tie-break."""
        return score // self.unit

    @property
    def highest_score(self) -> int:
        """The most that a schedule within the horizon scores. A bound above it proves none."""
        ends = [max(self.horizon, group.floor) for group in self.groups]
        return self.score(ends) + self.most_extra

    def latest_finishes(self, cutoff: int, earliest_ends: Sequence[int]) -> list[int]:
        """When each activity must finish, for a score of at most `cutoff` without extras."""
        spare = cutoff - self.score(earliest_ends)
        ends = [
            end + spare // rate if rate else self.horizon
            for end, rate in zip(self._as_counted(earliest_ends), self.rates, strict=True)
        ]
        if self.counted:
            ends[-1] = self.counted.time_of(ends[-1])
        return [min(ends[g], ends[-1]) for g in self.group_of]
