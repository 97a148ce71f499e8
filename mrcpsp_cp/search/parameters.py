"""Fills a method's parameters from names and values, which may still be text."""

import math
from collections.abc import Mapping
from dataclasses import Field, field, fields
from enum import StrEnum
from typing import Any, TypeVar

from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import choose, suggestion

Params = TypeVar("Params")
Number = TypeVar("Number", int, float)
_TRUTHS = {"true": True, "yes": True, "on": True, "1": True}
_TRUTHS |= {"false": False, "no": False, "off": False, "0": False}


def ranged(default: Number, least: float, most: float = 1e9) -> Number:
    """A parameter's default, with the range that it may be set within."""
    return field(default=default, metadata={"range": (least, most)})


def configured(kind: type[Params], preset: Mapping[str, object]) -> Params:
    known: dict[str, Field[Any]] = {f.name: f for f in fields(kind)}  # type: ignore[arg-type]
    values = {}
    for given, value in preset.items():
        name = given.strip().replace("-", "_")
        if name not in known:
            raise InputError(
                f'this method has no parameter "{given}".{suggestion(name, known)} '
                f"It has: {', '.join(known)}"
            )
        values[name] = _converted(known[name], value)
    return kind(**values)


def _converted(parameter: Field[Any], value: object) -> object:
    kind: Any = type(parameter.default)
    text = str(value).strip().lower()
    if issubclass(kind, StrEnum):
        return choose(kind, text, parameter.name)
    if kind is bool:
        if text not in _TRUTHS:
            raise InputError(f'{parameter.name} is true or false, not "{value}"')
        return _TRUTHS[text]
    least, most = parameter.metadata["range"]
    try:
        number = kind(text)
    except ValueError:
        number = math.nan
    if not least <= number <= most:
        what = "a whole number" if kind is int else "a number"
        raise InputError(f'{parameter.name} is {what} from {least:g} to {most:g}, not "{value}"')
    return number
