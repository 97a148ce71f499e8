"""Adds to a plan by ids and names, with lengths, dates and amounts as a program has them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from mrcpsp_cp.plans.cells.calendar_names import week_of_a_resource
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.text import notation_in
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.efforts import heads, minutes_for
from mrcpsp_cp.plans.parts import (
    UNLIMITED,
    Assignment,
    Availability,
    DateLimit,
    PlanLink,
    PlanResource,
    Role,
    Task,
    TaskMode,
    When,
)
from mrcpsp_cp.plans.python_values import Amount, as_amount, cell_of
from mrcpsp_cp.plans.task_index import TaskIndex
from mrcpsp_cp.plans.timeline.axis import week_like, work_calendar_of
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.plans.values import Length, Time, as_length, as_time
from mrcpsp_cp.problem import Calendar, Estimates, InputError, LinkType, ResourceKind, WorkCalendar
from mrcpsp_cp.problem.errors import choose, located, suggestion

Id = str | int


@dataclass(repr=False, eq=False)
class PlanBuilding(PlanContents):
    """The methods of `Plan` that find and add its parts."""

    def __post_init__(self) -> None:
        """A plan with a start has a calendar. A program may give both in other forms."""
        given: object = self.calendar
        if isinstance(given, Calendar):
            self.calendar = None
            self.units = Units(given, given.minutes_per_day)
        elif isinstance(given, str):
            self.calendar = WorkCalendar.of(given)
        if self.start is None:
            return
        self.start = self.start if type(self.start) is datetime else _moment(self.start)
        days = self.units.calendar
        if not self.is_dated:
            self.calendar = work_calendar_of(Calendar(self.start).with_day(self.units.day))
            self.dates = {}
        elif days and not self.calendar and self.start.date() < days.start:
            self.units = replace(self.units, calendar=replace(days, start=self.start.date()))

    def task(self, id: Id, project: str | None = None) -> Task:
        """Find a task or a group.

        Args:
            id: Its id.
            project: Its project's name, if several have a task with that id.

        Returns:
            The plan's own task, so that changing it changes the plan.
        """
        found = self._index.called(str(id), project)
        found = found or [t for t in self.tasks if t.id == str(id) and project in (None, t.project)]
        if not found:
            ids = (task.id for task in self.tasks)
            raise InputError(f'no task is called "{id}".{suggestion(str(id), ids)}')
        if len(found) > 1:
            raise InputError(f'several tasks are called "{id}". Name the project')
        return found[0]

    def resource(self, name: str) -> PlanResource:
        """Find a resource.

        Args:
            name: Its name.

        Returns:
            The plan's own resource, so that changing it changes the plan.
        """
        for resource in self.resources:
            if resource.name == name:
                return resource
        names = (resource.name for resource in self.resources)
        raise InputError(f'no resource is called "{name}".{suggestion(name, names)}')

    def add_resource(
        self,
        name: str,
        capacity: Amount | None = 1,
        kind: ResourceKind | str = ResourceKind.RENEWABLE,
        *,
        skills: str | Iterable[str] = (),
        workdays: str | None = None,
        efficiency: Amount = 1,
        days_off: Iterable[date | str | tuple[Time, Time | None]] = (),
        capacities: Iterable[tuple[Time, Time | None, Amount]] = (),
    ) -> PlanResource:
        """Add people, equipment or a budget.

        Args:
            name: What tasks call it.
            capacity: How much there is, such as 2.5. None is no limit.
            kind: "renewable", or "nonrenewable" for a budget. "equipment" and "space" are
                renewables that do none of an effort, and a task keeps a space while it pauses.
            skills: Such as "Weld, Fit". Tasks may then ask for a skill as for a resource.
            workdays: Such as "Mon-Thu", if it does not work on all of the plan's days, or with
                hours of its own, such as "Mon-Fri 22:00-6:00".
            efficiency: With 0.5 it takes twice as long over an effort.
            days_off: Days, or pairs of a first and a last day, on which its tasks pause.
            capacities: Other capacities for a time, each (first day, last day, capacity).

        Returns:
            The plan's new resource.
        """
        name = str(name)
        role = Role(kind) if kind in tuple(Role) else Role.PEOPLE
        kind = choose(
            ResourceKind, "renewable" if kind in tuple(Role) else kind, "the kind of a resource"
        )
        if any((other.name, other.kind) == (name, kind) for other in self.resources):
            raise InputError(f'there is a resource called "{name}" already')
        listed = skills.split(",") if isinstance(skills, str) else skills
        spans = (day if isinstance(day, tuple | list) else self._one_day(day) for day in days_off)
        with located(name):
            days = self._notation(None).calendar
            week = week_of_a_resource(workdays, days) if workdays else None
            resource = PlanResource(
                1 + max((other.key for other in self.resources), default=-1),
                name,
                UNLIMITED if capacity is None else as_amount(capacity, is_a_capacity=True),
                kind,
                [
                    Availability(*self._span(a, b), as_amount(units, is_a_capacity=True))
                    for a, b, units in capacities
                ],
                [self._span(*span) for span in spans],
                week if isinstance(week, tuple) else None,
                week if isinstance(week, WorkCalendar) else None,
                role=role,
                efficiency=as_amount(efficiency),
                is_capacity_meant=True,
                skills=tuple(filter(None, map(str.strip, listed))),
            )
        self.resources.append(resource)
        return resource

    def add_task(
        self,
        id: Id,
        duration: Length | None = None,
        needs: Mapping[str, Amount] | None = None,
        *,
        effort: Length | None = None,
        after: Id | Iterable[Id] = (),
        name: str = "",
        group: Id | None = None,
        project: str | None = None,
        release: Time | None = None,
        deadline: Time | None = None,
        pin: Time | None = None,
        target: Time | None = None,
        weight: int = 1,
        priority: int = 0,
        calendar: WorkCalendar | str | None = None,
        estimates: tuple[Length, Length, Length] | None = None,
        columns: Mapping[str, object] | None = None,
    ) -> Task:
        """Add a task, or without a duration or an effort a group.

        Args:
            id: What links and outputs call it.
            duration: Its working time: a `timedelta`, a number of days, or words such as "4h".
            needs: Amounts by the resources' names, such as {"Ann": 0.5}, and people by skill.
            effort: In place of a duration, the work that its people share.
            after: The ids of the tasks or groups that must finish before it starts.
            name: What outputs show beside its id.
            group: The id of the group that it is in.
            project: Its project's name. By default that of its group, or of the last task.
            release: It starts on or after this day or time.
            deadline: It finishes by the end of this day, or by this time.
            pin: It starts then.
            target: When it should finish. It may be later.
            weight: What being late counts for.
            priority: Among equally good schedules, a higher one starts sooner.
            calendar: Its own working time, such as "7 days".
            estimates: Its optimistic, most likely and pessimistic duration.
            columns: Values of your own, by their titles. A workbook has a column for each.

        Returns:
            The plan's new task. If anything is refused, the plan stays as it was.
        """
        with located(f"task {id}"):
            holder = None if group is None else self._nearest(group, project)
            above = holder or (self.tasks[-1] if self.tasks else None)
            project = str(project or "") or (above.project if above else "1")
            if self._index.called(str(id), project):
                raise InputError("another task has this id")
            if holder and not holder.is_group:
                raise InputError(f"{holder.label} has a duration, so it is no group")
            if effort is not None and duration is not None:
                raise InputError("give it a duration or an effort, and not both")
            duration = effort if duration is None else duration
            if needs and duration is None:
                raise InputError("its needs want a duration")
            limits = {
                DateLimit.START_FROM: self._time(release),
                DateLimit.FINISH_BY: self._time(deadline),
                DateLimit.START_AT: self._time(pin),
            }
            task = Task(
                self._index.unused_key,
                str(id),
                name,
                project=project,
                parent=holder.key if holder else None,
                calendar=self._work_calendar(calendar),
                limits=[(kind, when) for kind, when in limits.items() if when is not None],
                target=self._time(target),
                weight=weight,
                priority=priority,
                columns={title: cell_of(value) for title, value in (columns or {}).items()},
            )
            if duration is not None:
                task.modes.append(self._mode(task, duration, needs, "", estimates))
            if effort is not None:
                (mode,) = task.modes
                people = heads(mode, {resource.key: resource for resource in self.resources})
                mode.effort, mode.minutes = mode.minutes, minutes_for(mode.minutes or 0, people)
            ids = after if isinstance(after, Iterable) and not isinstance(after, str) else [after]
            links = [PlanLink(self._nearest(before, project).key, task.key) for before in ids]
        self.tasks.append(task)
        self.links += links
        _ = self._index  # so that it notices if this task is taken out again
        return task

    def add_mode(
        self,
        task: Id | Task,
        duration: Length,
        needs: Mapping[str, Amount] | None = None,
        *,
        name: str = "",
        estimates: tuple[Length, Length, Length] | None = None,
    ) -> TaskMode:
        """Give a task one more way of being done.

        Args:
            task: The task, or its id.
            duration: As for `add_task`, as are `needs` and `estimates`.
            name: What outputs call the mode.

        Returns:
            The task's new mode.
        """
        task = self._nearest(task, None)
        with located(f"task {task.id}"):
            task.modes.append(self._mode(task, duration, needs, name, estimates))
        return task.modes[-1]

    def add_link(
        self,
        predecessor: Id | Task,
        successor: Id | Task,
        type: str = "FS",
        lag: Length = 0,
        max_lag: Length | None = None,
    ) -> PlanLink:
        """Link two tasks or groups.

        Args:
            predecessor: The one that holds the other back, or its id.
            successor: The other.
            type: FS, SS, FF or SF: the start or finish of the first, and then of the second.
            lag: The least working time between those two ends. It may be negative.
            max_lag: The most, if there is a limit.

        Returns:
            The plan's new link.
        """
        after = self._nearest(successor, None)
        before = self._nearest(predecessor, after.project)
        notation = self._notation(after.calendar)
        with located(f"the link from {before.id} to {after.id}"):
            least = as_length(lag, notation)
            most = None if max_lag is None else as_length(max_lag, notation)
            kinds = {end.is_elapsed for end in (least, most) if end and end.minutes}
            if len(kinds) > 1:
                raise InputError("its lags must both be working time, or both elapsed")
        lags = least.minutes, None if most is None else most.minutes
        self.links.append(PlanLink(before.key, after.key, LinkType.named(type), *lags, any(kinds)))
        return self.links[-1]

    def _mode(
        self,
        task: Task,
        duration: Length,
        needs: Mapping[str, Amount] | None,
        name: str,
        estimates: Iterable[Length] | None,
    ) -> TaskMode:
        notation = self._notation(task.calendar)
        length = as_length(duration, notation)
        if length.minutes < 0:
            raise InputError(f"a duration of {duration} is negative")
        mode = TaskMode(length.minutes, name=name, is_elapsed=length.is_elapsed)
        if estimates is not None:
            mode.estimates = Estimates(*(as_length(each, notation).minutes for each in estimates))
        for wanted, given in (needs or {}).items():
            self._add_need(mode, str(wanted), as_amount(given))
        return mode

    def _add_need(self, mode: TaskMode, wanted: str, amount: Decimal) -> None:
        if not any(wanted in resource.skills for resource in self.resources):
            name = self.resource(wanted).name  # a doubly constrained one is two of that name
            mode.assignments += [
                Assignment(r.key, amount) for r in self.resources if r.name == name
            ]
        elif amount % 1:
            raise InputError(f"{wanted} is a skill, so it takes a whole number of people")
        else:
            mode.skills[wanted] = int(amount)

    def _nearest(self, given: Id | Task, project: str | None) -> Task:
        """The task with an id: in this project if it has one, and else in any."""
        if isinstance(given, Task):
            return given
        near = self._index.called(str(given), project)
        return near[0] if len(near) == 1 else self.task(given)

    @property
    def _index(self) -> TaskIndex:
        index: TaskIndex = vars(self).setdefault("_known_tasks", TaskIndex())
        return index.of(self)

    def _work_calendar(self, given: WorkCalendar | str | None) -> WorkCalendar | None:
        if not isinstance(given, str):
            return given
        days = self._notation(None).calendar
        if days is None:
            raise InputError(f'the calendar "{given}" needs the plan to have a start')
        return week_like(given, days)

    def _notation(self, calendar: WorkCalendar | None) -> Notation:
        self.__post_init__()
        return notation_in(self, calendar)

    def _time(self, given: Time | None) -> When | None:
        return None if given is None else as_time(given, self._notation(None))

    def _one_day(self, day: Time) -> tuple[Time, Time]:
        if not isinstance(self._time(day), date):
            raise InputError(f"{day!r} is no day. For a length of time, give its start and its end")
        return day, day

    def _span(self, first: Time, last: Time | None) -> tuple[When, When | None]:
        return self._time(first) or 0, self._time(last)


def _moment(given: object) -> datetime:
    day: date | None = Notation((), None).moment(cell_of(given))
    if day is None:
        raise InputError(f"the plan's start is a date, such as 2027-03-01, and not {given!r}")
    return instant(day)
