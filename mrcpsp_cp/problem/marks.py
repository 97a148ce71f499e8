"""Activities that are no ordinary free work. The instance's rules already hold them in place."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from mrcpsp_cp.problem.placement import Team
from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar


class Started(NamedTuple):
    """What lies behind an activity. One that is under way is only what remains of its task.

    Attributes:
        start: The period in which it began.
        began: That time by the clock, if the plan has dates.
        ended: The same of its finish, if it `is_done`.
        demands: The renewables that it has had, which count against no limit.
        calendar: The one in which it has had them, if that is among the instance's.
    """

    start: int
    is_done: bool
    began: datetime | None = None
    ended: datetime | None = None
    demands: Mapping[int, int] = {}
    calendar: WorkCalendar | None = None


@dataclass(frozen=True)
class Marks:
    """What repairs, risk and charts need to know of some activities, by their indices.

    Attributes:
        started: Those that are done or under way, from the first to have begun.
        held: Those under way that wait for a predecessor.
        reported: Those that have started only if `started` says so, whatever an old schedule does.
        fixed: Those whose dates leave them one place.
        teams: Of work under way whose people are known. Its mode asks for them by name.
        skills: For each skill that stands for some of those who have another, that other.
        not_before: For milestones, the time by the clock before which they are not shown.
        past_links: Those that bind nothing any more, or only through a release date.
        junctions: The milestones that stand for a link between large groups.
        unlevelled_releases: The releases that hold instead when resources are ignored.
    """

    started: Mapping[int, Started] = field(default_factory=dict)
    held: frozenset[int] = frozenset()
    reported: frozenset[int] = frozenset()
    fixed: frozenset[int] = frozenset()
    teams: Mapping[int, Team] = field(default_factory=dict)
    skills: Mapping[str, str] = field(default_factory=dict)
    not_before: Mapping[int, datetime] = field(default_factory=dict)
    past_links: tuple[Link, ...] = ()
    junctions: frozenset[int] = frozenset()
    unlevelled_releases: Mapping[int, int] = field(default_factory=dict)

    @cached_property
    def done(self) -> frozenset[int]:
        return frozenset(j for j, started in self.started.items() if started.is_done)

    @cached_property
    def going_on(self) -> list[int]:
        """Those under way that wait for nothing but resources, from the first to have begun."""
        return [j for j in self.started if j not in self.done and j not in self.held]

    @cached_property
    def staying(self) -> frozenset[int]:
        """The activities that no search may move."""
        return self.fixed.union(self.done, self.going_on)
