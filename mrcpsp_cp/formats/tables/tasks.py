"""The table of tasks: one row for each mode."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.plans.cells.spelling import bare
from mrcpsp_cp.plans.parts import Cell

Value = TypeVar("Value")

_NAMES = "task activity job taskname activityname name"
IDENTITY = {
    "id": "id taskid activityid jobid issuekey no taskno activityno nr number # code ref key wbs "
    f"{_NAMES} taskcode activitycode tasknumber activitynumber task# activity# uniqueid uid "
    "wbscode wbsid wbs# outlinenumber itemno sno item step operation workpackage tasks "
    "activities tasktitle title summary description taskdescription",
    "name": "name taskname activityname task activity job title description tasktitle "
    "taskdescription activitydescription tasks activities",
    "project": "project projectname projectid",
}
_CORE = {
    "mode": "mode modename option variant",
    "duration": "duration durationdays durationindays dur days workingdays length originalduration "
    "time durations processingtime leadtime estimate calendardays elapseddays "
    "completiontime timetocomplete originalestimate timeoriginalestimate",
    "predecessors": "predecessors predecessor dependson dependencies dependency depends preds pred "
    "after follows prerequisites prerequisite prereqs precededby preceding precedence precedents "
    "precedingactivities precedingtasks blockedby requires dependenton startsafter deps",
    "release": "release releasedate earlieststart notbefore startnoearlierthan snet "
    "earliestbegin earlieststartdate earliestbegindate startonorafter notearlierthan "
    "startnotbefore cannotstartbefore availablefrom releasetime readydate readytime",
    "deadline": "deadline due duedate latestfinish finishby finishnolaterthan fnlt "
    "finishonorbefore mustfinishby",
}
CORE = (*IDENTITY, *_CORE)
"""The meanings that no resource's name takes away from a column."""

TASKS = Layout(
    "a table of tasks",
    IDENTITY
    | _CORE
    | {
        "pin": "pin pinned pinnedstart pinnedto fixedstart muststarton mandatorystart",
        "constraint type": "constrainttype primaryconstraint constraint",
        "constraint date": "constraintdate primaryconstraintdate",
        "target": "target targetdate targetfinish",
        "weight": "weight",
        "priority": "priority prio",
        "calendar": "calendar taskcalendar activitycalendar calendarname workweek workingweek",
        "successors": "successors successor succ succs precedes followedby blocks blocking",
        "predecessor details": "predecessordetails",
        "successor details": "successordetails",
        "link type": "linktype dependencytype relationship relationshiptype relationtype",
        "lag": "lag",
        "resources": "resources resourcenames resource resourcename assignedto assignee assignees "
        "assigned assignments assignedresources resourceids machine machines",
        "effort": "effort work workload",
        "start": "start startdate begin begindate from",
        "finish": "finish finishdate end enddate to completiondate",
        "progress": "progress complete percentcomplete pctcomplete completed completion done "
        "percentdone doneratio percentagecomplete durationcomplete activitycomplete workcomplete",
        "status": "status activitystatus taskstatus state",
        "actual start": "actualstart actualstartdate actstart actstartdate",
        "actual finish": "actualfinish actualfinishdate actualend actualenddate actfinish "
        "actenddate completedat completedon",
        "remaining": "remaining remainingduration remainingdays daysremaining daysleft "
        "remainingestimate remainingtime",
        "optimistic": "optimistic",
        "most likely": "mostlikely",
        "pessimistic": "pessimistic",
        "crash duration": "crashduration",
        "crash limit": "crashlimit",
        "crash cost": "crashcost",
        "added cost": "addedcost",
        "crash rate": "crashrate",
        "level": "outlinelevel wbslevel indentlevel indent hierarchylevel level",
        "code": "wbs wbscode outlinenumber",
        "parent": "parent parentid parenttask parenttaskid parentkey",
        "alias": "alias",
        "group": "group phase section stage",
    },
    required=("id", "duration"),
    loose=(
        "duration",
        "predecessors",
        "successors",
        "lag",
        "resources",
        "effort",
        "start",
        "finish",
    ),
    instead={"duration": ("effort", "start", "most likely")},
    casual=frozenset({"start", "finish", "status", "progress", "remaining", "alias"}),
)

_ONLY_IF_STATED = (
    *("finish no earlier than", "start no later than", "must finish on", "as late as possible"),
    *("waits for working time", "ignores resource calendars", "resumes", "worked", "team"),
)
STATED_TASKS = replace(
    TASKS,
    synonyms={**TASKS.synonyms, **{title: bare(title) for title in _ONLY_IF_STATED}},
    is_stated=True,
)
EMPTY_GROUP = "group"
"""What stands for the duration of a group that holds nothing."""


@dataclass
class TaskRows:
    project: str
    id: str
    rows: list[Row]
    is_namesake: bool = False  # an earlier task has its name, so its id has a number
    is_heading: bool = False
    is_doubtful: bool = False  # a heading that could be a task without its duration

    @property
    def name(self) -> str:
        names = [row.text(c) for c in ("name", "id")[: 1 + self.is_namesake] for row in self.rows]
        return next(filter(None, names), "")

    @property
    def all_rows(self) -> list[Row]:
        """The rows of the task's modes, and those that only add links or people to them."""
        return [each for row in self.rows for each in (row, *row.further)]

    def first(self, column: str) -> str:
        """The first text that any of its rows has in a column."""
        return next(filter(None, (row.text(column) for row in self.rows)), "")

    def shared(self, column: str | int, parse: Callable[[Cell], Value]) -> Value | None:
        """Parse a value that holds in all the task's modes. Any row may give it; all must agree."""
        values = ((row, row.value(column, parse)) for row in self.all_rows)
        return self.agreed(column, [(row, value) for row, value in values if value is not None])

    def agreed(self, column: str | int, given: list[tuple[Row, Value]]) -> Value | None:
        for row, value in given[1:]:
            if value != given[0][1]:
                row.fault(
                    column,
                    f'task "{self.id}" has "{given[0][0].cell(column)}" in row '
                    f"{given[0][0].number}. "
                    "Its modes must agree; if this is another task, give it another id",
                )
        return given[0][1] if given else None


def is_named_by_id(table: Table) -> bool:
    """Whether the ids are really the tasks' names."""
    return bare(table.title("id")) in f"{_NAMES} {IDENTITY['name']} summary".split()


def is_free_title(name: str) -> bool:
    """Whether a resource can have a column of this name in a table that we write."""
    return not STATED_TASKS.meanings([name])
