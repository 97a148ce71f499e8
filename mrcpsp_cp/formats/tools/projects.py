"""A file's projects as MPXJ holds them, and their values as Python's."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any

from mrcpsp_cp.formats.tools.java import java, start
from mrcpsp_cp.problem import InputError

Project = Any
"""MPXJ's ProjectFile."""


@contextmanager
def java_errors(file: str, what: str) -> Iterator[None]:
    """Turn whatever MPXJ throws into one line."""
    start(file)
    try:
        yield
    except java("java.lang.Throwable") as error:
        while error.getCause() is not None and error.getCause() != error:
            error = error.getCause()
        cause = " ".join(str(error.getMessage() or "").split())[:160]
        is_plain = cause and "java" not in cause and "org." not in cause
        raise InputError(f"{file}: {what} ({cause})" if is_plain else f"{file}: {what}") from None


def projects_in(data: bytes, file: str) -> list[Project]:
    # MPXJ reads as much as there is of this format, which ends with a mark.
    if data.removeprefix(b"\xef\xbb\xbf").startswith(b"ERMHDR") and b"\n%E" not in data[-200:]:
        raise InputError(f"{file}: this Primavera file lacks its last line, %E. Is it cut short?")
    with java_errors(file, "this file is damaged, or locked with a password"):
        stream = java("java.io.ByteArrayInputStream")(data)
        projects = [p for p in java("reader.UniversalProjectReader")().readAll(stream) if p]
    if not projects:
        raise InputError(
            f"{file}: this is not a project of MS Project or Primavera, or it is damaged"
        )
    return projects


def moment(value: Any) -> datetime | None:
    return None if value is None else datetime.fromisoformat(value.toString()[:16])


def day(value: Any) -> date:
    return date.fromisoformat(value.toString())


def java_time(value: datetime) -> Any:
    return java("java.time.LocalDateTime").parse(value.isoformat())


def java_minutes(minutes: float) -> Any:
    """A duration, in hours if it is a whole number of them."""
    is_hours = minutes % 60 == 0
    unit = java("TimeUnit").HOURS if is_hours else java("TimeUnit").MINUTES
    return java("Duration").getInstance(float(minutes / 60 if is_hours else minutes), unit)
