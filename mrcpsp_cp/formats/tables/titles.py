"""Which column has which meaning, by the many titles that people give it."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from mrcpsp_cp.formats.tables.sheets import HEAD_ROWS, Cell, Sheet
from mrcpsp_cp.formats.tables.units import unit_named
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import suggestion

# Words that leave a title's meaning as it is, as do units.
_FILLERS = (
    "activity task job immediate direct estimated est estimate expected planned plan scheduled "
    "original normal total required needed in of the s list id ids name names number no working "
    "business person man people tasks activities jobs"
)


def key(text: object) -> str:
    """A name without its letter case, spacing and underscores."""
    words = unicodedata.normalize("NFKC", str(text)).casefold().replace("_", " ").split()
    return " ".join(words)


def bare(cell: Cell) -> str:
    """A title without a remark in brackets, spaces or punctuation."""
    return re.sub(r"[(\[].*?[)\]]|[^\w#]", "", key(cell)[:200])


def words(cell: Cell) -> list[str]:
    """Of a title in any case style."""
    return re.findall(r"[^\W\d]+|\d+", key(re.sub("(?<=[a-z])(?=[A-Z])", " ", str(cell)[:200])))


def _units(title_words: list[str]) -> list[str | None]:
    """A letter is a unit only at the end, and "min" anywhere but at the beginning."""
    is_unit = (word[1:] if p < len(title_words) - 1 else True for p, word in enumerate(title_words))
    units = [
        unit_named(word) if fits else None for word, fits in zip(title_words, is_unit, strict=True)
    ]
    return [None, *units[1:]] if title_words[:1] == ["min"] else units


def unit_in(title: Cell) -> str | None:
    return next(filter(None, _units(words(title))), None)


@lru_cache(maxsize=4096)
def _core(title: str) -> str:
    """A title without fillers, units or a closing number. One of a unit alone is a duration."""
    title_words = words(re.sub(r"[(\[].*?[)\]]", " ", title))
    title_words = title_words[:-1] if title_words[1:] and title_words[-1].isdigit() else title_words
    core = "".join(
        w
        for w, unit in zip(title_words, _units(title_words), strict=True)
        if not (unit or w in _FILLERS.split())
    )
    if core or not any(unit_named(word) for word in title_words if word[2:] and word.endswith("s")):
        return core
    return "effort" if {"person", "man"} & set(title_words) else "duration"


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table, each with its synonyms from the surest to the vaguest.

    The `loose` ones are also known by longer titles. A required one may have others `instead`.
    `chosen` holds the titles that the user has given.
    """

    what: str
    synonyms: Mapping[str, str]
    required: tuple[str, ...]
    loose: tuple[str, ...] = ()
    instead: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    chosen: Mapping[str, str] = field(default_factory=dict)

    def choosing(self, columns: Mapping[str, str]) -> "Layout":
        chosen = {}
        for name, title in columns.items():
            meanings = [
                m
                for m, synonyms in self.synonyms.items()
                if bare(name) in (bare(m), *synonyms.split())
            ]
            if not meanings:
                raise InputError(
                    f'--column: there is no field "{name}".{suggestion(name, self.synonyms)} '
                    f"The fields are {', '.join(self.synonyms)}"
                )
            chosen[min(meanings, key=lambda meaning: bare(meaning) != bare(name))] = title
        return replace(self, chosen=chosen)

    def meanings(self, header: Sequence[Cell], taken: Collection[str] = ()) -> dict[str, int]:
        """Which column has which meaning. Columns whose keys are `taken` have another already."""
        keys = [key(cell) for cell in header]
        found = {}
        for meaning, title in self.chosen.items():
            if title and key(title) in keys:
                found[meaning] = keys.index(key(title))
        free = [c for c, title_key in enumerate(keys) if title_key and title_key not in taken]
        for simplify, meanings in ((bare, self.synonyms), (_core, self.loose)):
            columns: dict[str, list[int]] = {}
            for c in free:
                columns.setdefault(simplify(str(header[c])), []).append(c)
            for meaning in (m for m in meanings if m not in found and m not in self.chosen):
                fitting = (
                    c for word in self.synonyms[meaning].split() for c in columns.get(word, ())
                )
                if (
                    column := next((c for c in fitting if c not in found.values()), None)
                ) is not None:
                    found[meaning] = column
        return found

    def numbered(self, header: Sequence[Cell], first: int) -> list[int]:
        """A column and those whose titles differ from its own only by a closing number."""
        stems = [bare(cell).rstrip("0123456789") for cell in header]
        others = (c for c, cell in enumerate(header) if bare(cell) != stems[c] == stems[first])
        return list(dict.fromkeys([first, *others]))

    def missing(self, found: Collection[str]) -> list[str]:
        return [m for m in self.required if not {m, *self.instead.get(m, ())} & set(found)]

    def score(self, header: Sequence[Cell]) -> int:
        found = self.meanings(header[:3000])
        required = sum(meaning in found for meaning in self.required)
        return len(found) + 60 * required + 40 * (len(self.required) - len(self.missing(found)))

    def fits(self, sheet: Sheet) -> bool:
        return self.best_score(sheet) > 100 * len(self.required)

    def best_score(self, sheet: Sheet) -> int:
        return max((self.score(cells) for _, cells in sheet.rows[:HEAD_ROWS]), default=0)
