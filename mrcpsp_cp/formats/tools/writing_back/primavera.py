"""Puts a schedule into Primavera's own file, and leaves all else in it as it was."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from mrcpsp_cp.formats.tools.text.primavera_records import AMOUNTS, Record, number, records
from mrcpsp_cp.formats.tools.text.primavera_teams import with_teams_assigned
from mrcpsp_cp.formats.tools.text.xer import XerFile, is_xer
from mrcpsp_cp.formats.tools.text.xml_text import XmlFile
from mrcpsp_cp.formats.tools.writing_back.moves import Move
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.tool_rules.original import Original

_LATE = "As Late As Possible"
_LATEST_DATES = "Start On or Before", "Finish On or Before"
_AS_A_LATEST_DATE = {"Start On": "Start On or Before", "Finish On": "Finish On or Before"}
_SLOTS = "constraint", "second constraint"


class _Constraint(NamedTuple):
    kind: str
    date: datetime | None


def edit_primavera(data: bytes, moves: Sequence[Move], original: Original, losses: Losses) -> bytes:
    file = XerFile(data) if is_xer(data) else XmlFile(data)
    projects = list(records(file, "project"))
    ours = next((p for p in projects if p["key"] == str(original.project_key)), projects[0])
    activities = _Activities(
        [a for a in records(file, "activity") if a["project"] in ("", ours["key"])]
    )
    assignments = defaultdict(list)
    for assignment in records(file, "assignment"):
        assignments[assignment["activity"]].append(assignment)

    teams = {}
    for move in moves:
        if (activity := activities.of(move)) is None:
            losses.add("tasks that the source does not have are left out", move.label)
            continue
        _move(activity, assignments[activity["key"]], move)
        _hold_back(activity, move, losses)
        _scale_capped(assignments[activity["key"]], move, original)
        if move.team:
            teams[activity["key"]] = move.team
    _raise_capacities(list(records(file, "rate")), original)
    if moves and ours["finish"]:
        ours["finish"] = max(move.finish for move in moves)
    if teams:
        file = with_teams_assigned(type(file)(file.to_bytes()), teams)
    return file.to_bytes()


class _Activities:
    """Finds the activity that a move is for: by its id if that is unique, or else by its key.

    Ids come first because MPXJ gives an activity another key if a WBS node has the same.
    """

    def __init__(self, activities: list[Record]) -> None:
        self._by_key = {activity["key"]: activity for activity in activities}
        self._by_id: dict[str, list[Record]] = defaultdict(list)
        for activity in activities:
            self._by_id[activity["id"]].append(activity)

    def of(self, move: Move) -> Record | None:
        namesakes = self._by_id[move.id]
        return namesakes[0] if len(namesakes) == 1 else self._by_key.get(str(move.key))


def _move(activity: Record, assignments: list[Record], move: Move) -> None:
    """Write an activity's new dates, and shift its assignments with it.

    Work under way keeps its planned dates and its start.
    """
    kinds = (
        ["early ", "remaining "] if move.is_remainder else ["early ", "remaining ", "planned ", ""]
    )
    scheduled = next((kind for kind in kinds if activity[f"{kind}finish"]), "")
    if move.keeps(activity.moment(f"{scheduled}start"), activity.moment(f"{scheduled}finish")):
        return
    for kind in kinds:
        old_start = activity.moment(f"{kind}start")
        old_finish = activity.moment(f"{kind}finish")
        if old_start and old_finish and kind != "early ":
            for assignment in assignments:
                _shift(assignment, kind, (old_start, old_finish), move)
        _replace(activity, f"{kind}start", move.start)
        _replace(activity, f"{kind}finish", move.finish)
    _replace(activity, "finish", move.finish)
    _replace(activity, "expected finish", move.finish)


def _replace(record: Record, field: str, moment: datetime) -> None:
    if record[field]:
        record[field] = moment


def _shift(assignment: Record, kind: str, old: tuple[datetime, datetime], move: Move) -> None:
    for end in ("start", "finish"):
        if moment := assignment.moment(kind + end):
            assignment[kind + end] = move.shifted(moment, old, is_end=end == "finish")


def _hold_back(activity: Record, move: Move, losses: Losses) -> None:
    """Hold a delayed activity at its new dates with an "on or after" constraint.

    Ours goes first, which is where MPXJ looks for it. The user's moves to the second place.
    """
    if not (move.undelayed or move.is_too_late):
        return
    if move.is_remainder:
        loss = "no constraint can hold back work under way, so Primavera will resume it sooner"
        losses.add(loss, move.label)
        return
    ours = _Constraint("Start On or After", move.start)
    # Both mean the same to Primavera. MPXJ would let a link to the finish undo the first.
    if activity["type"] == "Finish Milestone" or (
        move.has_finish_links and move.start < move.finish
    ):
        ours = _Constraint("Finish On or After", move.finish)
    theirs = [_Constraint(activity[s], activity.moment(f"{s} date")) for s in _SLOTS if activity[s]]
    kept = _beside_ours(theirs, ours, move.label, losses)
    for slot, constraint in zip(_SLOTS, [ours, kept or _Constraint("", None)], strict=True):
        if constraint.kind or activity[slot]:
            activity[slot] = constraint.kind
            activity[f"{slot} date"] = constraint.date or ""


def _beside_ours(
    theirs: list[_Constraint], ours: _Constraint, label: str, losses: Losses
) -> _Constraint | None:
    """The one constraint of the user's to keep beside ours, preferring a latest date."""
    possible = []
    for constraint in theirs:
        if constraint.kind in _AS_A_LATEST_DATE:
            losses.add('"start on" and "finish on" become "on or before", beside a delay', label)
            possible.append(constraint._replace(kind=_AS_A_LATEST_DATE[constraint.kind]))
        elif constraint.kind == ours.kind:
            losses.add('the date of "on or after" is moved to the levelled one', label)
        elif constraint.kind == _LATE:
            losses.add('"as late as possible" gives way to the levelled date', label)
        else:
            possible.append(constraint)
    possible.sort(key=lambda constraint: constraint.kind not in _LATEST_DATES)
    for constraint in possible[1:]:
        losses.add("a constraint gives way to the levelled date", f"{label} {constraint.kind}")
    return next(iter(possible), None)


def _scale_capped(assignments: list[Record], move: Move, original: Original) -> None:
    for k, key in enumerate(original.resource_keys if original.capped else ()):
        if share := original.capped.get((move.activity, k)):
            for assignment in (a for a in assignments if a["resource"] == str(key)):
                for field in filter(assignment.__getitem__, AMOUNTS):
                    assignment[field] = f"{float(number(assignment[field])) * share:.6f}"


def _raise_capacities(rates: list[Record], original: Original) -> None:
    for k, capacity in original.raised.items():
        of_resource = [rate for rate in rates if rate["resource"] == str(original.resource_keys[k])]
        peak = max((number(rate["capacity"]) for rate in of_resource), default=0)
        for rate in of_resource:
            if number(rate["capacity"]) == peak:
                rate["capacity"] = f"{capacity.normalize():f}"
