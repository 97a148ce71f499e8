"""How a file was read. None of it bears on which schedules of the instance are valid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.calendar import Calendar

Baseline = Mapping[int, tuple[int, int]]
"""The start and finish of some activities in an earlier schedule."""


@dataclass(frozen=True)
class Original:
    """A planning tool's file, and what it says of its own schedule."""

    path: str
    content: bytes = field(repr=False)
    project: int  # its position among the file's projects
    keys: tuple[int, ...]  # each activity's number in the file
    started: frozenset[int]  # the activities that stay where they are
    done: frozenset[int]
    finish: datetime | None
    overloaded: tuple[str, ...]  # the levelled resources that its own dates overload
    overloaded_unlevelled: tuple[str, ...]  # and those that are not levelled
    remainders: frozenset[int] = frozenset()  # they are what is left of work under way
    fixed: frozenset[int] = frozenset()
    resource_keys: tuple[int, ...] = ()
    project_key: int | None = None
    releases: tuple[int, ...] = ()  # as the tool has them
    overdue: frozenset[int] = frozenset()  # the tool lets these start before the status date
    delayed: Mapping[int, int] = field(default_factory=dict)  # the starts of its own levelling
    # What --over-capacity changed: the share of a need that is left, and the new capacities.
    capped: Mapping[tuple[int, int], float] = field(default_factory=dict)
    raised: Mapping[int, Decimal] = field(default_factory=dict)
    # Of the activities that have dates in the file, those whose dates we do not get.
    compared: int = 0
    differing: tuple[int, ...] = ()

    @property
    def agreement(self) -> str:
        agreeing = self.compared - len(self.differing)
        return (
            f"Without resources, {agreeing:,} of {self.compared:,} unfinished tasks get the dates "
            "that the file has"
        )


@dataclass(frozen=True)
class StandIn:
    """An old file's resource that has become a calendar, and the modes that needed it."""

    resource: Resource
    users: frozenset[tuple[int, int]]  # by activity and mode


@dataclass(frozen=True)
class Provenance:
    """`notes` say what became what, and `warnings` what may not be as its author meant."""

    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    original: Original | None = None
    given_calendar: Calendar | None = None  # a table's own, if its tasks made the axis wider
    baseline: Baseline = field(default_factory=dict)  # the file's own dates
    # For each activity that has started, the periods of its duration that lie behind it.
    worked: Mapping[int, int] = field(default_factory=dict)
    status: str | None = None  # the time up to which a table's progress counts, as it was given
    stand_ins: tuple[StandIn, ...] = ()
    # The milestones that stand for a link between large groups, each with the first group's key.
    junctions: Mapping[int, int] = field(default_factory=dict)
