"""What our JSON formats share: parsing, versions, and errors that name the place."""

import json
from datetime import date
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, StrictFloat, StrictInt, ValidationError

from mrcpsp_cp.formats.files import PLAN_FORMAT
from mrcpsp_cp.problem import Calendar, InputError
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.time.hours import OFFICE_HOURS

Document = TypeVar("Document", bound=BaseModel)
Id = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
"""Text that may be written as a bare number."""

Number = StrictInt | StrictFloat
HoursDocument = tuple[tuple[StrictInt, StrictInt], ...]


class Closed(BaseModel):
    """A part in which an unknown key is an error: a misspelt constraint must not vanish."""

    model_config = ConfigDict(extra="forbid")


class CalendarDocument(Closed):
    start: date
    weekdays: list[StrictInt] = [0, 1, 2, 3, 4]
    holidays: list[date] = []
    periods_per_day: StrictInt = 1
    hours: HoursDocument = OFFICE_HOURS
    extra_days: list[date] = []

    def calendar(self) -> Calendar:
        return Calendar(
            self.start,
            tuple(self.weekdays),
            tuple(self.holidays),
            self.periods_per_day,
            self.hours,
            tuple(self.extra_days),
        )


class UnitDocument(Closed):
    name: str = "period"
    parts: StrictInt = 1


def is_a_plan(content: dict[str, Any]) -> bool:
    return content.get("format") == PLAN_FORMAT


def parse_json(text: str, file: str) -> dict[str, Any]:
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
        json.dumps(content, ensure_ascii=False).encode()  # half a surrogate pair is not text
    except json.JSONDecodeError as error:
        raise InputError(
            f"this is not JSON: {error.msg}",
            place=f"{file}, line {error.lineno}, column {error.colno}",
        ) from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"this JSON cannot be read: {str(error)[:100]}", place=file) from None
    if not isinstance(content, dict):
        raise InputError("expected a JSON object", place=file)
    return content


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f'the key "{max(content, key=keys.count)}" appears twice in one object')
    return content


def validated(kind: type[Document], content: dict[str, Any], newest: int, file: str) -> Document:
    """A document of a version that this release can read."""
    require_version(content, newest, file)
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        raise faults_of(error, file) from None


def require_version(content: dict[str, Any], newest: int, file: str) -> None:
    version = content.get("format_version")
    if type(version) is not int or version < 1:
        raise InputError(
            f"expected a version number, such as {newest}", place=f"{file}, format_version"
        )
    if version > newest:
        raise InputError(
            f"version {version} is from a later release, and this one "
            f"reads up to version {newest}. Upgrade mrcpsp-cp",
            place=f"{file}, format_version",
        )


def faults_of(error: ValidationError, file: str, skipped: int = 0) -> InputError:
    """Each fault at its path, of which the first so many steps are `skipped`."""
    places = ((fault["msg"], _path(fault["loc"][skipped:])) for fault in error.errors())
    return InputError(
        *(Message(cause, f"{file}, {path}" if path else file) for cause, path in places)
    )


def _path(steps: tuple[int | str, ...]) -> str:
    return "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in steps).lstrip(".")
