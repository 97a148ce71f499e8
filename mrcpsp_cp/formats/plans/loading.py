"""Reads a planning tool's file as an instance."""

from dataclasses import replace

from mrcpsp_cp.formats import excess
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.plans.conversion import Conversion
from mrcpsp_cp.formats.plans.ganttproject import parse_ganttproject
from mrcpsp_cp.formats.plans.kinds import is_ganttproject
from mrcpsp_cp.formats.plans.model import ToolPlan
from mrcpsp_cp.formats.plans.mpxj_reader import tool_plan
from mrcpsp_cp.formats.plans.projects import Project, java_errors, projects_in
from mrcpsp_cp.formats.remarks import listed, warn
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.provenance import Original, Provenance


def load_plan(data: bytes, file: str, options: Options) -> Instance:
    plan = (
        parse_ganttproject(data, file)
        if is_ganttproject(data)
        else _by_mpxj(data, file, options.project)
    )
    with located(file):
        conversion = Conversion(plan)
        instance = conversion.instance()
    plan.losses.tell(file)
    given, own = options.calendar, instance.calendar
    if given and own and (given.start, given.weekdays) != (own.start, own.weekdays):
        warn(f"{file}: it has its own calendar, so the one given is not used")
    for k, needs in excess.excesses(instance).items() if not options.over_capacity else ():
        warn(f"{file}: {excess.described(instance, k, needs)}. {excess.ADVICE}")
    keys, started = tuple(task.key for task in conversion.leaves), frozenset(conversion.started)
    done = frozenset(j for j in started if conversion.leaves[j].is_done)
    original = Original(
        file, data, plan.project, keys, started, done, plan.finish, conversion.overloaded()
    )
    return replace(instance, provenance=Provenance(original=original))


def _by_mpxj(data: bytes, file: str, wanted: str | None) -> ToolPlan:
    projects = projects_in(data, file)
    with java_errors(file, "this file is damaged"):
        names = [_names(project) for project in projects]
        choices = listed([" ".join(own[:1] + [f"({name})" for name in own[1:]]) for own in names])
        fitting = [
            p
            for p, own in enumerate(names)
            if not wanted or wanted.casefold() in map(str.casefold, own)
        ]
        if not fitting:
            raise InputError(f'{file}: it has no project "{wanted}", but {choices}')
        if fitting[1:]:
            warn(
                f"{file}: it holds the projects {choices}. "
                "The first is read; choose another with --project"
            )
        return replace(tool_plan(projects[fitting[0]]), project=fitting[0])


def _names(project: Project) -> list[str]:
    properties = project.getProjectProperties()
    return [name for name in (properties.getProjectID(), properties.getName()) if name]
