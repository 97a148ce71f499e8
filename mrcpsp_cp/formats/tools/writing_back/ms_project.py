"""Puts a schedule into MS Project's own XML, and leaves all else in it as it was."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from mrcpsp_cp.formats.tools.text.xml_text import Element, XmlFile
from mrcpsp_cp.formats.tools.writing_back.moves import Move
from mrcpsp_cp.plans.clock import minutes_between
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.tool_rules.original import Original
from mrcpsp_cp.problem import WorkCalendar

# A task's elements from its constraint on, in the order that the schema demands.
_ORDER = [
    "ConstraintType",
    "CalendarUID",
    "ConstraintDate",
    "Deadline",
    "LevelAssignments",
    "LevelingCanSplit",
    "LevelingDelay",
    "LevelingDelayFormat",
    "PreLeveledStart",
    "PreLeveledFinish",
    "Hyperlink",
    "HyperlinkAddress",
    "HyperlinkSubAddress",
    "IgnoreResourceCalendar",
    "Notes",
    "HideBar",
    "Rollup",
    "BCWS",
    "BCWP",
    "PhysicalPercentComplete",
    "EarnedValueMethod",
    "PredecessorLink",
    "ActualWorkProtected",
    "ActualOvertimeWorkProtected",
    "ExtendedAttribute",
    "Baseline",
    "OutlineCode",
    "IsPublished",
    "StatusManager",
    "CommitmentStart",
    "CommitmentFinish",
    "CommitmentType",
    "TimephasedData",
]
_AFTER_RESUME = {
    "Task": [
        *("ResumeValid", "EffortDriven", "Recurring", "OverAllocated", "Estimated", "Milestone"),
        *("Summary", "Critical", "PercentComplete", "ActualStart", "RemainingDuration", *_ORDER),
    ],
    "Assignment": ["StartVariance", "Summary", "SV", "Units", "Work", "TimephasedData"],
}
_AS_LATE_AS_POSSIBLE = "1"
_START_NO_EARLIER_THAN = "4"
_ELAPSED_DAYS = "8"
_REMAINING_WORK = "1"  # a type of timephased data
_TICK = timedelta(seconds=6)  # delays count these
_DURATION = re.compile(r"PT([\d.]+)H([\d.]+)M([\d.]+)S")

Dates = tuple[datetime, datetime]


def edit_ms_project(
    data: bytes, moves: Sequence[Move], original: Original, losses: Losses
) -> bytes:
    editor = _Editor(XmlFile(data), original, losses)
    for move in moves:
        editor.apply(move)
    for usual, _ in Counter(move.calendar for move in moves).most_common(1):
        editor.roll_up(usual)
    editor.raise_capacities()
    return editor.file.to_bytes()


class _Editor:
    def __init__(self, file: XmlFile, original: Original, losses: Losses) -> None:
        self.file = file
        self._original = original
        self._losses = losses
        self._tasks = {task["UID"]: task for task in file.root.all("Tasks", "Task")}
        self._assignments: dict[str, list[Element]] = defaultdict(list)
        for assignment in file.root.all("Assignments", "Assignment"):
            self._assignments[assignment["TaskUID"]].append(assignment)
        self._moved: set[str] = set()

    def apply(self, move: Move) -> None:
        task = self._tasks.get(str(move.key))
        if task is None:
            self._losses.add("tasks that the source does not have are left out", move.label)
            return
        old = _dates(task)
        if move.is_remainder:
            self._resume(task, move)
            return
        if not (old and move.keeps(*old)):
            self._move(task, old, move)
        if move.activity not in self._original.fixed:
            self._set_delay(task, move)
        self._scale_capped(move)

    def _resume(self, task: Element, move: Move) -> None:
        """Split work under way, so that what remains of it goes on later."""
        self._moved.add(task["UID"])
        for element in (task, *self._assignments[task["UID"]]):
            self.file.put(element, "Finish", move.finish.isoformat())
            later = _AFTER_RESUME[element.name]
            if not element["Stop"]:
                stop = element["ActualStart"] or element["Start"]
                self.file.put(element, "Stop", stop, before=["Resume", *later])
            self.file.put(element, "Resume", move.start.isoformat(), before=later)

    def _move(self, task: Element, old: Dates | None, move: Move) -> None:
        self._moved.add(task["UID"])
        self._set_dates(task, (move.start, move.finish))
        for assignment in self._assignments[task["UID"]] if old else ():
            spans = [s for s in assignment.all("TimephasedData") if s["Type"] == _REMAINING_WORK]
            for element in (assignment, *spans):
                self._shift(element, old or (move.start, move.finish), move)

    def _shift(self, element: Element, old: Dates, move: Move) -> None:
        """Move the dates of an assignment, or of one of its timephased spans, with its task.

        Such spans follow each other without gaps, so all their dates are shifted as ends.
        """
        for name in ("Start", "Finish", "Stop", "Resume"):
            moment = _moment(element, name)
            if moment and (moment >= old[0] or name in ("Start", "Finish")):
                is_end = name == "Finish" or element.name == "TimephasedData"
                self.file.put(element, name, move.shifted(moment, old, is_end=is_end).isoformat())

    def _set_dates(self, task: Element, dates: Dates) -> None:
        for end, moment in zip(("Start", "Finish"), dates, strict=True):
            self.file.put(task, end, moment.isoformat(), before=["Duration"])
            for name in (f"Early{end}", f"Manual{end}"):
                if task[name]:
                    self.file.put(task, name, moment.isoformat())

    def _set_delay(self, task: Element, move: Move) -> None:
        """Set the levelling delay that keeps a task at its new start.

        It is elapsed time from the start that the links give. A task that is as late as possible
        gets none, but becomes "start no earlier than" if the tool would put it past its new dates.
        """
        delay = 0
        if task["ConstraintType"] != _AS_LATE_AS_POSSIBLE:
            delay = (move.start - (move.undelayed or move.start)) // _TICK
        elif move.is_too_late:
            self._put_in_order(task, "ConstraintType", _START_NO_EARLIER_THAN)
            self._put_in_order(task, "ConstraintDate", move.start.isoformat())
            self._losses.add('"as late as possible" gives way to the levelled date', move.label)
        if str(delay) != (task["LevelingDelay"] or "0"):
            self._put_in_order(task, "LevelingDelay", str(delay))
            self._put_in_order(task, "LevelingDelayFormat", _ELAPSED_DAYS)

    def _put_in_order(self, task: Element, name: str, value: str) -> None:
        self.file.put(task, name, value, before=_ORDER[_ORDER.index(name) + 1 :])

    def _scale_capped(self, move: Move) -> None:
        original = self._original
        for k, key in enumerate(original.resource_keys if original.capped else ()):
            share = original.capped.get((move.activity, k))
            for assignment in self._assignments[str(move.key)] if share else ():
                if assignment["ResourceUID"] == str(key):
                    self._scale(assignment, share or 1)

    def _scale(self, assignment: Element, share: float) -> None:
        self.file.put(assignment, "Units", f"{float(assignment['Units'] or 1) * share:.6g}")
        amounts = [(assignment, name) for name in ("Work", "RegularWork", "RemainingWork")]
        amounts += [(span, "Value") for span in assignment.all("TimephasedData")]
        for element, name in amounts:
            if work := _DURATION.fullmatch(element[name]):
                hours, minutes, seconds = map(float, work.groups())
                self.file.put(
                    element, name, _duration((60 * hours + minutes + seconds / 60) * share)
                )

    def raise_capacities(self) -> None:
        original = self._original
        raised = {str(original.resource_keys[k]): most for k, most in original.raised.items()}
        for resource in self.file.root.all("Resources", "Resource"):
            if capacity := raised.get(resource["UID"]):
                self.file.put(resource, "MaxUnits", f"{capacity.normalize():f}")
                periods = list(resource.all("AvailabilityPeriods", "AvailabilityPeriod"))
                levels = [float(period["AvailableUnits"] or 0) for period in periods]
                for period, level in zip(periods, levels, strict=True):
                    if level == max(levels):
                        self.file.put(period, "AvailableUnits", f"{capacity.normalize():f}")

    def roll_up(self, calendar: WorkCalendar) -> None:
        """Fit the automatic summaries, and the project's finish, to the tasks that have moved.

        A summary's tasks are the rows after it that have a deeper outline level.
        """
        below: list[tuple[int, Element]] = []
        for task in reversed(self._tasks.values()):
            if task["IsNull"] == "1" or task["Active"] == "0":
                continue
            level = int(task["OutlineLevel"] or 1)
            children = []
            while below and below[-1][0] > level:
                children.append(below.pop()[1])
            if task["Manual"] != "1" and any(child["UID"] in self._moved for child in children):
                self._span(task, children, calendar)
            below.append((level, task))
        finishes = [dates[1] for task in self._tasks.values() if (dates := _dates(task))]
        if self._moved and self.file.root["FinishDate"]:
            self.file.put(self.file.root, "FinishDate", max(finishes).isoformat())

    def _span(self, summary: Element, children: list[Element], calendar: WorkCalendar) -> None:
        starts, finishes = zip(*filter(None, map(_dates, children)), strict=True)
        dates = min(starts), max(finishes)
        if dates != _dates(summary):
            self._moved.add(summary["UID"])
            self._set_dates(summary, dates)
            if summary["Duration"]:
                self.file.put(summary, "Duration", _duration(minutes_between(calendar, *dates)))


def _moment(element: Element, name: str) -> datetime | None:
    try:
        return datetime.fromisoformat(element[name][:16])
    except ValueError:
        return None


def _dates(task: Element) -> Dates | None:
    start = _moment(task, "Start")
    finish = _moment(task, "Finish")
    return (start, finish) if start and finish else None


def _duration(minutes: float) -> str:
    whole, seconds = divmod(round(60 * minutes), 60)
    return f"PT{whole // 60}H{whole % 60}M{seconds}S"
