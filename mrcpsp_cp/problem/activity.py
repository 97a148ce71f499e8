"""Activities and the modes in which they can run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mrcpsp_cp.problem.time.work_calendar import WorkCalendar

GROUP_SEPARATOR = " > "  # between the titles of an outline, where they stand in one cell


class Estimates(NamedTuple):
    """Three estimates of a duration, in the same unit as that. They need not be whole numbers.

    Attributes:
        optimistic: The least.
        most_likely: The likeliest.
        pessimistic: The most.
    """

    optimistic: float
    most_likely: float
    pessimistic: float

    def scaled(self, factor: float) -> "Estimates":
        return Estimates(*(round(estimate * factor, 9) for estimate in self))


class PartDemand(NamedTuple):
    """An amount of a renewable that a mode needs for only a part of its work.

    Attributes:
        resource: Its index.
        amount: How much, beside any that the mode needs throughout.
        first: The mode's working periods before the part begins.
        end: Those before it is over.
    """

    resource: int
    amount: int
    first: int
    end: int


@dataclass(frozen=True, slots=True)
class Mode:
    """One way to carry out an activity.

    Attributes:
        duration: Its periods of work.
        demands: Amounts by a resource's index: in each period of a renewable, in all of a budget.
        name: What outputs call it.
        calendar: When it works, if not in every period. It pauses in between. With no duration it
            falls where one of those working periods begins.
        estimates: How short or long it may turn out. Only the analysis of risk uses them.
        skills: How many people it needs with each skill, beside any that `demands` names.
        parts: What it needs for only a part of its work. Those of one resource do not overlap.
    """

    duration: int
    demands: Mapping[int, int] = field(default_factory=dict)
    name: str = ""
    calendar: WorkCalendar | None = None
    estimates: Estimates | None = None
    skills: Mapping[str, int] = field(default_factory=dict)
    parts: tuple[PartDemand, ...] = ()

    @property
    def peaks(self) -> Mapping[int, int]:
        """The most that it needs of each resource at any time."""
        if not self.parts:
            return self.demands
        peaks = dict(self.demands)
        for k, amount, *_ in self.parts:
            peaks[k] = max(peaks.get(k, 0), self.demands.get(k, 0) + amount)
        return peaks

    @property
    def dated_by_work_before(self) -> tuple[bool, bool]:
        """Whether its start, and its finish, are dated by the end of the work before them.

        A milestone falls at the end of that work, unless it waits for its own calendar to open.
        """
        if self.duration:
            return False, True
        return self.calendar is None, self.calendar is None

    @property
    def team_needs(self) -> Mapping[str, int]:
        """Its skills, unless it takes no time and so needs nobody."""
        if not (self.skills and self.duration):
            return {}
        return {skill: count for skill, count in self.skills.items() if count}


@dataclass(frozen=True, slots=True)
class Activity:
    """Work that runs in one of its modes, and pauses only while its calendar or a resource is off.

    Attributes:
        id: What the user calls it. It is unique within its project.
        modes: The ways to do it, of which a schedule chooses one.
        project: An index into the instance's projects.
        name: What outputs show beside its id.
        release: It starts at or after this time.
        deadline: It finishes at or before this time.
        target: When it should finish. It may be later.
        weight: What each period past its target adds to the tardiness.
        priority: Among equally good schedules, a higher one starts sooner.
        outline: The titles of the groups that it is in, from the outermost.
        is_deadline_soft: Whether the deadline becomes a target if no schedule meets all that are.
        as_late_as_possible: Whether it moves as late as it can once the search is over.
        pin: It starts at this time, in whichever mode.
        old_finish: When an earlier schedule finished it. The objective `slip` counts from that.
    """

    id: str
    modes: tuple[Mode, ...]
    project: int = 0
    name: str = ""
    release: int = 0
    deadline: int | None = None
    target: int | None = None
    weight: int = 1
    priority: int = 0
    outline: tuple[str, ...] = ()
    is_deadline_soft: bool = False
    as_late_as_possible: bool = False
    pin: int | None = None
    old_finish: int | None = None

    @property
    def calendar(self) -> WorkCalendar | None:
        """The one that all its modes have, if any."""
        calendars = {mode.calendar for mode in self.modes}
        return calendars.pop() if len(calendars) == 1 else None

    def relaxed(self) -> "Activity":
        """With a soft deadline as a target."""
        if self.deadline is None or not self.is_deadline_soft:
            return self
        target = self.deadline if self.target is None else min(self.deadline, self.target)
        return replace(self, deadline=None, target=target, is_deadline_soft=False)

    def lateness(self, finish: int) -> int | None:
        """The periods by which this finish misses its target, or None if it has no target."""
        return None if self.target is None else max(0, finish - self.target)


def has_targets(activities: Iterable[Activity]) -> bool:
    return any(activity.target is not None or activity.weight != 1 for activity in activities)
