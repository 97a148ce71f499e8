"""Refuses to write tables that would not read back as the same plan."""

import warnings
from dataclasses import replace

from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.tables.header.table import sheets_of
from mrcpsp_cp.formats.tables.plan import parse_plan
from mrcpsp_cp.formats.tables.resources import RESOURCES
from mrcpsp_cp.formats.tables.sheets import format_delimited
from mrcpsp_cp.formats.tables.tasks import TASKS
from mrcpsp_cp.formats.tables.writer import resource_rows, task_rows
from mrcpsp_cp.problem import InputError, Instance, Mode
from mrcpsp_cp.problem.features import ANY_LINKS, DESCRIPTIVE, TIME_WINDOWS, Feature, Support

TABLES = Support(
    "a table",
    (DESCRIPTIVE | TIME_WINDOWS | ANY_LINKS)
    - {Feature.DATED_AXIS, Feature.AS_LATE_AS_POSSIBLE, Feature.OLD_FINISHES, Feature.PRICES}
    | {Feature.PINS, Feature.CHANGING_CAPACITY, Feature.BREAKS, Feature.SKILLS}
    | {Feature.PROJECT_DELAY, Feature.TARDINESS},
)


def require_tabular(instance: Instance) -> None:
    """Read the tables back, to be sure that they mean the same."""
    if lacking := TABLES.lacks(instance):
        raise InputError(f"tables cannot hold {', '.join(lacking)}. Write .json instead")
    tasks = sheets_of(format_delimited(task_rows(instance)), "", TASKS)[0]
    resources = sheets_of(format_delimited(resource_rows(instance)), "", RESOURCES)[0]
    try:
        with warnings.catch_warnings(action="ignore"):
            copy = parse_plan(tasks, resources, Options()).to_instance()
    except InputError as error:
        cause = error.problems[0].lstrip(", ")
        raise InputError(f"the tables would not read back ({cause}). Write .json instead") from None
    if copy.objective is not instance.objective:
        raise InputError(
            f"these tables would mean {copy.objective.words}, not {instance.objective.words}. "
            f"Write .json instead, or give --objective {copy.objective}"
        )
    before, after = _data(instance), _data(copy)
    if changed := [part for part in before if before[part] != after[part]]:
        raise InputError(f"tables cannot hold {changed[0]} as they are. Write .json instead")


def _data(instance: Instance) -> dict[str, object]:
    """What must come back. A project's release may pass to its tasks, and a name lose spaces."""
    activities = instance.activities
    resources = instance.resources
    modes = [mode for activity in activities for mode in activity.modes]

    def needs(mode: Mode) -> object:
        used = ((resources[k], amount) for k, amount in mode.demands.items() if amount)
        skills = {skill: count for skill, count in mode.skills.items() if count}
        return {(r.name, r.kind): r.quantity(amount) for r, amount in used}, skills

    return {
        "these projects": {project.name: project.critical_path for project in instance.projects},
        "these ids": [(instance.projects[a.project].name, a.id) for a in activities],
        "these names": [a.name.split() for a in activities] + [m.name.split() for m in modes],
        "these periods": instance.unit,
        "these durations and estimates": [(mode.duration, mode.estimates) for mode in modes],
        "these links": set(instance.links),
        "these tasks' dates, weights, priorities and groups": [
            replace(activity, modes=(), name="", project=0, release=release)
            for activity, release in zip(activities, instance.releases, strict=True)
        ],
        "these resources": {
            (r.name, r.kind): ([(t, r.quantity(n)) for t, n in r.steps], r.breaks, set(r.skills))
            for r in resources
        },
        "these demands": list(map(needs, modes)),
    }
