"""Reads a Primavera P6 file's activities and settings as a plan, by that tool's rules."""

from datetime import datetime
from typing import Any

from mrcpsp_cp.formats.tools.mpxj.projects import moment
from mrcpsp_cp.formats.tools.readers.project_reader import ProjectReader
from mrcpsp_cp.plans.contents import OutOfTurn
from mrcpsp_cp.plans.parts import DateLimit, Task, TaskProgress
from mrcpsp_cp.plans.tool_rules.roles import roles_as_skills
from mrcpsp_cp.problem import WorkCalendar
from mrcpsp_cp.problem.time.work_calendar import ELAPSED

_OUT_OF_TURN = {
    "RETAINED_LOGIC": OutOfTurn.WAITS_AND_PASSES_ON,
    "ACTUAL_DATES": OutOfTurn.WAITS,
    "PROGRESS_OVERRIDE": OutOfTurn.GOES_ON,
}


class PrimaveraReader(ProjectReader):
    tool = "Primavera"

    def _read_settings(self) -> None:
        plan = self._plan
        properties = self._properties
        plan.start = moment(properties.getPlannedStart()) or plan.start
        plan.must_finish = moment(properties.getMustFinishBy())
        plan.status_date_binds = True
        plan.out_of_turn = _OUT_OF_TURN[properties.getSchedulingProgressedActivities().name()]
        self._heeds_other_projects = not properties.getIgnoreRelationshipsToAndFromOtherProjects()

    def _blank_task(self, given: Any) -> Task:
        task = Task(int(given.getUniqueID()), given.getActivityID() or str(given.getID()))
        task.start, task.finish = _ends(given)
        task.calendar = self._calendars.read(given.getCalendar())
        return task

    def _is_group(self, given: Any) -> bool:
        return given.hasChildTasks() or given.getSummary()

    def _add_work(self, given: Any, task: Task) -> None:
        """Give a task its duration, progress and assignments.

        One that has not started takes its remaining duration, which need not be the planned one.
        """
        kind = str(given.getActivityType())
        is_started = given.getActualStart() or given.getActualFinish()
        duration = (None if is_started else given.getRemainingDuration()) or given.getDuration()
        task.modes = [self._mode(duration)]
        if duration is None and kind.endswith("MILESTONE"):
            task.modes[0].minutes = 0
        elif duration is None:
            loss = "missing durations are read as the working time of their dates"
            self._losses.add(loss, task.label)
        task.is_start_milestone = kind != "FINISH_MILESTONE" and task.modes[0].minutes == 0
        if self._heeds_other_projects and (date := moment(given.getExternalEarlyStart())):
            task.limits.append((DateLimit.START_FROM, date))
        if is_started:
            self._add_progress(given, task)
        self._resources.assign(given, task, follows_them=kind == "RESOURCE_DEPENDENT")

    def _add_progress(self, given: Any, task: Task) -> None:
        """Record a started activity's progress, and when what remains of it resumes.

        That is at the data date, unless it is suspended or held back by another project.
        """
        task.progress = progress = TaskProgress(is_done=given.getActualFinish() is not None)
        if given.getActualStart() is None:
            task.start = task.finish
        if progress.is_done or given.getRemainingDuration() is None:
            return
        dates = [task.start, self._plan.status_date, moment(given.getResume())]
        if self._heeds_other_projects:
            dates.append(moment(given.getExternalEarlyStart()))
        progress.percent = float(given.getPercentageComplete() or 0)
        progress.resumes = max(filter(None, dates))
        progress.remaining_minutes = self._minutes(given.getRemainingDuration())
        progress.worked_minutes = self._minutes(given.getActualDuration())

    def _lag_calendar(self, before: Any, after: Any) -> WorkCalendar:
        match self._properties.getRelationshipLagCalendar().name():
            case "PREDECESSOR":
                return self._calendar_of(before)
            case "SUCCESSOR":
                return self._calendar_of(after)
            case "PROJECT_DEFAULT":
                return self._default
            case _:
                return ELAPSED

    def _stored_ends(self, given: Any) -> tuple[datetime | None, datetime | None]:
        return _ends(given) if self._heeds_other_projects else (None, None)

    def _complete(self, pairs: list[tuple[Any, Task]]) -> None:
        """Start the plan at its first work if that has begun, and turn roles into skills.

        Period 0 is then the day of that work, which may be after the planned start.
        """
        plan = self._plan
        first_work = moment(self._properties.getStartDate())
        data_date = moment(self._properties.getStatusDate())
        if plan.start and first_work and data_date and first_work <= data_date:
            plan.start = max(plan.start, first_work)
        if holders := self._resources.holders_of_roles(self._content):
            roles_as_skills(plan, holders, self._losses)


def _ends(given: Any) -> tuple[datetime | None, datetime | None]:
    """An activity's actual or else last scheduled start and finish. Planned dates may be older."""
    start = given.getActualStart() or given.getEarlyStart() or given.getStart()
    finish = given.getActualFinish() or given.getEarlyFinish() or given.getFinish()
    return moment(start), moment(finish)
