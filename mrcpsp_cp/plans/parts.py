"""The tasks, links and resources of a plan. Lengths of time are working minutes.

Tasks and resources refer to each other by `key`, a number that outlasts a change of name or place.
A part's `place` says where its file gave it, for messages.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from mrcpsp_cp.problem import Estimates, LinkType, ResourceKind, WorkCalendar
from mrcpsp_cp.problem.rules.resources import OfAKind

When = int | datetime | date
"""A day, a time of day, or so many working minutes into the plan."""

Moment = datetime | int
"""By the clock, or in a plan without dates so many working minutes into it."""

Cell = str | Decimal | datetime | date
"""What a table holds. Text is trimmed, and an empty cell is ""."""

UNLIMITED = Decimal("Infinity")


class DateLimit(StrEnum):
    """Which end of a task a date is about, and whether it is the earliest, the latest or fixed."""

    START_FROM = auto()
    FINISH_FROM = auto()
    START_BY = auto()
    FINISH_BY = auto()
    START_AT = auto()
    FINISH_AT = auto()

    @property
    def is_fixed(self) -> bool:
        return self in (DateLimit.START_AT, DateLimit.FINISH_AT)

    @property
    def is_of_the_finish(self) -> bool:
        return self in (DateLimit.FINISH_FROM, DateLimit.FINISH_BY, DateLimit.FINISH_AT)


class Role(StrEnum):
    """What a renewable is. Only people do an effort, and a task keeps a space while it pauses."""

    PEOPLE = auto()
    EQUIPMENT = auto()
    SPACE = auto()


class Assignment(NamedTuple):
    """So many `units` of the resource with this key, for the whole task or only for a `part`.

    That is from and to so many working minutes after the task's start.
    """

    resource: int
    units: Decimal
    part: tuple[int, int] | None = None

    def is_running_as(self, other: "Assignment") -> bool:
        """Whether this assignment holds its units when the other begins."""
        return self.part is None or (other.part is not None and other.part[0] in range(*self.part))


@dataclass
class TaskMode:
    """One way to do a task.

    Attributes:
        minutes: The working time that it takes, or None if only the task's dates tell.
        assignments: What it needs.
        name: What outputs call it.
        is_elapsed: Whether the minutes count by the clock, and not in working time.
        estimates: How short or long it may turn out, in minutes.
        skills: How many people it needs with each skill.
        columns: The user's own values for this mode, where they differ from its task's.
        effort: The minutes of work that its people share, if its `minutes` follow from that.
            Part-timers and slow workers then take longer. Other `minutes` put an end to this.
    """

    minutes: int | None
    assignments: list[Assignment] = field(default_factory=list)
    name: str = ""
    is_elapsed: bool = False
    estimates: Estimates | None = None
    skills: dict[str, int] = field(default_factory=dict)
    columns: dict[str, Cell] = field(default_factory=dict)
    effort: int | None = None

    def needs(self) -> dict[int, Decimal]:
        """The most units of each resource that are assigned at once, by the resource's key."""
        if len(self.assignments) == 1:
            return {self.assignments[0].resource: self.assignments[0].units}
        by_resource: dict[int, list[Assignment]] = {}
        for assignment in self.assignments:
            by_resource.setdefault(assignment.resource, []).append(assignment)
        return {key: _most_at_once(assigned) for key, assigned in by_resource.items()}


def _most_at_once(assignments: list[Assignment]) -> Decimal:
    return max(
        sum((other.units for other in assignments if other.is_running_as(beginning)), Decimal(0))
        for beginning in assignments
    )


@dataclass
class TaskProgress:
    """How far a started task has come. It started when it `began`, or else at its `start`.

    What remains of it `resumes` at some time. Without one it goes on until it `ended`, or else
    until its `finish`.
    """

    is_done: bool = False
    resumes: When | None = None
    remaining_minutes: int = 0  # from when it resumes
    worked_minutes: int = 0
    began: When | None = None
    ended: When | None = None
    percent: float | None = None  # as it was reported, which the remainder may round
    is_as_planned: bool = False  # nobody said how far it is, so the time since it began tells


