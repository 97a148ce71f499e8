"""A fluent way to write an instance in Python."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Self

from mrcpsp_cp.problem.activity import Activity, Estimates, Mode
from mrcpsp_cp.problem.errors import InputError, choose, suggestion
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.objectives.names import Objective
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.rules.links import Link, LinkType
from mrcpsp_cp.problem.rules.resources import CapacitySpan, Resource, ResourceKind
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.hours import OFFICE_HOURS
from mrcpsp_cp.problem.time.weeks import parse_weekdays
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar


class Builder:
    """Collects resources, then activities with their modes, then builds the instance.

    Ids are unique across the whole builder. Every method but `build` returns the builder.

    Args:
        name: The instance's name.
        calendar: The working days, if the schedule is to have dates. Times count its periods, so it
            must hold all the time that any task works or any lag runs.
    """

    def __init__(self, name: str = "", calendar: Calendar | None = None) -> None:
        self._name = name
        self._calendar = calendar
        self._projects: list[Project] = []
        self._resources: list[Resource] = []
        self._activities: list[Activity] = []
        self._links: list[tuple[str, str, Link]] = []  # with the ids of their ends
        self._activity_calendar: WorkCalendar | None = None

    def renewable(
        self,
        name: str,
        capacity: int,
        spans: Iterable[tuple[int, int | None, int]] = (),
        *,
        breaks: Iterable[tuple[int, int | None]] = (),
        workdays: str | Iterable[int] | None = None,
        skills: str | Iterable[str] = (),
    ) -> Self:
        """Add a resource, such as people or machines, that is limited in each period.

        Args:
            name: What modes call it.
            capacity: How much there is.
            spans: Other capacities for a time, each (start, end, capacity). None is for ever.
            breaks: When it is off and its tasks pause, each (start, end).
            workdays: The days on which it works, such as "Mon-Thu". This needs a calendar.
            skills: Such as "Weld, Fit". It is then a person, or as many alike as its capacity, and
                a mode's demands may name a skill as they name a resource.
        """
        changes = tuple(CapacitySpan(*span) for span in spans)
        off = tuple((a, b) for a, b in breaks)
        days = parse_weekdays(workdays) if isinstance(workdays, str) else workdays
        days = None if days is None else tuple(days)
        listed = skills.split(",") if isinstance(skills, str) else skills
        held = tuple(filter(None, map(str.strip, listed)))
        self._resources.append(
            Resource(name, capacity, spans=changes, breaks=off, workdays=days, skills=held)
        )
        return self

    def nonrenewable(self, name: str, capacity: int) -> Self:
        """Add a budget for the whole schedule.

        Args:
            name: What modes call it. A renewable's name makes that resource doubly constrained.
            capacity: The most that the chosen modes may use in all.
        """
        self._resources.append(Resource(name, capacity, ResourceKind.NONRENEWABLE))
        return self

    def project(self, name: str, release: int = 0) -> Self:
        """Begin a project. The activities that follow belong to it.

        Args:
            name: Its name.
            release: None of its activities starts before this time.
        """
        self._projects.append(Project(name, release))
        return self

    def activity(
        self,
        id: str,
        duration: int | None = None,
        demands: Mapping[str, int] | None = None,
        *,
        after: str | Iterable[str] = (),
        name: str = "",
        release: int = 0,
        deadline: int | None = None,
        target: int | None = None,
        weight: int = 1,
        priority: int = 0,
        calendar: WorkCalendar | str | None = None,
        as_late_as_possible: bool = False,
        pin: int | None = None,
        estimates: tuple[float, float, float] | None = None,
    ) -> Self:
        """Add an activity.

        Args:
            id: What links and outputs call it.
            duration: That of its first mode. Without one, add its modes with `mode`.
            demands: The first mode's amounts, by the resources' names.
            after: The ids of the activities that must finish before it starts.
            name: What outputs show beside its id.
            release: It starts at or after this time.
            deadline: It finishes at or before this time.
            target: When it should finish, for the tardiness objective.
            weight: What each period past its target counts.
            priority: Among equally good schedules, a higher one starts sooner.
            calendar: When its modes work, if not in every period: a calendar, or such as "Mon-Fri".
            as_late_as_possible: Whether it moves as late as it can once the search is over.
            pin: It starts at this time.
            estimates: Its first mode's optimistic, most likely and pessimistic duration.
        """
        if not self._projects:
            self._projects.append(Project())
        dates = release, deadline, target, weight, priority
        project = len(self._projects) - 1
        self._activities.append(
            Activity(
                str(id), (), project, name, *dates, as_late_as_possible=as_late_as_possible, pin=pin
            )
        )
        self._activity_calendar = self._work_calendar(calendar)
        for predecessor in (
            after if isinstance(after, Iterable) and not isinstance(after, str) else [after]
        ):
            self.link(predecessor, id)
        if duration is None and demands:
            raise InputError(f"activity {id}: demands need a duration")
        return self if duration is None else self.mode(duration, demands, estimates=estimates)

    def mode(
        self,
        duration: int,
        demands: Mapping[str, int] | None = None,
        *,
        name: str = "",
        calendar: WorkCalendar | str | None = None,
        estimates: tuple[float, float, float] | None = None,
    ) -> Self:
        """Give the latest activity one more mode.

        Args:
            duration: Its periods of work.
            demands: Amounts by the resources' names, and numbers of people by their skills.
            name: What outputs call it.
            calendar: When it works, if not as its activity does.
            estimates: Its optimistic, most likely and pessimistic duration.
        """
        if not self._activities:
            raise InputError("add an activity before its modes")
        activity = self._activities[-1]
        demands = demands or {}
        names = [resource.name for resource in self._resources]
        skills = {skill for resource in self._resources for skill in resource.skills}
        for resource in demands.keys() - names - skills:
            raise InputError(
                f'activity {activity.id}: no resource is called "{resource}".'
                + suggestion(resource, [*names, *skills])
            )
        amounts = {k: demands[name] for k, name in enumerate(names) if demands.get(name)}
        works = self._work_calendar(calendar) or self._activity_calendar
        team = {skill: count for skill, count in demands.items() if skill in skills and count}
        mode = Mode(duration, amounts, name, works, estimates and Estimates(*estimates), team)
        self._activities[-1] = replace(activity, modes=(*activity.modes, mode))
        return self

    def link(
        self,
        predecessor: str,
        successor: str,
        type: str = "FS",
        lag: int = 0,
        max_lag: int | None = None,
        *,
        calendar: WorkCalendar | str | None = None,
    ) -> Self:
        """Add a link between two activities.

        Args:
            predecessor: The id of the activity that holds the other back.
            successor: The other's id.
            type: FS, SS, FF or SF: the start or finish of the first, and then of the second.
            lag: The least periods between those two ends. It may be negative.
            max_lag: The most, if there is a limit.
            calendar: The time that the lags count, if not every period.
        """
        link = Link(0, 0, LinkType.named(type), lag, max_lag, self._work_calendar(calendar))
        self._links.append((str(predecessor), str(successor), link))
        return self

    def _work_calendar(self, given: WorkCalendar | str | None) -> WorkCalendar | None:
        if not isinstance(given, str):
            return given
        return WorkCalendar.of(
            given, hours=self._calendar.hours if self._calendar else OFFICE_HOURS
        )

    def build(
        self,
        objective: Objective | str = Objective.MAKESPAN,
        *,
        cost: str | None = None,
        period_cost: Decimal | float = 0,
    ) -> Instance:
        """Check what was collected, and make the instance.

        Args:
            objective: What to minimise.
            cost: For the cost objective, the name of the budget that is money.
            period_cost: For the cost objective, what each period of the makespan costs.

        Returns:
            The instance. The builder can go on being used.

        Raises:
            InputError: If it is not a valid instance.
        """
        index: dict[str, int] = {}
        for j, activity in enumerate(self._activities):
            if index.setdefault(activity.id, j) != j:
                raise InputError(f'two activities have the id "{activity.id}"')
        for id in {id for link in self._links for id in link[:2]} - index.keys():
            raise InputError(f'no activity is called "{id}".{suggestion(id, index)}')
        return Instance(
            tuple(self._activities),
            tuple(self._resources),
            tuple(
                replace(link, predecessor=index[i], successor=index[j])
                for i, j, link in self._links
            ),
            tuple(self._projects) or (Project(),),
            choose(Objective, objective, "the objective"),
            self._name,
            self._calendar,
            cost,
            period_cost,
        )
