"""All that a plan holds. `Plan` adds the ways to build and to convert it."""

import pickle
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from enum import StrEnum, auto
from typing import Any

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.parts import Placed, PlanLink, PlanResource, Task, When
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import WorkCalendar


@dataclass(frozen=True)
class ToolFile:
    """The planning tool's file that a plan came from, for writing a schedule back into it."""

    tool: str
    content: bytes = field(repr=False)
    project: int = 0  # the plan's position among the file's projects
    project_key: int | None = None  # its number there
    as_read: bytes = field(default=b"", compare=False, repr=False)  # see `take_as_read`


class OutOfTurn(StrEnum):
    """What becomes of work that has started before its predecessors allow."""

    GOES_ON = auto()  # Primavera's "progress override"
    WAITS = auto()  # its "actual dates": what remains of it waits for them
    WAITS_AND_PASSES_ON = auto()  # its "retained logic": so does what follows work that is done


@dataclass(kw_only=True, repr=False)
class Terms:
    """The dates and rules that hold for all tasks of a plan, or of one part of a portfolio."""

    start: datetime | None = None
    must_finish: datetime | None = None
    status_date: When | None = None
    status_date_binds: bool = False
    is_lenient: bool = False
    dates_beat_links: bool = False
    out_of_turn: OutOfTurn = OutOfTurn.GOES_ON

    def terms(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(Terms)}


@dataclass
class Part(Terms):
    """The projects of a portfolio that came from one file, with that file's terms.

    The portfolio's own `start`, `must_finish` and status date hold too. Of its `goal`, only the
    date to finish by counts here. `calendar` is the file's, as the portfolio's edits changed it.

    `source` is the file's own plan. Its tasks' keys are higher by `key_offset` in the portfolio.
    `shared` has, by the keys of its resources, what the portfolio first made of each, so that an
    edit of one can be told.
    """

    projects: tuple[str, ...]
    source: "PlanContents | None" = None
    key_offset: int = 0
    shared: dict[int, PlanResource] = field(default_factory=dict)
    goal: Goal = field(default_factory=Goal)
    calendar: WorkCalendar | None = None


@dataclass(repr=False)
class PlanContents(Terms):
    tasks: list[Task] = field(default_factory=list)
    links: list[PlanLink] = field(default_factory=list)
    resources: list[PlanResource] = field(default_factory=list)
    name: str = ""
    units: Units = field(default_factory=Units)
    calendar: WorkCalendar | None = None
    finish: datetime | None = None
    # For reading a table with progress again: its status date as typed, or "" if none was given.
    status_as_given: str | None = None
    goal: Goal = field(default_factory=Goal)
    over_capacity: Excess | None = None
    dates: dict[int, Placed] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    is_edited: bool = field(default=False, compare=False)
    place: str = ""
    file: ToolFile | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def work(self) -> list[Task]:
        """The tasks that are not groups. Each becomes an activity."""
        return [task for task in self.tasks if not task.is_group]

    @property
    def is_dated(self) -> bool:
        return bool(self.calendar or self.units.calendar)

    @property
    def all_terms(self) -> list[Terms]:
        return [self, *self.parts]

    def terms_of(self, task: Task) -> Terms:
        for part in self.parts:
            if task.project in part.projects:
                return part
        return self

    def take_as_read(self) -> None:
        """Remember the plan as it stands, so that any later change can be told from its file."""
        if self.file:
            self.file = replace(self.file, as_read=pickle.dumps(self._as_a_tool_holds_it()))

    def differs_from_its_file(self) -> bool:
        if self.is_edited or not (self.file and self.file.as_read):
            return self.is_edited
        return bool(pickle.loads(self.file.as_read) != self._as_a_tool_holds_it())

    def _as_a_tool_holds_it(self) -> tuple[object, ...]:
        dates = self.start, self.must_finish, self.status_date
        return self.tasks, self.links, self.resources, self.calendar, dates
