"""Names by which cells can tell a plan's parts apart. Planning tools let two share one."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from mrcpsp_cp.formats.tables.settings.calendars import Listed
from mrcpsp_cp.formats.tables.sheets import tidy
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.plans.parts import PlanLink, PlanResource
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.axis import week_like, work_calendar_of
from mrcpsp_cp.plans.timeline.calendars import Calendars
from mrcpsp_cp.problem import InputError, WorkCalendar


def _names_but(taken: Iterable[str] = ()) -> DistinctNames:
    """For names that differ in more than their case and spacing, also from these."""
    names = DistinctNames(key)
    for name in set(taken):
        names.take(name)
    return names


def tell_apart(plan: Plan, losses: Losses) -> None:
    """Number the ids and the resources' names that repeat, in place. Work keeps its id first."""
    ids = DistinctNames()
    for task in sorted(plan.tasks, key=lambda task: task.is_group):
        id = ids.take(tidy(task.id) or str(task.key), among=task.project)
        if id != task.id:
            losses.add("ids that repeat are numbered, and their outer spaces dropped", id)
            task.name = task.name or task.id * task.is_group
            task.id = id

    names = _names_but(skill for resource in plan.resources for skill in resource.skills)
    first: dict[str, PlanResource] = {}
    for resource in plan.resources:
        resource.name = tidy(resource.name)
        twin = first.pop(resource.name, None)
        if twin and _is_doubly_constrained(plan, twin, resource):
            continue
        name = names.take(resource.name or "Resource")
        if name == resource.name:
            first[name] = resource
        else:
            losses.add("resources whose names repeat are numbered", name)
            resource.name = name


def _is_doubly_constrained(plan: Plan, one: PlanResource, other: PlanResource) -> bool:
    needs = (mode.needs() for task in plan.tasks for mode in task.modes)
    return one.kind != other.kind and all(n.get(one.key, 0) == n.get(other.key, 0) for n in needs)


class CalendarNames:
    """What the cells call each calendar. Those that their names do not describe are `listed`."""

    def __init__(self, plan: Plan) -> None:
        self.listed: list[Listed] = []
        self.usual = ""
        self._names: dict[tuple[str, WorkCalendar], str] = {}
        taken = _names_but()
        days = plan.units.calendar
        if usual := plan.calendar or (days and work_calendar_of(days)):
            self.usual = self._list(usual, taken)
        if days and not plan.calendar:
            self.listed[0].dates |= dict.fromkeys(days.holidays, ())
        first = plan.start.date() if plan.calendar and plan.start else days and days.start
        self._days = first and self.listed and self.listed[0].days_from(first)
        for calendar in _used_in(plan):
            if (calendar.name, calendar) not in self._names:
                self._add(calendar, taken)

    def _add(self, calendar: WorkCalendar, taken: DistinctNames) -> None:
        with suppress(InputError):
            is_described = self._days and week_like(calendar.name, self._days) == calendar
            if is_described and taken.take(calendar.name) == calendar.name:
                self._names[calendar.name, calendar] = calendar.name
                return
        self._list(calendar, taken)

    def _list(self, calendar: WorkCalendar, taken: DistinctNames) -> str:
        name = taken.take(calendar.name.strip() or "Calendar")
        self._names[calendar.name, calendar] = name
        self.listed.append(Listed.of(calendar, name))
        return name

    def of(self, calendar: WorkCalendar | None) -> str:
        return self._names[calendar.name, calendar] if calendar else ""


def _used_in(plan: Plan) -> Iterator[WorkCalendar]:
    of_tasks = {task.key: task.calendar for task in plan.tasks}
    usual = Calendars(plan, Losses()).default
    links = [k for k in plan.links if counts_another(k, of_tasks[k.successor] or usual)]
    for parts in (plan.tasks, plan.resources, links):
        yield from filter(None, (part.calendar for part in parts))


def counts_another(link: PlanLink, usual: WorkCalendar | None) -> bool:
    """Whether a link has lags that count another calendar than this, which is its successor's."""
    has_a_lag = bool(link.lag) or link.max_lag is not None
    return has_a_lag and not link.is_elapsed and link.calendar not in (None, usual)
