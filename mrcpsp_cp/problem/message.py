"""What the core has to say to a user, as data that each front end puts into its own words."""

from collections.abc import Sequence
from typing import Self

from mrcpsp_cp.problem.ways_out import IN_PYTHON, Way, Words


class Message(str):
    """A fault, a warning or a note. As text it is the place and the cause.

    Attributes:
        place: Such as a file with its row and column. It may be empty.
        cause: What is the matter there.
        way: What the user can do about it, if a setting would help.
        about: The names that the way out needs, such as a column's.
    """

    place: str
    cause: str
    way: Way | None
    about: tuple[str, ...]

    def __new__(
        cls, cause: str, place: object = "", way: Way | None = None, about: Sequence[str] = ()
    ) -> Self:
        """If the cause is a message already, `place` goes in front of its own."""
        place = str(place)
        if isinstance(cause, Message):
            place = ": ".join(filter(None, [place, cause.place]))
            way, about = (way, about) if way else (cause.way, cause.about)
            cause = cause.cause
        message = super().__new__(cls, f"{place}: {cause}" if place else cause)
        vars(message).update(place=place, cause=cause, way=way, about=tuple(about))
        return message

    def with_cause(self, cause: str) -> "Message":
        return Message(cause, self.place, self.way, self.about)


def worded(message: str, words: Words = IN_PYTHON) -> str:
    """A message with its way out, in one front end's words."""
    if not (isinstance(message, Message) and message.way and words[message.way]):
        return str(message)
    advice = words[message.way].format(*message.about)
    return f"{message}{'' if message.endswith(('.', '?')) else '.'} {advice}"
