"""Puts a table's cells into English, so that one set of rules reads them. Names stay."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable

from mrcpsp_cp.formats.tables.header.language import (
    Language,
    any_language,
    folded,
    language_of_units,
)
from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.cells.units import ANY_UNIT
from mrcpsp_cp.plans.remarks import note

LENGTHS = (
    "duration", "effort", "lag", "remaining", "optimistic", "most likely", "pessimistic",
    "crash duration", "crash limit",
)  # fmt: skip
TIMES = (
    "start", "finish", "release", "deadline", "target", "pin", "constraint date", "actual start",
    "actual finish", "from", "to", "finish no earlier than", "start no later than",
    "must finish on", "resumes",
)  # fmt: skip
_WORDS = "status", "progress", "link type", "constraint type", "priority", "type", "pin"
_NAMES = "id", "name", "mode", "project", "group", "code"

_NOT_A_NUMBER = {"NaN", "nan", "NaT", "<NA>"}  # as programs write an empty cell
_NOT_GIVEN = {"NA", "N/A", "n/a", "NULL", "null", "None"}
_LETTERS = r"[^\W\d]+(?:(?:\.? |-)[^\W\d]+)?"
_AFTER_A_NUMBER = re.compile(rf"(?<=\d)\s*({_LETTERS})\.?")
_LAG = re.compile(rf"[-+\u2212]\s*[\d.,]+\s*{_LETTERS}\.?")
_TYPED_LINK = re.compile(r"([^;,\n]+?)\s*([^\W\d]{2})(?=\s*(?:[-+\u2212;,\n]|$))")
_EAST_ASIAN_DATE = re.compile(r"(\d{4})\s*年\s*(\d+)\s*月\s*(\d+)\s*日?")
_WEEKDAY_BEHIND = re.compile(r"(.*\d)\s*\(?([^\W\d]+)\)?(\s+\d+:\d\d.*)?")
_WEEKDAY_BEFORE = re.compile(r"([^\W\d]+(?:-[^\W\d]+)?)\.?,?\s+(\d.*)")


def put_into_english(table: Table, resources: Collection[str] = ()) -> None:
    """Translate units, dates, links and keywords. `resources` holds the keys of their names."""
    names = {key(text) for column in ("id", "name") for text in table.texts(column)}
    _empty_the_missing(table, names - {"nan"} | set(resources))
    if not table.language.name:
        cells = (text for column in LENGTHS for text in table.texts(column))
        table.language = language_of_units(text for text in cells if not _is_english(text))
    language = table.language
    if language.name:
        note(f"{table.sheet.place} is in {language.name}")

    def columns(meanings: Iterable[str]) -> set[int]:
        return {table.columns[meaning] for meaning in meanings if meaning in table.columns}

    _translate(table, columns(LENGTHS), lambda text: _length(text, language))
    _translate(table, columns(TIMES), lambda text: _time(text, language))
    _translate(table, columns(_WORDS), language.word)
    _translate(table, table.link_columns(), lambda text: _links(text, language, names))
    _translate(table, table.all_of("resources"), lambda text: _list(text, resources))


def _translate(table: Table, columns: Iterable[int], translate: Callable[[str], str]) -> None:
    for column in columns:
        english: dict[str, str] = {}
        for row in table.rows:
            if isinstance(text := row.cell(column), str) and text:
                if text not in english:
                    english[text] = translate(text)
                row.put(column, english[text])


def _empty_the_missing(table: Table, names: Collection[str]) -> None:
    """Empty the cells that say NaN, N/A or the like, and drop the rows that are then empty.

    Names are kept, since a task may be called NA, and a mode None.
    """
    of_names = {table.columns.get(meaning) for meaning in _NAMES}
    may_name = {*of_names, *table.lists(), table.columns.get("parent")}
    for row in table.rows:
        for c, cell in enumerate(row.cells):
            is_missing = cell in _NOT_A_NUMBER or (cell in _NOT_GIVEN and c not in of_names)
            if is_missing and not (c in may_name and key(cell) in names):
                row.put(c, "")
    table.rows = [row for row in table.rows if any(cell != "" for cell in row.cells)]


def _is_english(text: str) -> bool:
    words = _AFTER_A_NUMBER.findall(text)
    return all(re.fullmatch(ANY_UNIT, word, re.IGNORECASE) for word in words)


def unit_in_english(word: str, language: Language) -> str | None:
    """The English for a unit of time, or None if the word is English already or is no unit."""
    if re.fullmatch(ANY_UNIT, word, re.IGNORECASE):
        return None
    return language.units.get(folded(word)) or any_language().units.get(folded(word))


def _length(text: str, language: Language) -> str:
    def unit(match: re.Match[str]) -> str:
        english = unit_in_english(match[1], language)
        return f" {english}" if english else match[0]

    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)  # digits as wide as a character
    return _AFTER_A_NUMBER.sub(unit, language.word(text))


def _time(text: str, language: Language) -> str:
    if language.word(text) == "none" or not text.strip("-\u2013\u2014"):
        return ""
    text = _EAST_ASIAN_DATE.sub(r"\1-\2-\3", unicodedata.normalize("NFKC", text))
    if len(re.findall(r"\d+", text)) < 2:
        return _length(text, language)
    known = language if language.name else any_language()

    weekday = ""
    if (match := _WEEKDAY_BEHIND.fullmatch(text)) and folded(match[2]) in known.weekdays:
        weekday = known.weekdays[folded(match[2])]
        text = match[1] + (match[3] or "")
    elif (match := _WEEKDAY_BEFORE.fullmatch(text)) and _is_a_whole_date(match[2], known):
        weekday = known.weekdays.get(folded(match[1]), match[1])
        text = match[2]
    text = re.sub(r"[^\W\d]+", lambda word: known.months.get(folded(word[0]), word[0]), text)
    return f"{weekday} {text}".strip()


def _is_a_whole_date(text: str, language: Language) -> bool:
    """Whether a text has a month of its own, so that "mar" before it is Tuesday and not March."""
    has_month = any(folded(word) in language.months for word in re.findall(r"[^\W\d]+", text))
    return has_month or re.match(r"\d+([./-])\d+\1\d+", text) is not None


def _list(text: str, names: Collection[str]) -> str:
    """Replace East Asian commas and semicolons by commas, unless the whole text is a name."""
    return text if key(text) in names else re.sub("[、\uff0c\uff1b]", ",", text)


def _links(text: str, language: Language, names: Collection[str]) -> str:
    def typed(match: re.Match[str]) -> str:
        is_a_task = key(match[1]) in names or match[1].strip().isdigit()
        kind = language.links.get(folded(match[2]))
        return (
            f"{match[1]}{kind}" if kind and is_a_task and key(match[0]) not in names else match[0]
        )

    def conjunction(match: re.Match[str]) -> str:
        is_and = language.word(match[1]) == "and" and key(match[1]) not in names
        return " and" if is_and else match[0]

    if key(text) in names:
        return text
    if language.word(text) == "none":
        return ""
    items = re.split(r"([;,\n](?!\d+\s*[^\W\d]))", _list(text, names))
    for position, item in enumerate(items):
        if key(item) not in names:
            item = _LAG.sub(lambda lag: _length(lag[0], language), item)
            item = _TYPED_LINK.sub(typed, item)
            items[position] = re.sub(r" ([^\W\d]{1,4})(?= )", conjunction, item)
    return "".join(items)
