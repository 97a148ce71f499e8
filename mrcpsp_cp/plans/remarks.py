"""What there is to say of a plan: notes on how it was read, and warnings."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from mrcpsp_cp.problem import InputWarning
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.ways_out import Way

_MOST_LISTED = 12
_MOST_SHOWN = 3
_LONGEST_LABEL = 60


@dataclass
class Remarks:
    """The notes and warnings that reading a file gave rise to.

    `columns` and `projects` are what the user could choose from, to read the file otherwise.
    """

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # each title's meaning, if it has one
    projects: dict[str, str] = field(default_factory=dict)  # each name's description
    is_silent: bool = False


_current: ContextVar[Remarks | None] = ContextVar("remarks", default=None)


@contextmanager
def collected() -> Iterator[Remarks]:
    """Collect the notes and warnings made inside the block. An outer block gets them too."""
    outer = _current.get()
    remarks = Remarks(is_silent=bool(outer and outer.is_silent))
    token = _current.set(remarks)
    try:
        yield remarks
    finally:
        _current.reset(token)
        if outer:
            outer.notes += remarks.notes
            outer.warnings += remarks.warnings
            outer.columns |= remarks.columns
            outer.projects |= remarks.projects


@contextmanager
def silenced() -> Iterator[None]:
    """Issue no warning inside the block, and pass no remark to an outer one."""
    token = _current.set(Remarks(is_silent=True))
    try:
        yield
    finally:
        _current.reset(token)


def note(cause: str, *, way: Way | None = None, about: Sequence[str] = ()) -> None:
    if remarks := _current.get():
        remarks.notes.append(Message(cause, way=way, about=about))


def note_columns(titles: Sequence[object], meanings: Mapping[int, str]) -> None:
    if remarks := _current.get():
        remarks.columns = {str(t): meanings.get(c, "") for c, t in enumerate(titles) if t != ""}


def note_projects(descriptions: Mapping[str, str]) -> None:
    if remarks := _current.get():
        remarks.projects = dict(descriptions)


def warn(
    cause: str,
    *,
    place: object = "",
    way: Way | None = None,
    about: Sequence[str] = (),
    in_brief: str = "",
) -> None:
    """Issue a warning, `in_brief` if that is given, and keep the whole message for the result."""
    message = Message(cause, place, way, about)
    if remarks := _current.get():
        remarks.warnings.append(message)
    if not (remarks and remarks.is_silent):
        shown = message.with_cause(in_brief) if in_brief else message
        warnings.warn(InputWarning(shown), stacklevel=2)


def listed(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def first_few(labels: Sequence[str]) -> str:
    """The first few labels, shortened to fit a screen, and how many more there are."""
    shortened = [
        label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 20]}...{label[-17:]}"
        for label in labels
    ]
    return listed(shortened, _MOST_SHOWN)


class Losses(dict[str, list[str]]):
    """What could not be carried over: for each kind, the tasks or resources that it concerns."""

    def add(self, kind: str, label: str) -> None:
        self.setdefault(kind, []).append(label)

    def tell(self, file: str) -> None:
        for kind, labels in self.items():
            distinct = list(dict.fromkeys(labels))
            whole = Message(kind).with_cause(f"{kind}: {', '.join(distinct)}")
            warn(whole, place=file, in_brief=f"{kind}: {first_few(distinct)}")
