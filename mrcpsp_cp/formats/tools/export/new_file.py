"""Writes a new file through MPXJ, and says what it lacks."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from itertools import chain
from typing import Any

from mrcpsp_cp.formats.code_pages import WESTERN
from mrcpsp_cp.formats.tools.export.builder import ProjectBuilder
from mrcpsp_cp.formats.tools.export.dates import (
    mark_remainder,
    mark_started,
    move,
    pin,
    roll_up,
    take_amounts,
)
from mrcpsp_cp.formats.tools.export.for_the_other_tool import (
    prepare_for_ms_project,
    prepare_for_primavera,
)
from mrcpsp_cp.formats.tools.export.working_time import carry_working_time, java_minutes, minutes_of
from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import (
    Project,
    is_primavera,
    java_errors,
    java_time,
    projects_in,
)
from mrcpsp_cp.formats.tools.recognition import is_ganttproject
from mrcpsp_cp.formats.tools.writing_back.moves import people_by_role
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar, InputError, Instance, Schedule
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.shown import clock_span, first_period, work_span
from mrcpsp_cp.problem.variants.junctions import without_junctions
from mrcpsp_cp.problem.ways_out import Way

_COUNTED = {
    "tasks": lambda project: sum(
        not task.getSummary() and task.getID() != 0 for task in project.getTasks()
    ),
    "links": lambda project: project.getRelations().size(),
    "assignments": lambda project: sum(
        a.getResource() is not None and bool(a.getResource().getName())
        for a in project.getResourceAssignments()
    ),
    "deadlines": lambda project: sum(task.getDeadline() is not None for task in project.getTasks()),
    "notes": lambda project: sum(bool(task.getNotes()) for task in project.getTasks()),
    "tasks' costs": lambda project: sum(
        not task.getSummary() and bool(task.getCost()) for task in project.getTasks()
    ),
}


def in_another_format(original: Original, file: str, suffix: str, losses: Losses) -> bytes:
    """The source, with its old dates, in another format of the same tool."""
    with java_errors(file, "it cannot be written"):
        return written(source_project(original, losses), file, suffix, losses)


def export(
    instance: Instance,
    schedule: Schedule,
    original: Original | None,
    file: str,
    suffix: str,
    losses: Losses,
) -> bytes:
    """For a tool with other rules than the plan's, so each task is pinned to its start."""
    calendar, scale = _calendar(instance, losses)
    with java_errors(file, "it cannot be written"):
        is_source = original is not None and not is_ganttproject(original.content)
        if original and is_source:
            project = source_project(original, losses)
            tasks = _tasks_of(project, original)
            take_amounts(tasks, original)
            for j, team in enumerate(schedule.teams):
                _assign(project, tasks[j], people_by_role(team, original, instance))
        else:
            if original:
                lost = "colours, notes, roles, rates and own columns"
                losses.add("the format has no place for GanttProject's", lost)
            instance = without_junctions(instance)
            count = len(instance.activities)
            schedule = Schedule(
                schedule.modes[:count], schedule.starts[:count], schedule.teams[:count]
            )
            builder = ProjectBuilder(instance, schedule, calendar, scale, losses)
            project = builder.project
            tasks = builder.tasks

        for j, (start, finish) in enumerate(_dates(instance, schedule, calendar, scale)):
            task = tasks[j]
            if j in instance.marks.junctions:
                continue
            started = instance.marks.started.get(j)
            if not started:
                move(task, start, finish)
                pin(task, start, suffix, losses, instance.label(j))
            elif not is_source:
                move(task, start, finish)
                mark_started(task, is_done=started.is_done)
                if not started.is_done:
                    resumes, _ = work_span(
                        instance, j, schedule.modes[j], (schedule.starts[j] * scale,) * 2, calendar
                    )
                    mark_remainder(task, resumes)
                    losses.add(
                        "the share that is complete follows from its dates", instance.label(j)
                    )
            elif not started.is_done:
                task.setFinish(java_time(finish))
            if not (original and is_source):
                builder.assign_parts(j)
        if instance.calendar:
            carry_working_time(
                project, tasks, instance, schedule, original, losses, to_xer=suffix == ".xer"
            )
        roll_up(project)
        if suffix == ".xer":
            prepare_for_primavera(project, losses)
        elif is_primavera(project):
            prepare_for_ms_project(project, losses)
        return written(project, file, suffix, losses)


