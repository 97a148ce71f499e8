"""The named choices that `solve` and `read` offer. Listing them imports no solver."""

from enum import StrEnum
from typing import TypeVar

from mrcpsp_cp.problem.errors import InputError, suggestion

Choice = TypeVar("Choice", bound=StrEnum)


class Method(StrEnum):
    HYBRID = "hybrid"
    EXACT = "exact"
    DP = "dp"
    ANNEALING = "annealing"
    LOCAL_BRANCHING = "local-branching"
    DECOMPOSITION = "decomposition"
    FOUR_LAYER = "four-layer"
    VNS = "vns"
    ALNS = "alns"


class Library(StrEnum):
    CPSAT = "cpsat"
    CPMPY = "cpmpy"


class Form(StrEnum):
    INTERVAL = "interval"
    TIME_INDEXED = "time-indexed"


class Excess(StrEnum):
    CAP = "cap"
    RAISE = "raise"


def choose(kind: type[Choice], word: object, what: str) -> Choice:
    """The member that a word names, in any letter case and with hyphens or underscores."""
    spelt = str(word).strip().lower().replace("_", "-")
    for member in kind:
        if member.replace("_", "-") == spelt:
            return member
    raise InputError(f'{what} is one of {", ".join(kind)}, not "{word}".{suggestion(spelt, kind)}')
