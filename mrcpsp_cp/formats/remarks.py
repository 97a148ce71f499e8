"""What a reader has to say of a file: notes on how it was read, and warnings."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from mrcpsp_cp.problem import InputWarning

_MOST_LISTED = 12


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


_current: ContextVar[Remarks | None] = ContextVar("remarks", default=None)


@contextmanager
def collected() -> Iterator[Remarks]:
    token = _current.set(remarks := Remarks())
    try:
        yield remarks
    finally:
        _current.reset(token)


def note(message: str) -> None:
    if remarks := _current.get():
        remarks.notes.append(message)


def warn(message: str) -> None:
    if remarks := _current.get():
        remarks.warnings.append(message)
    warnings.warn(message, InputWarning, stacklevel=2)


def listed(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    rest = f" and {len(names) - most:,} more" * (len(names) > most)
    return ", ".join(names[:most]) + rest
