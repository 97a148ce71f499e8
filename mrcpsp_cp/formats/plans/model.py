"""A planning tool's project in plain terms, whichever tool made it. Lengths are in minutes."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from mrcpsp_cp.formats.remarks import listed, warn
from mrcpsp_cp.problem import LinkType

Hours = tuple[tuple[int, int], ...]
"""The spans of a day that are worked, in minutes from midnight."""


@dataclass(frozen=True)
class ToolCalendar:
    name: str = field(compare=False)
    week: tuple[Hours, ...]  # from Monday
    days_off: frozenset[date] = frozenset()
    odd_days: frozenset[date] = frozenset()  # worked, but not as the week has it

    @property
    def weekdays(self) -> set[int]:
        return {day for day, hours in enumerate(self.week) if hours}

    @property
    def hours(self) -> Hours:
        """Those of most working days."""
        return max(filter(None, self.week), key=self.week.count)


class Bound(Enum):
    """Whether a date is about a task's finish, and whether it is the least or the most."""

    START_FROM = False, False
    FINISH_FROM = True, False
    START_BY = False, True
    FINISH_BY = True, True

    def __init__(self, on_finish: bool, is_latest: bool) -> None:
        self.on_finish, self.is_latest = on_finish, is_latest


class Assignment(NamedTuple):
    resource: int  # a key
    units: Decimal
    span: tuple[datetime, datetime] | None = None  # if it is not the task's own


@dataclass
class ToolTask:
    key: int
    id: str
    name: str
    parent: int | None = None  # a key
    is_group: bool = False
    minutes: int | None = None  # None if only its dates tell
    calendar: ToolCalendar | None = None
    start: datetime | None = None
    finish: datetime | None = None
    has_started: bool = False
    is_done: bool = False
    remaining: tuple[datetime, int] | None = None  # when work resumes, and how much is left
    bounds: list[tuple[Bound, datetime]] = field(default_factory=list)
    target: datetime | None = None
    priority: int = 0
    assignments: list[Assignment] = field(default_factory=list)

    @cached_property
    def needs(self) -> dict[int, Decimal]:
        """By a resource's key, the most that is assigned at once."""
        needs: dict[int, Decimal] = {}
        for key, _, span in self.assignments:
            own = (a for a in self.assignments if a.resource == key)
            at_once = (
                a.units
                for a in own
                if not (span and a.span) or a.span[0] <= span[0] < a.span[1] or a.span == span
            )
            needs[key] = max(needs.get(key, Decimal(0)), sum(at_once, Decimal(0)))
        return needs

    @property
    def label(self) -> str:
        return f"{self.id} ({self.name})" if self.name else self.id


class ToolLink(NamedTuple):
    predecessor: int  # keys
    successor: int
    type: LinkType
    minutes: int
    is_elapsed: bool = False


@dataclass
class ToolResource:
    key: int
    name: str
    levels: list[tuple[datetime, datetime | None, Decimal]]  # it has no capacity outside them
    calendar: ToolCalendar | None = None


class Losses(dict[str, list[str]]):
    """What could not be carried over: for each kind, the tasks or resources that it concerns."""

    def add(self, kind: str, label: str) -> None:
        self.setdefault(kind, []).append(label)

    def tell(self, file: str) -> None:
        for kind, labels in self.items():
            warn(f"{file}: {kind}: {listed(list(dict.fromkeys(labels)), 200)}")


@dataclass
class ToolPlan:
    tool: str
    calendar: ToolCalendar
    start: datetime | None = None
    finish: datetime | None = None
    status: datetime | None = None
    must_finish: datetime | None = None
    project: int = 0
    tasks: list[ToolTask] = field(default_factory=list)
    links: list[ToolLink] = field(default_factory=list)
    resources: list[ToolResource] = field(default_factory=list)
    losses: Losses = field(default_factory=Losses)
