"""Which column has which meaning, by the many titles that people give it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mrcpsp_cp.formats.tables.header.wordings import in_our_words
from mrcpsp_cp.formats.tables.sheets import HEAD_ROWS, Cell, Sheet
from mrcpsp_cp.plans.cells.spelling import bare, core, key
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.ways_out import Way


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table, each with its synonyms from the surest to the vaguest.

    The `loose` ones are also known by longer titles. `instead` lists the columns that can stand in
    for a required one. The `casual` ones have titles that a table may well use twice. `chosen`
    holds the titles that the user has given, or that were guessed.

    A table that we wrote `is_stated`: nothing in it is guessed at, and the columns with the `own`
    titles mean nothing to us, whatever they are called.
    """

    what: str
    synonyms: Mapping[str, str]
    required: tuple[str, ...]
    loose: tuple[str, ...] = ()
    instead: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    casual: frozenset[str] = frozenset({"start", "finish"})
    chosen: Mapping[str, str] = field(default_factory=dict)
    is_stated: bool = False
    own: Collection[str] = ()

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
                    f'there is no field "{name}".{suggestion(name, self.synonyms)} '
                    f"The fields are {', '.join(self.synonyms)}",
                    way=Way.CORRECT,
                    about=["columns"],
                )
            chosen[min(meanings, key=lambda meaning: bare(meaning) != bare(name))] = title
        return replace(self, chosen=chosen)

    def meanings(self, header: Sequence[Cell], taken: Collection[str] = ()) -> dict[str, int]:
        """The column of each meaning in a header, passing over titles whose keys are `taken`."""
        keys = [key(cell) for cell in header]
        found = {}
        for meaning, title in self.chosen.items():
            if title and key(title) in keys:
                found[meaning] = keys.index(key(title))
        free = [c for c, title_key in enumerate(keys) if title_key and title_key not in taken]
        titles = in_our_words(tuple(map(str, header)))
        for simplify, meanings in ((bare, self.synonyms), (core, self.loose)):
            columns: dict[str, list[int]] = {}
            for c in free:
                columns.setdefault(simplify(titles[c]), []).append(c)
            for meaning in (m for m in meanings if m not in found and m not in self.chosen):
                fitting = (
                    c for word in self.synonyms[meaning].split() for c in columns.get(word, ())
                )
                if (
                    column := next((c for c in fitting if c not in found.values()), None)
                ) is not None:
                    found[meaning] = column
        return found

    def numbered(self, titles: Sequence[str], first: int) -> list[int]:
        """Column `first`, and the others with its title, perhaps with another closing number."""
        stems = [bare(title).rstrip("0123456789") for title in titles]
        others = (
            c
            for c, title in enumerate(titles)
            if bare(title) != stems[c] == stems[first] or key(title) == key(titles[first])
        )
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
