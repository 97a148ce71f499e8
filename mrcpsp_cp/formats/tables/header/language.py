"""The words of other languages, as English. Each language is one file in `languages`."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files

Vocabulary = Mapping[str, str]
"""English, by the `folded` foreign word."""

_SECTIONS = "titles", "units", "links", "words", "months", "weekdays"
_REMARK = re.compile(r"[(\[].*?[)\]]")
_WORD = re.compile(r"[^\W\d_]+°?|\d+")
_LONGEST_TITLE = 80
_LEAST_TELLING = 3  # Latin letters: "t" is a day in German, and a week in Polish
_TELLING_TITLES = {"task", "name", "duration", "predecessors", "successors", "resources"}


def folded(text: str) -> str:
    """The text without case, accents, spaces and punctuation, in which writers differ."""
    return re.sub(r"[^\w°]|_", "", unicodedata.normalize("NFKD", text).casefold())


@dataclass(frozen=True, eq=False)
class Language:
    """One language's words for titles, units and dates. English is the one with no words.

    Attributes:
        name: In English.
        dates_begin_with: "day" or "year", for a date such as 01/03/27.
        encodings: Those that its spreadsheets used before Unicode.
        fillers: Words that leave a title's meaning as it is.
        words: What may fill a whole cell, such as a status or a type of constraint.
    """

    name: str = ""
    dates_begin_with: str | None = None
    encodings: Sequence[str] = ()
    fillers: Sequence[str] = ()
    titles: Vocabulary = field(default_factory=dict)
    units: Vocabulary = field(default_factory=dict)
    links: Vocabulary = field(default_factory=dict)
    words: Vocabulary = field(default_factory=dict)
    months: Vocabulary = field(default_factory=dict)
    weekdays: Vocabulary = field(default_factory=dict)

    def word(self, text: str) -> str:
        """A whole cell in English, or as it is."""
        return self.words.get(folded(text), text) if self.words else text

    def title(self, text: str) -> str | None:
        """A title in English, with its unit and its closing number. None if it is not known."""
        text = unicodedata.normalize("NFKC", text)
        words = [folded(word) for word in _WORD.findall(_REMARK.sub(" ", text))]
        remarks = [folded(remark) for remark in _REMARK.findall(text)]
        number = words.pop() if words[1:] and words[-1].isdigit() else ""

        english = self.titles.get("".join(words))
        unit = self._unit_among(remarks)
        if english is None:
            unit = unit or self._unit_among(word for word in words if _is_telling(word))
            core = self._core(words)
            is_a_unit = not core and unit is not None and not remarks
            english = unit if is_a_unit else self.titles.get(core)
        if english is None:
            return None
        if "%" in text and "%" not in english:
            english += " %"
        return " ".join(filter(None, [english, unit and f"({unit})", number]))

    def _unit_among(self, words: Iterable[str]) -> str | None:
        """The first unit among these words, as a title has it: "elapsed days", not "edays"."""
        for word in words:
            if unit := self.units.get(word) or self.units.get(self._without_fillers(word)):
                return f"elapsed {unit[1:]}" if unit.startswith("e") else unit
        return None

    def _without_fillers(self, word: str) -> str:
        """The word less a filler joined to its front, as in remarks, Chinese and Japanese."""
        for filler in self.fillers:
            rest = word.removeprefix(filler)
            if _is_telling(rest) and (rest in self.units or rest in self.titles):
                return rest
        return word

    def _core(self, words: Sequence[str]) -> str:
        kept = (word for word in words if word not in self.fillers and word not in self.units)
        return self._without_fillers("".join(kept))


def _is_telling(word: str) -> bool:
    return len(word) >= _LEAST_TELLING or not word.isascii()


@cache
def languages() -> tuple[Language, ...]:
    folder = files(__package__).joinpath("languages")
    names = sorted(file.name for file in folder.iterdir() if file.name.endswith(".toml"))
    return tuple(_parsed(folder.joinpath(name).read_text(encoding="utf-8")) for name in names)


def _parsed(text: str) -> Language:
    document = tomllib.loads(text)
    document["fillers"] = [folded(filler) for filler in document["fillers"]]
    for section in _SECTIONS:
        entries = document.get(section, {}).items()
        document[section] = {folded(word): english for english, words in entries for word in words}
    return Language(**document)


@cache
def _blend(several: tuple[Language, ...]) -> Language:
    """One language made of several equally likely ones, less the words on which they differ."""
    orders = {language.dates_begin_with for language in several}
    return Language(
        name=" or ".join(language.name for language in several),
        dates_begin_with=orders.pop() if len(orders) == 1 else None,
        fillers=[filler for language in several for filler in language.fillers],
        **{
            section: _agreed([getattr(language, section) for language in several])
            for section in _SECTIONS
        },  # type: ignore[arg-type]
    )


def _agreed(vocabularies: Sequence[Vocabulary]) -> Vocabulary:
    pairs = {pair for vocabulary in vocabularies for pair in vocabulary.items()}
    meanings = Counter(word for word, _ in pairs)
    return {word: english for word, english in pairs if meanings[word] == 1}


@cache
def any_language() -> Language:
    """The units and dates that mean the same wherever they are known."""
    blend = _blend(languages())
    units = {word: english for word, english in blend.units.items() if _is_telling(word)}
    return Language(units=units, months=blend.months, weekdays=blend.weekdays)


@lru_cache(maxsize=4096)
def _translations(title: str) -> dict[Language, str]:
    if len(title) > _LONGEST_TITLE or not any(map(str.isalpha, title)):
        return {}
    found = {language: language.title(title) for language in languages()}
    return {language: english for language, english in found.items() if english}


def language_of_titles(titles: Iterable[str]) -> Language:
    """The language of a header. A lone minor title, such as "Van" or "Fine", may be chance."""
    evidence: Counter[Language] = Counter()
    for title in set(titles):
        for language, english in _translations(title).items():
            evidence[language] += 2 if english.split()[0] in _TELLING_TITLES else 1
    return _likeliest(evidence, least=2)


def language_of_units(cells: Iterable[str]) -> Language:
    """The language of durations such as "3 Tage", for a table with English titles."""
    words = {folded(word) for cell in cells for word in re.findall(r"[^\W\d]+", cell)}
    telling = set(filter(_is_telling, words))
    evidence = Counter(
        {language: len(telling & language.units.keys()) for language in languages() if telling}
    )
    return _likeliest(evidence, least=1)


def _likeliest(evidence: Counter[Language], least: int) -> Language:
    most = max(evidence.values(), default=0)
    if most < least:
        return Language()
    return _blend(tuple(language for language in languages() if evidence[language] == most))
