"""Reads a planning tool's file as a plan."""

from mrcpsp_cp.formats.tools.ganttproject import parse_ganttproject
from mrcpsp_cp.formats.tools.kinds import is_ganttproject
from mrcpsp_cp.formats.tools.mpxj_reader import is_primavera, read_project
from mrcpsp_cp.formats.tools.projects import Project, java_errors, projects_in
from mrcpsp_cp.plans.contents import ToolFile
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses, listed, warn
from mrcpsp_cp.problem import InputError


def load_tool_file(data: bytes, file: str, wanted: str | None) -> Plan:
    """`wanted` names one of the file's projects."""
    if is_ganttproject(data):
        plan = parse_ganttproject(data, file)
        plan.file = ToolFile("GanttProject", data)
    else:
        plan = _by_mpxj(data, file, wanted)
    plan.place = file
    plan.is_lenient = True
    return plan


def _by_mpxj(data: bytes, file: str, wanted: str | None) -> Plan:
    projects = projects_in(data, file)
    losses = Losses()
    with java_errors(file, "this file is damaged"):
        position = _choose([_names(project) for project in projects], file, wanted)
        plan = read_project(projects[position], losses)
        tool = "Primavera" if is_primavera(projects[position]) else "MS Project"
    losses.tell(file)
    plan.file = ToolFile(tool, data, position)
    return plan


def _choose(projects: list[list[str]], file: str, wanted: str | None) -> int:
    """The position of the project that has the name wanted, or else of the first."""
    labels = [" ".join(names[:1] + [f"({name})" for name in names[1:]]) for names in projects]
    fitting = [
        position
        for position, names in enumerate(projects)
        if not wanted or wanted.casefold() in map(str.casefold, names)
    ]
    if not fitting:
        raise InputError(f'{file}: it has no project "{wanted}", but {listed(labels)}')
    if len(fitting) > 1:
        warn(
            f"{file}: it holds the projects {listed(labels)}. "
            "The first is read; choose another with --project"
        )
    return fitting[0]


def _names(project: Project) -> list[str]:
    properties = project.getProjectProperties()
    return [name for name in (properties.getProjectID(), properties.getName()) if name]
