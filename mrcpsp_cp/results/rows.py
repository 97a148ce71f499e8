"""A schedule as records, in the input's own ids and dates."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from mrcpsp_cp.problem import Instance, Placements
from mrcpsp_cp.problem.activity import GROUP_SEPARATOR
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.problem.shown import dates_shown, first_period
from mrcpsp_cp.problem.variants.junctions import of_tasks
from mrcpsp_cp.results.data import ResultData

ROWS = Support("a schedule's table", OF_PLANS | {Feature.SKILLS})

_OF_A_DUTY = "project", "id", "name", "start", "finish", "start_date", "finish_date"


def schedule_rows(result: ResultData) -> list[dict[str, Any]]:
    if result.schedule is None:
        return []
    rows = placement_rows(result.instance, result.schedule.placements(result.instance))
    if result.baseline:
        for j, row in enumerate(rows):
            row["shift"] = result.shifts.get(j)
    return rows


def placement_rows(instance: Instance, placements: Placements) -> list[dict[str, Any]]:
    """A record for each placement. All have the same keys, and only those that some need."""
    ROWS.require(instance)
    activities = instance.activities[: len(instance.activities) - len(instance.marks.junctions)]
    has_names = any(activity.name for activity in activities)
    has_mode_names = any(mode.name for activity in activities for mode in activity.modes)
    has_targets = any(activity.target is not None for activity in activities)
    has_groups = any(activity.outline for activity in activities)
    rows = []
    for j, (m, start, finish, team) in of_tasks(instance, placements).items():
        activity = activities[j]
        row: dict[str, Any] = {
            "project": instance.projects[activity.project].name,
            "id": activity.id,
        }
        if has_names:
            row["name"] = activity.name
        row["mode"] = m + 1
        if has_mode_names:
            row["mode_name"] = activity.modes[m].name
        row["start"] = first_period(instance, j, start)
        row["finish"] = finish
        if has_targets:
            row["target"] = activity.target
            row["late"] = activity.lateness(finish)
        if calendar := instance.calendar:
            dates = dates_shown(instance, j, m, (start, finish), calendar)
            row["start_date"], row["finish_date"] = dates
        if instance.needs_teams or instance.marks.teams:
            row["team"] = instance.team_names(j, team)
        if has_groups:
            row["group"] = GROUP_SEPARATOR.join(activity.outline)
        rows.append(row)
    return rows


def team_in_words(names: Mapping[str, Sequence[str]]) -> str:
    """Such as "Fit: Bob; Weld: Ann, Cy"."""
    return "; ".join(f"{skill}: {', '.join(people)}" for skill, people in names.items())


def for_a_table(row: dict[str, Any]) -> dict[str, Any]:
    """With one value in each cell."""
    return row | {"team": team_in_words(row["team"])} if "team" in row else row


def rows_by_person(result: ResultData) -> list[dict[str, Any]]:
    """What each person does, and when: one record for each skill that they fill on a task."""
    instance = result.instance
    schedule = result.schedule
    if schedule is None:
        return []
    duties = []
    for j, row in enumerate(schedule_rows(result)):
        mode = instance.activities[j].modes[schedule.modes[j]]
        named = [k for k, amount in mode.peaks.items() if amount and k in instance.people.heads]
        kept = instance.marks.teams.get(j, ())
        others = (("", k) for k in named if mode.duration and all(k != each for _, each in kept))
        members = [*schedule.team(j), *kept, *others]
        shown = {key: row[key] for key in _OF_A_DUTY if key in row}
        if len(instance.projects) == 1:
            del shown["project"]
        for (skill, k), count in Counter(members).items():
            person = {
                "person": instance.resources[k].name,
                "skill": instance.marks.skills.get(skill, skill),
                "people": count,
            }
            duties.append((k, row["start"], person | shown))
    return [duty for *_, duty in sorted(duties, key=lambda duty: duty[:2])]