@dataclass
class Task:
    """Work, or without any mode a group of the tasks whose `parent` it is.

    Attributes:
        key: The number by which links and other tasks refer to it.
        id: What the user calls it. It should be unique within its `project`.
        modes: The ways to do it, of which the search chooses one.
        parent: The key of the group that it is in.
        sections: Titles of further groups, which are only labels.
        calendar: Its own working time, if that is not the plan's.
        limits: Its earliest, latest and fixed dates. A group's bind all that is in it.
        target: When it should finish. Each period later counts `weight` in the tardiness.
        priority: Among equally good schedules, a higher one starts sooner.
        start: When the file's own schedule starts it. `finish` is when that ends it.
        progress: None until it has started.
        as_late_as_possible: Whether it moves as late as it can once the search is over.
        ignores_resource_calendars: Whether it works even while its resources' calendars do not.
        is_start_milestone: Whether, taking no time, it still waits for a working moment.
        is_delayed: Whether its tool's own levelling has put it off to its `start`.
        columns: The user's own values, such as a subcontractor, by their columns' titles.
    """

    key: int
    id: str
    name: str = ""
    modes: list[TaskMode] = field(default_factory=list)
    project: str = "1"
    parent: int | None = None
    sections: tuple[str, ...] = ()
    calendar: WorkCalendar | None = None
    limits: list[tuple[DateLimit, When]] = field(default_factory=list)
    target: When | None = None
    weight: int = 1
    priority: int = 0
    start: datetime | None = None
    finish: datetime | None = None
    progress: TaskProgress | None = None
    as_late_as_possible: bool = False
    ignores_resource_calendars: bool = False
    is_start_milestone: bool = False
    is_delayed: bool = False
    columns: dict[str, Cell] = field(default_factory=dict)

    @property
    def is_done(self) -> bool:
        """Whether its progress says that it has finished."""
        return self.progress is not None and self.progress.is_done

    @property
    def is_fixed(self) -> bool:
        return any(limit.is_fixed for limit, _ in self.limits)

    @property
    def is_group(self) -> bool:
        """Whether it only holds other tasks, and is no work itself."""
        return not self.modes

    @property
    def label(self) -> str:
        """What to call it in a message."""
        return f"{self.id} ({self.name})" if self.name else self.id


class Placed(NamedTuple):
    """How and when a task is done. `team` has the people's names, by skill."""

    mode: int
    start: Moment
    finish: Moment
    team: dict[str, list[str]]


Dates = Mapping[int, Placed]
"""A schedule by the tasks' keys and by the clock, so that it outlasts a change of periods."""


@dataclass
class PlanLink:
    """A link between two tasks or groups, by their keys.

    Attributes:
        lag: The least minutes between the two ends that its `type` names. It may be negative.
        max_lag: The most, if there is a limit.
        is_elapsed: Whether the lag counts by the clock, and not in working time.
        calendar: The working time that it counts, if not its successor's.
    """

    predecessor: int
    successor: int
    type: LinkType = LinkType.FS
    lag: int = 0
    max_lag: int | None = None
    is_elapsed: bool = False
    place: str = ""
    calendar: WorkCalendar | None = None


class Availability(NamedTuple):
    """A resource's capacity from `start` to `end`, or for ever."""

    start: When
    end: When | None
    units: Decimal


@dataclass
class PlanResource(OfAKind):
    """People, equipment or a budget. Amounts are the user's own.

    Attributes:
        key: The number by which assignments refer to it.
        capacity: What there is outside `availability`. With None, there is nothing.
        kind: "renewable", or "nonrenewable" for a budget.
        availability: Other capacities for a time. Where two overlap, the later one holds.
        breaks: Spans in which it is off, and its tasks pause.
        workdays: The weekdays on which it works, from 0 for Monday, if not all of the plan's.
        calendar: Its tasks work only in this, and in it alone if they have no calendar themselves.
        is_levelled: Whether its capacity is a limit at all.
        is_capacity_meant: Whether, even in a lenient plan, it is a limit if one task exceeds it.
        skills: With any, it is a person who can be chosen for a team, or several alike.
        is_listed: Whether the plan gives its capacity, which is otherwise what one task needs.
        columns: The user's own values, by their columns' titles.
        role: "people", "equipment" or "space".
        efficiency: How fast it gets through an effort, where 1 is as usual.
    """

    key: int
    name: str
    capacity: Decimal | None = None
    kind: ResourceKind = ResourceKind.RENEWABLE
    availability: list[Availability] = field(default_factory=list)
    breaks: list[tuple[When, When | None]] = field(default_factory=list)
    workdays: tuple[int, ...] | None = None
    calendar: WorkCalendar | None = None
    place: str = ""
    is_levelled: bool = True
    is_capacity_meant: bool = False
    skills: tuple[str, ...] = ()
    is_listed: bool = True
    columns: dict[str, Cell] = field(default_factory=dict)
    role: Role = Role.PEOPLE
    efficiency: Decimal = Decimal(1)

    @property
    def is_people(self) -> bool:
        return self.renewable and self.role is Role.PEOPLE

    @property
    def peak(self) -> Decimal:
        """The highest capacity at any time."""
        return max([self.capacity or Decimal(0), *(span.units for span in self.availability)])
