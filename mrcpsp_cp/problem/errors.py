"""The error that bad input raises, and the warning that doubtful input gives."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from enum import StrEnum
from typing import TypeVar

Choice = TypeVar("Choice", bound=StrEnum)


class InputError(ValueError):
    """Input that cannot be used. Each of `problems` names a place and a cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class InputWarning(UserWarning):
    """Input that was used, but perhaps not as its author meant."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the problems raised inside, unless it is empty."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from None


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
