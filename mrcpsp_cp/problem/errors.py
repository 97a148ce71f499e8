"""The error that bad input raises, and the warning that doubtful input gives."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from enum import StrEnum
from typing import TypeVar

from mrcpsp_cp.problem.message import Message, worded
from mrcpsp_cp.problem.ways_out import Way

Choice = TypeVar("Choice", bound=StrEnum)

_MOST_OF_A_KIND = 3
_MOST_PLACES = 8
_PARTICULARS = re.compile(r' Did you mean "[^"]*"\?|"[^"]*"|\d[\d.,/:-]*')


class InputError(ValueError):
    """Input that cannot be used.

    Attributes:
        problems: Every fault as text, with its `place` and its `cause` as attributes.
    """

    def __init__(
        self, *problems: str, place: object = "", way: Way | None = None, about: Sequence[str] = ()
    ) -> None:
        self.problems = tuple(Message(problem, place, way, about) for problem in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(worded, self.in_brief))

    @property
    def in_brief(self) -> list[Message]:
        """The problems, with many of one kind reported once and counted."""
        kinds: dict[str, list[Message]] = {}
        for problem in self.problems:
            kinds.setdefault(kind_of(problem), []).append(problem)
        lines = []
        for problem in self.problems:
            alike = kinds[kind_of(problem)]
            if len(alike) <= _MOST_OF_A_KIND:
                lines.append(problem)
            elif problem is alike[0]:
                others = f"and {len(alike) - 1:,} more like it{_rows(alike[1:])}"
                lines.append(problem.with_cause(f"{problem.cause} ({others})"))
        return list(dict.fromkeys(lines))


def kind_of(message: str) -> str:
    """Messages that differ only in their numbers, quoted names and suggestions are of one kind."""
    return _PARTICULARS.sub("", message)


def _rows(problems: list[Message]) -> str:
    matches = (re.search(r", ((?:row|line) )(\d+)", problem) for problem in problems)
    places = list(dict.fromkeys(match.groups() for match in matches if match))
    if not places:
        return ""
    numbers = ", ".join(number for _, number in places[:_MOST_PLACES])
    return f": {places[0][0]}{numbers}" + (", ..." if places[_MOST_PLACES:] else "")


class InputWarning(UserWarning):
    """Input that was used, but perhaps not as its author meant."""

    def __str__(self) -> str:
        return worded(self.args[0])


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the problems raised inside, unless it is empty."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(*error.problems, place=place) from None


@contextmanager
def of_the_setting(name: str) -> Iterator[None]:
    """Point the problems raised inside to a setting, unless they have a way out already."""
    try:
        yield
    except InputError as error:
        pointed = (p if p.way else Message(p, "", Way.CORRECT, [name]) for p in error.problems)
        raise InputError(*pointed) from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence offering the known word nearest to `word`, or nothing if none is near."""
    spellings = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), spellings, n=1)
    return f' Did you mean "{spellings[nearest[0]]}"?' if nearest else ""


def choose(kind: type[Choice], word: object, what: str) -> Choice:
    """The member that a word names, in any letter case and with hyphens or underscores."""
    spelt = str(word).strip().lower().replace("_", "-")
    for member in kind:
        if member.replace("_", "-") == spelt:
            return member
    raise InputError(f'{what} is one of {", ".join(kind)}, not "{word}".{suggestion(spelt, kind)}')
