"""A cursor over the words of a benchmark file, for formats in which line breaks mean nothing."""

from mrcpsp_cp.problem import InputError, Link, Mode
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit

_MOST_DIGITS = 18


def whole_number(word: str, what: str, least: int = 0) -> int:
    digits = word.removeprefix("-")
    if not (digits.isascii() and digits.isdigit()):
        raise InputError(f'{what} must be a whole number, not "{word[:40]}"')
    if len(digits) > _MOST_DIGITS:
        raise InputError(f"{what} is too large")
    if int(word) < least:
        raise InputError(f"{what} cannot be {'negative' if least == 0 else word}")
    return int(word)


def unknown_part(place: str, title: str) -> InputError:
    """The error for a part of a file that may state a further rule."""
    return InputError(
        f'"{title[:40]}" is no part of this format as we know it, and a schedule that '
        "ignored it could be wrong. To solve the rest, delete it",
        place=place,
    )


class Words:
    """Hands out a text's words in turn. Its errors name the file and the line."""

    def __init__(self, text: str, file: str) -> None:
        lines = enumerate(text.split("\n"), 1)
        self._words = ((number, word) for number, line in lines for word in line.split())
        self._file = file
        self._line = 1

    @property
    def place(self) -> str:
        return f"{self._file}, line {self._line}"

    def word(self, what: str) -> str:
        try:
            self._line, word = next(self._words)
        except StopIteration:
            raise InputError(f"the file ends before {what}", place=self.place) from None
        return word

    def number(self, what: str, *, least: int = 0, limit: Limit | None = None) -> int:
        word = self.word(what)
        with located(self.place):
            number = whole_number(word, what, least)
            if limit:
                limit.enforce(number)
        return number

    def mode(self, owner: str, resources: int) -> Mode:
        """A duration, and a demand for each resource."""
        duration = self.number(f"the duration of {owner}")
        amounts = [self.number(f"a demand of {owner}") for _ in range(resources)]
        return Mode(duration, {k: amount for k, amount in enumerate(amounts) if amount})

    def links(self, j: int, activities: int) -> list[Link]:
        """From activity j: the number of its successors, and each of them, counted from 1."""
        owner = f"activity {j + 1}"
        links = []
        for _ in range(self.number(f"the number of successors of {owner}")):
            successor = self.number(f"a successor of {owner}")
            if not 1 <= successor <= activities:
                raise InputError(f"{owner} has an unknown successor, {successor}", place=self.place)
            links.append(Link(j, successor - 1))
        return links

    def require_end(self, after: str) -> None:
        for line, word in self._words:
            self._line = line
            raise InputError(
                f'"{word[:40]}" follows {after}. Is a count too low?', place=self.place
            )
