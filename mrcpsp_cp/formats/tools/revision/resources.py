"""Carries edits of a plan's resources, calendars and settings into its MPXJ project."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import count, pairwise
from typing import Any

from mrcpsp_cp.formats.tools.export.builder import FIRST_MOMENT, LAST_MOMENT
from mrcpsp_cp.formats.tools.export.for_the_other_tool import add_rates
from mrcpsp_cp.formats.tools.mpxj.calendars import set_working_time
from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import Project, is_primavera, java_time
from mrcpsp_cp.plans.parts import PlanResource, When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.problem import WorkCalendar


def revise_resources(
    project: Project, old: Plan, new: Plan, losses: Losses
) -> tuple[dict[int, Any], bool]:
    """Add, remove and change the project's resources to match the `new` plan.

    Returns MPXJ's resources by their keys in the plan, and whether any has changed.
    """
    given = {int(resource.getUniqueID()): resource for resource in project.getResources()}
    unused_keys = count(1 + max(given, default=0))
    before = {resource.key: resource for resource in old.resources}
    gone = before.keys() - {resource.key for resource in new.resources}
    for key in gone:
        given[key].remove()

    resources = {}
    has_changed = bool(gone)
    for resource in new.resources:
        was = before.get(resource.key)
        made = given[resource.key] if was else _added(project, resource, next(unused_keys))
        has_changed |= _revise(project, made, was or PlanResource(0, ""), resource, losses)
        resources[resource.key] = made
    return resources, has_changed


def _added(project: Project, resource: PlanResource, key: int) -> Any:
    made = project.addResource()
    made.setUniqueID(java("java.lang.Integer")(key))
    rows = (int(other.getID() or 0) for other in project.getResources())
    made.setID(java("java.lang.Integer")(1 + max(rows)))
    made.setType(java("ResourceType").valueOf("WORK" if resource.renewable else "MATERIAL"))
    return made


def _revise(
    project: Project, given: Any, old: PlanResource, new: PlanResource, losses: Losses
) -> bool:
    if (old.skills, old.breaks, old.workdays) != (new.skills, new.breaks, new.workdays):
        losses.add("a resource's new skills, weekdays and days off are left out", new.name)
    if new.is_budget:
        losses.add("budgets become materials, which have no limit", new.name)
    has_other_limit = (old.capacity, old.availability) != (new.capacity, new.availability)
    if old.name != new.name:
        given.setName(new.name)
    if has_other_limit and new.renewable:
        _set_capacity(given, new)
        if is_primavera(project):
            add_rates(given)
    given.setCanLevel(new.is_levelled)  # also where it is off only by an oversight
    return old.name != new.name or has_other_limit or old.is_levelled != new.is_levelled


def _set_capacity(given: Any, resource: PlanResource) -> None:
    """Write a resource's capacity over time as consecutive spans, which the tools require."""
    spans = [
        (_moment(start, FIRST_MOMENT, is_end=False), _moment(end, LAST_MOMENT, is_end=True), units)
        for start, end, units in resource.availability
    ]
    edges = {FIRST_MOMENT, LAST_MOMENT, *(edge for span in spans for edge in span[:2])}
    levels = given.getAvailability()
    levels.clear()
    for start, end in pairwise(sorted(edges)):
        covering = [units for first, last, units in spans if first <= start < last]
        units = covering[-1] if covering else resource.capacity or Decimal(0)
        last = end if end == LAST_MOMENT else end - timedelta(minutes=1)
        percent = java("java.lang.Double")(100 * float(units))
        levels.add(java("Availability")(java_time(start), java_time(last), percent))


def _moment(when: When | None, otherwise: datetime, *, is_end: bool) -> datetime:
    if not isinstance(when, date):
        return otherwise
    if not isinstance(when, datetime):
        when = datetime.fromordinal(when.toordinal() + is_end)
    return min(max(when, FIRST_MOMENT), LAST_MOMENT)


def revise_settings(project: Project, old: Plan, new: Plan) -> bool:
    """Write the project's edited dates and calendars, and return whether there were any."""
    properties = project.getProjectProperties()
    setters = {
        "start": [properties.setStartDate, properties.setPlannedStart],
        "status_date": [properties.setStatusDate],
        "must_finish": [properties.setMustFinishBy],
    }
    changed = [name for name in setters if getattr(old, name) != getattr(new, name)]
    for name in changed:
        when = getattr(new, name)
        for setter in setters[name]:
            setter(when and java_time(_moment(when, FIRST_MOMENT, is_end=False)))

    before = _calendars(old)
    calendars = {name: c for name, c in _calendars(new).items() if before.get(name, c) != c}
    for given in project.getCalendars():
        if given.getName() in calendars:
            set_working_time(given, calendars[given.getName()])
    return bool(changed or calendars)


def _calendars(plan: Plan) -> dict[str, WorkCalendar]:
    parts: list[Any] = [*plan.tasks, *plan.links, *plan.resources, plan]
    return {part.calendar.name: part.calendar for part in parts if part.calendar}
