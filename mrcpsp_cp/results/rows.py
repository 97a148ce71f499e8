"""A schedule as records, in the input's own ids and dates."""

from typing import Any

from mrcpsp_cp.problem import Instance, Placements
from mrcpsp_cp.problem.activity import GROUP_SEPARATOR
from mrcpsp_cp.problem.result import ResultData


def schedule_rows(result: ResultData) -> list[dict[str, Any]]:
    if result.schedule is None:
        return []
    rows = placement_rows(result.instance, result.schedule.placements())
    if result.baseline:
        for j, row in enumerate(rows):
            row["shift"] = result.shifts.get(j)
    return rows


def placement_rows(instance: Instance, placements: Placements) -> list[dict[str, Any]]:
    """All have the same keys. One that no activity needs is left out."""
    activities = instance.activities
    has_names = any(activity.name for activity in activities)
    has_mode_names = any(mode.name for activity in activities for mode in activity.modes)
    has_targets = any(activity.target is not None for activity in activities)
    has_groups = any(activity.outline for activity in activities)
    rows = []
    for j, (m, start) in placements.items():
        activity = activities[j]
        finish = instance.finish(j, m, start)
        row: dict[str, Any] = {
            "project": instance.projects[activity.project].name,
            "id": activity.id,
        }
        if has_names:
            row["name"] = activity.name
        row["mode"] = m + 1
        if has_mode_names:
            row["mode_name"] = activity.modes[m].name
        row["start"] = start
        row["finish"] = finish
        if has_targets:
            row["target"] = activity.target
            row["late"] = activity.lateness(finish)
        if calendar := instance.calendar:
            # A milestone falls on the last day of the work before it, unless it has a calendar.
            opens_work = start == finish and activity.modes[m].calendar is not None
            last = calendar.moment(finish, finishing=not opens_work)
            row["start_date"] = min(calendar.moment(start), last)
            row["finish_date"] = last
        if has_groups:
            row["group"] = GROUP_SEPARATOR.join(activity.outline)
        rows.append(row)
    return rows
