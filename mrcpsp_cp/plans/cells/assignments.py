"""What a row needs: amounts, ranges of crew sizes, and resources named in one cell."""

import ast
import math
import re
from collections.abc import Collection
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from mrcpsp_cp.plans.cells.links import is_nothing, items, unquoted
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.limits import Limit

_RANGE = r"(\d{1,9})\s*(?:\.\.\.?|\u2026|-|\u2013|to)\s*(\d{1,9})"
_AMOUNT = rf"(?P<amount>{_RANGE}|\d[\d.,]*\s*%?)"
_NOTATIONS = [
    re.compile(notation, re.IGNORECASE)
    for notation in (
        rf"(?P<name>.+?)\s*\[\s*[^\w\s]?\s*{_AMOUNT}[^\]]*\]",  # MS Project: Mason[200%], Sand[5 t]
        rf"(?P<name>.+?)\s*\(\s*x?{_AMOUNT}\s*\)",
        rf"(?P<name>.+?)(?:\s*[:=*\u00d7]|\sx)\s*{_AMOUNT}",
        rf"{_AMOUNT}(?:\s*[*\u00d7]\s*|\s*x\s+|\s+)(?P<name>\D.*)",
    )
]
_PART = re.compile(r"(?P<need>.+?)\s*@\s*(?P<first>\d[^@]*?)\s*(?:\.\.|\u2026)\s*(?P<end>\d[^@|]*)")
_EITHER = re.compile(r"\s*\|\s*|\s+or\s+", re.IGNORECASE)
_ALSO = re.compile(r"\s*[&+]\s*|\s+and\s+", re.IGNORECASE)
_BETWEEN_PAIRS = re.compile(r"([:=]\s*[\d.]+%?)\s+(?=[^\s:=]+[:=]\s*\d)")  # Mason:2 Hoist:1
_NOBODY = {"tbd", "tbc", "unassigned", "nobody", "?"}

Amount = Decimal | range


class Need(NamedTuple):
    name: str
    amount: Amount
    part: tuple[int, int] | None = None  # in working minutes from the task's start


class Option(NamedTuple):
    """One way to staff a row. `label` names the alternatives taken."""

    label: str
    needs: list[Need]


def amount(notation: Notation, cell: Cell) -> Amount:
    """Parse a cell as a number, a percentage, or a range of whole numbers."""
    if not (match := re.fullmatch(_RANGE, str(cell), re.IGNORECASE)):
        return notation.share(cell)
    sizes = range(int(match[1]), int(match[2]) + 1)
    if not sizes or sizes[0] == 0:
        raise InputError(f'"{cell}" is no range of crew sizes. Write it as 1..3')
    Limit.MODES.enforce(len(sizes))
    return sizes


def _printed_pairs(text: str) -> list[tuple[str, str]] | None:
    """Names and amounts as a program prints them: a dictionary, or a list of pairs or records."""
    if not text.startswith(("{", "[", "(")):
        return None
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    if not isinstance(value, dict | list | tuple):
        return None
    entries = value.items() if isinstance(value, dict) else value
    pairs = []
    for entry in entries:
        if isinstance(entry, dict):
            entry = next(iter(entry.items())) if len(entry) == 1 else tuple(entry.values())
        if not isinstance(entry, list | tuple):
            return None
        if len(entry) != 2 or not any(isinstance(part, str) for part in entry):
            raise InputError(f"{entry} is not a resource's name and its amount")
        name, given = entry if isinstance(entry[0], str) else reversed(entry)
        pairs.append((name, str(given)))
    return pairs


def options(notation: Notation, known: Collection[str], cell: Cell) -> list[Option]:
    """Parse a cell's list of resources into every way to staff the row.

    Every item of the list is needed, each in one of its alternatives. `known` holds the keys of the
    resources' names.
    """

    def need(text: str) -> Need:
        if key(unquoted(text)) in known or not (match := _PART.fullmatch(text)):
            return whole_need(text)
        part = notation.minutes(match["first"]), notation.minutes(match["end"])
        if part[0] >= part[1]:
            raise InputError(f'the part in "{text}" ends before it begins')
        return whole_need(match["need"])._replace(part=part)

    def whole_need(text: str) -> Need:
        if key(unquoted(text)) in known:
            return Need(unquoted(text), Decimal(1))
        if key(text) not in known:
            for notation_ in _NOTATIONS:
                if match := notation_.fullmatch(text):
                    name = unquoted(match["name"])
                    name = name if key(name) in known else name.strip("'\"")
                    is_plural = key(name) not in known and key(name).removesuffix("s") in known
                    return Need(
                        name[:-1] if is_plural else name, amount(notation, match["amount"].strip())
                    )
        return Need(text, Decimal(1))

    def split(text: str, separator: re.Pattern[str]) -> list[str]:
        is_one = key(need(text).name) in known or (
            separator is _ALSO and not known and " " not in text
        )
        return [text] if is_one else list(filter(None, separator.split(text)))

    text = str(cell)[:2000]
    if (pairs := _printed_pairs(text)) is not None:
        return [Option("", [Need(name, amount(notation, given)) for name, given in pairs])]
    text = _BETWEEN_PAIRS.sub(r"\1, ", text)
    listed = [text] if key(need(text).name) in known else items(text)
    wanted = [
        item
        for item in listed
        if key(item) in known or not (is_nothing(item) or key(item) in _NOBODY)
    ]
    choices = [
        [[need(one) for one in split(way, _ALSO)] for way in split(item, _EITHER)]
        for item in wanted
    ]
    Limit.MODES.enforce(math.prod(map(len, choices)))
    found = []
    for ways in product(*choices):
        chosen = (
            need.name
            for way, alternatives in zip(ways, choices, strict=True)
            if alternatives[1:]
            for need in way
        )
        found.append(Option(", ".join(chosen), [need for way in ways for need in way]))
    return found
