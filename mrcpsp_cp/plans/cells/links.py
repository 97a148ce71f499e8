"""Links as planning tools and people write them, and the lists that hold them."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from mrcpsp_cp.plans.cells.units import ANY_UNIT
from mrcpsp_cp.problem import InputError

_SIGN = r"[+\-\u2212\u2013]"
_AMOUNT = rf"\s*\d{{1,9}}(?:[.,]\d+)?\s*(?:%|{ANY_UNIT})?\??"
_TYPE = "(?P<type>FS|SS|FF|SF)"
_MOST = rf"(?:\s*(?:\.\.\.?|\u2026)\s*(?P<most>{_SIGN}?{_AMOUNT}))?"
_NOTATIONS = [
    re.compile(rf"(?P<id>.+?)\s*{notation}", re.IGNORECASE)
    for notation in (
        rf"{_TYPE}\s*(?P<lag>{_SIGN}{_AMOUNT})?{_MOST}",  # MS Project: 3FS+2 days
        # Without a type only a plus sign starts a lag, since "T-1" is more likely a mistyped id.
        rf"(?P<lag>\+{_AMOUNT}){_MOST}",
        rf"[:\s]\s*{_TYPE}[\s:]*(?P<lag>{_SIGN}?{_AMOUNT})?",  # Primavera: A1000: SS 2
        rf"-{_TYPE}(?:[=>]P(?P<lag>-?\d+[DW]))?",  # GanttProject: 0-SS=P1D
        # In brackets: A (SS+2)
        rf"[(\[]\s*{_TYPE}?[\s,]*(?P<lag>(?(type){_SIGN}?|{_SIGN}){_AMOUNT})?{_MOST}\s*[)\]]",
    )
]
_IN_QUOTES = r'"(?:[^"]|"")*"'
# A comma parts no list within brackets or a name's quotes, or as the decimal mark of a lag.
_UNPARTED = rf"\sin\s{_IN_QUOTES}|{_SIGN}\s*\d+,\d+\s*{ANY_UNIT}(?!\w)|\([^()]*\)|\[[^\[\]]*\]"
_COMMA = rf"(?:\s*{_IN_QUOTES})?(?:{_UNPARTED}|[^,;\n])*"
_QUOTED = r"""'([^']*)'|"([^"]*)\""""
_ITEM = re.compile(_COMMA, re.IGNORECASE)
_OTHER_SEPARATORS = r"\s*&\s*|\s+and\s+", r"\s*[/|]\s*", r"\s+\+\s+", r",\s*", r"\s+"
_COUNTED_IN = re.compile(rf"(?P<link>.*\d.*?)\sin\s(?P<calendar>{_IN_QUOTES})")
_NEEDS_QUOTES = re.compile(r"""[,;:=|&+*\u00d7()\[\]{}"\n]""")
_NOTHING = re.compile(
    r"[-\u2013\u2014_/.\u2205]*|none|n\.?/?a\.?|#n/a|<na>|nan|null|nil|no|nothing|start|0(\.0)?"
)


class Mention(NamedTuple):
    """One task in a list. The lags are still text, and `type` is empty if none is given."""

    task: int
    type: str = ""
    lag: str = ""
    most: str = ""
    calendar: str = ""  # the name of the one that the lags count


Finder = Callable[[str], int | None]


def is_nothing(text: str) -> bool:
    return _NOTHING.fullmatch(text.casefold()) is not None


def quoted(name: str, *, always: bool = False) -> str:
    """A name as it can stand in a list."""
    return '"{}"'.format(name.replace('"', '""')) if always or _NEEDS_QUOTES.search(name) else name


def unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(_IN_QUOTES, text) else text


def items(text: str) -> Iterator[str]:
    """Split a list at commas, semicolons or line breaks. It may be printed as ['A', 'B']."""
    if text[:1] + text[-1:] in ("[]", "()", "{}") and not re.search(r"[(\[]", text[1:]):
        quoted = re.findall(_QUOTED, text)
        if quoted and not re.sub(_QUOTED, "", text[1:-1]).strip(",; "):
            return (single or double for single, double in quoted)
        text = text[1:-1]
    return filter(None, (item.strip() for item in _ITEM.findall(text)))


def mentions(text: str, find: Finder, unknown: Callable[[str], str]) -> list[Mention]:
    """The tasks that a cell names. `unknown` gives the message for a name that is not found."""
    if (whole := find(text)) is not None:
        return [Mention(whole)]
    found = []
    faults = []
    for item in items(text):
        if (mentions := _in_item(item[:300], find, _OTHER_SEPARATORS)) is not None:
            found += mentions
        elif match := next(filter(None, (n.fullmatch(item[:300]) for n in _NOTATIONS)), None):
            faults.append(unknown(unquoted(match["id"])))
        elif re.search(r"(FS|SS|FF|SF)\s*[-+.=\d]", item, re.IGNORECASE):
            faults.append(
                f'the lag in "{item}" must be a time, as in FS+2, or a range, as in FS+1..4'
            )
        else:
            faults.append(unknown(unquoted(item[:300])))
    if faults:
        raise InputError(*faults)
    return found


def _in_item(text: str, find: Finder, separators: tuple[str, ...]) -> list[Mention] | None:
    """The tasks that one item of a list names, or None if it cannot be read.

    It is split at `separators` only if the whole is no link, and every piece is one.
    """
    for name in (text, unquoted(text), text.strip("'\"#"), re.sub(r"(?i)^(and|&)\s+", "", text)):
        if (task := find(name)) is not None:
            return [Mention(task)]
    if is_nothing(text):
        return []
    for match in filter(None, (notation.fullmatch(text) for notation in _NOTATIONS)):
        terms = {name: value or "" for name, value in match.groupdict().items()}
        is_sum = (
            not terms.get("type") and " + " in text and find(terms["lag"].lstrip("+ ")) is not None
        )
        name = terms.pop("id")
        if (task := find(name)) is not None or (task := find(unquoted(name))) is not None:
            if is_sum:
                raise InputError(
                    f'"{text}" could be a lag or two tasks. Write FS before a lag, or a comma'
                )
            return [Mention(task, **terms)]
    if (counted := _COUNTED_IN.fullmatch(text)) and (link := _in_item(counted["link"], find, ())):
        return [link[0]._replace(calendar=unquoted(counted["calendar"]))]
    for position, separator in enumerate(separators):
        if (pieces := re.split(separator, text))[1:]:
            found = [_in_item(piece, find, separators[position + 1 :]) for piece in pieces]
            if all(found):
                return [mention for mentions in found for mention in mentions or ()]
    return None
