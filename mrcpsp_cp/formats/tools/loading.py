"""Reads a planning tool's file as a plan."""

from mrcpsp_cp.formats.tools.mpxj.projects import Project, is_primavera, java_errors, projects_in
from mrcpsp_cp.formats.tools.readers.ganttproject import parse_ganttproject
from mrcpsp_cp.formats.tools.readers.ms_project import MsProjectReader
from mrcpsp_cp.formats.tools.readers.primavera import PrimaveraReader
from mrcpsp_cp.formats.tools.recognition import is_ganttproject
from mrcpsp_cp.plans.contents import ToolFile
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses, first_few, listed, note_projects, warn
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.ways_out import Way


def load_tool_file(data: bytes, file: str, wanted: str | None) -> Plan:
    """The plan in a planning tool's file. `wanted` names one of the file's projects."""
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
    with java_errors(file, "this file is damaged"), located(file):
        position = _choose(projects, file, wanted)
        kind = PrimaveraReader if is_primavera(projects[position]) else MsProjectReader
        plan = kind(projects[position], data, losses).read()
        key = projects[position].getProjectProperties().getUniqueID()
    losses.tell(file)
    plan.file = ToolFile(kind.tool, data, position, None if key is None else int(key))
    return plan


def _choose(projects: list[Project], file: str, wanted: str | None) -> int:
    """The position of the first project that has tasks, among those of the name wanted."""
    sizes = [sum(not task.getSummary() for task in project.getTasks()) for project in projects]
    names = [_names(project) for project in projects]
    labels = [_label(*pair) for pair in zip(names, sizes, strict=True)]
    fitting = list(range(len(projects)))
    note_projects({names[p][0]: labels[p] for p in fitting if names[p] and sizes[p]})
    if wanted:
        fitting = [p for p in fitting if wanted.casefold() in map(str.casefold, names[p])]
    if not fitting:
        raise InputError(f'it has no project "{wanted}", but {listed(labels)}')
    first, *others = [p for p in fitting if sizes[p]] or fitting[:1]
    if others:
        largest_first = [labels[p] for p in sorted(others, key=lambda p: -sizes[p])]
        taken = f"the project {labels[first]} is read. The others are "
        warn(
            taken + ", ".join(largest_first),
            place=file,
            way=Way.CHOOSE_A_PROJECT,
            in_brief=taken + first_few(largest_first),
        )
    return first


def _label(names: list[str], tasks: int) -> str:
    id, *long_name = names or ["without a name"]
    return f"{id} ({', '.join([*long_name, f'{tasks:,} tasks'])})"


def _names(project: Project) -> list[str]:
    properties = project.getProjectProperties()
    return [name for name in (properties.getProjectID(), properties.getName()) if name]
