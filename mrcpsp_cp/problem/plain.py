"""Copies of a user's values in which every whole number is Python's own, and not numpy's."""

from dataclasses import fields, is_dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from numbers import Integral
from typing import Any, TypeVar

from mrcpsp_cp.problem.time.work_calendar import WorkCalendar

Value = TypeVar("Value")

_SHARED = {int, str, bool, float, type(None), Decimal, date, datetime, bytes, WorkCalendar}


def plain(value: Value) -> Value:
    """A deep copy of lists, tuples, dictionaries and dataclasses. Anything else is shared."""
    return value if type(value) in _SHARED else _copied(value)


def _copied(value: Any) -> Any:
    kind: Any = type(value)
    if kind in (list, tuple):
        return kind(map(plain, value))
    if names := _field_names(kind):
        return replace(value, **{name: plain(getattr(value, name)) for name in names})
    if isinstance(value, dict):
        return {plain(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple):  # a named one
        return kind(*map(plain, value))
    return int(value) if isinstance(value, Integral) else value


@cache
def _field_names(kind: type) -> list[str]:
    return [field.name for field in fields(kind)] if is_dataclass(kind) else []
