"""Reads an MS Project file's tasks and settings as a plan, by that tool's scheduling rules."""

import re
from dataclasses import replace
from datetime import datetime
from typing import Any

from mrcpsp_cp.formats.tools.mpxj.projects import moment
from mrcpsp_cp.formats.tools.readers.ms_project_conflicts import Winner, winner_of_conflicts
from mrcpsp_cp.formats.tools.readers.project_reader import (
    LIMITS,
    USUAL_PRIORITY,
    ProjectReader,
    wait_for,
)
from mrcpsp_cp.formats.tools.recognition import is_ms_project_xml
from mrcpsp_cp.formats.tools.text.xml_text import xml_in_utf8
from mrcpsp_cp.plans.clock import minutes_between
from mrcpsp_cp.plans.parts import DateLimit, Task, TaskMode, TaskProgress
from mrcpsp_cp.plans.remarks import note
from mrcpsp_cp.problem import WorkCalendar
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.ways_out import Way

_DO_NOT_LEVEL = 1000
_PERCENT = "%", "y"  # MPXJ takes a percentage of 0 for years


class MsProjectReader(ProjectReader):
    tool = "MS Project"

    def _read_settings(self) -> None:
        if self._properties.getScheduleFrom().name() == "FINISH":
            loss = "it is scheduled back from its finish, but levelling keeps its start"
            self._losses.add(loss, "the project")

    def _blank_task(self, given: Any) -> Task | None:
        if given.getID() == 0 and given.getOutlineLevel() == 0:  # the row for the whole project
            return None
        return Task(
            int(given.getUniqueID()),
            str(given.getID()),
            calendar=self._calendars.read(given.getCalendar()),
            start=moment(given.getStart()),
            finish=moment(given.getFinish()),
        )

    def _is_group(self, given: Any) -> bool:
        return given.hasChildTasks()

    def _limits_of(self, constraint: str) -> tuple[DateLimit, ...]:
        """The date limits of a constraint, where "must" gives an earliest and a latest date.

        `_rank_dates_and_links` makes those a fixed date, if dates beat links.
        """
        return LIMITS.get(constraint.removeprefix("MUST_"), ())

    def _add_work(self, given: Any, task: Task) -> None:
        task.modes = [self._mode(given.getDuration())]
        if given.getDuration() is None and not (given.getMilestone() or _is_manual(given)):
            loss = "missing durations are read as the working time of their dates"
            self._losses.add(loss, task.label)
        if given.getSubprojectFile():
            self._losses.add("subprojects are read as single tasks", task.label)
        priority = given.getPriority().getValue() if given.getPriority() else USUAL_PRIORITY
        task.priority = priority - USUAL_PRIORITY
        task.is_delayed = self._minutes(given.getLevelingDelay()) > 0
        self._add_progress(given, task)
        if task.start and (_is_manual(given) or priority == _DO_NOT_LEVEL):
            task.limits = [(DateLimit.START_AT, task.start)]

        keeps_its_dates = _is_manual(given) and self._keep_its_dates(task)
        ignores_them = keeps_its_dates or (task.calendar and given.getIgnoreResourceCalendar())
        self._resources.assign(given, task, follows_them=not ignores_them)

    def _add_progress(self, given: Any, task: Task) -> None:
        percent = float(given.getPercentageComplete() or 0)
        began = moment(given.getActualStart())
        ended = moment(given.getActualFinish())
        task.start = began or task.start
        task.finish = ended or task.finish
        if task.start and (began or ended or percent > 0):
            task.progress = TaskProgress(is_done=bool(ended) or percent >= 100, percent=percent)
            stop, resume = moment(given.getStop()), moment(given.getResume())
            calendar = task.calendar or self._default
            if stop and resume and not task.is_done and minutes_between(calendar, stop, resume):
                task.progress.resumes = resume
                task.progress.remaining_minutes = self._minutes(given.getRemainingDuration())
                task.progress.worked_minutes = self._minutes(given.getActualDuration())

    def _keep_its_dates(self, task: Task) -> bool:
        """Make a manual task last from its start to its finish, and return whether that worked.

        It works on its first and last day, even if they are days off.
        """
        if not (task.start and task.finish and task.start < task.finish):
            return False
        calendar = task.calendar or self._default
        days_off = {
            day.date() for day in (task.start, task.finish) if not calendar.hours_on(day.date())
        }
        if days_off:
            worked = dict(calendar.by_date) | dict.fromkeys(days_off, calendar.usual_hours)
            task.calendar = calendar = replace(calendar, exceptions=tuple(worked.items()))
        task.modes = [TaskMode(minutes_between(calendar, task.start, task.finish))]
        return True

    def _lag_calendar(self, before: Any, after: Any) -> WorkCalendar:
        return self._calendar_of(after)

    def _stored_ends(self, given: Any) -> tuple[datetime | None, datetime | None]:
        return moment(given.getStart()), moment(given.getFinish())

    def _complete(self, pairs: list[tuple[Any, Task]]) -> None:
        self._rank_dates_and_links(pairs)
        self._follow_manual_summaries(
            [task for g, task in pairs if task.is_group and _is_manual(g)]
        )
        self._pass_on_lateness({task.key: given for given, task in pairs})
        self._make_up_for_lost_lags(pairs)
        self._leave_unlevelled()

    def _rank_dates_and_links(self, pairs: list[tuple[Any, Task]]) -> None:
        """Settle whether "tasks will always honor their constraint dates".

        Programs disagree on which way round that is stored. So where a latest date and a link
        conflict, the file's own dates show which of them wins.
        """
        scheduled = [task for given, task in pairs if not _is_manual(given)]
        shown = winner_of_conflicts(self._plan, scheduled)
        stated = bool(self._properties.getHonorConstraints())
        self._plan.dates_beat_links = stated if shown is None else shown is Winner.DATES
        if self._plan.dates_beat_links != stated:
            winner = (
                "latest dates beat links" if shown is Winner.DATES else "links beat latest dates"
            )
            note(
                f"The file's own dates show that {winner}, so we go by that and not by its setting"
            )
        for given, task in pairs if self._plan.dates_beat_links else ():
            constraint = given.getConstraintType()
            date = moment(given.getConstraintDate())
            if constraint and constraint.name().startswith("MUST_") and date and not task.is_fixed:
                task.limits = [limit for limit in task.limits if limit[1] != date]
                task.limits += [(limit, date) for limit in LIMITS[constraint.name()]]

    def _make_up_for_lost_lags(self, pairs: list[tuple[Any, Task]]) -> None:
        """Keep the file's start as the earliest for a task that a lag of 0% does not explain.

        Powerproject exports a link into the middle of a task with such a lag.
        """
        for given, task in pairs:
            for relation in given.getPredecessors():
                lag = relation.getLag()
                is_lost = not lag.getDuration() and str(lag.getUnits()) in _PERCENT
                ends = self._stored_ends(relation.getPredecessorTask())
                cause = ends[str(relation.getType()).startswith("F")]
                calendar = task.calendar or self._default
                if (
                    is_lost
                    and cause
                    and task.start
                    and minutes_between(calendar, cause, task.start)
                ):
                    task.limits.append((DateLimit.START_FROM, task.start))
                    loss = "a lag of 0% seems to have lost its value, so the file's start is kept"
                    self._losses.add(loss, task.label)

    def _leave_unlevelled(self) -> None:
        """Exempt from levelling the resources with "can level" off, unless all of several have.

        Programs that lack the setting export it as off for every resource.
        """
        resources = self._plan.resources
        marked = self._marked_not_to_be_levelled()
        if len(resources) > 1 and all(resource.key in marked for resource in resources):
            loss = '"can level" is off for every resource, which is taken for an oversight'
            self._losses.add(loss, "all are levelled")
            return
        for resource in resources:
            if resource.key in marked:
                resource.is_levelled = False
                loss = Message(
                    'resources with "can level" off are not levelled', way=Way.SET_A_CAPACITY
                )
                self._losses.add(loss, resource.name)

    def _marked_not_to_be_levelled(self) -> set[int]:
        """The keys of the resources for which the XML itself says that "can level" is off.

        MPXJ reads the setting from XML alone, and takes it for off where it is not given.
        """
        if not is_ms_project_xml(self._content):
            return set()
        blocks = re.findall(rb"<Resource>.*?</Resource>", xml_in_utf8(self._content, ""), re.DOTALL)
        marked = (block for block in blocks if re.search(rb"<CanLevel>\s*(0|false)", block))
        return {int(uid[1]) for block in marked if (uid := re.search(rb"<UID>\s*(\d+)", block))}

    def _follow_manual_summaries(self, summaries: list[Task]) -> None:
        """Hold a manual summary's tasks to its start, and its successors to its own dates."""
        for summary in summaries:
            if summary.start:
                summary.limits.append((DateLimit.START_FROM, summary.start))
        keys = {summary.key for summary in summaries}
        for link in self._plan.links:
            if link.predecessor in keys:
                summary = self._tasks[link.predecessor]
                wait_for(link, (summary.start, summary.finish), self._tasks[link.successor])

    def _pass_on_lateness(self, rows: dict[int, Any]) -> None:
        """Pass "as late as possible" on to the successors that it pushed to their late start."""
        successors: dict[int, list[Task]] = {}
        for link in self._plan.links:
            successors.setdefault(link.predecessor, []).append(self._tasks[link.successor])
        late = [task for task in self._tasks.values() if task.as_late_as_possible]
        while late:
            for task in successors.get(late.pop().key, ()):
                is_pushed = task.start and task.start == moment(rows[task.key].getLateStart())
                if is_pushed and not task.as_late_as_possible:
                    task.as_late_as_possible = True
                    late.append(task)


def _is_manual(given: Any) -> bool:
    return str(given.getTaskMode()) == "MANUALLY_SCHEDULED"
