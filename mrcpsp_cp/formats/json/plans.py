"""`NAME.plan.json`: every field of a plan, under the name that it has in Python.

pydantic reads and writes the dataclasses as they stand, so a new field needs no code here. Only
calendars, the user's own cells, messages and the tool's file have forms of their own.
"""

import base64
import binascii
import json
import zlib
from collections.abc import Iterator
from dataclasses import fields, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError

from mrcpsp_cp.formats.files import PLAN_FORMAT, format_json
from mrcpsp_cp.formats.json.calendars import WorkCalendarDocument
from mrcpsp_cp.formats.json.documents import Closed, faults_of, require_version
from mrcpsp_cp.plans.contents import PlanContents, ToolFile
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import InputError, WorkCalendar
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.ways_out import Way

FORMAT_VERSION = 1

Json = dict[str, Any]

_OF_A_PART = {"calendar": True, "columns": True}
_APART = {
    "tasks": {"__all__": {**_OF_A_PART, "modes": {"__all__": _OF_A_PART}}},
    "links": {"__all__": _OF_A_PART},
    "resources": {"__all__": _OF_A_PART},
    "parts": {"__all__": {"source": True}},
    **dict.fromkeys(["calendar", "file", "notes", "warnings"], True),
}


class _Number(Closed):
    number: Decimal


class _Date(Closed):
    date: datetime | date


class _Remark(Closed):
    place: str = ""
    cause: str
    way: Way | None = None
    about: tuple[str, ...] = ()


class _ToolFile(Closed):
    tool: str
    project: int = 0
    project_key: int | None = None
    content: str  # deflated, in Base64


class _Rest(Closed):
    """The fields of a plan that have forms of their own. Parts name a calendar by its position."""

    calendars: list[WorkCalendarDocument] = []
    file: _ToolFile | None = None
    notes: list[_Remark] = []
    warnings: list[_Remark] = []


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    """For a value alone in a tuple, by which its dataclasses too refuse a key they do not know."""
    return TypeAdapter(tuple[kind], config=ConfigDict(extra="forbid", allow_inf_nan=True))


# Writing


def format_plan_json(plan: PlanContents) -> bytes:
    document = {"format": PLAN_FORMAT, "format_version": FORMAT_VERSION, **_as_json(plan)}
    content = format_json(document).encode(errors="replace")
    Limit.PLAN_BYTES.enforce(len(content))
    return content


def _as_json(plan: PlanContents) -> Json:
    plan = replace(plan, is_edited=plan.differs_from_its_file())
    exclude: Any = {0: _APART}
    try:
        (content,) = _adapter(PlanContents).dump_python(
            (plan,), mode="json", exclude=exclude, exclude_defaults=True, warnings="error"
        )
    except ValueError as error:
        raise InputError(f"a field of the plan holds what it should not: {error}") from None
    calendars: dict[tuple[str, WorkCalendar], int] = {}
    for part, entry in _pairs(plan, content):
        if calendar := getattr(part, "calendar", None):
            entry["calendar"] = calendars.setdefault((calendar.name, calendar), len(calendars))
        if part is not plan and (columns := getattr(part, "columns", None)):
            entry["columns"] = {title: _cell_as_json(cell) for title, cell in columns.items()}
    for part, entry in zip(plan.parts, content.get("parts", ()), strict=True):
        if part.source:
            entry["source"] = _as_json(part.source)
    rest = _Rest(
        calendars=[
            WorkCalendarDocument(name=name, week=calendar.week, exceptions=dict(calendar.by_date))
            for name, calendar in calendars
        ],
        file=_packed(plan.file) if plan.file else None,
        notes=[_Remark(**vars(Message(note))) for note in plan.notes],
        warnings=[_Remark(**vars(Message(warning))) for warning in plan.warnings],
    )
    return dict(content | rest.model_dump(mode="json", exclude_defaults=True))


