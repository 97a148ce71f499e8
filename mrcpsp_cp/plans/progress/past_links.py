"""Links of work that has started. One from the past is a date, and one into the past is history."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.clock import next_work
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.course import Course
from mrcpsp_cp.plans.parts import DateLimit, PlanLink, Task, When
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.minutes import Timeline
from mrcpsp_cp.problem import Link

_OUT_OF_TURN = "links into tasks that started out of turn are dropped"


class PastLinks:
    """Sorts the links between activities, which are the plan's `work` and then its junctions.

    `courses` are those of the started activities. What remains of the `waiting` ones is bound by
    its links as if it were a task of its own.

    Attributes:
        binding: The links that are left. `past` are the others.
        limits: The dates that links from the past give, by activity.
        held: The activities under way that a link still binds.
        anchors: The finished activities from which a link still counts.
    """

    def __init__(
        self,
        plan: PlanContents,
        courses: Mapping[int, Course],
        waiting: Collection[int],
        timeline: Timeline,
        losses: Losses,
    ) -> None:
        self._plan = plan
        self._work: Sequence[Task] = plan.work
        self._courses = courses
        self._waiting = waiting
        self._timeline = timeline
        self._losses = losses
        self._cells = Cells(plan)
        self.binding: list[Link] = []
        self.past: list[Link] = []
        self.limits: dict[int, list[tuple[DateLimit, When]]] = defaultdict(list)
        self.held = set(waiting)
        self.anchors: set[int] = set()

    def add(self, link: Link, given: PlanLink) -> None:
        j = link.successor
        cause = self._cause(link)
        if j in self._courses and (self._work[j].is_done or self._goes_on_regardless(link)):
            self._pass_over(link, given, cause)
        elif cause is None:
            self._bind(link)
        else:
            self._count_from(cause, link, given)

    def _cause(self, link: Link) -> Any:
        """The moment from which a link counts, if that is past."""
        i = link.predecessor
        if i not in self._courses or i in self._waiting:
            return None
        if not link.type.from_finish:
            return self._courses[i].began
        return self._courses[i].until if self._work[i].is_done else None

    def _goes_on_regardless(self, link: Link) -> bool:
        """A link can still hold back the finish of work under way, but for a tool's."""
        j = link.successor
        is_lenient = self._plan.terms_of(self._work[j]).is_lenient
        return j not in self._waiting and (is_lenient or not link.type.to_finish)

    def _bind(self, link: Link) -> None:
        self.binding.append(link)
        if link.successor in self._courses:
            self.held.add(link.successor)

    def _due(self, cause: Any, given: PlanLink, lag: int) -> Any:
        return self._cells.after(self._cells.calendars.of_lag(given), cause, lag)

    def _pass_over(self, link: Link, given: PlanLink, cause: Any) -> None:
        self.past.append(link)
        task = self._work[link.successor]
        if task.is_done or (link.type.to_finish and link.predecessor in self._courses):
            return
        began = self._courses[link.successor].began
        if (
            cause is None
            or self._cells.work_between(task, began, self._due(cause, given, given.lag)) > 0
        ):
            self._losses.add(_OUT_OF_TURN, task.label)

    def _count_from(self, cause: Any, link: Link, given: PlanLink) -> None:
        i, j = link.predecessor, link.successor
        least = self._due(cause, given, given.lag)
        most = None if given.max_lag is None else self._last_allowed(cause, given, given.max_lag)
        if most is None and not link.type.to_finish:
            self.limits[j].append((DateLimit.START_FROM, least))
        elif most is None and self._is_behind_it(least, j):
            pass
        elif self._work[i].is_done:
            self.anchors.add(i)
            lag = self._minutes_between(cause, least)
            max_lag = None if most is None else self._minutes_between(cause, most)
            self._bind(replace(link, lag=lag, max_lag=max_lag, calendar=None))
            return
        elif j not in self._courses:
            to_finish = link.type.to_finish
            self.limits[j].append(
                (DateLimit.FINISH_FROM if to_finish else DateLimit.START_FROM, least)
            )
            if most is not None:
                self.limits[j].append(
                    (DateLimit.FINISH_BY if to_finish else DateLimit.START_BY, most)
                )
        self.past.append(link)

    def _minutes_between(self, cause: Any, due: Any) -> int:
        """On the axis. A time before its first day is too soon for anything."""
        timeline = self._timeline
        is_before_it = isinstance(due, datetime) and due.date() < timeline.clock.start
        return timeline.beginning(due) - timeline.beginning(cause) - is_before_it

    def _last_allowed(self, cause: Any, given: PlanLink, max_lag: int) -> Any:
        """A maximal lag is met until its calendar next works."""
        due = self._due(cause, given, max_lag)
        calendar = self._cells.calendars.of_lag(given)
        return next_work(calendar, due) if calendar else due

    def _is_behind_it(self, moment: Any, j: int) -> bool:
        """Whether an activity cannot but finish after a moment."""
        if j in self._courses:
            return bool(moment <= self._courses[j].until)
        terms = self._plan.terms_of(self._work[j])
        binds = terms.status_date is not None and (terms.status_date_binds or not terms.is_lenient)
        return binds and moment <= self._cells.moment(terms.status_date or 0)
