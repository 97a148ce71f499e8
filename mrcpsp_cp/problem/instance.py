"""The one instance type: a single project is a portfolio of one."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter

from mrcpsp_cp.problem.activity import Activity, Mode
from mrcpsp_cp.problem.calendar import Calendar
from mrcpsp_cp.problem.choices import choose
from mrcpsp_cp.problem.costs import Costs, period_cost
from mrcpsp_cp.problem.cycles import impossible_cycle
from mrcpsp_cp.problem.earliest import unhindered_ends
from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.link import Link
from mrcpsp_cp.problem.objective import Objective, ObjectiveFunction
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.provenance import Provenance
from mrcpsp_cp.problem.resource import Resource
from mrcpsp_cp.problem.unit import Unit
from mrcpsp_cp.problem.validation import validate
from mrcpsp_cp.problem.working_time import WorkingTime


@dataclass(frozen=True, repr=False)
class Instance:
    """A scheduling problem. Making one that is malformed or too large raises `InputError`.

    The cost objective is the use of the budget that `cost` names, or of the only one, plus
    `period_cost` for each period of the makespan. With `polish`, a search ends by breaking ties.
    `unit` says what a period is, where there is no calendar.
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "objective", choose(Objective, self.objective, "the objective"))
        object.__setattr__(self, "period_cost", period_cost(self.period_cost))
        validate(self.activities, self.resources, self.links, self.projects, bool(self.calendar))
        _ = self.order  # finds cycles
        self.require_horizon(self.horizon)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.activities)} activities, "
            f"{len(self.resources)} resources, {len(self.projects)} projects>"
        )

    def finishing_by(self, time: int) -> "Instance":
        """The instance with a deadline on every activity. Earlier deadlines stay."""
        deadlines = (time if a.deadline is None else min(time, a.deadline) for a in self.activities)
        pairs = zip(self.activities, deadlines, strict=True)
        return replace(self, activities=tuple(replace(a, deadline=own) for a, own in pairs))

    def without_resources(self) -> "Instance":
        """The instance as its links and dates alone allow. A cost stays, but not its limit."""
        costs = self.objective_function.costs
        kept = [
            k
            for k, r in enumerate(self.resources)
            if r.is_calendar or (costs and costs.resource == k)
        ]

        def freed(mode: Mode) -> Mode:
            return replace(
                mode, demands={i: mode.demands[k] for i, k in enumerate(kept) if k in mode.demands}
            )

        activities = tuple(replace(a, modes=tuple(map(freed, a.modes))) for a in self.activities)
        resources = tuple(replace(self.resources[k], capacity=Limit.AMOUNT.most) for k in kept)
        return replace(self, activities=activities, resources=resources)

    def require_horizon(self, horizon: int) -> None:
        """A cost multiplies the ends of parts by the horizon, which must then be shorter."""
        limit = Limit.PORTFOLIO_HORIZON if self.objective_function.parts else Limit.HORIZON
        limit.enforce(horizon)
        Limit.LATENESS.enforce(horizon * sum(part.weight for part in self.objective_function.parts))
        if costs := self.objective_function.costs:
            Limit.COST.enforce(costs.most(horizon))

    @cached_property
    def objective_function(self) -> ObjectiveFunction:
        costs = Costs.of(self) if self.objective is Objective.COST else None
        parts = self.objective.parts(self)
        return ObjectiveFunction(parts, len(self.activities), self.horizon, costs)

    @cached_property
    def links_into(self) -> tuple[tuple[Link, ...], ...]:
        """The links that hold back each activity."""
        into: list[list[Link]] = [[] for _ in self.activities]
        for link in self.links:
            into[link.successor].append(link)
        return tuple(map(tuple, into))

    @cached_property
    def back_links(self) -> tuple[Link, ...]:
        """The maximal lags, from the last activities' to the first ones'."""
        links = (link for j in reversed(self.order) for link in self.links_into[j])
        return tuple(back for link in links if (back := link.back))

    @cached_property
    def constraints_into(self) -> tuple[tuple[Link, ...], ...]:
        """The links and back links that hold back each activity."""
        into = list(self.links_into)
        for link in self.back_links:
            into[link.successor] += (link,)
        return tuple(into)

    @cached_property
    def impossible_cycle(self) -> list[Link]:
        """Links and back links that no schedule can meet together, if there are any."""
        return impossible_cycle(self, self.links + self.back_links) if self.back_links else []

    @cached_property
    def pausing(self) -> dict[int, dict[int, WorkingTime]]:
        """For each activity and mode that breaks can hold up, when it may work."""
        resting = {k for k, resource in enumerate(self.resources) if resource.has_breaks}

        @cache
        def working_time(needed: frozenset[int]) -> WorkingTime | None:
            return WorkingTime.of([self.resources[k] for k in needed], self.calendar)

        pausing: dict[int, dict[int, WorkingTime]] = {}
        for j, activity in enumerate(self.activities if resting else ()):
            for m, mode in enumerate(activity.modes):
                needed = frozenset(k for k, n in mode.demands.items() if n and k in resting)
                if mode.duration and needed and (working := working_time(needed)):
                    pausing.setdefault(j, {})[m] = working
        return pausing

    def working_time(self, j: int, m: int) -> WorkingTime | None:
        """None if the mode never pauses."""
        return self.pausing[j].get(m) if j in self.pausing else None

    def finish(self, j: int, m: int, start: int) -> int:
        """When activity j finishes, if it starts at this time in mode m."""
        duration, working = self.activities[j].modes[m].duration, self.working_time(j, m)
        return working.earliest(start, 0, duration)[1] if working else start + duration

    @cached_property
    def longest(self) -> tuple[int, ...]:
        """The most time from each activity's start to its finish."""
        return self._longest(once_steady=False)

    def _longest(self, *, once_steady: bool) -> tuple[int, ...]:
        longest = [max(mode.duration for mode in a.modes) for a in self.activities]
        for j, own in self.pausing.items():
            modes = self.activities[j].modes
            spans = (w.longest(modes[m].duration, once_steady=once_steady) for m, w in own.items())
            longest[j] = max(longest[j], *spans)
        return tuple(longest)

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The activities' indices, each after its predecessors."""
        graph = {j: [link.predecessor for link in into] for j, into in enumerate(self.links_into)}
        try:
            return tuple(TopologicalSorter(graph).static_order())
        except CycleError as error:
            cycle = " -> ".join(map(self.label, error.args[1]))
            raise InputError(f"the links form a cycle: {cycle}") from None

    @cached_property
    def releases(self) -> tuple[int, ...]:
        """The time before which each activity cannot start, by its own or its project's date."""
        return tuple(max(a.release, self.projects[a.project].release) for a in self.activities)

    @cached_property
    def horizon(self) -> int:
        """A time by which some optimal schedule ends, if there is any schedule.

        After the last release date, change of capacity and break, a period in which nothing runs
        and no lag elapses can be cut out of a schedule; under a weekly pattern, a week of them.
        """
        dates = [*self.releases, *(project.release for project in self.projects)]
        dates += [resource.steps[-1][0] for resource in self.resources]
        working_times = [working for own in self.pausing.values() for working in own.values()]
        dates += [working.steady for working in working_times]
        week = max((working.week.length for working in working_times), default=1)
        work = sum(self._longest(once_steady=True)) + (week - 1) * len(self.activities)
        lags = sum(max([0, *(link.lag for link in into)]) for into in self.constraints_into)
        return max(dates) + work + lags

    @cached_property
    def _unhindered_ends(self) -> list[int]:
        return unhindered_ends(self)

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

        def amount(resource: Resource, units: int) -> tuple[str, bool, tuple[int, int]]:
            return resource.name, resource.renewable, resource.quantity(units).as_integer_ratio()

        modes = [
            (j, m.duration, sorted(amount(self.resources[k], n) for k, n in m.demands.items() if n))
            for j, activity in enumerate(self.activities)
            for m in activity.modes
        ]
        facts = [
            modes,
            [(self.projects[a.project].name, a.id, a.deadline) for a in self.activities],
            self.releases,
            sorted({(k.predecessor, k.successor, k.type, k.lag) for k in self.links}),
            sorted((amount(r, level), time) for r in self.resources for time, level in r.steps),
            sum(part.due for part in parts) if (parts := self.objective_function.parts) else None,
        ]
        if self.objective is Objective.TARDINESS:
            facts.append(self.objective_function.parts)
        if self.pausing:
            own = ((r.name, WorkingTime.of([r], self.calendar)) for r in self.resources)
            facts.append(
                sorted((name, w.week.runs, w.week.length, w.stretches) for name, w in own if w)
            )
        if self.back_links:
            facts.append(
                sorted({(k.predecessor, k.successor, k.type, k.lag) for k in self.back_links})
            )
        if costs := self.objective_function.costs:
            facts.append((self.resources[costs.resource].name, self.period_cost.as_integer_ratio()))
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]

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
        label = f"activity {activity.id}" if activity.id.isdigit() else activity.id
        if activity.name and activity.name != activity.id:
            label += f" ({activity.name})"
        if len(self._indices_by_id[activity.id]) > 1:
            label += f" of project {self.projects[activity.project].name}"
        return label

    @property
    def time_unit(self) -> Unit:
        return Unit("working day", self.calendar.periods_per_day) if self.calendar else self.unit

    def when(self, time: int, *, finishing: bool = False) -> str:
        """What to call a time in a message: its number, and its date if there is a calendar."""
        if self.calendar is None or not self.calendar.has_date(time):
            return str(time)
        return f"{time} ({self.calendar.moment(time, finishing=finishing)})"

    @cached_property
    def _indices_by_id(self) -> dict[str, list[int]]:
        indices: dict[str, list[int]] = {}
        for j, activity in enumerate(self.activities):
            indices.setdefault(activity.id, []).append(j)
        return indices