def _assign(project: Project, task: Any, team: Mapping[str, Sequence[int]]) -> None:
    """People take the place of the roles that they fill."""
    for assignment in list(task.getResourceAssignments()):
        given = assignment.getResource() or assignment.getRole()
        if given and given.getRole() and (given.getName() or "").strip() in team:
            assignment.remove()
    minutes = minutes_of(task.getDuration(), project) if team else 0
    for key, heads in Counter(chain(*team.values())).items():
        person = project.getResourceByUniqueID(java("java.lang.Integer")(key))
        assignment = task.addResourceAssignment(person)
        assignment.setUnits(java("java.lang.Double")(100 * heads))
        assignment.setWork(java_minutes(heads * minutes))
        assignment.setRemainingWork(java_minutes(heads * minutes))


def _dates(
    instance: Instance, schedule: Schedule, calendar: Calendar, scale: int
) -> list[tuple[datetime, datetime]]:
    spans = zip(schedule.starts, schedule.finishes(instance), schedule.modes, strict=True)
    return [
        clock_span(
            instance, j, m, (first_period(instance, j, start) * scale, finish * scale), calendar
        )
        for j, (start, finish, m) in enumerate(spans)
    ]


def _calendar(instance: Instance, losses: Losses) -> tuple[Calendar, int]:
    """The calendar, and how many of its periods one of the instance's takes."""
    if instance.calendar:
        return instance.calendar, 1
    today = date.today()
    units = Units()
    losses.add(
        Message("the plan has no first day, and is taken to start today", way=Way.GIVE_A_FIRST_DAY),
        str(today),
    )
    minutes = units.minutes.get(instance.unit.name, units.day) // instance.unit.parts
    return Calendar(today, periods_per_day=units.day), max(minutes, 1)


def source_project(original: Original, losses: Losses) -> Project:
    projects = projects_in(original.content, original.path, link_projects=False)
    rest = "views, formatting and timephased detail"
    if len(projects) > 1:
        rest = f"other projects, {rest}"
    losses.add("MPXJ does not write the source's", rest)
    return projects[original.project]


def _tasks_of(project: Project, original: Original) -> list[Any]:
    tasks = [project.getTaskByUniqueID(java("java.lang.Integer")(key)) for key in original.keys]
    if any(task is None for task in tasks):
        raise InputError("its tasks are no longer those of the plan", place=original.path)
    return tasks


def written(
    project: Project, file: str, suffix: str, losses: Losses, *, for_p6: bool = False
) -> bytes:
    """The project as XER or XML, with its losses counted. XML is MS Project's unless `for_p6`."""
    counts = {what: count(project) for what, count in _COUNTED.items()}
    stream = java("java.io.ByteArrayOutputStream")()
    if suffix == ".xer":
        writer = java("primavera.PrimaveraXERFileWriter")()
        writer.setCharset(java("java.nio.charset.StandardCharsets").UTF_8)
        writer.write(project, stream)
        data = _in_a_code_page(bytes(stream.toByteArray()), losses)
    else:
        writer = java("primavera.PrimaveraPMFileWriter" if for_p6 else "mspdi.MSPDIWriter")()
        writer.write(project, stream)
        data = bytes(stream.toByteArray())
    copy = projects_in(data, file)[0]
    for what, count in _COUNTED.items():
        if lost := max(0, counts[what] - count(copy)):
            losses.add("this format leaves out or merges", f"{lost} of {counts[what]} {what}")
    return data


def _in_a_code_page(xer: bytes, losses: Losses) -> bytes:
    """The XER in Windows-1252 if it fits, since Primavera reads its machine's code page."""
    try:
        return xer.decode().replace("\ufeff", "").encode(WESTERN)
    except UnicodeEncodeError:
        loss = "names in other scripts are written as UTF-8, which Primavera may show garbled"
        losses.add(loss, "if so, save the file in your language's code page")
        return xer
