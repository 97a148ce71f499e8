"""Reads the result document that `Result.to_dict` writes."""

from typing import Any

from pydantic import BaseModel, StrictInt

from mrcpsp_cp.formats.json.documents import CalendarDocument, Id, Number, UnitDocument, validated
from mrcpsp_cp.formats.saved_schedule import Entry, SavedSchedule
from mrcpsp_cp.problem import InputError, Objective, Status
from mrcpsp_cp.problem.certificate import Certificate
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.results.data import Progress
from mrcpsp_cp.results.document import RESULT_FORMAT_VERSION


class _Activity(BaseModel):
    project: Id | None = None
    id: Id
    mode: StrictInt
    start: StrictInt
    finish: StrictInt | None = None
    old_start: StrictInt | None = None
    old_finish: StrictInt | None = None
    team: dict[str, list[str]] | None = None


class _Progress(BaseModel):
    time: float
    value: int | float | None
    lower_bound: int | float | None
    source: str


class _Certificate(BaseModel):
    modes: tuple[tuple[StrictInt, ...], ...]
    budgets: dict[str, StrictInt]
    work: StrictInt
    weight: StrictInt


class ResultDocument(BaseModel):
    """Unknown keys are passed over: later releases may add some within a version."""

    format_version: StrictInt
    fingerprint: str = ""
    method: str = ""
    status: Status = Status.FEASIBLE
    objective: Objective | None = None
    cost: str | None = None
    period_cost: Number | None = None
    value: Number | None = None
    lower_bound: Number | None = None
    runtime: float = 0.0
    now: StrictInt = 0
    interrupted: bool = False
    warnings: tuple[str, ...] = ()
    statistics: dict[str, int] = {}
    history: list[_Progress] = []
    calendar: CalendarDocument | None = None
    given_calendar: CalendarDocument | None = None
    status_date: str | None = None
    unit: UnitDocument = UnitDocument()
    activities: list[_Activity]
    certificate: _Certificate | None = None
    started: list[_Activity] | None = None


def parse_result(content: dict[str, Any], file: str) -> SavedSchedule:
    listed = content.get("activities")
    if listed and isinstance(listed, list) and isinstance(listed[0], dict) and "modes" in listed[0]:
        raise InputError("this is a plan, not a saved schedule", place=file)
    document = validated(ResultDocument, content, RESULT_FORMAT_VERSION, file)
    kept = "status lower_bound runtime method statistics warnings interrupted now"
    claims = {name: getattr(document, name) for name in kept.split()}
    claims["history"] = tuple(Progress(**dict(step)) for step in document.history)
    claims["certificate"] = document.certificate and Certificate(**dict(document.certificate))
    with located(file):
        calendar = document.calendar.calendar() if document.calendar else None
        given = document.given_calendar.calendar() if document.given_calendar else None
    return SavedSchedule(
        _entries(document.activities),
        document.value,
        document.objective,
        calendar,
        document.fingerprint,
        claims,
        None if document.started is None else SavedSchedule(_entries(document.started)),
        document.cost,
        document.period_cost,
        max(document.unit.parts, 1),
        given,
        document.status_date,
        document.format_version,
    )


def _entries(activities: list[_Activity]) -> tuple[Entry, ...]:
    return tuple(Entry(**dict(activity)) for activity in activities)
