"""Fills a method's parameters from names and values, which may still be text."""

from collections.abc import Mapping
from dataclasses import field
from typing import TypeVar

from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import suggestion

Params = TypeVar("Params")
Number = TypeVar("Number", int, float)


def ranged(default: Number, least: float, most: float = 10**9) -> Number:
    """A parameter's default, with the range that it may be set within."""
    return field(default=default, metadata={"ge": least, "le": most})


def configured(kind: type[Params], settings: Mapping[str, object]) -> Params:
    if not settings:
        return kind()
    from pydantic import TypeAdapter, ValidationError  # slow to import

    known = vars(kind())
    values = {k.strip().replace("-", "_"): str(v).strip().lower() for k, v in settings.items()}
    for name in values.keys() - known.keys():
        raise InputError(
            f'this method has no parameter "{name}".{suggestion(name, known)} '
            f"It has: {', '.join(known)}"
        )
    try:
        return TypeAdapter(kind).validate_python(values)
    except ValidationError as error:
        faults = (f'{e["loc"][0]} cannot be "{e["input"]}". {e["msg"]}' for e in error.errors())
        raise InputError(*faults) from None