def _pairs(plan: PlanContents, content: Json) -> Iterator[tuple[Any, Json]]:
    """The plan and all its parts, each with its entry in the document."""
    yield plan, content
    for name in ("tasks", "links", "resources"):
        yield from zip(getattr(plan, name), content.get(name, ()), strict=True)
    for task, entry in zip(plan.tasks, content.get("tasks", ()), strict=True):
        yield from zip(task.modes, entry.get("modes", ()), strict=True)


def _cell_as_json(cell: Cell) -> object:
    if isinstance(cell, date):
        return {"date": cell.isoformat()}
    return cell if isinstance(cell, str) else {"number": str(cell)}


def _packed(file: ToolFile) -> _ToolFile:
    content = base64.b64encode(zlib.compress(file.content, 3)).decode()
    return _ToolFile(
        tool=file.tool, project=file.project, project_key=file.project_key, content=content
    )


# Reading


def parse_plan_json(content: Json, file: str) -> Plan:
    require_version(content, FORMAT_VERSION, file)
    return _plan({k: v for k, v in content.items() if k not in ("format", "format_version")}, file)


def _plan(content: Json, place: str) -> Plan:
    rest = _validated(_Rest, {k: content.pop(k) for k in _Rest.model_fields if k in content}, place)
    sources = [entry.pop("source", None) for entry in _objects(content, "parts")]
    modes = [mode for task in _objects(content, "tasks") for mode in _objects(task, "modes")]
    entries = [e for name in ("tasks", "links", "resources") for e in _objects(content, name)]
    taken = {id(e): {k: e.pop(k) for k in _OF_A_PART if k in e} for e in (*entries, *modes)}
    taken[id(content)] = {"calendar": content.pop("calendar")} if "calendar" in content else {}

    contents = _validated(PlanContents, content, place)
    with located(place):
        calendars = [
            WorkCalendar(c.name, c.week, tuple(c.exceptions.items())) for c in rest.calendars
        ]
        contents.file = rest.file and _unpacked(rest.file)
    for part, entry in _pairs(contents, content):
        for name, value in taken[id(entry)].items():
            _put_back(part, name, value, calendars, place)
    for p, (part, source) in enumerate(zip(contents.parts, sources, strict=True)):
        if source is not None:
            where = f"{place}, parts[{p}].source"
            part.source = _plan(_validated(Json, source, where), where)
    contents.notes = [Message(**dict(note)) for note in rest.notes]
    contents.warnings = [Message(**dict(warning)) for warning in rest.warnings]
    plan = Plan(**{field.name: getattr(contents, field.name) for field in fields(contents)})
    plan.take_as_read()
    return plan


def _objects(content: Json, name: str) -> list[Json]:
    """The objects in a list. Whatever else is there, validation will name."""
    entries = content.get(name)
    return [e for e in entries if isinstance(e, dict)] if isinstance(entries, list) else []


def _validated(kind: Any, content: object, place: str) -> Any:
    """As JSON, in which alone a date can be told from a time at midnight."""
    try:
        with located(place):
            return _adapter(kind).validate_json(json.dumps([content]))[0]
    except ValidationError as error:
        raise faults_of(error, place, skipped=1) from None


def _put_back(part: Any, name: str, value: Any, calendars: list[WorkCalendar], place: str) -> None:
    if not hasattr(part, name):
        raise InputError(f'a {type(part).__name__} has no "{name}"', place=place)
    if name == "columns":
        cells = _validated(dict[str, str | _Number | _Date], value, f"{place}, columns")
        part.columns = {title: _cell(cell) for title, cell in cells.items()}
    elif type(value) is int and 0 <= value < len(calendars):
        part.calendar = calendars[value]
    elif value is not None:
        raise InputError(f'"calendars" has none at the position {value!r}', place=place)


def _cell(given: str | _Number | _Date) -> Cell:
    if isinstance(given, str):
        return given
    return given.number if isinstance(given, _Number) else given.date


def _unpacked(file: _ToolFile) -> ToolFile:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.b64decode(file.content), Limit.FILE_BYTES.most + 1)
    except (zlib.error, binascii.Error, ValueError):
        content = b""
    if not inflater.eof:
        raise InputError("the planning tool's file in it is damaged")
    return ToolFile(file.tool, content, file.project, file.project_key)
