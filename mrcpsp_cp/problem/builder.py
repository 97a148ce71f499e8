"""A fluent way to write an instance in Python."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Self

from mrcpsp_cp.problem.activity import Activity, Mode
from mrcpsp_cp.problem.calendar import Calendar, parse_weekdays
from mrcpsp_cp.problem.errors import InputError, choose, suggestion
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.link import Link, LinkType
from mrcpsp_cp.problem.objective import Objective
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.resource import CapacitySpan, Resource


class Builder:
    """Collects resources, then activities with their modes, then builds the instance.

    Ids are unique across the whole builder. Every method but `build` returns the builder.
    """

    def __init__(self, name: str = "", calendar: Calendar | None = None) -> None:
        self._name, self._calendar = name, calendar
        self._projects: list[Project] = []
        self._resources: list[Resource] = []
        self._activities: list[Activity] = []
        self._links: list[tuple[str, str, LinkType, int, int | None]] = []

    def renewable(
        self,
        name: str,
        capacity: int,
        spans: Iterable[tuple[int, int | None, int]] = (),
        *,
        breaks: Iterable[tuple[int, int | None]] = (),
        workdays: str | Iterable[int] | None = None,
    ) -> Self:
        """Add a limit on each period. Each of `spans` is (start, end, other capacity).

        Tasks pause in its `breaks`, each (start, end), and outside `workdays`, such as "Mon-Thu".
        """
        changes, off = (
            tuple(CapacitySpan(*span) for span in spans),
            tuple((a, b) for a, b in breaks),
        )
        days = parse_weekdays(workdays) if isinstance(workdays, str) else workdays
        days = None if days is None else tuple(days)
        self._resources.append(Resource(name, capacity, spans=changes, breaks=off, workdays=days))
        return self

    def nonrenewable(self, name: str, capacity: int) -> Self:
        """Add a budget. Given a renewable's name, it makes that resource doubly constrained."""
        self._resources.append(Resource(name, capacity, renewable=False))
        return self

    def project(self, name: str, release: int = 0) -> Self:
        """Begin a project. The activities that follow belong to it."""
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
    ) -> Self:
        """Add an activity that follows those in `after`, with a first mode if given a duration."""
        if not self._projects:
            self._projects.append(Project())
        dates = release, deadline, target, weight, priority
        self._activities.append(Activity(id, (), len(self._projects) - 1, name, *dates))
        for predecessor in [after] if isinstance(after, str) else after:
            self.link(predecessor, id)
        if duration is None and demands:
            raise InputError(f"activity {id}: demands need a duration")
        return self if duration is None else self.mode(duration, demands)

    def mode(
        self, duration: int, demands: Mapping[str, int] | None = None, *, name: str = ""
    ) -> Self:
        """Give the latest activity one more mode. `demands` maps resource names to amounts."""
        if not self._activities:
            raise InputError("add an activity before its modes")
        activity, demands = self._activities[-1], demands or {}
        names = [resource.name for resource in self._resources]
        for resource in demands.keys() - names:
            raise InputError(
                f'activity {activity.id}: no resource is called "{resource}".'
                + suggestion(resource, names)
            )
        amounts = {k: demands[name] for k, name in enumerate(names) if demands.get(name)}
        modes = (*activity.modes, Mode(duration, amounts, name))
        self._activities[-1] = replace(activity, modes=modes)
        return self

    def link(
        self,
        predecessor: str,
        successor: str,
        type: str = "FS",
        lag: int = 0,
        max_lag: int | None = None,
    ) -> Self:
        """Add a link of type FS, SS, FF or SF. The lag may be negative, and have a maximum."""
        self._links.append((predecessor, successor, LinkType.named(type), lag, max_lag))
        return self

    def build(
        self,
        objective: Objective | str = Objective.MAKESPAN,
        *,
        cost: str | None = None,
        period_cost: Decimal | float = 0,
    ) -> Instance:
        """`cost` and `period_cost` are for the cost objective, as in `Instance`."""
        index: dict[str, int] = {}
        for j, activity in enumerate(self._activities):
            if index.setdefault(activity.id, j) != j:
                raise InputError(f'two activities have the id "{activity.id}"')
        for id in {id for link in self._links for id in link[:2]} - index.keys():
            raise InputError(f'no activity is called "{id}".{suggestion(id, index)}')
        return Instance(
            tuple(self._activities),
            tuple(self._resources),
            tuple(Link(index[i], index[j], type, a, b) for i, j, type, a, b in self._links),
            tuple(self._projects) or (Project(),),
            choose(Objective, objective, "the objective"),
            self._name,
            self._calendar,
            cost,
            period_cost,
        )
