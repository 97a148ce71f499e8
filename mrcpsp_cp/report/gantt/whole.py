"""The chart of a result, with all that there is to say of each task."""

from collections.abc import Iterator
from typing import Any

from mrcpsp_cp.plans.origin import old_spans_of
from mrcpsp_cp.problem import Instance, Schedule
from mrcpsp_cp.report.gantt.axis import Axis
from mrcpsp_cp.report.gantt.bars import bars_of, span_of
from mrcpsp_cp.report.gantt.facts import Facts
from mrcpsp_cp.report.gantt.loads import loads_of, overloads_of
from mrcpsp_cp.report.view import bars_in_outline
from mrcpsp_cp.results.result import Result


def chart_of(result: Result, schedule: Schedule) -> dict[str, Any]:
    """An activity's row has its index as its key, and a group's has a negative number."""
    instance = result.instance
    axis = Axis.of(instance)
    keys = _rows_of_activities(instance, schedule)
    junctions = instance.marks.junctions
    facts = Facts(instance, schedule, keys, result.now)
    overloads = overloads_of(instance, schedule, old_spans_of(instance), axis)
    return {
        "axis": axis.to_dict(),
        "rows": [
            {"key": -position} | row
            for position, row in enumerate(_rows(result, schedule, axis), 1)
        ],
        "links": [
            (keys[link.predecessor], link.successor, link.type)
            for link in (*instance.links, *instance.marks.past_links)
            if link.successor not in junctions
        ],
        **loads_of(instance, schedule, axis, overloads, keys),
        "facts": [facts.of(j) for j in range(len(keys) - len(junctions))],
    }


def _rows_of_activities(instance: Instance, schedule: Schedule) -> list[int]:
    """Each activity's own index. A junction has no row, and is shown as the task that sets it."""
    keys = list(range(len(instance.activities)))
    placements = schedule.placements(instance)
    for j in instance.marks.junctions:
        links = instance.links_into[j]
        last = max(links, key=lambda k: placements[k.predecessor].span[k.type.from_finish])
        keys[j] = last.predecessor
    return keys


def _rows(result: Result, schedule: Schedule, axis: Axis) -> Iterator[dict[str, Any]]:
    instance = result.instance
    bars = bars_of(instance, schedule, axis)
    ends = schedule.project_ends(instance)
    is_portfolio = len(instance.projects) > 1
    project = None
    for entry in bars_in_outline(result, schedule):
        if is_portfolio and entry.project != project:
            project = entry.project
            delay = instance.time_unit.length(ends[project] - instance.due_dates[project])
            name = f"Project {instance.projects[project].name}"
            yield _group(name, 0) | {"project": project, "note": f"a delay of {delay}"}
        place = {"project": entry.project, "depth": entry.depth + is_portfolio}
        if (j := entry.activity) is None:
            yield _group(entry.label, entry.depth) | place
            continue
        activity = instance.activities[j]
        row = {"key": j, "id": activity.id, "name": activity.name, "bar": bars[j]} | place
        if entry.old:
            row["old"] = span_of(instance, j, schedule.modes[j], entry.old, axis)
        yield row


def _group(name: str, depth: int) -> dict[str, Any]:
    return {"id": "", "name": name, "depth": depth, "isGroup": True}
