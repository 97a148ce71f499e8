"""An instance as the planner's two tables."""

from decimal import Decimal

from mrcpsp_cp.problem import Instance, Link, LinkType, Resource, Unit
from mrcpsp_cp.problem.activity import GROUP_SEPARATOR, has_targets

Rows = list[list[object]]


def task_rows(instance: Instance) -> Rows:
    """A row for each mode. What the modes of a task share stands in its first row."""
    resources = list(dict.fromkeys(resource.name for resource in instance.resources))
    resources += instance.people.holders
    shared_titles = _shared_titles(instance)
    duration = "duration" if instance.unit == Unit() else f"duration ({instance.unit.name}s)"
    has_estimates = any(mode.estimates for a in instance.activities for mode in a.modes)
    estimates = ["optimistic", "most likely", "pessimistic"] if has_estimates else []
    rows: Rows = [
        ["id", "name", "project", "mode", duration, *estimates, *shared_titles, *resources]
    ]

    for j, activity in enumerate(instance.activities):
        project = instance.projects[activity.project].name
        shared = _shared_cells(instance, j)
        for m, mode in enumerate(activity.modes):
            amounts = {
                instance.resources[k].name: _quantity(instance.resources[k], amount)
                for k, amount in mode.demands.items()
            }
            amounts |= {skill: Decimal(count) for skill, count in mode.skills.items()}
            is_first = m == 0
            name = activity.name if is_first else ""
            row = [activity.id, name, project, mode.name, _time(instance, mode.duration)]
            row += [_time(instance, time) for time in mode.estimates or [None] * len(estimates)]
            row += [shared[title] if is_first else "" for title in shared_titles]
            row += [amounts.get(resource, "") for resource in resources]
            rows.append(row)

    if [project.name for project in instance.projects] == ["1"]:
        return [row[:2] + row[3:] for row in rows]  # without the project column
    return rows


def _shared_titles(instance: Instance) -> list[str]:
    titles = ["predecessors", "release", "deadline"]
    if has_targets(instance.activities):
        titles += ["target", "weight"]
    if instance.pins:
        titles.append("pin")
    if any(activity.priority for activity in instance.activities):
        titles.append("priority")
    if any(activity.outline for activity in instance.activities):
        titles.append("group")
    return titles


def _shared_cells(instance: Instance, j: int) -> dict[str, object]:
    activity = instance.activities[j]
    return {
        "predecessors": ", ".join(_link(instance, link) for link in instance.links_into[j]),
        "release": _time(instance, instance.releases[j] or None),
        "deadline": _time(instance, activity.deadline),
        "pin": _time(instance, activity.pin),
        "target": _time(instance, activity.target),
        "weight": activity.weight,
        "priority": activity.priority,
        "group": GROUP_SEPARATOR.join(activity.outline),
    }


def resource_rows(instance: Instance) -> Rows:
    rows: Rows = [["name", "type", "capacity", "from", "to"]]
    for r in instance.resources:
        kind = r.kind.value
        rows.append([r.name, kind, _quantity(r, r.capacity), "", ""])
        spans = [(_quantity(r, span.capacity), span.start, span.end) for span in r.spans]
        for capacity, *ends in [*spans, *(("off", *span) for span in r.breaks)]:
            rows.append([r.name, kind, capacity, *(_time(instance, end) for end in ends)])
    if not instance.people.holders:
        return rows
    skills = {(r.name, "renewable"): ", ".join(r.skills) for r in instance.resources if r.renewable}
    header, *others = rows
    return [
        [*header, "skills"],
        *([*row, skills.pop((str(row[0]), str(row[1])), "")] for row in others),
    ]


def _time(instance: Instance, periods: float | None) -> object:
    """The cell for some periods, in the unit that the title of the durations names."""
    if periods is None or periods % instance.unit.parts == 0:
        return "" if periods is None else int(periods) // instance.unit.parts
    return (Decimal(periods) / instance.unit.parts).quantize(Decimal("0.000001"))


def _quantity(resource: Resource, amount: int) -> Decimal:
    # Three decimals could be taken for a thousands separator.
    quantity = resource.quantity(amount)
    return quantity.quantize(Decimal("0.0001")) if resource.decimals == 3 else quantity


def _link(instance: Instance, link: Link) -> str:
    before = instance.activities[link.predecessor]
    after = instance.activities[link.successor]
    name = before.id
    if before.project != after.project:
        name = f"{instance.projects[before.project].name}:{name}"
    if link.max_lag is not None:
        return f"{name} {link.type}{_time(instance, link.lag):+}..{_time(instance, link.max_lag)}"
    if link.lag:
        return f"{name} {link.type}{_time(instance, link.lag):+}"
    return name if link.type is LinkType.FS else f"{name} {link.type}"
