"""The one instance type: a single project is a portfolio of one."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from functools import cached_property
from graphlib import CycleError
from typing import Any

from mrcpsp_cp.problem import altered_parts
from mrcpsp_cp.problem.activity import Activity, Mode
from mrcpsp_cp.problem.critical_path.cycles import impossible_cycle
from mrcpsp_cp.problem.critical_path.precedence import Precedence
from mrcpsp_cp.problem.critical_path.project_ends import Unhindered
from mrcpsp_cp.problem.errors import InputError, choose
from mrcpsp_cp.problem.features import Feature, Features
from mrcpsp_cp.problem.holds import Hold, holds_of, shared_by_shifts
from mrcpsp_cp.problem.horizon import Stretching
from mrcpsp_cp.problem.marks import Marks
from mrcpsp_cp.problem.naming import activity_in_words, time_in_words
from mrcpsp_cp.problem.objectives.base import ObjectiveFunction
from mrcpsp_cp.problem.objectives.money import period_cost
from mrcpsp_cp.problem.objectives.names import Objective
from mrcpsp_cp.problem.placement import Member, Placement, Team
from mrcpsp_cp.problem.plain import plain
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.provenance import Provenance
from mrcpsp_cp.problem.rules.base import Rule
from mrcpsp_cp.problem.rules.calendar_links import CalendarLink
from mrcpsp_cp.problem.rules.calendars import Pausing, pausing_modes, timed_links, working_time_with
from mrcpsp_cp.problem.rules.catalogue import RULES
from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.rules.people import People, team_of
from mrcpsp_cp.problem.rules.resources import Resource
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.shifts import Calendars as ShiftCalendars
from mrcpsp_cp.problem.time.unit import Unit
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import Length, WorkingTime


@dataclass(frozen=True, repr=False)
class Instance:
    """A scheduling problem, in whole periods. A single project is a portfolio of one.

    Attributes:
        activities: The work. Links and schedules refer to it by position.
        resources: The limits. Modes refer to them by position.
        links: They must form no cycle.
        projects: Activities refer to them by position.
        objective: What to minimise.
        name: What outputs call it.
        calendar: The working days that the periods stand for, if it has dates.
        cost: The name of the budget that the cost objective minimises, if there are several.
        period_cost: What each period of the makespan adds to the cost.
        polish: Whether a search ends by breaking ties.
        unit: What a period is, where there is no calendar.
        cost_periods: `period_cost` is for so many periods, if not for each.
        cost_calendar: The only time that costs, if not every period does.
        provenance: The `notes` and `warnings` from reading it.
        marks: Which activities have started or are fixed, as far as a plan says so.

    Raises:
        InputError: If it is malformed, or larger than the limits.
    """

    activities: tuple[Activity, ...]
    resources: tuple[Resource, ...] = ()
    links: tuple[Link, ...] = ()
    projects: tuple[Project, ...] = (Project(),)
    objective: Objective = Objective.MAKESPAN
    name: str = ""
    calendar: Calendar | None = None
    cost: str | None = None
    period_cost: Decimal | float = 0
    polish: bool = field(default=True, compare=False)
    unit: Unit = field(default_factory=Unit)
    provenance: Provenance = field(default_factory=Provenance, compare=False)
    marks: Marks = field(default_factory=Marks, compare=False)
    cost_periods: int = 1
    cost_calendar: WorkCalendar | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "objective", choose(Objective, self.objective, "the objective"))
        object.__setattr__(self, "period_cost", period_cost(self.period_cost))
        if self._faults():
            self._take_plain_numbers()
            if faults := self._faults():
                raise InputError(*faults)
        _ = self.order  # finds cycles
        self.require_horizon(self.horizon)

    def _faults(self) -> list[str]:
        return [fault for rule in self.rules for fault in rule.faults()]

    def _take_plain_numbers(self) -> None:
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        vars(self).clear()  # of what has been worked out of them
        parts = "activities", "resources", "links", "projects", "calendar"
        vars(self).update(given | {name: plain(given[name]) for name in parts})

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.activities)} activities, "
            f"{len(self.resources)} resources, {len(self.projects)} projects>"
        )

    @property
    def rules(self) -> list[Rule]:
        return [rule(self) for rule in RULES]

    @cached_property
    def features(self) -> Features:
        """What it has beyond the classic problem. An engine takes it only if it supports them."""
        found = {feature for rule in self.rules for feature, has in rule.features().items() if has}
        if self.cost or self.period_cost:
            found.add(Feature.PRICES)
        if self.objective_function.counted:
            found.add(Feature.COST_CALENDAR)
        return frozenset(found) | self.objective_function.features

    def with_provenance(self, **changes: Any) -> "Instance":
        """The same problem, with these fields of its provenance changed."""
        return self._same_but(provenance=replace(self.provenance, **changes))

    def with_marks(self, marks: Marks) -> "Instance":
        return self._same_but(marks=marks)

    def _same_but(self, **changes: Any) -> "Instance":
        same = copy(self)  # which keeps all that has been worked out of it
        vars(same).update(changes)
        return same

    def with_dates(self, activities: tuple[Activity, ...], links: tuple[Link, ...]) -> "Instance":
        """The instance with other links, and activities that differ only in their dates.

        It keeps their working times, and their order if the links are the same too.
        """
        changed = object.__new__(Instance)
        kept = [field.name for field in fields(self)] + ["pausing"]
        if links == self.links:
            kept += ["calendars", "timed_links", "_precedence", "working_times"]
        vars(changed).update({name: vars(self)[name] for name in kept if name in vars(self)})
        vars(changed).update(activities=activities, links=links)
        changed.__post_init__()
        return changed

    def finishing_by(self, time: int) -> "Instance":
        """The instance with a deadline of `time` on every activity.

        Earlier deadlines stay, and those that are soft do so as targets.
        """
        every = range(len(self.activities))
        return replace(self, activities=altered_parts.finishing_by(self.activities, time, every))

    def without_resources(self) -> "Instance":
        """The instance as its links and dates alone allow. A cost stays, but not its limit.

        A planning tool's file gets the dates that its tool gives, with any delays that it holds.
        """
        instance = self.without_limits()
        if not (releases := self.marks.unlevelled_releases):
            return instance
        return replace(
            instance, activities=altered_parts.released_at(instance.activities, releases)
        )

    def without_limits(self) -> "Instance":
        """The instance with no resource but its cost."""
        cost = self.objective_function.budget
        activities, resources = altered_parts.without_limits(self.activities, self.resources, cost)
        activities = altered_parts.unpinned(activities, self.marks.going_on)
        started = {j: each._replace(demands={}) for j, each in self.marks.started.items()}
        marks = replace(self.marks, teams={}, started=started)
        return replace(self, activities=activities, resources=resources, marks=marks)

    @property
    def has_soft_rules(self) -> bool:
        """Whether any deadline or link gives way if no schedule meets them all."""
        deadlines = (a.is_deadline_soft and a.deadline is not None for a in self.activities)
        return any(deadlines) or any(link.is_soft for link in self.links)

    @property
    def relaxed(self) -> "Instance":
        """The instance with its soft deadlines as targets, and without its soft links."""
        if not self.has_soft_rules:
            return self
        activities = tuple(activity.relaxed() for activity in self.activities)
        links = tuple(link for link in self.links if not link.is_soft)
        return self.with_dates(activities, links)

    @property
    def firm(self) -> "Instance":
        """The instance with nothing soft, in which every deadline and link must hold."""
        if not self.has_soft_rules:
            return self
        activities = tuple(replace(a, is_deadline_soft=False) for a in self.activities)
        links = tuple(replace(k, is_soft=False) if k.is_soft else k for k in self.links)
        return self.with_dates(activities, links)

    def require_horizon(self, horizon: int) -> None:
        """Raise `InputError` if schedules that end as late as this would pass the limits."""
        self.objective_function.require_horizon(horizon)

    @cached_property
    def objective_function(self) -> ObjectiveFunction:
        """What the objective makes of this instance's schedules."""
        return self.objective.function(self)

    @cached_property
    def people(self) -> People:
        return People(self.resources)

    @cached_property
    def needs_teams(self) -> bool:
        """Whether any mode asks for skills."""
        return any(mode.team_needs for activity in self.activities for mode in activity.modes)

    @cached_property
    def pausing_with_teams(self) -> frozenset[int]:
        """The activities whose finish may depend on who is chosen."""
        activities = enumerate(self.activities) if self.needs_teams else ()
        return frozenset(j for j, a in activities if any(map(self.people.resting, a.modes)))

    @cached_property
    def _precedence(self) -> Precedence:
        return Precedence(len(self.activities), self.timed_links)

    @cached_property
    def timed_links(self) -> tuple[Link, ...]:
        """The links, in order, each with the working time of its lag and of a finish it holds."""
        if not self.calendars:
            return self.links
        return timed_links(self.links, self.activities, self.calendar)

    @cached_property
    def calendars(self) -> tuple[WorkCalendar, ...]:
        """The calendars of its modes and links, each once."""
        of_modes = [mode.calendar for activity in self.activities for mode in activity.modes]
        of_links = [link.calendar for link in self.links]
        return tuple(dict.fromkeys(filter(None, [*of_modes, *of_links, self.cost_calendar])))

    @cached_property
    def links_into(self) -> tuple[tuple[Link, ...], ...]:
        """The links that hold back each activity."""
        return self._precedence.links_into

    @cached_property
    def links_from(self) -> tuple[tuple[Link, ...], ...]:
        """The links by which each activity holds others back."""
        return self._precedence.links_from

    @cached_property
    def back_links(self) -> tuple[Link, ...]:
        """The maximal lags, each as a link from its successor to its predecessor."""
        return self._precedence.back_links

    @cached_property
    def constraints_into(self) -> tuple[tuple[Link, ...], ...]:
        """The links and back links that hold back each activity."""
        return self._precedence.constraints_into

    @cached_property
    def impossible_cycle(self) -> list[Link]:
        """Links and back links that no schedule can meet together, if there are any."""
        if not self.back_links:
            return []
        return self.impossible_cycle_among(self.timed_links + self.back_links)

    def impossible_cycle_among(self, links: Sequence[Link]) -> list[Link]:
        """Some of these links that no schedule can meet together, if there are any."""
        shortest = [min(mode.duration for mode in activity.modes) for activity in self.activities]
        return impossible_cycle(links, self.order, shortest, self.longest)

    @cached_property
    def pausing(self) -> Pausing:
        """For each activity and mode that a calendar or breaks can hold up, when it may work."""
        if not self.calendars and not any(resource.has_breaks for resource in self.resources):
            return {}
        return pausing_modes(self.activities, self.resources, self.calendar)

    @cached_property
    def working_times(self) -> tuple[WorkingTime, ...]:
        """The working times of its modes and links, each once."""
        found: list[WorkingTime | None] = []
        for by_mode in self.pausing.values():
            found += by_mode.values()
        for link in self.timed_links if self.calendars else ():
            if isinstance(link, CalendarLink):
                found += link.working_times
        return tuple(filter(None, dict.fromkeys(found)))

    def working_time(self, j: int, m: int, team: Team = ()) -> WorkingTime | None:
        """The periods in which a mode may work with a team, or None if it never pauses."""
        if team and j in self.pausing_with_teams:
            key = self.working_time(j, m), *(k for _, k in team)
            if key not in self._with_teams:
                members = [self.resources[k] for _, k in team]
                self._with_teams[key] = self.working_time_with(j, m, members)
            return self._with_teams[key]
        return self.pausing[j].get(m) if j in self.pausing else None

    @cached_property
    def _with_teams(self) -> dict[tuple[object, ...], WorkingTime | None]:
        """The working times asked for so far, by that of the mode alone and by the members."""
        return {}

    def working_time_with(self, j: int, m: int, others: Sequence[Resource]) -> WorkingTime | None:
        """When a mode could work if it needed these resources too."""
        mode = self.activities[j].modes[m]
        return working_time_with(mode, others, self.resources, self.calendar)

    def placement(self, j: int, m: int, start: int, team: Team = ()) -> Placement:
        """Activity j in mode m from this start. What the instance lacks is left to the checker.

        The team that is at work on it already is dropped, since its mode names those people.
        """
        if not (0 <= j < len(self.activities) and 0 <= m < len(self.activities[j].modes)):
            return Placement(m, start, start, team)
        team = () if team == self.marks.teams.get(j) else team
        known = team and tuple(Member(skill, k) for skill, k in team if k in self.people.heads)
        return Placement(m, start, self.finish(j, m, start, known), team)

    def team_names(self, j: int, team: Team) -> dict[str, list[str]]:
        """By skill, the people chosen for an activity, or those who are at work on it already."""
        members = team or self.marks.teams.get(j, ())
        skills = self.marks.skills
        return self.people.names_by_skill(team_of(Member(skills.get(s, s), k) for s, k in members))

    def team_named(self, j: int, m: int, names: Mapping[str, Sequence[str]] | None) -> Team:
        """The team that has these names by skill, in a mode. Anyone who is not here is left out."""
        team = self.people.team_named(names)
        if not (self.marks.skills and 0 <= m < len(self.activities[j].modes)):
            return team
        wanted = [*self.activities[j].modes[m].skills, *(s for s, _ in self.marks.teams.get(j, ()))]

        def as_wanted(skill: str, k: int) -> Member:
            kinds = (s for s in wanted if self.marks.skills.get(s) == skill)
            return Member(next((s for s in kinds if s in self.resources[k].skills), skill), k)

        return team_of(as_wanted(*member) for member in team)

    def mode_with_team(self, j: int, placement: Placement) -> Mode:
        """The mode of a placement, as if it had asked for its team by name."""
        return self.people.named(self.activities[j].modes[placement.mode], placement.team)

    @cached_property
    def shared_by_shifts(self) -> dict[int, ShiftCalendars]:
        """The resources that one task may use while another pauses, with those tasks' calendars."""
        if not (self.calendar and self.calendars):
            return {}
        return shared_by_shifts(self.activities, self.resources, self.people, self.calendar)

    def holds(self, j: int, placement: Placement) -> Iterator[Hold]:
        """What a placed activity and its team have of each renewable, and when."""
        mode = self.mode_with_team(j, placement)
        working = self.working_time(j, placement.mode, placement.team) if mode.parts else None
        for hold in holds_of(mode, placement.span, working):
            if hold.resource in self.shared_by_shifts:
                yield hold._replace(when=working_time(self.calendar, mode.calendar))
            elif self.resources[hold.resource].renewable:
                yield hold

    def finish(self, j: int, m: int, start: int, team: Team = ()) -> int:
        """When activity j finishes, if it starts at this time in mode m."""
        if team:
            return self.length(j, m, team).earliest(start)[1]
        duration = self.activities[j].modes[m].duration
        if j in self.pausing and (working := self.pausing[j].get(m)):
            return working.earliest(start, 0, duration)[1]
        return start + duration

    def first_span(self, j: int, m: int, start: int, finish: int | None = None) -> tuple[int, int]:
        """The first start and finish of activity j in mode m that are no sooner than these."""
        return self.length(j, m).earliest(start, finish)

    def length(self, j: int, m: int, team: Team = ()) -> Length:
        return Length(self.activities[j].modes[m].duration, self.working_time(j, m, team))

    def lengths(self, j: int) -> list[Length]:
        """The length of each mode of activity j."""
        return [self.length(j, m) for m in range(len(self.activities[j].modes))]

    @cached_property
    def longest(self) -> tuple[int, ...]:
        """The most time from each activity's start to its finish."""
        return self._stretching.longest(once_steady=False)

    @cached_property
    def _stretching(self) -> Stretching:
        return Stretching(
            self.activities,
            self.resources,
            self.calendar,
            self.people,
            self.pausing,
            self.pausing_with_teams,
            self.working_times,
        )

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The activities' indices, each after its predecessors."""
        try:
            return self._precedence.order
        except CycleError as error:
            cycle = " -> ".join(map(self.label, error.args[1]))
            raise InputError(f"the links form a cycle: {cycle}") from None

    @cached_property
    def releases(self) -> tuple[int, ...]:
        """The time before which each activity cannot start, by its own or its project's date."""
        return tuple(max(a.release, self.projects[a.project].release) for a in self.activities)

    @cached_property
    def pins(self) -> dict[int, int]:
        """The start of each activity that is pinned."""
        return {j: a.pin for j, a in enumerate(self.activities) if a.pin is not None}

    @cached_property
    def first_starts(self) -> tuple[int, ...]:
        """The release dates, with the pins."""
        return tuple(max(time, self.pins.get(j, 0)) for j, time in enumerate(self.releases))

    @cached_property
    def horizon(self) -> int:
        """A time by which some optimal schedule ends, if there is any schedule."""
        releases = [*self.first_starts, *(project.release for project in self.projects)]
        return self._stretching.horizon(releases, self.constraints_into)

    @cached_property
    def _unhindered_ends(self) -> list[int]:
        if self.impossible_cycle:  # then there is no schedule, and any dates will do
            return [project.release for project in self.projects]
        plan = Unhindered(
            self.activities,
            self.projects,
            self._precedence,
            self.first_starts,
            self.horizon,
            self.calendar,
        )
        return plan.project_ends()

    @cached_property
    def unhindered_makespan(self) -> int:
        """When the last project could end if resources and deadlines did not count."""
        return max((self._unhindered_ends[a.project] for a in self.activities), default=0)

    @cached_property
    def due_dates(self) -> tuple[int, ...]:
        """The time from which each project's delay counts."""
        is_stated = all(project.critical_path is not None for project in self.projects)
        ends = [0] * len(self.projects) if is_stated else self._unhindered_ends
        return tuple(
            end if project.critical_path is None else project.release + project.critical_path
            for project, end in zip(self.projects, ends, strict=True)
        )

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that decides which schedules are valid and which is best."""
        digests = {type(part).__name__: part.digest() for part in self.rules}
        digests["objective"] = self.objective_function.digest()
        facts = {f"{name} {key}": v for name in digests for key, v in digests[name].items() if v}
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]

    def index(self, id: str | int, project: str | int | None = None) -> int:
        """The position of the activity with this id; name its project if several share the id."""
        found = [
            j
            for j in self._indices_by_id.get(str(id), ())
            if project is None or self.projects[self.activities[j].project].name == str(project)
        ]
        if len(found) > 1:
            raise InputError(f'several projects have an activity "{id}". Name the project')
        if not found:
            where = "" if project is None else f' in project "{project}"'
            raise InputError(f'there is no activity "{id}"{where}')
        return found[0]

    def label(self, index: int) -> str:
        """What to call an activity in a message."""
        activity = self.activities[index]
        label = activity_in_words(activity, has_dates=self.calendar is not None)
        if len(self._indices_by_id[activity.id]) > 1:
            label += f" of project {self.projects[activity.project].name}"
        return label

    @property
    def time_unit(self) -> Unit:
        """What a period stands for, such as a working day."""
        if self.calendar is None:
            return self.unit
        has_rest_days = len(set(self.calendar.weekdays)) < 7 or not self.working_times
        return Unit("working day" if has_rest_days else "day", self.calendar.periods_per_day)

    def unit_of(self, calendar: WorkCalendar | None) -> Unit:
        """The unit in which to show a duration or a lag that counts this calendar."""
        if calendar is None or self.calendar is None:
            return self.time_unit
        return Unit("working day", calendar.minutes_per_day // self.calendar.period)

    def when(self, time: int, *, finishing: bool = False) -> str:
        """What to call a time in a message: its number, its date, or both if periods are days."""
        return time_in_words(time, self.calendar, finishing=finishing)

    @cached_property
    def _indices_by_id(self) -> dict[str, list[int]]:
        indices: dict[str, list[int]] = {}
        for j, activity in enumerate(self.activities):
            indices.setdefault(activity.id, []).append(j)
        return indices
