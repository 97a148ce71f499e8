"""Writes a schedule for MS Project or Primavera: into the file that was read, or as a new one."""

from datetime import date
from typing import Any

from mrcpsp_cp.formats.tools.java import java
from mrcpsp_cp.formats.tools.kinds import is_ganttproject
from mrcpsp_cp.formats.tools.mpxj_builder import ProjectBuilder
from mrcpsp_cp.formats.tools.mpxj_dates import mark_started, move, pin, roll_up, take_amounts
from mrcpsp_cp.formats.tools.mpxj_formats import prepare_for_ms_project, prepare_for_primavera
from mrcpsp_cp.formats.tools.mpxj_reader import is_primavera
from mrcpsp_cp.formats.tools.projects import (
    Project,
    java_errors,
    java_minutes,
    java_time,
    projects_in,
)
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar, InputError, Instance, Schedule
from mrcpsp_cp.results.result import Result

_WRITERS = {".xml": "mspdi.MSPDIWriter", ".xer": "primavera.PrimaveraXERFileWriter"}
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
}


def format_plan(result: Result, file: str, suffix: str) -> bytes:
    """Warns of whatever the new file lacks."""
    instance = result.instance
    schedule = result.schedule
    losses = Losses()
    if schedule is None:
        raise InputError(f"{file}: there is no schedule to write")
    calendar, scale = _calendar(instance, losses)
    with java_errors(file, "it cannot be written"):
        project, tasks, is_source = _project(instance, schedule, calendar, scale, losses)
        original = instance.provenance.original
        changes_tool = is_primavera(project) != (suffix == ".xer")
        minutes = scale * calendar.minutes_per_day // calendar.periods_per_day
        for j, span in enumerate(zip(schedule.starts, schedule.finishes(instance), strict=True)):
            task = tasks[j]
            finish = calendar.clock_time(span[1] * scale, finishing=True)
            start = min(calendar.clock_time(span[0] * scale), finish)
            if not (original and j in original.started):
                move(task, start, finish)
                pin(task, start, suffix, losses, instance.label(j))
                if changes_tool and is_primavera(project):  # which may state none, or another
                    task.setDuration(
                        java_minutes(instance.activities[j].modes[0].duration * minutes)
                    )
            elif not is_source:
                move(task, start, finish)
                mark_started(task, is_done=j in original.done)
                if j not in original.done:
                    losses.add("the share that is complete is left out", instance.label(j))
            elif changes_tool and j not in original.done:
                task.setFinish(java_time(finish))
        roll_up(project)
        if changes_tool:
            (prepare_for_primavera if suffix == ".xer" else prepare_for_ms_project)(project)
        counts = {what: count(project) for what, count in _COUNTED.items()}
        stream = java("java.io.ByteArrayOutputStream")()
        java(_WRITERS[suffix])().write(project, stream)
        data = bytes(stream.toByteArray())
        copy = projects_in(data, file)[0]
        for what, count in _COUNTED.items():
            if lost := max(0, counts[what] - count(copy)):
                losses.add("this format leaves out or merges", f"{lost} of {counts[what]} {what}")
    losses.tell(file)
    return data


def _calendar(instance: Instance, losses: Losses) -> tuple[Calendar, int]:
    """The calendar, and how many of its periods one of the instance's takes."""
    if instance.calendar:
        return instance.calendar, 1
    today = date.today()
    units = Units()
    losses.add("without --start-date the plan is taken to start today", str(today))
    minutes = units.minutes.get(instance.unit.name, units.day) // instance.unit.parts
    return Calendar(today, periods_per_day=units.day), max(minutes, 1)


def _project(
    instance: Instance, schedule: Schedule, calendar: Calendar, scale: int, losses: Losses
) -> tuple[Project, list[Any], bool]:
    """The project, each activity's task, and whether those are the source file's own."""
    original = instance.provenance.original
    if original is None or is_ganttproject(original.content):
        if original:
            losses.add(
                "the format has no place for GanttProject's",
                "colours, notes, roles, rates and own columns",
            )
        builder = ProjectBuilder(instance, schedule, calendar, scale, losses)
        return builder.project, builder.tasks, False
    projects = projects_in(original.content, original.path)
    project = projects[original.project]
    rest = "views, formatting and timephased detail"
    if len(projects) > 1:
        rest = f"other projects, {rest}"
    losses.add("MPXJ does not write the source's", rest)
    tasks = [project.getTaskByUniqueID(java("java.lang.Integer")(key)) for key in original.keys]
    if len(tasks) != len(instance.activities):
        raise InputError(f"{original.path}: its tasks are no longer those of the plan")
    take_amounts(instance, schedule, tasks, original.started)
    return project, tasks, True
