"""Normalises names and column titles, so that case, spacing and filler words do not matter."""

import re
import unicodedata
from functools import lru_cache

from mrcpsp_cp.plans.cells.units import unit_named
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.problem import InputError

# Words that leave a title's meaning as it is, as do units.
_FILLERS = (
    "activity task job immediate direct estimated est estimate expected planned plan scheduled "
    "original normal total required needed in of the s list id ids name names number no working "
    "business person man people tasks activities jobs"
)

YES = {"yes", "y", "true", "x", "1", "✓", "✔"}
NO = {"no", "n", "false", "0"}


def yes_or_no(cell: Cell) -> bool:
    if key(cell) not in YES | NO:
        raise InputError(f'"{cell}" is neither yes nor no')
    return key(cell) in YES


def key(text: object) -> str:
    """A name in lower case, with single spaces in place of underscores and other spacing."""
    words = unicodedata.normalize("NFKC", str(text)).casefold().replace("_", " ").split()
    return " ".join(words)


def bare(cell: Cell) -> str:
    """A title without a remark in brackets, spaces or punctuation."""
    return re.sub(r"[(\[].*?[)\]]|[^\w#]", "", key(cell)[:200])


def words(cell: Cell) -> list[str]:
    """Split a title into lower-case words and numbers, also in camelCase or snake_case."""
    return re.findall(r"[^\W\d]+|\d+", key(re.sub("(?<=[a-z])(?=[A-Z])", " ", str(cell)[:200])))


def _units(title_words: list[str]) -> list[str | None]:
    """The unit of time that each word of a title names, or None.

    A single letter is a unit only at the end, and "min" anywhere but at the beginning.
    """
    is_unit = (word[1:] if p < len(title_words) - 1 else True for p, word in enumerate(title_words))
    units = [
        unit_named(word) if fits else None for word, fits in zip(title_words, is_unit, strict=True)
    ]
    return [None, *units[1:]] if title_words[:1] == ["min"] else units


def unit_in(title: Cell) -> str | None:
    return next(filter(None, _units(words(title))), None)


@lru_cache(maxsize=4096)
def core(title: str) -> str:
    """A title without filler words, units, remarks in brackets or a closing number.

    A title of a unit alone gives "duration" ("Days") or "effort" ("Man hours").
    """
    title_words = words(re.sub(r"[(\[].*?[)\]]", " ", title))
    title_words = title_words[:-1] if title_words[1:] and title_words[-1].isdigit() else title_words
    rest = "".join(
        w
        for w, unit in zip(title_words, _units(title_words), strict=True)
        if not (unit or w in _FILLERS.split())
    )
    if rest or not any(unit_named(word) for word in title_words if word[2:] and word.endswith("s")):
        return rest
    return "effort" if {"person", "man"} & set(title_words) else "duration"
